from portfolio.tables.costs import Network as Network
from portfolio.tables.costs import PairMap as PairMap
