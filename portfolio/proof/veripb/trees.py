"""Translates the steps on parts and their tables.

It computes what the reference checker does, and writes a lemma wherever that checker drops cost.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import add
from typing import Any, NamedTuple

from portfolio.proof import checker
from portfolio.proof.checker import Clause, CostFunction, CostTable, Owner
from portfolio.proof.veripb.log import at_least, total
from portfolio.proof.veripb.model import Model
from portfolio.proof.veripb.polynomials import Conjunction, Polynomials, coefficients_of

_NO_WORK_LIMIT = 10**18


class Shortfall(NamedTuple):
    """A variable that costs `amount` if a vertex has a label and its `parent_count` heaviest free parents lack it."""

    is_short: Conjunction
    parent_count: int
    amount: int  # the weight of the lightest of those parents, less that of the next one or less the supply


class Parts:
    """Translates the certificate's proof that each part costs at least its bound into a proof for VeriPB."""

    def __init__(self, fixed: checker.Fixed, model: Model, polynomials: Polynomials) -> None:
        self.fixed, self.model, self.polynomials = fixed, model, polynomials
        self.vertices: set[int] = set()
        self.shortfalls: dict[Owner, tuple[list[int], list[Shortfall]]] = {}  # with those parents, the heaviest first
        self._budget = checker.Budget(fixed.graph.arc_count, _NO_WORK_LIMIT)
        self._names: list[str] = []  # of the current part's variables

    def prove_all(self, steps: Iterator[list[Any]]) -> list[str]:
        lemmas = []
        while (step := next(steps))[0] != "conclude":
            _, vertices, chains, *_ = step
            self.vertices.update(vertices)
            self._names = [self.model.is_fork[v] for v in vertices]
            variable_of = {v: position for position, v in enumerate(vertices)}
            costs, clauses = checker.terms_of_part(self.fixed, self._budget, vertices, variable_of)
            links_of = {Owner(v, label): links for v, label, links in chains}
            for owner, clause in clauses.items():
                links_of.setdefault(owner, [sorted(clause.reliefs, key=lambda relief: -clause.reliefs[relief].amount)])
            for owner, links in links_of.items():
                lemmas += self._add_chain(costs, owner, clauses[owner], links, vertices)
            lemmas += self._prove_tree(costs, steps)[0]
        return lemmas

    def _nonnegative(self, scope: Sequence[int], entries: Sequence[int]) -> list[str]:
        return self.polynomials.prove_nonnegative([self._names[variable] for variable in scope], entries)

    def _add_chain(
        self, costs: CostFunction, owner: Owner, clause: Clause, links: list[list[int]], vertices: list[int]
    ) -> list[str]:
        """Add `owner`'s wide clause to `costs`, as one table for each list of parents' variables in `links`.

        A new variable between two tables means that the owner has its label and no earlier parent has. `vertices` maps
        variables to vertices.

        Also defines `Shortfall` variables for each link, and proves to VeriPB that the link's table costs at most the
        sum of the amounts of those that are true. Returns the VeriPB ids of these constraints.
        """
        if not links:
            return []
        order = [variable for link in links for variable in link]
        weights = [*(clause.reliefs[variable].amount for variable in order), clause.floor]
        drop = {variable: high - low for variable, (high, low) in zip(order, pairwise(weights), strict=True)}
        chain = CostFunction(self._budget, costs.variable_count)
        checker.add_links(chain, clause, links)
        costs.variable_count = chain.variable_count
        lemmas, shortfalls, count = [], list[Shortfall](), 0
        inputs = [self.model.has(*owner)] if clause.guard is not None else []
        for link, table in zip(links, chain.take_all_tables(), strict=True):
            known = len(shortfalls)
            for variable in link:
                count += 1
                inputs.append(self.model.has(vertices[variable], 1 - owner.label))
                if drop[variable] or variable == link[-1]:
                    shortfalls.append(Shortfall(self.polynomials.define(inputs), count, drop[variable]))
                    inputs = [shortfalls[-1].is_short.literal]
            if link is not links[-1]:
                self._names += inputs
            more = [
                (shortfall.amount, shortfall.is_short.literal) for shortfall in shortfalls[known:] if shortfall.amount
            ]
            names = [self._names[variable] for variable in table.scope]
            lemmas += self.polynomials.prove_nonnegative(names, [-entry for entry in table.entries], more)
            costs.add(table)
        self.shortfalls[owner] = [vertices[variable] for variable in order], shortfalls
        return lemmas

    def _prove_tree(self, costs: CostFunction, steps: Iterator[list[Any]]) -> tuple[list[str], int]:
        """Write to the log the bound on `costs` that the next `steps` prove. Returns (lemmas, bound); empties `costs`.

        The lemmas are constraint numbers or VeriPB expressions, which add up to exactly "`costs` >= bound".
        """
        lemmas = []
        while (step := next(steps))[0] == "eliminate":
            for variable in step[1]:
                lemmas += self._eliminate(costs, variable)
        prove = self._branch if step[0] == "branch" else self._bound
        further, bound = prove(costs, steps, *step[1:])
        return lemmas + further, bound

    def _eliminate(self, costs: CostFunction, variable: int) -> list[str]:
        tables = costs.take_tables_with(variable)
        scope = (variable, *{other for table in tables for other in table.scope if other != variable})
        sums = [0] * 2 ** len(scope)
        for table in tables:
            sums = list(map(add, sums, checker.spread(table, scope, self._budget)))
        least = list(map(min, sums[0::2], sums[1::2]))
        costs.add(CostTable(scope[1:], least))
        return self._nonnegative(scope, [entry - least[index // 2] for index, entry in enumerate(sums)])

    def _branch(self, costs: CostFunction, steps: Iterator[list[Any]], variable: int) -> tuple[list[str], int]:
        """Write the proof of a `branch` step and both its subtrees to the log. Returns ([number], bound).

        `bound` is the lesser of the subtrees' bounds, and `number` that of the new constraint "`costs` >= bound". It is
        proved by contradiction: a lower cost would rule out both values of the variable. Empties `costs`.
        """
        tables, constant, sides, bounds = list(costs.tables.values()), costs.constant, [], []
        for value, subproblem in enumerate(checker.check_branch(costs, variable).subproblems):
            lemmas, bound = self._prove_tree(subproblem, steps)
            for table in tables:
                if variable in table.scope:
                    lemmas += self._restriction_lemma(table, variable, value)
            sides.append(lemmas)
            bounds.append(bound)
        polynomial = Counter[str]()
        for table in tables:
            coefficients = coefficients_of(table.entries)
            constant += coefficients[0]
            for coefficient, literal in self.polynomials.terms(
                [self._names[variable] for variable in table.scope], coefficients
            ):
                polynomial[literal] += coefficient
        log = self.polynomials.log
        terms = [(coefficient, literal) for literal, coefficient in polynomial.items() if coefficient]
        is_lower = log.assume_not(at_least(terms, min(bounds) - constant))
        return [str(log.conclude([log.add(total([is_lower, *lemmas])) for lemmas in sides]))], min(bounds)

    def _restriction_lemma(self, table: CostTable, variable: int, value: int) -> list[str]:
        """Prove in the log that where the variable has this value, the table costs at least its restriction to it.

        Returns a list with that constraint's number, or an empty one if the claim is trivial.
        """
        bit = 1 << table.scope.index(variable)
        gaps = [entry - table.entries[index & ~bit | bit * value] for index, entry in enumerate(table.entries)]
        large = -min(gaps)
        return self._nonnegative(
            table.scope, [gap + (0 if i & bit == bit * value else large) for i, gap in enumerate(gaps)]
        )

    def _bound(
        self,
        costs: CostFunction,
        steps: Iterator[list[Any]],
        scale: int,
        scopes: list[list[int]],
        moves: list[Any],
        regions: list[list[int]],
    ) -> tuple[list[str], int]:
        clusters, alone = checker.Clusters(self._budget, list(map(tuple, scopes))), []
        for table in costs.take_all_tables():
            scaled = CostTable(table.scope, [scale * entry for entry in table.entries])
            if (home := clusters.first_that_covers(table.scope)) is None:
                alone.append(scaled)
            else:
                clusters.apply(add, home, scaled)
        for variables, numbers, amounts in moves:
            checker.check_move(clusters, tuple(variables), numbers, amounts)
        for cluster in clusters.tables:
            self._budget.release_table(len(cluster.scope))
        in_a_region = {number for region in regions for number in region}
        alone += (cluster for number, cluster in enumerate(clusters.tables) if number not in in_a_region)
        lemmas, scaled_bound = [], scale * costs.constant
        for table in alone:
            scaled_bound += (least := min(table.entries))
            lemmas += self._nonnegative(table.scope, [entry - least for entry in table.entries])
        for region in regions:
            subproblem = CostFunction(self._budget, costs.variable_count)
            for number in region:
                subproblem.add(clusters.tables[number])
            further, bound = self._prove_tree(subproblem, steps)
            lemmas += further
            scaled_bound += bound
        return ([f"{total(lemmas)} {scale} d"] if lemmas else []), checker.divide_rounding_up(scaled_bound, scale)
