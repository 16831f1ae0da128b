"""Deleting arcs: the fewest or the lightest, of a DAG or of any digraph. A solution is a Fork/Merge labeling."""
