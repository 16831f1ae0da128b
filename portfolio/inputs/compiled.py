"""Compiled: the scanners of text.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.inputs.formats.dot_parser import Parser
from portfolio.inputs.scanning.cells import Cells
from portfolio.inputs.scanning.scanner import ScanError, Scanner
