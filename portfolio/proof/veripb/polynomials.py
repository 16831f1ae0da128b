"""Tables as polynomials, in which each product of variables is a new variable.

A table has exactly one such polynomial. So tables that add up to another also do so term by term, and moving cost
between them needs no proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import add, sub
from typing import NamedTuple

from portfolio.proof.veripb.log import ProofWriter, Terms, at_least, clause, negated

Case = tuple[tuple[int, int], ...]  # positions in a scope, each with a value


class Conjunction(NamedTuple):
    literal: str
    implies_each: int  # the constraint that it implies each of its inputs
    follows_from_all: int


def coefficients_of(entries: Sequence[int]) -> list[int]:
    """The coefficients of a table's polynomial, by the Möbius transform.

    Bit i of a coefficient's index says that variable i is in its product.
    """
    coefficients = list(entries)
    for _ in range(len(entries).bit_length() - 1):
        at_0, at_1 = coefficients[0::2], coefficients[1::2]
        coefficients = at_0 + list(map(sub, at_1, at_0))
    return coefficients


def _cases(gains: list[int], losses: list[int], case: Case, splits_all: bool) -> Iterator[Case]:
    """Yield the partial assignments that extend `case` and must be refuted in turn to prove a polynomial nonnegative.

    The polynomial is `gains` + `losses`, where no gain is negative and no loss is positive. Both list coefficients over
    the variables that `case` leaves unassigned: for x and y, those of 1, x, y and xy. A case is split on its last such
    variable until none is left, or the constant gain covers all losses. Variables that occur in neither list are
    passed over, unless `splits_all` is true.
    """
    half, position = len(gains) // 2, len(gains).bit_length() - 2
    if not half or gains[0] + sum(losses) >= 0:
        return
    if not (splits_all or any(gains[half:]) or any(losses[half:])):
        yield from _cases(gains[:half], losses[:half], case, splits_all)
        return
    yield from _cases(gains[:half], losses[:half], (*case, (position, 0)), splits_all)
    yield (*case, (position, 0))
    gains, losses = (list(map(add, values[:half], values[half:])) for values in (gains, losses))
    yield from _cases(gains, losses, (*case, (position, 1)), splits_all)


@lru_cache(maxsize=4096)  # regular graphs repeat their tables
def _plan(entries: tuple[int, ...], splits_all: bool) -> tuple[list[int], list[Case]]:
    coefficients = coefficients_of(entries)
    gains = [max(coefficient, 0) for coefficient in coefficients]
    losses = [min(coefficient, 0) for coefficient in coefficients]
    return coefficients, list(_cases(gains, losses, (), splits_all))


class Polynomials:
    def __init__(self, log: ProofWriter) -> None:
        self.log = log
        self._products: dict[tuple[str, ...], Conjunction] = {}
        self._count = 0

    def define(self, inputs: Sequence[str]) -> Conjunction:
        """Define a new variable in the proof as the AND of the literals. Returns it with its constraints' numbers."""
        self._count += 1
        name, size = f"y{self._count}", len(inputs)
        down = self.log.redundant(
            at_least([(size, f"~{name}"), *((1, literal) for literal in inputs)], size), [f"~{name}"]
        )
        return Conjunction(name, down, self.log.redundant(clause([name, *map(negated, inputs)]), [name]))

    def product(self, variables: Sequence[str]) -> Conjunction:
        key = tuple(sorted(variables))
        if key not in self._products:
            self._products[key] = self.define(key)
        return self._products[key]

    def terms(self, variables: Sequence[str], coefficients: Sequence[int]) -> list[tuple[int, str]]:
        """The (coefficient, literal) terms of a polynomial, without its constant. A product gets a literal of its own.

        For the variables x and y, the `coefficients` are those of 1, x, y and xy.
        """
        factors: list[tuple[str, ...]] = [()]
        for variable in variables:
            factors += [(*monomial, variable) for monomial in factors]
        return [
            (coefficient, monomial[0] if len(monomial) == 1 else self.product(monomial).literal)
            for coefficient, monomial in zip(coefficients, factors, strict=True)
            if coefficient and monomial
        ]

    def prove_nonnegative(
        self, variables: Sequence[str], entries: Sequence[int], more: Terms | None = None
    ) -> list[str]:
        """Prove to VeriPB that a table plus a sum is at least 0. Returns [the new constraint's number], [] if trivial.

        The table has `entries` over the 0/1 `variables`. `more` is the sum, as (positive factor, literal) pairs.
        Under each assignment of `variables`, unit propagation must set all literals of `more` or find a conflict.
        """
        if more is None and not any(entries):
            return []
        coefficients, cases = _plan(tuple(entries), more is not None)
        lemma = at_least([*self.terms(variables, coefficients), *(more or ())], -coefficients[0])
        if not cases or (more is None and len(variables) == 1):
            return [str(self.log.by_propagation(lemma))]
        self.log.assume_not(lemma)
        differs = [(f"1 {variable} ", f"1 ~{variable} ") for variable in variables]
        for case in cases:
            self.log.by_propagation("".join([differs[position][value] for position, value in case]) + ">= 1")
        return [str(self.log.conclude())]
