import pytest

from portfolio.solvers import dp, dual
from portfolio.solvers.compiled import solve_approximately
from portfolio.solvers.dual import tree
from portfolio.tables import compiled as relaxation


@pytest.fixture
def provers(monkeypatch):
    """Weakened, so that small graphs need chains, multipliers, regions and branching."""
    monkeypatch.setattr(dp, "_WIDEST_CLAUSE", 2)
    monkeypatch.setattr(relaxation, "_LAST_TEMPERATURE", 1)
    monkeypatch.setattr(relaxation, "_CYCLES_ABOVE", 1)
    weak = relaxation.Cooling(sweeps=1)
    for name, value in {"FIRST_PASS": (1, weak), "THOROUGH_PASS": (1, weak), "WIDER_PASSES": [(2, weak)]}.items():
        monkeypatch.setattr(dual, name, value)
    for module, name, value in [(dual, "WIDEST_CLAUSE", 2), (dual, "LINK_SIZE", 2), (tree, "WIDTH", 1)]:
        monkeypatch.setattr(module, name, value)
    monkeypatch.setattr(tree, "COOLING", weak)
    monkeypatch.setattr(tree, "FINISH_WITHIN", 0)
    monkeypatch.setattr(dp, "quick_work", lambda count: 0)
    return dp.solve, dual.solve, solve_approximately
