"""Arithmetic on columns of weights, against Python's integers."""

import random
from array import array

from portfolio.graph.amounts import Amounts
from portfolio.graph.compiled import add_up, finite_total, in_units, infinite_places, multiplied


def random_amounts(rng):
    """Amounts of every kind, and the same as a list."""
    edges = [0, 1, 9, 10**18, 2**62, 2**63 - 1, 2**63, 10**40 + 1, None]
    values = [rng.choice([rng.choice(edges), rng.randrange(10 ** rng.randint(1, 19))]) for _ in range(rng.randrange(9))]
    amounts = Amounts.of(values)
    for place, digits in enumerate(amounts.digits):
        if digits >= 0 and rng.random() < 0.4:
            amounts.shifts[place] = shift = rng.choice([1, 3, 18, 19, 255])
            values[place] *= 10**shift
    assert amounts == values
    return amounts, values


def cases():
    return ((rng, *random_amounts(rng)) for rng in map(random.Random, range(3000)))


def test_totals():
    for rng, amounts, values in cases():
        ceiling = rng.randrange(10 ** rng.randint(1, 45))
        assert finite_total(amounts) == sum(filter(None, values))
        assert finite_total(amounts, ceiling) == sum(ceiling if v is None else min(v, ceiling) for v in values)
        assert list(infinite_places(amounts)) == [place for place, value in enumerate(values) if value is None]


def test_sums_by_target():
    for rng, amounts, values in cases():
        targets = array("i", [rng.randrange(-1, 3) for _ in values])
        groups = [[value for value, at in zip(values, targets, strict=True) if at == target] for target in range(3)]
        assert add_up(amounts, targets, 3) == [None if None in group else sum(group) for group in groups]


def test_rounding():
    for rng, amounts, values in cases():
        exponent, cap = rng.choice([0, 1, 3, 18, 19, 20, 37, 250]), rng.randrange(1, 2 ** rng.randint(1, 58))
        unit, (whole, is_exact) = 10**exponent, in_units(amounts, exponent, cap)
        assert list(whole) == [cap if value is None else min(cap, value // unit) for value in values]
        assert is_exact == all(value % unit == 0 for value in values if value and value // unit < cap)


def test_multiples_with_surcharges():
    for rng, amounts, values in cases():
        factor, changed = rng.choice([1, 2, 100]), array("i", [-1, *range(0, len(values), 2)])
        expected = [v if v is None else max(0, v * factor + (1 if i % 2 else -1)) for i, v in enumerate(values)]
        assert multiplied(amounts, factor, changed, -1, 1) == expected
