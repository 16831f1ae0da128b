"""Compiled: the compiled checker.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.proof.fast.binding import FastChecker, PartBound
