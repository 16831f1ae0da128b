"""Seeded random DAGs: the basic generators, and families of rising hardness built on them."""
