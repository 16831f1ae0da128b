"""Deleting the fewest vertices of a DAG. A solution has 1 for a deleted vertex and 0 for one that stays."""
