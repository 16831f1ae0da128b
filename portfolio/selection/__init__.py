"""Choosing a solver per graph: cheap features, and a ranking learned from benchmarks."""
