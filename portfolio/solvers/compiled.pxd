from portfolio.native cimport i32, i64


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
