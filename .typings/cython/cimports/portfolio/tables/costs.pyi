from portfolio.tables.costs import CostTables as CostTables
from portfolio.tables.costs import PairMap as PairMap
