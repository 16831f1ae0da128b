"""Workers, the bounds that they share, the schedule, and cross-checking."""
