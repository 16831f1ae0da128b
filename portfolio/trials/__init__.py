"""Holds solvers to one standard: ours, Python plug-ins and outside programs.

    entrants.py     who takes part
    trial.py        one entrant's run on one graph, with its status and verified solution
    measurement.py  the record of such a run
    judging.py      each claim against the best that is known

`crosscheck`, `fuzz` and `bench` are built from these.
"""
