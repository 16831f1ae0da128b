"""Small instances of every problem, and all their optimal deletion sets by the definition."""

import math
import random
from itertools import pairwise
from typing import NamedTuple

import oracles


def arcs_of_obstacle(obstacle):
    if "cycle" in obstacle:
        return list(pairwise([*obstacle["cycle"], obstacle["cycle"][0]]))
    path = obstacle["path"]
    return (
        [(u, path[0]) for u in obstacle["entries"]] + list(pairwise(path)) + [(path[-1], v) for v in obstacle["exits"]]
    )


class Question(NamedTuple):
    weights: dict
    keywords: dict
    kept: frozenset = frozenset()

    @property
    def graph(self):
        return self.weights if "weight" in self.keywords else list(self.weights)

    @property
    def problem(self):
        return {name: value for name, value in self.keywords.items() if name != "weight"}

    @property
    def deletes_vertices(self):
        return "delete" in self.keywords

    def items(self):
        return sorted({v for arc in self.weights for v in arc} if self.deletes_vertices else self.weights)

    def cost(self, deleted):
        if not self.kept.isdisjoint(deleted):
            return math.inf
        return len(deleted) if self.deletes_vertices else sum(self.weights[arc] for arc in deleted)

    def arcs_without(self, deleted):
        if self.deletes_vertices:
            return oracles.without(self.weights, deleted)
        return [arc for arc in self.weights if arc not in deleted]

    def is_solved_by(self, deleted):
        arcs = self.arcs_without(deleted)
        return oracles.is_acyclic(arcs) and oracles.is_funnel(arcs)

    def optimal_sets(self):
        """Decides item after item, and gives up where those that stay are no funnel or the others cost too much."""
        best, found = math.inf, []

        def search(deleted, undecided):
            nonlocal best, found
            cost = self.cost(deleted)
            if cost > best or cost == math.inf or not self.is_solved_by({*deleted, *undecided}):
                return
            if undecided:
                search(deleted, undecided[1:])
                search({*deleted, undecided[0]}, undecided[1:])
            else:
                best, found = cost, [*found, deleted] if cost == best else [deleted]

        search(set(), self.items())
        return found

    def keeping_costs_more(self):
        optimal_sets = self.optimal_sets()
        return optimal_sets and self.cost(optimal_sets[0]) > len(self._replace(kept=frozenset()).optimal_sets()[0])

    def is_obstacle_among(self, obstacle, staying):
        """Whether it is a cycle or a forbidden subgraph that needs only these arcs or vertices."""
        arcs = arcs_of_obstacle(obstacle)
        is_there = set(arcs) <= set(self.arcs_without(set(self.items()) - set(staying)))
        return is_there and not (oracles.is_acyclic(arcs) and oracles.is_funnel(arcs))

    def deleted_in(self, result, field="deleted"):
        return set(getattr(result, f"{field}_{'vertices' if self.deletes_vertices else 'arcs'}"))


KINDS = ("arcs", "weights", "cycles", "weighted cycles", "vertices")


def question(kind, seed):
    rng = random.Random(seed)
    if "cycles" in kind:
        arcs = (oracles.two_way_digraph if seed % 2 else oracles.tiny_digraph)(seed)
    else:
        pairs = [(u, v) for v in range(9) for u in range(max(0, v - 5), v)]
        arcs = rng.sample(pairs, rng.randint(12, 16))
    keywords = {"break_cycles": True} if "cycles" in kind else {"delete": kind} if kind == "vertices" else {}
    if "weight" in kind:
        return Question(oracles.weighed(arcs, 5 * seed + seed % 3), keywords | {"weight": True})
    return Question(dict.fromkeys(arcs, 1), keywords)
