"""The step `fix`. Each label becomes a redundance step, whose witness sets the label, keeps arcs and deletes others.

A witness of constants can only gain or lose whole arcs. Without weights, the dominance rule never needs more. With
weights it must be held to that, by the setting `reduce.whole-arcs`. The comments are for a Merge that becomes a Fork.
"""

from __future__ import annotations

from portfolio.proof import checker
from portfolio.proof.checker import FREE, Owner
from portfolio.proof.veripb.log import ProofWriter, at_least, clause, negated, times
from portfolio.proof.veripb.model import Model, arc_to_parent

_OBJECTIVE_GOAL = "#2"


class _Prover:
    def __init__(self, graph: checker.Graph, model: Model, log: ProofWriter) -> None:
        self.graph, self.model, self.log = graph, model, log
        self.fixed = checker.Fixed(graph, [])
        self.facts: dict[int, int] = {}  # by vertex: the constraint that it has its label
        self._suppliers: dict[Owner, tuple[int, int]] = {}  # the parent, and the constraint; see `_keeps_supplier`
        self._dropped: set[int] = set()

    def _is_deleted(self, child: int, label: int, parent: int) -> str:
        return self.model.is_deleted[arc_to_parent(child, label, parent)]

    def _arc_row(self, child: int, label: int, parent: int) -> int:
        return self.model.arc_rows[arc_to_parent(child, label, parent)]

    def _why_others_are_deleted(self, child: int, label: int) -> list[int]:
        """The numbers of the constraints that make `child` delete its arcs to parents fixed to the other label."""
        others = [u for u in self.graph.parents[label][child] if self.fixed.labels[u] == 1 - label]
        return [hint for u in others for hint in (self.facts[u], self._arc_row(child, label, u))]

    def _heaviest_fixed_parent(self, v: int, label: int) -> int | None:
        if Owner(v, label) in self._suppliers:
            return self._suppliers[Owner(v, label)][0]
        parents = self.graph.parents[label][v]
        return max((u for u in parents if self.fixed.labels[u] == label), key=parents.__getitem__, default=None)

    def _drop_moot_rows(self, v: int) -> None:
        """Delete from the proof the constraints that only apply if the fixed vertex v has the opposite label.

        VeriPB would otherwise ask to prove them again in each redundance step that keeps an arc at v.
        """
        if v in self._dropped:
            return
        self._dropped.add(v)
        moot = Owner(v, 1 - self.fixed.labels[v])
        if moot in self._suppliers:
            self.log.say(f"deld {self._suppliers[moot][1]};")
        if moot in self.model.degree_rows:
            self.log.say(f"core id {self.facts[v]};")
            self.log.say(f"delc {self.model.degree_rows[moot]} : : subproof", 1)
            self.log.prove_goal("#1", [self.facts[v]])
            self.log.say("qed;")

    def _keeps_supplier(self, v: int, label: int) -> int:
        """Add the constraint that v, if it has this label, deletes its arcs to all parents but one. Returns its number.

        The exception is the parent that gives v its supply: the one with the heaviest arc among those fixed to the
        label.
        """
        if (owner := Owner(v, label)) not in self._suppliers:
            supplier, parents = self._heaviest_fixed_parent(v, label), self.graph.parents[label][v]
            assert supplier is not None
            self._drop_moot_rows(supplier)
            others = [self._is_deleted(v, label, u) for u in parents if u != supplier]
            constraint = at_least(
                [*((1, is_deleted) for is_deleted in others), (len(others), self.model.has(v, 1 - label))], len(others)
            )
            witness = [negated(self._is_deleted(v, label, supplier)), *others]
            hints = [self.log.redundant(constraint, witness, has_goals=True), *self._why_others_are_deleted(v, label)]
            self.log.prove_goal(_OBJECTIVE_GOAL, hints, times(self.model.degree_rows[owner], parents[supplier]))
            self.log.prove_goal(self._arc_row(v, label, supplier), [self.facts[supplier]])
            self._suppliers[owner] = supplier, self.log.conclude()
        return self._suppliers[owner][1]

    def _is_covered(self, parent: int, label: int) -> bool:
        """Whether `parent`, under the opposite of `label`, has a best arc to keep that leads to a fixed vertex.

        That is, one of its own parents is fixed to that opposite label, by an arc of positive weight that is at least
        as heavy as the arc to any free parent. False if `parent` is fixed to `label`.
        """
        other = 1 - label
        return self.fixed.labels[parent] != label and 0 < self.fixed.supply[other][parent] == self.fixed.credit(
            parent, other
        )

    def _spared_parent(self, v: int, label: int) -> int | None:
        """The one parent whose arc need not be deleted when v is changed to this label, or None.

        It has the heaviest arc among the parents fixed to the label, and the free ones whose supply under the opposite
        label is positive and equals their credit.
        """
        parents, supplier = self.graph.parents[label][v], self._heaviest_fixed_parent(v, label)
        covered = [u for u in parents if self.fixed.labels[u] == FREE and self._is_covered(u, label)]
        return max([supplier, *covered] if supplier is not None else covered, key=parents.__getitem__, default=None)

    def _gained_children(self, v: int, label: int) -> dict[int, int]:
        """The children whose arcs can be kept once v is changed to this label, each with the weight of its arc.

        For a new Fork: the fixed Merges, and children with no other arc of positive weight from a Fork or free vertex.
        """
        return {
            child: weight
            for child, weight in self.graph.children[label][v].items()
            if weight and (self.fixed.labels[child] == 1 - label or not self.fixed.credit(child, label, without=v))
        }

    def fix(self, v: int, label: int) -> None:
        has_label, parents = self.model.has(v, label), self.graph.parents[label][v]
        if parents:
            self.facts[v] = self._fix_with_parents(v, label)
        else:
            self.facts[v] = self.log.redundant(clause([has_label]), [has_label])
        self.fixed.set_label(v, label)

    def _fix_with_parents(self, v: int, label: int) -> int:
        log, labels, parents = self.log, self.fixed.labels, self.graph.parents[label][v]
        spared = self._spared_parent(v, label)
        lost = [u for u in parents if u != spared]
        covered = [u for u in lost if labels[u] != FREE and self._is_covered(u, label)]
        is_costly = sum(map(parents.__getitem__, lost)) > sum(map(parents.__getitem__, covered))
        gained = self._gained_children(v, label) if is_costly else {}
        adopted = [child for child in gained if labels[child] != 1 - label]

        hints = [hint for u in covered for hint in (self.facts[u], self._keeps_supplier(u, 1 - label))]
        hints += (hint for x in adopted if labels[x] == label for hint in (self.facts[x], self._arc_row(x, label, v)))
        goals = {}
        if spared is not None:
            reason = self.facts[spared] if labels[spared] == label else self._keeps_supplier(spared, 1 - label)
            goals[self._arc_row(v, label, spared)] = [reason]
        witness = [self.model.has(v, label), *(self._is_deleted(v, label, u) for u in lost)]
        witness += (negated(self._is_deleted(child, label, v)) for child in gained)
        for child in gained.keys() - adopted:
            self._drop_moot_rows(child)
        for child in adopted:
            rivals = self.graph.parents[label][child]
            witness += (self._is_deleted(child, label, u) for u, weight in rivals.items() if not weight)
            if len(rivals) > 1:
                goals[self.model.degree_rows[Owner(child, label)]] = self._why_others_are_deleted(child, label)

        is_merge = log.redundant(clause(witness[:1]), witness, has_goals=True)
        if lost:
            # As a Merge it kept one arc out at most, so it gains all but the largest.
            largest = max((weight for child, weight in gained.items() if labels[child] != label), default=0)
            row = self.model.degree_rows.get(Owner(v, 1 - label))
            log.prove_goal(_OBJECTIVE_GOAL, [is_merge, *hints], times(row, largest) if row and largest else "")
        for goal, reasons in goals.items():
            log.prove_goal(goal, reasons)
        return log.conclude()


def prove_fixes(graph: checker.Graph, model: Model, fixes: list[int], log: ProofWriter) -> dict[int, int]:
    """Prove the labels that reduction fixed, each given as 2 * vertex + label. Returns {vertex: constraint number}."""
    prover = _Prover(graph, model, log)
    for fix in fixes:
        prover.fix(*divmod(fix, 2))
    return prover.facts
