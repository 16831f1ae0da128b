cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Graph, i32, u8


@cython.final
cdef class Flips:
    cdef object dag
    cdef Graph graph
    cdef vector[u8] label
    cdef vector[i32] support[2]

    cdef i32 gain(self, i32 v) noexcept
    cdef void flip(self, i32 v) noexcept
