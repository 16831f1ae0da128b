"""Compiled: dominance and the split into components.

The build puts one extension module in this file's place. Import these names from here.
"""

from portfolio.reduction.components import Splitter, lift, restrict
from portfolio.reduction.dominance import fix_dominated, numbered_fixes
