from portfolio.native cimport i32


# annealing.py: a vertex. Its supporters under a label are the parents that have that label.
cdef struct Spin:
    i32 label
    i32 lean  # how many deletions being a Fork saves over being a Merge
    i32 support[2]  # the number of supporters
    i32 supporters[2]  # their exclusive or, which names a lone one
