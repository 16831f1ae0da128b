from libcpp.vector cimport vector

from portfolio.native cimport Graph, Span, i32, i64, u8


# residual.py
cdef class ResidualGraph:
    cdef object dag
    cdef Graph graph
    cdef vector[i32] end[2]
    cdef vector[i32] arcs[2]
    cdef vector[i32] degree[2]
    cdef vector[u8] gone
    cdef vector[i32] deleted
    cdef vector[i32] conflicted
    cdef vector[u8] is_conflicted

    cdef inline Span arcs_at(self, i32 v, i32 side) noexcept:
        """The arcs on one side of v, deleted ones too."""
        cdef i32* first = self.arcs[side].data()
        return Span(first + self.graph.start[side][v], first + self.graph.start[side][v + 1])

    cdef void delete(self, i32 arc) noexcept
    cdef void restore(self, size_t count) noexcept
    cdef void find_conflicts(self)
    cpdef i64 packing_bound(self) noexcept
    cdef i32 outer_item(self, i32 arc, i32 side) noexcept
    cdef i32 path_item(self, i32 end, i32 lightest_arc) noexcept
    cdef i64 delete_item(self, i32 item) noexcept
