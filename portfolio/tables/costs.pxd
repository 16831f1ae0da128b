cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Span, i32, i64, u8


@cython.final
cdef class CostTables:
    cdef readonly i32 variable_count
    cdef readonly i64 constant
    cdef vector[i32] scope_start
    cdef vector[i32] variables
    cdef vector[i64] table_start
    cdef vector[i32] costs

    cpdef i32 table_count(self) noexcept
    cdef Span scope(self, i32 table) noexcept
    cdef i32* entries(self, i32 table) noexcept
    cdef i32* add_table(self, i32* scope, i32 arity) except NULL
    cdef i32 index(self, i32 table, u8* values) noexcept


@cython.final
cdef class PairMap:
    cdef vector[i64] keys
    cdef vector[i32] values
    cdef i64 count

    cdef i64 slot(self, i64 key) noexcept
    cdef i32 get(self, i32 a, i32 b) noexcept
    cdef i32 put(self, i32 a, i32 b, i32 value) except -2
