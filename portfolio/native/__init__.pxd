# What compiled modules share: number types, views and the bridges between Python buffers and C++ vectors.
# .typings/ repeats these names for mypy.

from cpython.array cimport array as c_array, clone
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from cpython.bytearray cimport PyByteArray_FromStringAndSize
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

ctypedef unsigned char u8
ctypedef int i32
ctypedef long long i64
ctypedef unsigned long long u64
ctypedef float f32
ctypedef double f64
ctypedef u8* u8_ptr
ctypedef i32* i32_ptr
ctypedef i64* i64_ptr

cdef enum:
    MERGE = 0
    FORK = 1
    FREE = 2

cdef extern from "native/native.h" nogil:
    void advise_huge(void*, size_t)
    i32 count_bits(u64)
    void prefetch "__builtin_prefetch"(void*)

    cdef cppclass Span:
        Span()
        Span(i32*, i32*)
        i32* begin()
        i32* end()
        i32 size()
        i32& operator[](i32)

    cdef cppclass Graph:
        i32 vertex_count
        i32 arc_count
        i32* start[2]
        i32* neighbor[2]
        i64* weights[2]
        i64* vertex_weights
        i32* components
        i64 weight(i32, i32, i32)
        i64 arc_weight(i32)
        i64 vertex_weight(i32)
        i32 supporter(i32, i32, u8*, i32)
        i64 supply(i32, i32, u8*)
        bint share_cycle(i32, i32)
        Span parents(i32, i32)
        Span children(i32, i32)
        Span successors(i32)
        Span predecessors(i32)
        void look_ahead(Span, i32, i32, i32)

    cdef cppclass Random:
        Random()
        u64 state
        u64 bits()
        i32 below(i32)
        f64 unit()


# The pointers below are borrowed: the caller keeps the owner alive and does not resize it.
cdef inline void* address(object owner, Py_ssize_t itemsize) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(owner, &view, PyBUF_SIMPLE)
    cdef void* first = view.buf
    cdef Py_ssize_t found = view.itemsize
    PyBuffer_Release(&view)
    if found != itemsize:
        raise TypeError(f"expected items of {itemsize} bytes, not {found}")
    return first

cdef inline u8* octets(object owner) except? NULL:
    return <u8*>address(owner, 1)

cdef inline i32* ints(object owner) except? NULL:
    return <i32*>address(owner, 4)

cdef inline i64* longs(object owner) except? NULL:
    return <i64*>address(owner, 8)

cdef inline Span span(object owner):
    cdef i32* first = ints(owner)
    return Span(first, first + len(owner))

cdef inline Graph view(object dag):
    cdef Graph graph
    graph.vertex_count = dag.vertex_count
    graph.arc_count = dag.arc_count
    graph.start[0] = ints(dag.out_start)
    graph.neighbor[0] = ints(dag.heads)
    graph.start[1] = ints(dag.in_start)
    graph.neighbor[1] = ints(dag.tails)
    if dag.weights is not None:
        graph.weights[0] = longs(dag.weights)
        graph.weights[1] = longs(dag.in_weights)
    if dag.vertex_weights is not None:
        graph.vertex_weights = longs(dag.vertex_weights)
    if dag.components is not None:
        graph.components = ints(dag.components)
    return graph

cdef inline object filled_array(str typecode, Py_ssize_t count, void* source):
    """A copy of `source`, or zeros."""
    from array import array
    cdef c_array result = clone(array(typecode), count, False)
    cdef size_t size = count * result.ob_descr.itemsize
    if size:
        advise_huge(result.data.as_voidptr, size)
        if source:
            memcpy(result.data.as_voidptr, source, size)
        else:
            memset(result.data.as_voidptr, 0, size)
    return result

cdef inline object zeros(Py_ssize_t count):
    return filled_array("i", count, NULL)

cdef inline object int_array(vector[i32]& items):
    return filled_array("i", items.size(), items.data())

cdef inline object long_array(vector[i64]& items):
    return filled_array("q", items.size(), items.data())

cdef inline object byte_array(vector[u8]& items):
    return PyByteArray_FromStringAndSize(<char*>items.data(), items.size())
