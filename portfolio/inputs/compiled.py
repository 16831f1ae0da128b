"""Compiled: the scanners of text.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.inputs.formats.shared.cells import Cells
from portfolio.inputs.formats.shared.dot_parser import Parser
from portfolio.inputs.formats.shared.scanner import ScanError, Scanner
