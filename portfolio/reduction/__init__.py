"""What a reduced graph is (`parts`), and for deleting arcs the dominance rule and the split into components."""
