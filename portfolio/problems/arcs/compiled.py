"""Compiled: the inner loops for deleting arcs.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.problems.arcs.annealing import ArcAnnealer
from portfolio.problems.arcs.approximation import approximate
from portfolio.problems.arcs.crossover import cross
from portfolio.problems.arcs.encoding import Encoding
from portfolio.problems.arcs.forest_annealing import ForestAnnealer
from portfolio.problems.arcs.packing import ArcPacking, spelled_packing
from portfolio.problems.arcs.subtours import find_subtours
from portfolio.problems.arcs.ties import keepable_arcs, leaning
