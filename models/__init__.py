"""ILP, CP-SAT and MaxSAT: the formulations and their adapters. Installed as `portfolio.models`."""
