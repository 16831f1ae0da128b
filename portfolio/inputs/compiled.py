"""Compiled: the scanners of text, and loops over whole columns.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.inputs.scanning.cells import Cells, ScanError
from portfolio.inputs.scanning.packed_columns import look_up_all, number_packed, packed, tally
from portfolio.inputs.scanning.scanner import Scanner
