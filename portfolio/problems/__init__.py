"""The questions that can be asked of a graph. A problem says what a solution is, what it costs, and how it is verified.

Every solution is one bit per vertex, so the board, the race and the workers treat all problems alike. Weights and
cycles belong to the graph, and `arcs` covers both. A solver's registry line says which `traits` it takes.
"""
