"""The dominance rule, the split into components, and lifting solutions back."""
