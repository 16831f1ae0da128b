from portfolio.native cimport i32, i64


# encoding.py: what a link forgives in the entries whose index has these bits under the mask.
cdef struct Relief:
    i64 amount
    i32 mask
    i32 bits

# forest_annealing.py: the arc that a vertex keeps to its parent, with the weight of the opposite arc; and an old one.
cdef struct ParentArc:
    i32 parent
    i64 weight
    i64 reverse

cdef struct Change:
    i32 vertex
    ParentArc before
