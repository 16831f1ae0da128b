"""The questions that can be asked of a graph, one folder each.

A `Problem` says what a solution is and how it is verified, and gives the solvers what they work on: cost tables, a
linear model, clauses, moves and forbidden subgraphs. Every solution is one bit per vertex, so the board, the race and
the workers treat all problems alike. Weights and cycles belong to the graph, and `arcs` covers both.
"""
