"""The solver interface, the registry, and one module per combinatorial method."""
