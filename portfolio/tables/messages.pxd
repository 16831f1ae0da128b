cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Span, f32, f64, i16, i32, i64
from portfolio.tables.costs cimport CostTables, PairMap
from portfolio.native.records cimport Link


@cython.final
cdef class MessagePassing:
    cdef readonly CostTables clusters
    cdef CostTables separators
    cdef vector[vector[i32]] clusters_of
    cdef vector[vector[i32]] links_at
    cdef vector[Link] links
    cdef vector[f64] messages
    cdef vector[f64] costs
    cdef vector[f32] beliefs
    cdef vector[f32] scratch
    cdef vector[f32] rows
    cdef vector[i16] projections
    cdef PairMap projection_of
    cdef PairMap cluster_with
    cdef PairMap pair_separator
    cdef f32 overshoot
    cdef readonly f64 temperature
    cdef readonly f64 bound
    cdef readonly f64 slack

    cdef i32 mask(self, Span part, i32 cluster) noexcept
    cdef i32 projection(self, i32 arity, i32 mask) except -1
    cdef i32 find_cluster(self, Span scope) noexcept
    cdef i32 add_cluster(self, Span scope) except -1
    cdef i32 add_separator(self, Span scope) except -1
    cdef i32 link(self, i32 cluster, i32 separator) except -1
    cdef i32 add_triangle(self, i32 a, i32 b, i32 c) except -1
    cdef void add_marginal(self, i32 index, f32* marginal) noexcept
    cdef void reweigh(self, i32 index, f32* factors) noexcept
    cdef void balance(self, i32 separator) noexcept
