from portfolio.solvers.shrinking import ShrinkingGraph as ShrinkingGraph
