"""The benchmark's flow model, as a second opinion on graphs too large for exhaustive search."""

import subprocess
import sys

import pytest

from support import ROOT

COMPARISON = """
from math import inf
from linking import by_flow_model, by_search, planted_case

cases = [planted_case(strays, seed) for strays in (0, 20, 500) for seed in range(5)]
print(sorted({(by_search(*case, inf), by_flow_model(*case, inf)) for case in cases}))
"""


@pytest.mark.slow
def test_the_search_agrees_with_the_flow_model():
    """In a process of its own, since OR-Tools can clash with highspy."""
    answers = subprocess.check_output([sys.executable, "-c", COMPARISON], cwd=ROOT / "tests", text=True)
    assert answers.strip() == "[(False, False), (True, True)]"
