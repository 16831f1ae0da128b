from portfolio.native cimport i32, i64


# dominance.py: the parents that one vertex has under one label.
cdef struct Tally:
    i64 supply  # the heaviest arc to a parent that is fixed to the label
    i32 first  # the places of the two heaviest parents that are not fixed to the other label
    i32 second
