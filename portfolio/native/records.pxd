# The C structs of the compiled modules. They stand here because mypy cannot follow `cython.struct`.

from portfolio.native cimport i32, i64, u64


# formats/shared/scanner.py: a place in the hash table of names.
cdef struct Slot:
    u64 spelling  # the last eight bytes, so that a short name is compared without another trip to memory
    i32 tag  # 30 bits of hash, and whether the name is short
    i32 taken_by  # the name's place + 1, or 0

# reduction/dominance.py: for one vertex and one label L, with O the opposite label.
cdef struct Tally:
    i32 fixed_parents  # parents fixed L
    i32 possible_parents  # parents not fixed O
    i32 harmless_parents  # parents fixed O that have their own parent already
    i32 optional_parents  # free parents that, as O, would have their own parent already
    i32 only_children  # free children whose one possible parent is this vertex
    i32 sure_children  # children fixed L whose one possible parent is this vertex

# solvers/search_tree.py: a branching vertex, the label and arc to try next, and the state to return to first.
cdef struct Branch:
    i32 vertex
    i32 first_label
    i32 labels_tried
    i32 next_arc
    i32 labeled
    i32 deleted

# solvers/annealing.py: a vertex. Its supporters under a label are the parents that have that label.
cdef struct Spin:
    i32 label
    i32 lean  # how many deletions being a Fork saves over being a Merge
    i32 support[2]  # the number of supporters
    i32 supporters[2]  # their exclusive or, which names a lone one
