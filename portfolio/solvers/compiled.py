"""Compiled: the search trees.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.solvers.annealing import Annealer, WeightedAnnealer
from portfolio.solvers.approx import approximate, solve_approximately
from portfolio.solvers.evictions import VertexAnnealer
from portfolio.solvers.shrinking import forbidden_subgraph_bound
