"""Compiled: the inner loops for deleting vertices.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.problems.vertices.annealing import VertexAnnealer, keep_greedily
from portfolio.problems.vertices.cliques import CliqueRelaxation
from portfolio.problems.vertices.encoding import VertexEncoding
from portfolio.problems.vertices.induced import conflicted_vertices, funnel_labels, keepable_vertices, lost_arcs
from portfolio.problems.vertices.packing import VertexPacking, packed_subgraphs
from portfolio.problems.vertices.rules import States, spare_terminals
