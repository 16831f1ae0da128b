"""The distance as a sum of cost tables over Boolean variables, and the algorithms that work on that form.

`encoding` writes a DAG as `costs`, with one variable for `twins`. `ordering` and `elimination` remove variables
exactly, and `kernel` keeps what is left. `relaxation` bounds that from below, and leaves tables from which
`rounding` reads solutions and `regions` the places in doubt. `clauses` hands tables to SAT solvers.

The relaxation's work is in C++, for its threads and vector types: `separators.h` and `join_graph.h` build the
structure, `messages.h` passes messages on the rows of `lanes.h`, `cycles.h` tightens, and `exact.h` returns
to integers.
"""
