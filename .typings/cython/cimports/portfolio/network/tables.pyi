from portfolio.network.tables import Network as Network
from portfolio.network.tables import PairMap as PairMap
