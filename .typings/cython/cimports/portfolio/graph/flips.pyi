from portfolio.graph.flips import Flips as Flips
