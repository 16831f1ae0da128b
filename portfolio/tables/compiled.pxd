cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Span, i32, i64, u8


cdef extern from "tables/costs.h" nogil:
    cdef cppclass Lists:
        vector[i32] start
        vector[i32] items
        i32 size()
        Span operator[](i32)
        i32 add(Span) except +
        Lists holders(i32) except +

    cdef cppclass Tables:
        i32 variable_count
        i64 constant
        Lists scopes
        vector[i64] costs
        i32 size()
        i64* entries(i32)
        i64* add(Span) except +

    cdef cppclass PairMap:
        void reserve(size_t) except +
        i32 get(i32, i32)
        i32 put(i32, i32, i32) except +


@cython.final
cdef class CostTables:
    cdef Tables data

    cpdef i32 table_count(self) noexcept
    cdef Span scope(self, i32 table) noexcept
    cdef i64* entries(self, i32 table) noexcept
    cdef i64* add_table(self, i32* scope, i32 arity) except *
    cdef i32 index(self, i32 table, u8* values) noexcept
