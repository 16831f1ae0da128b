from portfolio.network.dual import Dual as Dual
