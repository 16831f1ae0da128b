"""Families that imitate real graphs, of which reduction leaves little, or many parts. Sizes are as in `families`."""

from __future__ import annotations

import random
from functools import reduce
from itertools import pairwise
from operator import or_

from portfolio.generators.defined import Circuit, from_parents
from portfolio.generators.graphs import between
from portfolio.graph.dag import Dag


def _recent(count: int, reach: float, rng: random.Random) -> int:
    """A random number below `count`, typically about `reach` below the highest."""
    return count - 1 - int(rng.expovariate(1 / reach)) % count


def citations(size: float, rng: random.Random) -> Dag:
    """A citation graph: each paper cites recent ones, and copies some of their references."""
    count, mean, memory = between(150, 6000, size), rng.uniform(3, 14), rng.uniform(0.02, 0.3)
    cited: list[list[int]] = [[]]
    for paper in range(1, count):
        references: list[int] = []
        for _ in range(round(rng.expovariate(1 / mean))):
            copied = cited[rng.choice(references)] if references and rng.random() < 0.5 else []
            references.append(rng.choice(copied) if copied else _recent(paper, memory * count, rng))
        cited.append(references)
    return from_parents(cited)


def commits(size: float, rng: random.Random) -> Dag:
    """A commit history: topic branches leave the main line, and are merged into it and other long-lived branches."""
    parents: list[list[int]] = [[]]
    main, others, lag = [0], [0] * rng.randint(0, 3), between(2, 100, rng.random())
    for _ in range(between(100, 6000, size)):
        tip = main[_recent(len(main), lag, rng)]
        for _ in range(1 + int(rng.expovariate(0.7))):
            parents.append([tip])
            tip = len(parents) - 1
        for i, other in enumerate(others):
            if rng.random() < 0.3:
                others[i] = len(parents)
                parents.append([other, rng.choice((tip, tip, main[-1]))])
        parents.append([main[-1], rng.choice(others) if others and rng.random() < 0.1 else tip])
        main.append(len(parents) - 1)
    return from_parents(parents)


class _Gates(Circuit):
    """A circuit of gates with two inputs. Negation is free, as in an and-inverter graph."""

    def __init__(self, input_count: int, rng: random.Random) -> None:
        super().__init__(input_count)
        self._rng, self._plain_xor = rng, rng.choice((0, 0, 0.5, 1))

    def select(self, switch: int, a: int, b: int) -> int:
        return self.gate(self.gate(switch, a), self.gate(switch, b))

    def half_add(self, a: int, b: int) -> tuple[int, int]:
        """Add a half adder, and return its sum and carry. The exclusive or may be one gate, and may reuse the carry."""
        carry = self.gate(a, b)
        if self._rng.random() < self._plain_xor:
            return self.gate(a, b), carry
        return self.gate(carry if self._rng.random() < 0.7 else self.gate(a, b), self.gate(a, b)), carry

    def add(self, *bits: int) -> tuple[int, int]:
        partial, first_carry = self.half_add(*bits[:2])
        if not bits[2:]:
            return partial, first_carry
        total, second_carry = self.half_add(partial, bits[2])
        return total, self.gate(first_carry, second_carry)


def multiplier(size: float, rng: random.Random) -> Dag:
    """A multiplier circuit, whose adders sum the partial products in a chain or in a tree."""
    bits = between(4, 48, size)
    other = rng.randint(3, bits)
    circuit = _Gates(bits + other, rng)
    circuit.multiply(bits, other, in_chain=rng.choice((False, True)))
    return from_parents(circuit.inputs)


def datapath(size: float, rng: random.Random) -> Dag:
    """A circuit in which words of bits pass through adders, shifters and multiplexers."""
    bits = between(4, 64, size)
    circuit, words = _Gates(3 * bits, rng), [list(range(i * bits, (i + 1) * bits)) for i in range(3)]
    for _ in range(between(3, 24, size)):
        first, second, kind = words[-1], rng.choice(words[:-1]), rng.choice(("add", "shift", "select", "mask"))
        control = circuit.gate(*rng.sample(rng.choice(words), rng.choice((0, 2))))
        if kind == "shift":
            step = rng.randrange(1, bits)
            second = first[step:] + first[:step]
        words.append([])
        for a, b in zip(first, second, strict=True):
            if kind == "add":
                bit, control = circuit.add(a, b, control)
            else:
                bit = circuit.gate(a, b) if kind == "mask" else circuit.select(control, a, b)
            words[-1].append(bit)
    return from_parents(circuit.inputs)


def schedule(size: float, rng: random.Random) -> Dag:
    """A project plan: each task follows a few tasks of earlier stages, and no arc is implied by a longer path."""
    count, most = between(80, 1500, size), between(4, 16, rng.random())
    stage = round(count ** rng.uniform(0.4, 0.8))
    before: list[list[int]] = [[] for _ in range(stage)]
    ancestors = [0] * stage  # as bit sets
    for task in range(stage, count):
        picks = {_recent(task - task % stage, stage, rng) for _ in range(rng.randint(1, most))}
        implied = reduce(or_, (ancestors[u] for u in picks))
        before.append([u for u in picks if not implied >> u & 1])
        ancestors.append(implied | sum(1 << u for u in before[-1]))
    return from_parents(before)


def splicing(size: float, rng: random.Random) -> Dag:
    """Splice graphs of several genes. Each transcript is a path along its gene's exons, and skips some."""
    arcs: list[tuple[int, int]] = []
    first, skip = 0, rng.uniform(0.05, 0.3)
    for _ in range(between(1, 600, size)):
        exons = between(12, 120, rng.random() ** (1 + 2 * size))
        for _ in range(rng.randint(2, exons)):
            start, end = sorted(rng.sample(range(exons + 1), 2))
            arcs += pairwise(first + exon for exon in range(start, end) if rng.random() > skip)
        first += exons
    return Dag.from_arcs(sorted(set(arcs)))


def pedigree(size: float, rng: random.Random) -> Dag:
    """A family tree of several generations, with arcs from parents to children. Some have only one known parent."""
    people, outsiders = between(30, 2500, size), rng.uniform(0, 0.3)
    parents: list[list[int]] = [[] for _ in range(people)]
    generation = range(people)
    for _ in range(rng.randint(6, 14)):
        couples = [rng.sample(generation, 1 if rng.random() < outsiders else 2) for _ in range(people // 2)]
        generation = range(len(parents), len(parents) + people)
        parents += rng.choices(couples, k=people)
    return from_parents(parents)
