"""Compiled: cost tables, elimination and message passing.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.tables.clauses import cheap_entry_clauses
from portfolio.tables.costs import CostTables
from portfolio.tables.covers import Covers
from portfolio.tables.elimination import Elimination
from portfolio.tables.messages import Messages, Moves
from portfolio.tables.ordering import Plan, is_cheap, plan_elimination, plan_kernel, plan_region, plan_sweep
from portfolio.tables.regions import Regions, extract
from portfolio.tables.rounding import branching_variable, round_assignment
