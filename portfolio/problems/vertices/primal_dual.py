"""A linear program with coefficients 1 and -1, solved by Chambolle and Pock's primal-dual hybrid gradient method.

It maximizes a gain over variables from 0 to 1. The first variables come in pairs, whose sum is at most 1. Each row says
that its plus variables less its minus variables are at most a limit, and has a multiplier. An iteration reads each row
twice and needs no factorization, so rows can come and go between iterations. Step sizes follow Pock and Chambolle's
diagonal preconditioning.
"""

from __future__ import annotations

import cython
from cython.cimports.libcpp.vector import vector
from cython.cimports.portfolio.native import Span, f32, i32, u8, u64


@cython.final
@cython.cclass
class PrimalDual:
    gain: vector[f32]  # by paired variable; the others gain nothing
    value: vector[f32]  # by variable
    ahead: vector[f32]  # the value, extrapolated by its last change
    price: vector[f32]  # what the multipliers charge for a variable
    step: vector[f32]
    balance: f32  # the multipliers' steps over those of the variables
    entries: vector[i32]  # row after row: its plus variables, and then its minus variables
    cuts: vector[i32]  # row r starts at entry cuts[2r], and its minus variables at cuts[2r + 1]
    limit: vector[f32]  # by row
    kind: vector[u8]  # by row: whatever the caller tells its rows apart by
    multiplier: vector[f32]
    digests: vector[u64]  # of the rows, in a table that forgets on collision; a row that comes twice does no harm

    def __init__(self, paired_count: i32, variable_count: i32, balance: f32) -> None:
        self.gain.assign(paired_count, 0)
        self.value.assign(variable_count, 0)
        self.ahead = self.price = self.value
        self.balance = balance
        self.cuts.assign(1, 0)
        self.digests.assign(1 << int(variable_count).bit_length(), 0)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def plus(self, row: i32) -> Span:
        return Span(self.entries.data() + self.cuts[2 * row], self.entries.data() + self.cuts[2 * row + 1])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def minus(self, row: i32) -> Span:
        return Span(self.entries.data() + self.cuts[2 * row + 1], self.entries.data() + self.cuts[2 * row + 2])

    @cython.cfunc
    @cython.exceptval(check=False)
    def digest(self, variables: Span) -> u64:
        """A hash of the variables that does not depend on their order."""
        total: u64 = 0
        for variable in variables:
            mixed: u64 = (variable + 1) * cython.cast(u64, 0x9E3779B97F4A7C15)
            total += (mixed ^ mixed >> 29) * cython.cast(u64, 0xBF58476D1CE4E5B9)
        return total ^ total >> 32

    @cython.cfunc
    def add_row(self, plus: Span, minus: Span, limit: f32, kind: u8) -> cython.void:
        """Add the row sum(x[plus]) - sum(x[minus]) <= limit, and store the caller's tag `kind` with it.

        If an existing row has the same variables in `plus`, the new row may be skipped as a duplicate.
        """
        digest: u64 = self.digest(plus)
        if self.digests[digest & self.digests.size() - 1] == digest:
            return
        self.digests[digest & self.digests.size() - 1] = digest
        self.entries.insert(self.entries.end(), plus.begin(), plus.end())
        self.cuts.push_back(self.entries.size())
        self.entries.insert(self.entries.end(), minus.begin(), minus.end())
        self.cuts.push_back(self.entries.size())
        self.limit.push_back(limit)
        self.kind.push_back(kind)
        self.multiplier.push_back(0)

    @cython.cfunc
    def drop_idle_rows(self, first: i32) -> cython.void:
        """Drop the rows from `first` on whose multiplier is 0."""
        rows: i32 = first
        end: i32 = self.cuts[2 * first]
        for row in range(first, cython.cast(i32, self.limit.size())):
            if not self.multiplier[row]:
                self.digests[self.digest(self.plus(row)) & self.digests.size() - 1] = 0
                continue
            shift: i32 = self.cuts[2 * row] - end
            for at in range(self.cuts[2 * row], self.cuts[2 * row + 2]):
                self.entries[at - shift] = self.entries[at]
            self.cuts[2 * rows], self.cuts[2 * rows + 1] = end, self.cuts[2 * row + 1] - shift
            self.limit[rows], self.kind[rows] = self.limit[row], self.kind[row]
            self.multiplier[rows] = self.multiplier[row]
            rows, end = rows + 1, self.cuts[2 * row + 2] - shift
        self.cuts.resize(2 * rows + 1)
        self.cuts[2 * rows] = end
        self.entries.resize(end)
        self.limit.resize(rows)
        self.kind.resize(rows)
        self.multiplier.resize(rows)

    @cython.cfunc
    def iterate(self, count: i32) -> cython.void:
        self.choose_steps()
        for _ in range(count):
            self.move_multipliers()
            self.move_pairs()
            self.move_singles()

    @cython.cfunc
    def choose_steps(self) -> cython.void:
        """Set each variable's step size, which is smaller the more constraints it is in.

        Two variables that are paired, so that their sum is at most 1, both get the smaller of their step sizes.
        """
        self.step.assign(self.value.size(), 0)
        for variable in self.entries:
            self.step[variable] += 1
        for variable in range(cython.cast(i32, self.gain.size())):
            self.step[variable] = max(self.step[variable], self.step[variable ^ 1])
        for variable in range(cython.cast(i32, self.step.size())):
            self.step[variable] = 1 / (self.balance * max(1, self.step[variable]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_multipliers(self) -> cython.void:
        """Take a gradient step on each row's multiplier, keeping it at least 0, and update the variables' prices.

        The new multiplier is added to `price` for the row's plus variables, and subtracted for its minus variables.
        """
        ahead, price = self.ahead.data(), self.price.data()
        for row in range(cython.cast(i32, self.limit.size())):
            plus, minus = self.plus(row), self.minus(row)
            excess: f32 = -self.limit[row]
            for variable in plus:
                excess += ahead[variable]
            for variable in minus:
                excess -= ahead[variable]
            multiplier: f32 = self.multiplier[row] + self.balance * excess / (plus.size() + minus.size())
            self.multiplier[row] = multiplier = max(0, multiplier)
            for variable in plus:
                price[variable] += multiplier
            for variable in minus:
                price[variable] -= multiplier

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_pairs(self) -> cython.void:
        """Take a gradient step on the variables that come in pairs (x, y), keeping x, y >= 0 and x + y <= 1."""
        value, ahead, price = self.value.data(), self.ahead.data(), self.price.data()
        for at in range(0, cython.cast(i32, self.gain.size()), 2):
            first: f32 = value[at] + self.step[at] * (self.gain[at] - price[at])
            second: f32 = value[at + 1] + self.step[at] * (self.gain[at + 1] - price[at + 1])
            surplus: f32 = max(0, first - 1, second - 1, (first + second - 1) / 2)
            first, second = max(0, first - surplus), max(0, second - surplus)
            ahead[at], ahead[at + 1] = 2 * first - value[at], 2 * second - value[at + 1]
            value[at], value[at + 1] = first, second
            price[at] = price[at + 1] = 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_singles(self) -> cython.void:
        value, ahead, price, step = self.value.data(), self.ahead.data(), self.price.data(), self.step.data()
        for at in range(self.gain.size(), self.value.size()):
            moved: f32 = value[at] - step[at] * price[at]
            moved = min(1, max(0, moved))
            ahead[at], value[at], price[at] = 2 * moved - value[at], moved, 0
