import pytest

from portfolio.solvers import dp, dual
from portfolio.solvers.compiled import solve_approximately


@pytest.fixture
def provers():
    return dp.solve, dual.solve, solve_approximately
