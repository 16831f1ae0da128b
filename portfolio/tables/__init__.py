"""Sums of cost tables over Boolean variables, and the algorithms that minimize them. Nothing here knows of graphs.

Each problem writes itself as `costs`. `ordering` and `elimination` remove variables exactly, and `kernel` keeps what is
left. `relaxation` bounds that from below, more tightly with `covers`. It leaves tables from which `rounding` reads
solutions and `regions` the places in doubt. `clauses` hands tables to a SAT solver.

The relaxation's work is in C++ behind `messages`, for its threads and vector types: `separators.h` and `join_graph.h`
build the structure, `messages.h` passes messages on the rows of `lanes.h`, `cycles.h` tightens, and `exact.h` returns
to integers.
"""
