"""DAGs that occur in practice and have an exact definition. The standard set rests on them, so none may change."""

import heapq
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import product

from portfolio.generators.draws import LastingDraws
from portfolio.graph.dag import Dag


def from_parents(parents: Iterable[Iterable[int]]) -> Dag:
    return Dag.from_arcs((u, v) for v, tails in enumerate(parents) for u in sorted(set(tails)))


def data_flow(steps: Iterable[tuple[Iterable[Hashable], Iterable[Hashable]]]) -> Dag:
    """The DAG with a vertex for each step of a computation. A step is a pair (places read, places written).

    For each place that a step reads, it has an arc from the last earlier step that wrote that place.
    """
    writer: dict[Hashable, int] = {}
    parents = []
    for step, (read, written) in enumerate(steps):
        parents.append([writer[place] for place in read if place in writer])
        writer |= dict.fromkeys(written, step)
    return from_parents(parents)


def on_wires(count: int, gates: Iterable[Sequence[int]]) -> Dag:
    """The DAG of a circuit of `count` wires. Each gate lists its wires; a wire is a path from input to output."""
    ends = [(wire,) for wire in range(count)]
    return data_flow((wires, wires) for wires in (*ends, *gates, *ends))


class Circuit:
    """A circuit being built. `inputs[g]` lists the gates that gate g reads, and is empty for the circuit's inputs."""

    def __init__(self, input_count: int) -> None:
        self.inputs: list[list[int]] = [[] for _ in range(input_count)]

    def gate(self, *wires: int) -> int:
        self.inputs.append(list(wires))
        return len(self.inputs) - 1

    def add(self, *bits: int) -> tuple[int, int]:
        """Append a half or full adder that reads the two or three gates `bits`. Returns its (sum, carry) gates."""
        return self.gate(*bits), self.gate(*bits)

    def multiply(self, bits: int, other_bits: int, *, in_chain: bool) -> list[int]:
        """Add gates that multiply the first `bits` inputs by the next `other_bits`.

        Returns the output gates, lowest bit first. The partial products are summed in a chain of adders with
        `in_chain`, and else in a tree.
        """
        digits: list[int] = []
        carries: list[int] = []
        for column in range(bits + other_bits):
            products = [self.gate(i, bits + column - i) for i in range(bits) if 0 <= column - i < other_bits]
            wires, carries = products + carries, []
            while wires[1:]:
                total, carry = self.add(*[wires.pop(-1 if in_chain else 0) for _ in wires[:3]])
                wires.append(total)
                carries.append(carry)
            digits += wires
        return digits


def multiplier(bits: int) -> Dag:
    circuit = Circuit(2 * bits)
    circuit.multiply(bits, bits, in_chain=False)
    return from_parents(circuit.inputs)


def comparators(wires: int) -> Iterator[tuple[int, int]]:
    """Yield the pairs of wires that Batcher's merge-exchange sorting network compares, in order."""
    highest = 1 << (wires - 1).bit_length() >> 1
    bit = highest
    while bit:
        reach, side, distance = highest, 0, bit
        while distance:
            yield from ((i, i + distance) for i in range(wires - distance) if i & bit == side)
            reach, side, distance = reach // 2, bit, reach - bit
        bit //= 2


def sorting(wires: int) -> Dag:
    return on_wires(wires, comparators(wires))


def fourier_adder(bits: int) -> list[tuple[int, int]]:
    """The gates of Draper's quantum adder, each as (target, control). A pair (q, q) is a Hadamard gate on qubit q.

    It is the Fourier transform of one number, rotations that the other controls, and the inverse transform.
    """
    transform = [(target, control) for target in range(bits) for control in range(target, bits)]
    return [*transform, *((target, bits + control) for target, control in transform), *reversed(transform)]


def fourier(bits: int) -> Dag:
    return on_wires(2 * bits, fourier_adder(bits))


def dissection(rows: range, columns: range) -> list[tuple[int, int]]:
    """The cells of a grid in nested-dissection order: each half, recursively, and then the line between the halves."""
    if not (rows and columns):
        return []
    if len(rows) < len(columns):
        return [(row, column) for column, row in dissection(columns, rows)]
    half = len(rows) // 2
    return [*dissection(rows[:half], columns), *dissection(rows[half + 1 :], columns), *product([rows[half]], columns)]


def cholesky(side: int) -> Dag:
    """The task DAG of a sparse Cholesky factorization for a square grid: a vertex per column, and an arc per update."""
    number = {cell: v for v, cell in enumerate(dissection(range(side), range(side)))}
    neighbors = (((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)) for x, y in number)
    updated = [{number[cell] for cell in cells if number.get(cell, -1) > v} for v, cells in enumerate(neighbors)]
    for later in filter(None, updated):
        updated[min(later)] |= later - {min(later)}
    return Dag.from_arcs((u, v) for u, later in enumerate(updated) for v in later)


def stencil(side: int) -> Dag:
    """The task DAG of `side` Gauss-Seidel sweeps of the five-point stencil, over a grid of `side` by `side` cells."""
    cells = product(range(side), repeat=3)
    return data_flow(([(x, y), (x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)], [(x, y)]) for _, x, y in cells)


_Tree = tuple["_Tree", ...]  # two subtrees, or none for a leaf


def _rotations(tree: _Tree) -> Iterator[_Tree]:
    if tree:
        left, right = tree
        if left:
            yield left[0], (left[1], right)
        yield from ((rotated, right) for rotated in _rotations(left))
        yield from ((left, rotated) for rotated in _rotations(right))


def tamari(nodes: int) -> Dag:
    """The Tamari lattice: the binary trees with this many inner nodes, and an arc for each rotation to the right."""
    trees: list[list[_Tree]] = [[()]]
    for size in range(nodes):
        trees.append([pair for left in range(size, -1, -1) for pair in product(trees[left], trees[size - left])])
    number = {tree: v for v, tree in enumerate(trees[nodes])}
    return Dag.from_arcs((u, number[rotated]) for tree, u in number.items() for rotated in _rotations(tree))


def job_shop(size: int, draws: LastingDraws) -> Dag:
    """A schedule of `size` jobs, each of which visits `size` machines in a random order, for 1 to 99 minutes each.

    The job that has waited longest goes next. Arcs lead to the next operation of the job, and of the machine.
    """
    routes = [draws.sample(range(size), size) for _ in range(size)]
    waiting, machine_ready, operations = [(0, job) for job in range(size)], [0] * size, []
    while waiting:
        job_ready, job = heapq.heappop(waiting)
        machine = routes[job].pop(0)
        machine_ready[machine] = max(job_ready, machine_ready[machine]) + 1 + draws.randrange(99)
        operations.append((job, size + machine))
        if routes[job]:
            heapq.heappush(waiting, (machine_ready[machine], job))
    return data_flow((places, places) for places in operations)
