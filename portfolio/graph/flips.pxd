cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Graph, i32, i64, u8


@cython.final
cdef class Flips:
    cdef object dag
    cdef Graph graph
    cdef vector[u8] label
    cdef vector[i32] support[2]
    cdef vector[i64] heaviest[2]
    cdef bint is_weighted

    cdef i64 supply(self, i32 v, i32 label, i32 rank) noexcept
    cdef void weigh(self, i32 v, i32 label) noexcept
    cdef i64 kept(self, i32 v, i32 label) noexcept
    cdef i64 gain(self, i32 v) noexcept
    cdef void flip(self, i32 v) noexcept
