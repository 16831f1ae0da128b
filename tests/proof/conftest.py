import pytest

from portfolio.solvers import approx, dp, dual


@pytest.fixture
def provers():
    return dp.solve, dual.solve, approx.solve
