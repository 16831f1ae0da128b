from portfolio.tables.messages import Dual as Dual
