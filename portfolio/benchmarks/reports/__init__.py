"""Writes a comparison of solvers as reports, for people and for other programs.

`tables.py` and `plots.py` say what a report holds, in no particular form. The other files each write one form.
"""
