"""Runs solvers on sets of graphs, stores the runs, and makes reports and selectors from them."""
