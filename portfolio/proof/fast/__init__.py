"""The compiled checker. It shares no code with the solvers, the reduction or the cost tables."""
