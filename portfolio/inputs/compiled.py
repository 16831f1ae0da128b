"""Compiled text scanners and column loops. Import them from here: the build replaces this file with one extension."""

from portfolio.inputs.scanning.cells import Cells, ScanError
from portfolio.inputs.scanning.packed_columns import number_packed, packed, tally
from portfolio.inputs.scanning.scanner import Scanner
