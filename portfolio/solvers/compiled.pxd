cimport cython
from libcpp.vector cimport vector

from portfolio.native cimport Graph, Span, i32, i64, u8


@cython.final
cdef class ShrinkingGraph:
    cdef object dag
    cdef Graph graph
    cdef vector[i32] end[2]
    cdef vector[i32] arcs[2]
    cdef vector[i32] degree[2]
    cdef vector[u8] gone
    cdef vector[i32] deleted
    cdef vector[i32] suspects
    cdef vector[u8] is_suspect
    cdef vector[i32] spare[2]
    cdef vector[i64] taken
    cdef vector[i64] dead_end
    cdef vector[i32] ends
    cdef i64 packing
    cdef vector[i32] log

    cdef Span arcs_at(self, i32 v, i32 side) noexcept
    cdef void delete(self, i32 arc) noexcept
    cdef void restore(self, size_t count) noexcept
    cdef void find_suspects(self)
    cdef void note(self, i32 item) noexcept
    cdef i64 take(self, i32 v, i32 side, i32 count) noexcept
    cdef i32 spare_successor(self, i32 v) noexcept
    cdef i64 pack_path(self, i32 first) noexcept
    cdef i64 packing_bound(self) noexcept
    cdef i32 spare_neighbors(self, i32 v, i32 side, i32* found) noexcept
    cdef i64 vertex_packing_bound(self) noexcept


# search_tree.py: a branching vertex, the label and arc to try next, and the state to return to first.
cdef struct Branch:
    i32 vertex
    i32 first_label
    i32 labels_tried
    i32 next_arc
    i32 labeled
    i32 deleted

# subgraph.py: where a level's choices start, the next to try, and the state to return to first.
cdef struct Level:
    i32 first
    i32 following
    i32 deleted
    i64 spent

# annealing.py: a vertex. Its supporters under a label are the parents that have that label.
cdef struct Spin:
    i32 label
    i32 lean  # how many deletions being a Fork saves over being a Merge
    i32 support[2]  # the number of supporters
    i32 supporters[2]  # their exclusive or, which names a lone one
