# The C structs of the compiled modules. They stand here because mypy cannot follow `cython.struct`.

from portfolio.native cimport i32, i64, u64


# formats/shared/scanner.py: a place in the hash table of names.
cdef struct Slot:
    u64 spelling  # the last eight bytes, so that a short name is compared without another trip to memory
    i32 tag  # 30 bits of hash, and whether the name is short
    i32 taken_by  # the name's place + 1, or 0

# reduction/dominance.py: the parents that one vertex has under one label.
cdef struct Tally:
    i64 supply  # the heaviest arc to a parent that is fixed to the label
    i32 first  # the places of the two heaviest parents that are not fixed to the other label
    i32 second

# solvers/search_tree.py: a branching vertex, the label and arc to try next, and the state to return to first.
cdef struct Branch:
    i32 vertex
    i32 first_label
    i32 labels_tried
    i32 next_arc
    i32 labeled
    i32 deleted

# solvers/subgraph.py: where a level's choices start, the next to try, and the state to return to first.
cdef struct Level:
    i32 first
    i32 following
    i32 deleted
    i64 spent

# solvers/annealing.py: a vertex. Its supporters under a label are the parents that have that label.
cdef struct Spin:
    i32 label
    i32 lean  # how many deletions being a Fork saves over being a Merge
    i32 support[2]  # the number of supporters
    i32 supporters[2]  # their exclusive or, which names a lone one
