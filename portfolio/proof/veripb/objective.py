"""Ties the objective to the tables, by two kinds of lemma.

    Each arc is deleted, or Fork-to-Merge, or kept by its head as a Fork, or kept by its tail as a Merge.
    What a vertex keeps under a label, plus its shortfall, is at most its credit.

Free vertices outside the parts get neither, since they count 0.
"""

from __future__ import annotations

from portfolio.proof.checker import FORK, FREE, LABELS, MERGE, Arc, Owner
from portfolio.proof.veripb.log import at_least, clause, negated, times, total, without
from portfolio.proof.veripb.model import arc_to_parent
from portfolio.proof.veripb.polynomials import Conjunction
from portfolio.proof.veripb.trees import Parts, Shortfall


class _Tier:
    def __init__(self, parts: Parts, facts: dict[int, int]) -> None:
        self.parts, self.facts, self.model = parts, facts, parts.model
        self.graph, self.labels, self.log = parts.fixed.graph, parts.fixed.labels, parts.polynomials.log
        self._keeps: dict[tuple[Arc, int], Conjunction] = {}  # its free child has this label, and keeps the arc

    def vertex_lemmas(self, v: int, label: int) -> list[str]:
        """Prove that under this label, the weight of v's kept arc plus its shortfall is at most its credit.

        Returns VeriPB expressions for constraints that add up to this inequality, which is proved in slices of weight.
        """
        parents = {u: w for u, w in self.graph.parents[label][v].items() if w and self.labels[u] != 1 - label}
        if self.labels[v] == FREE:
            for arc in (arc_to_parent(v, label, u) for u in parents):
                inputs = [self.model.has(v, label), negated(self.model.is_deleted[arc])]
                self._keeps[arc, label] = self.parts.polynomials.define(inputs)
        heaviest_first, shortfalls = self.parts.shortfalls.get(Owner(v, label), ([], []))
        lemmas = [
            times(
                self._at_most_one(v, label, heaviest_first[: shortfall.parent_count], shortfalls[: i + 1]),
                shortfall.amount,
            )
            for i, shortfall in enumerate(shortfalls)
            if shortfall.amount
        ]
        rest = max(parents.values(), default=0) - sum(shortfall.amount for shortfall in shortfalls)
        if rest and (len(parents) > 1 or self.labels[v] == FREE):
            lemmas.append(times(self._at_most_one(v, label, list(parents), []), rest))
            lemmas += (times(self._kept(v, label, u), rest - weight) for u, weight in parents.items() if weight < rest)
        return lemmas

    def _kept(self, v: int, label: int, parent: int) -> str:
        arc = arc_to_parent(v, label, parent)
        return self._keeps[arc, label].literal if self.labels[v] == FREE else negated(self.model.is_deleted[arc])

    def _at_most_one(self, v: int, label: int, parents: list[int], shortfalls: list[Shortfall]) -> str:
        """Prove that at most one of these events holds, and return the constraint's VeriPB id or an expression for it.

        The events: v lacks `label`; v has it and keeps its arc to u, for each u in `parents`; v has it, but its
        heaviest free parents all lack it, as the variable of `shortfalls[-1]` says (if there is one).
        """
        log, row, is_free = self.log, self.model.degree_rows.get(Owner(v, label)), self.labels[v] == FREE
        arcs = [arc_to_parent(v, label, u) for u in parents]
        if not is_free and not shortfalls:
            all_parents = self.graph.parents[label][v]
            lemma = [f"{row} {times(self.facts[v], len(all_parents) - 1)} +"]
            for u in all_parents.keys() - parents:
                lemma.append(without("", self.model.is_deleted[arc_to_parent(v, label, u)]))
            return "".join(lemma)
        has_label, keeps = self.model.has(v, label), [self._keeps[arc, label] for arc in arcs if is_free]
        rivals = [
            *(self._kept(v, label, u) for u in parents),
            *(shortfall.is_short.literal for shortfall in shortfalls[-1:]),
        ]
        all_rivals = [*rivals, negated(has_label)] if is_free else rivals
        two_hold = log.assume_not(at_least([(-1, rival) for rival in all_rivals], -1))
        conjunctions = [*(shortfall.is_short for shortfall in reversed(shortfalls)), *keeps]
        definitions = [conjunction.implies_each for conjunction in conjunctions]
        # Without the label, nothing else holds. With the shortfall, no arc is kept. And two arcs are one too many.
        known = [log.by_propagation(clause([has_label]), [*definitions, two_hold]) if is_free else self.facts[v]]
        if shortfalls:
            hints = [*known, *definitions, *(self.model.arc_rows[arc] for arc in arcs), two_hold]
            known.append(log.by_propagation(clause([negated(rivals[-1])]), hints))
        if len(parents) > 1:
            two_hold = log.add(
                total([two_hold, row, *(f"{without(keep.implies_each, has_label)} s" for keep in keeps)])
            )
        return str(log.conclude([*known, two_hold]))

    def arc_lemma(self, u: int, v: int) -> str | None:
        """Prove that the arc (u, v) is deleted, goes from a Fork to a Merge, or is an end's kept arc to its parent.

        Returns a VeriPB expression that derives this constraint, or None if it is trivial.
        """
        tail, head, arc = self.labels[u], self.labels[v], (u, v)
        if tail == MERGE and head == FORK:
            hints = [self.facts[u], self.facts[v], self.model.arc_rows[arc]]
            return str(self.log.by_propagation(clause([self.model.is_deleted[arc]]), hints))
        keeps = [self._keeps[arc, label].follows_from_all for label in LABELS if (arc, label) in self._keeps]
        if len(keeps) < 2:
            return str(keeps[0]) if keeps else None
        # The tables have "Fork-to-Merge" as x_u - x_u x_v. These four add up to twice the lemma, before rounding.
        ends = self.model.is_fork[u], self.model.is_fork[v]
        both = self.parts.polynomials.product(ends).implies_each
        return f"{total([*keeps, *(f'{without(both, end)} s' for end in ends)])} 2 d"


def tie_objective(parts: Parts, facts: dict[int, int]) -> list[str]:
    tier, lemmas = _Tier(parts, facts), []
    for v in facts:
        lemmas += tier.vertex_lemmas(v, tier.labels[v])
    for v in sorted(parts.vertices):
        lemmas += (lemma for label in LABELS for lemma in tier.vertex_lemmas(v, label))
    for u, successors in enumerate(tier.graph.successors):
        lemmas += (times(lemma, w) for v, w in successors.items() if w and (lemma := tier.arc_lemma(u, v)))
    return lemmas
