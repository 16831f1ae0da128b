"""Compiled: adjacency arrays, arithmetic on weights, labelings and recognition.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.graph.adjacency import (
    arc_numbers,
    as_columns,
    contract,
    counting,
    find_cycle,
    group_by,
    loop_vertices,
    put_heaviest_first,
    rising,
    row_numbers,
    strong_components,
    taken,
    topological_order,
    transpose,
    transpose_weighted,
)
from portfolio.graph.arithmetic import (
    add_up,
    finite_total,
    in_units,
    infinite_at,
    infinite_places,
    multiplied,
    once_each,
)
from portfolio.graph.branching import Branching
from portfolio.graph.decimals import scan_decimals
from portfolio.graph.funnel_linkage import paths_in_funnel
from portfolio.graph.funnel_number import LARGEST_NUMBER, funnel_number
from portfolio.graph.labeling import (
    PerVertex,
    cost,
    deletion_set,
    free_vertices,
    kept_parents,
    overlay,
    require_labeling,
    terminal_labels,
)
from portfolio.graph.recognition import forbidden_path, funnel_labeling, other_arcs
from portfolio.graph.residual import ResidualGraph
from portfolio.graph.spellings import Spellings, names_at
