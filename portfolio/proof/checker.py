"""The reference checker for certificates. This file stands alone: standard library, exact numbers, no trust.

    python checker.py EDGE_LIST CERTIFICATE [--weighted] [--condense | --break-cycles] [--delete vertices] [--keep LIST]

It prints the lower bound and the distance (what the deletion set weighs) that the certificate proves.
Exit status: 0 accepted, 1 rejected, 2 unusable input.

Each step has one function with its claim on top: check_<step>, or round_<step> for weights.
"Why each step is sound" in docs/certificates.md proves the claims, in the same order and with the same names;
those of section 8 are under "Deleting vertices". The sections of this file are:

    1. Limits                                                     7. Steps on tables: eliminate, branch, bound
    2. Reading steps                                              8. Steps for deleting vertices
    3. Graphs                                                     9. The whole certificate: conclude
    4. Tables                                                     10. The command line
    5. Steps on the graph: weights, delete, fix                   11. Old versions: subtour
    6. Steps on a part: part, chain, twins, cyclic-part, pack

Sections 4 and 7 know nothing of graphs. An argument of type Any comes from the certificate and is not yet validated.
"""

import gzip
import hashlib
import json
import os
import sys
import zlib
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, combinations, pairwise, product
from operator import add, sub
from typing import IO, Any, NamedTuple

FORMAT, VERSION = "funnel-certificate", 4


class GraphError(Exception):
    """The graph cannot be used, whatever the certificate says."""


class RejectedError(Exception):
    """The certificate does not prove its claim."""


class RefusedError(RejectedError):
    """The certificate is too large to check within the limits on work and memory, so it may be right or wrong."""


def divide_rounding_up(dividend: Fraction | int, divisor: Fraction | int) -> int:
    quotient, remainder = divmod(dividend, divisor)
    return quotient if remainder == 0 else quotient + 1


# ======================================================================================================================
# 1. Limits
#
# No proof depends on this section. A call to `budget` or to an `afford` function either refuses the certificate or
# has no effect on the result, so whoever checks the mathematics can skip those lines.
# ======================================================================================================================

MAX_WORK = 1_000_000_000  # table entries touched, a minute or two
WORK_PER_ARC = 5_000  # on top of that
OVERHEAD = 50  # a small operation counts as touching this many entries
MAX_ENTRIES = 2**26  # alive at once
ENTRIES_PER_TABLE = 16  # what a table takes beside its entries
ENTRIES_PER_SUBPROBLEM = 80
MAX_WIDTH = 24  # variables in a table
MAX_FIRST_LINE_BYTES = 1000
MAX_LINE_BYTES = 2**28
MAX_LINE_ITEMS = MAX_ENTRIES // 16
LINE_ITEMS_PER_ARC = 256  # on top of that
MAX_NUMBER = 2**62  # Python's integers cannot overflow, but the compiled checker's can, and the two must agree


def afford(condition: bool, what: str) -> None:
    if not condition:
        raise RefusedError(f"refused: {what}")


def afford_sum(largest: int) -> None:
    afford(largest < MAX_NUMBER, "sums could exceed 62 bits")


def afford_weights(weights: Iterable[int]) -> None:
    afford_sum(8 * sum(weights))


def afford_tables(
    constant: int, tables: Iterable["CostTable"], scale: int = 1, moved: Iterable["CostTable"] = ()
) -> None:
    """Raise RefusedError if sums of these costs could be too large for the compiled checker's integers.

    The number that must fit is `scale` * (|`constant`| + the sum of `tables`) + 2 * the sum of `moved`, where each
    table counts as the largest absolute value among its entries.
    """
    largest = abs(constant) + sum(max(map(abs, table.entries)) for table in tables)
    afford_sum(scale * largest + 2 * sum(max(map(abs, table.entries)) for table in moved))


def afford_width(width: int) -> None:
    afford(width <= MAX_WIDTH, f"a table over more than {MAX_WIDTH} variables")


def afford_link(width: int) -> None:
    afford(width <= MAX_WIDTH, f"a clause over more than {MAX_WIDTH} variables needs a chain")


class Budget:
    """Counts the time and the memory of a check in table entries, and raises RefusedError if one passes its limit."""

    def __init__(self, arc_count: int, max_work: int | None) -> None:
        self.work_left = max_work or MAX_WORK + WORK_PER_ARC * arc_count
        self.max_line_items = MAX_LINE_ITEMS + LINE_ITEMS_PER_ARC * arc_count
        self.entries_held = 0

    def spend(self, work: int) -> None:
        self.work_left -= work + OVERHEAD
        afford(self.work_left >= 0, "checking would take more work than the limit allows (see --max-work)")

    def hold_table(self, width: int) -> None:
        afford_width(width)
        self._hold(2**width + ENTRIES_PER_TABLE)

    def release_table(self, width: int) -> None:
        self.entries_held -= 2**width + ENTRIES_PER_TABLE

    def hold_subproblems(self, count: int) -> None:
        """Charge `count` new subproblems to the memory budget for good, which limits how often a proof can branch."""
        self._hold(count * ENTRIES_PER_SUBPROBLEM)

    def _hold(self, entries: int) -> None:
        self.entries_held += entries
        if self.entries_held > MAX_ENTRIES:
            raise RefusedError(f"refused: more than {MAX_ENTRIES} table entries at once")

    def afford_line(self, line: bytes, max_bytes: int) -> None:
        """Refuse a line that was cut off at `max_bytes`, or that would take too much memory once it is parsed."""
        afford(len(line) < max_bytes, f"a line of {max_bytes} bytes or more")
        containers = line.count(b"[") + line.count(b"{") + line.count(b'"')
        afford(line.count(b",") + 4 * containers <= self.max_line_items, "the line would take too much memory")


# ======================================================================================================================
# 2. Reading steps
#
# A step with the wrong number of items fails with a ValueError or TypeError where it is unpacked. `check` reports
# those as a malformed step.
# ======================================================================================================================


def require(condition: object, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def listed(items: Any) -> list[Any]:
    """Return `items` if it is a list, and else reject the certificate. `()` stands for a list that a step omits."""
    require(type(items) is list or items == (), "expected a list")
    return list(items)


def integers(items: Any, low: int, high: int) -> list[int]:
    """Return `items` if it is a list of integers from `low` to `high` - 1, and else reject the certificate."""
    require(type(items) is list and set(map(type, items)) <= {int}, "expected a list of integers")
    if items and (min(items) < low or max(items) >= high):
        raise RejectedError(f"a number is outside {low}..{high - 1}")
    return list(items)


def integer(item: Any, low: int, high: int) -> int:
    return integers([item], low, high)[0]


def distinct(items: Any, high: int) -> tuple[int, ...]:
    """Return `items` as a tuple if they are different integers from 0 to `high` - 1, or reject the certificate."""
    numbers = tuple(integers(items, 0, high))
    require(len(set(numbers)) == len(numbers), "a number is repeated")
    return numbers


class Steps:
    """The certificate's lines, each a JSON array that starts with the step's name."""

    def __init__(self, file: IO[bytes], budget: Budget) -> None:
        self.file, self.budget = file, budget
        self.max_line_bytes = MAX_LINE_BYTES
        if isinstance(file, gzip.GzipFile):  # a small file must not unpack to a huge line
            self.max_line_bytes = min(MAX_LINE_BYTES, 2**25 + 10 * os.fstat(file.fileno()).st_size)
        self.line_number = 0
        self.name = ""

    def next(self, *allowed: str) -> list[Any]:
        """Read a step, which must have one of these names, and return its arguments."""
        self.line_number += 1
        self.name = ""
        max_bytes = MAX_FIRST_LINE_BYTES if self.line_number == 1 else self.max_line_bytes
        line = self.file.readline(max_bytes)
        self.budget.afford_line(line, max_bytes)
        require(line, "the certificate ends too early")
        self.budget.spend(len(line))
        require(b"\\" not in line, "the step is malformed")
        step = json.loads(line.decode("ascii"))
        require(type(step) is list and step and step[0] in allowed, f"expected a step {' or '.join(allowed)}")
        self.name = step[0]
        return list(step[1:])

    def require_end(self) -> None:
        """Reject the certificate if more than a little white space follows its last step."""
        require(not self.file.read(4096).strip() and not self.file.read(1), "text follows the conclusion")

    def position(self) -> str:
        return f"line {self.line_number} ({self.name})" if self.name else f"line {self.line_number}"


# ======================================================================================================================
# 3. Graphs
#
# Each vertex is labeled Merge or Fork. The parents of a Merge are its successors, and those of a Fork its
# predecessors. The cost of a labeling is
#
#     (the arcs that are not Fork-to-Merge) - (each vertex's heaviest arc to a parent of its own label)
#
# plus, where those heaviest arcs close cycles, what it costs to avoid that. The distance is the least cost.
# ======================================================================================================================

MERGE, FORK = 0, 1
FREE = 2  # in place of a label that is not fixed
LABELS = (MERGE, FORK)
OPPOSITE = {MERGE: FORK, FORK: MERGE}
LABEL_NAMES = {MERGE: "Merge", FORK: "Fork"}

Arc = tuple[int, int]  # tail, head
Weight = Fraction | int | None  # None: the arc must stay


def reach(origins: Iterable[int], neighbors: Sequence[Iterable[int]], seen: bytearray) -> list[int]:
    """The unseen vertices that the origins reach, in depth-first post-order. Marks them as seen."""
    finished: list[int] = []
    path: list[int] = []
    stack: list[int | None] = list(origins)  # the vertices to visit; None says that the path's last one is finished
    while stack:
        v = stack.pop()
        if v is None:
            finished.append(path.pop())
        elif not seen[v]:
            seen[v] = True
            path.append(v)
            stack.append(None)
            stack.extend(neighbors[v])
    return finished


def is_acyclic(successors: Sequence[Iterable[int]]) -> bool:
    """Whether the graph has no cycle: then removing vertices without arcs in, one by one, removes all (Kahn)."""
    arcs_in = Counter(chain.from_iterable(successors))
    removable = [v for v in range(len(successors)) if arcs_in[v] == 0]
    removed = 0
    while removable:
        removed += 1
        for v in successors[removable.pop()]:
            arcs_in[v] -= 1
            if arcs_in[v] == 0:
                removable.append(v)
    return removed == len(successors)


def strong_components(successors: Sequence[Iterable[int]], predecessors: Sequence[Iterable[int]]) -> list[list[int]]:
    """The strongly connected components, by Kosaraju's algorithm. No arc enters the first one."""
    count = len(successors)
    finished = reach(range(count), successors, bytearray(count))
    seen = bytearray(count)
    components = []
    for origin in reversed(finished):
        if not seen[origin]:
            components.append(reach([origin], predecessors, seen))
    return components


def add_up_parallel_arcs(arcs: list[Arc], weights: list[Weight]) -> dict[Arc, Weight]:
    """The total weight of each distinct arc. It is None, for an arc that must stay, if any copy's weight is None."""
    totals: dict[Arc, Weight] = dict.fromkeys(arcs, 0)
    for arc, weight in zip(arcs, weights, strict=True):
        before = totals[arc]
        totals[arc] = None if before is None or weight is None else before + weight
    return totals


class Graph:
    """The input graph. Vertices are numbered in sorted order of name. A contracted cycle takes its lowest number.

    `exact` has the true weight of each arc. The steps work on integer weights and without loops: `successors[u][v]` and
    `predecessors[v][u]` are the integer weight of the arc from u to v, which is 1 unless `round_weights` has set it.
    `parents[label][v]` has the parents that v has under that label, and `children[label][v]` the vertices that have v
    as such a parent, each with the integer weight of the arc. Likewise `exact_of_vertex` has the true weights of the
    vertices, if they have any, and `vertex_weight` the ones that the steps work on.
    """

    def __init__(self, arcs: Iterable[tuple[str, str]], cycles: str = "", weights: list[Weight] | None = None) -> None:
        """Build the graph from named arcs. A cycle raises GraphError unless `cycles` is "condense" or "break"."""
        named_arcs = list(arcs)
        self.names = sorted({name for arc in named_arcs for name in arc})
        self.number = {name: v for v, name in enumerate(self.names)}
        self.size = len(self.names)
        self.is_weighted = weights is not None
        self.cycles = cycles
        numbered = [(self.number[tail], self.number[head]) for tail, head in named_arcs]
        codes = sorted({u * self.size + v for u, v in numbered})
        self.digest = hashlib.sha256(json.dumps([self.names, codes], separators=(",", ":")).encode()).hexdigest()

        self.connect(dict.fromkeys(numbered, 1))
        self.component = list(range(self.size))  # for each vertex, the lowest one in its strong component
        if not is_acyclic(self.successors):
            if not cycles:
                raise GraphError("the graph has a cycle; pass --condense or --break-cycles")
            for members in strong_components(self.successors, self.predecessors):
                lowest = min(members)
                for v in members:
                    self.component[v] = lowest
        if cycles == "condense":
            self.number = dict(zip(self.names, self.component, strict=True))
            numbered = [(self.component[u], self.component[v]) for u, v in numbered]

        self.exact: dict[Arc, Weight]
        if weights is None:
            self.exact = dict.fromkeys(numbered, 1)
        else:
            self.exact = add_up_parallel_arcs(numbered, weights)
        self.loops: list[Arc] = []  # those that have to be deleted; contracting removes them at no cost
        if cycles == "break":
            self.loops = [(u, v) for u, v in self.exact if u == v]
        self.connect({(u, v): 1 for u, v in self.exact if u != v})
        self.exact_of_vertex: list[int | None] | None = None
        self.vertex_weight = [1] * self.size

    def weigh_vertices(self, weights: dict[str, int | None]) -> None:
        """Set the vertices' true weights, which are integers, or None for a vertex that must stay.

        A name that `weights` lacks weighs 1. A contracted cycle weighs as its heaviest vertex.
        """
        exact: list[int | None] = [1] * self.size
        for name, v in self.number.items():
            weight, before = weights.get(name, 1), exact[v]
            exact[v] = None if weight is None or before is None else max(weight, before)
        self.exact_of_vertex = exact

    def keep_arcs(self, arcs: Iterable[tuple[str, str]]) -> None:
        """Give these arcs an infinite weight. Raises GraphError for one that the graph lacks."""
        self.is_weighted = True
        for tail, head in arcs:
            arc = self.number.get(tail, -1), self.number.get(head, -1)
            if arc not in self.exact:
                raise GraphError(f"{tail} -> {head} is to stay, but is no arc of the graph")
            self.exact[arc] = None

    def connect(self, whole_weights: dict[Arc, int]) -> None:
        """Replace the graph's adjacency lists by these arcs, with these integer weights."""
        self.successors: list[dict[int, int]] = [{} for _ in self.names]
        self.predecessors: list[dict[int, int]] = [{} for _ in self.names]
        for (u, v), weight in whole_weights.items():
            self.successors[u][v] = weight
            self.predecessors[v][u] = weight
        self.parents = {MERGE: self.successors, FORK: self.predecessors}
        self.children = {MERGE: self.predecessors, FORK: self.successors}
        self.arc_count = len(whole_weights)

    def worth(self, arcs: Iterable[Arc]) -> Fraction:
        """The total true weight of these arcs. Rejects the certificate if one of them must stay."""
        total: Fraction | int = 0
        for arc in arcs:
            weight = self.exact[arc]
            if weight is None:
                raise RejectedError("an arc that must stay is deleted")
            total += weight
        return Fraction(total)


def read_arcs(ends: Any, size: int) -> list[Arc]:
    """The arcs in the flat list [tail, head, tail, head, ...], whose vertices must be below `size`."""
    require(len(integers(ends, 0, size)) % 2 == 0, "an arc lacks its head")
    return list(zip(ends[::2], ends[1::2], strict=True))


# ======================================================================================================================
# 4. Tables
#
# A cost function is a constant plus tables over variables that are 0 or 1. Its minimum is the least total over all
# assignments of its variables.
# ======================================================================================================================

Scope = tuple[int, ...]  # different variables


class CostTable(NamedTuple):
    """A cost for each assignment of the scope. A table is never changed, so cost functions can share one.

    The index of an assignment is the sum of 2**i over the positions i of the scope whose variable is 1. So the entries
    over (x, y) are those for xy = 00, 10, 01, 11. A variable added at the end doubles the list: first come all
    entries in which it is 0, then all in which it is 1.
    """

    scope: Scope
    entries: list[int]


def subset_sums(strides: tuple[int, ...]) -> list[int]:
    """The sums of all subsets of `strides`. Entry i is the sum of those whose positions are the 1 bits of i."""
    sums = [0]
    for stride in strides:
        if stride == 0:
            sums += sums  # a faster form of the other branch
        else:
            sums += [total + stride for total in sums]
    return sums


cached_subset_sums = lru_cache(maxsize=4096)(subset_sums)
MAX_CACHED_WIDTH = 10


def spread(table: CostTable, scope: Scope, budget: Budget) -> Iterator[int]:
    """The table's entries, repeated so that they form a table over `scope`, which must contain its variables."""
    budget.spend(2 ** len(scope))
    # Setting a variable to 1 moves the index into the table by that variable's stride, or by 0 if the table lacks it.
    stride = {variable: 2**i for i, variable in enumerate(table.scope)}
    strides = tuple([stride.get(variable, 0) for variable in scope])
    indices = cached_subset_sums(strides) if len(scope) <= MAX_CACHED_WIDTH else subset_sums(strides)
    return map(table.entries.__getitem__, indices)


def restrict(table: CostTable, variable: int, value: int) -> CostTable:
    """The table over the remaining variables that results from setting `variable` to `value`."""
    if variable not in table.scope:
        return table
    stride = 2 ** table.scope.index(variable)
    scope = tuple([other for other in table.scope if other != variable])
    return CostTable(scope, [entry for index, entry in enumerate(table.entries) if index // stride % 2 == value])


class CostFunction:
    """A constant plus tables over the variables 0 to `variable_count` - 1."""

    def __init__(self, budget: Budget, variable_count: int, constant: int = 0) -> None:
        self.budget = budget
        self.variable_count = variable_count
        self.constant = constant
        self.tables: dict[int, CostTable] = {}  # by a serial number
        self._next_serial = 0
        self._serials_with: defaultdict[int, set[int]] = defaultdict(set)  # by variable: the tables that have it

    def new_variable(self) -> int:
        self.variable_count += 1
        return self.variable_count - 1

    def add(self, table: CostTable) -> None:
        if not table.scope:
            self.constant += table.entries[0]
            return
        self.budget.hold_table(len(table.scope))
        serial = self._next_serial
        self._next_serial += 1
        self.tables[serial] = table
        for variable in table.scope:
            self._serials_with[variable].add(serial)

    def take_tables_with(self, variable: int) -> list[CostTable]:
        """Remove the tables that have this variable, and return them."""
        taken = []
        for serial in list(self._serials_with[variable]):
            table = self.tables.pop(serial)
            for other in table.scope:
                self._serials_with[other].remove(serial)
            self.budget.release_table(len(table.scope))
            taken.append(table)
        del self._serials_with[variable]
        return taken

    def take_all_tables(self) -> list[CostTable]:
        """Remove all tables, and return them."""
        taken = list(self.tables.values())
        self.tables.clear()
        self._serials_with.clear()
        for table in taken:
            self.budget.release_table(len(table.scope))
        return taken


class Literal(NamedTuple):
    """A literal holds if the variable has the value."""

    variable: int
    value: int


class Relief(NamedTuple):
    """An amount that is taken off a clause's cost if all the conditions hold."""

    conditions: list[Literal]
    amount: int


class Clause(NamedTuple):
    """A cost that is never negative. It is 0 if the guard holds, and otherwise

        top - (the largest relief that applies, or the floor if none does)

    where top is the largest of all reliefs. Each relief is above the floor. With a floor of 0 and reliefs of 1 this
    is a clause in the usual sense, which costs 1 if it is false.
    """

    guard: Literal | None
    reliefs: dict[int, Relief]  # by the variable of the vertex that gives it
    floor: int


def indices_where(conditions: Iterable[Literal], scope: Scope) -> list[int]:
    """The indices of the scope's assignments in which all conditions hold. No two may contradict each other."""
    required = dict(conditions)
    indices = [0]
    for position, variable in enumerate(scope):
        with_1 = [index + 2**position for index in indices]
        if variable not in required:
            indices += with_1
        elif required[variable] == 1:
            indices = with_1
    return indices


def relief_table(top: int, floor: int, reliefs: list[Relief], budget: Budget) -> CostTable:
    """A table of `top` - r, where r is the largest relief whose conditions all hold, or is `floor` if there is none."""
    scope = tuple({condition.variable for relief in reliefs for condition in relief.conditions})
    afford_link(len(scope))
    budget.spend(2 ** len(scope))
    entries = [top - floor] * 2 ** len(scope)
    for relief in sorted(reliefs, key=lambda relief: relief.amount):  # so the largest is written last
        for index in indices_where(relief.conditions, scope):
            entries[index] = top - relief.amount
    return CostTable(scope, entries)


# ======================================================================================================================
# 5. Steps on the graph: weights, delete, fix
# ======================================================================================================================


class Rounding(NamedTuple):
    unit: Fraction  # what an integer weight of 1 stands for
    excess: Fraction  # the sum of the amounts by which integer weights, in that unit, exceed the true ones


def round_weights(graph: Graph, exponent: Any, cap: Any, raised_ends: Any) -> Rounding:
    """The step `weights`: round weights to units of 10**exponent. Returns the unit, and the excess from rounding up.

    The arcs in `raised_ends` (tail, head, tail, ...) round up and the others down, to at most `cap` units.

    Claim: without its loops, the graph's true distance is at least unit * (its distance in integer weights) - excess.
    """
    unit = Fraction(10) ** integer(exponent, -999, 1000)
    cap = integer(cap, 0, MAX_NUMBER)
    raised = set(read_arcs(raised_ends, graph.size))
    whole_weights = {}
    excess = Fraction(0)
    for (u, v), weight in graph.exact.items():
        if u == v:
            continue
        if weight is None:  # an infinite weight, which the cap lowers
            whole_weights[u, v] = cap
            continue
        whole = divide_rounding_up(weight, unit) if (u, v) in raised else weight // unit
        whole_weights[u, v] = min(whole, cap)
        excess += max(0, whole_weights[u, v] * unit - weight)
    afford_weights(whole_weights.values())
    graph.connect(whole_weights)
    return Rounding(unit, excess)


def check_delete(graph: Graph, ends: Any) -> list[Arc]:
    """The step `delete`. Returns the deleted arcs, which `ends` lists as [tail, head, tail, head, ...].

    Claim: without these arcs and its loops, the graph is a funnel. That is, it has no cycle, and no vertex with two
    arcs in reaches a vertex with two arcs out.
    """
    deleted = read_arcs(ends, graph.size)
    successors = [set(heads) for heads in graph.successors]
    arcs_in = [len(tails) for tails in graph.predecessors]
    for u, v in deleted:
        require(v in successors[u], "an arc is repeated or not in the graph")
        successors[u].remove(v)
        arcs_in[v] -= 1
    with_two_arcs_in = [v for v in range(graph.size) if arcs_in[v] >= 2]
    for v in reach(with_two_arcs_in, successors, bytearray(graph.size)):
        if len(successors[v]) >= 2:
            raise RejectedError(f"what remains is no funnel: a forbidden subgraph ends at {graph.names[v]!r}")
    require(is_acyclic(successors), "what remains has a cycle")
    return deleted


class Fixed:
    """The labels that are fixed. From here on, only labelings that agree with them are considered.

    If v has a label, its heaviest arc to a parent of that label weighs at least its *supply*, the heaviest arc to a
    parent that is fixed to the label. It weighs at most its *credit*, the heaviest arc to a *possible* parent, which is
    one that is fixed to the label or free. The heaviest of no arcs weighs 0.
    """

    def __init__(self, graph: Graph, fixes: Any) -> None:
        """Fix each of `fixes`, 2 * vertex + label, in order. Rejects any that the dominance rule does not allow."""
        self.graph = graph
        # A vertex without arcs costs nothing under either label, so it is a Fork from the start.
        self.labels = [FREE if graph.successors[v] or graph.predecessors[v] else FORK for v in range(graph.size)]
        self.supply = {label: [0] * graph.size for label in LABELS}
        self._possible_parents = {label: list(map(heaviest_first, graph.parents[label])) for label in LABELS}
        for fix in integers(fixes, 0, 2 * graph.size):
            v, label = divmod(fix, 2)
            check_fix(self, v, label)
            self.set_label(v, label)

    def set_label(self, v: int, label: int) -> None:
        self.labels[v] = label
        for child, weight in self.graph.children[label][v].items():
            self.supply[label][child] = max(self.supply[label][child], weight)
        other = OPPOSITE[label]
        for child in self.graph.children[other][v]:
            del self._possible_parents[other][child][v]

    def credit(self, v: int, label: int, without: int | None = None) -> int:
        """The weight of v's heaviest arc to a parent that is free or fixed to `label`, other than `without`; or 0."""
        for parent in self._possible_parents[label][v]:
            if parent != without:
                return self.graph.parents[label][v][parent]
        return 0

    def dependents(self, v: int) -> list[int]:
        """The fixed children of the free vertex v whose cost depends on v: their arc to it outweighs their supply."""
        return [
            child
            for label in LABELS
            for child, weight in self.graph.children[label][v].items()
            if self.labels[child] == label and weight > self.supply[label][child]
        ]


def heaviest_first(weights: dict[int, int]) -> OrderedDict[int, None]:
    """The keys of `weights`, heaviest first, as an OrderedDict, whose first key stays quick to find after deletions."""
    return OrderedDict.fromkeys(sorted(weights, key=weights.__getitem__, reverse=True))


def check_fix(fixed: Fixed, v: int, label: int) -> None:
    """One entry of the step `fix`: reject the certificate unless the dominance rule lets v be fixed to this label.

    Claim: if v has the other label, giving it this one keeps at least `gain` more weight on the arcs to its children,
    and at most `loss` less on the arcs to its parents. So if gain >= loss, some optimal labeling gives v this label.
    """
    is_free = fixed.labels[v] == FREE
    if not (is_free and needs_no_cycle(fixed, v, label) and gain(fixed, v, label) >= loss(fixed, v, label)):
        raise RejectedError(f"the dominance rule does not make {fixed.graph.names[v]!r} a {LABEL_NAMES[label]}")


def gain(fixed: Fixed, v: int, label: int) -> int:
    """A lower bound on the kept weight that is gained on the arcs to v's children if v switches to `label`.

    The inline comments describe the case that v switches from Merge to Fork.
    """
    total = 0
    largest = 0  # as a Merge, v kept its arc to one Merge already, and that arc gains nothing
    for child, weight in fixed.graph.children[label][v].items():
        if fixed.labels[child] == OPPOSITE[label]:
            gained = weight  # the arc becomes Fork-to-Merge
        else:
            # A Fork can trade its parent for v. A free child does that, or is a Merge and gains the arc's weight.
            gained = max(0, weight - fixed.credit(child, label, without=v))
        total += gained
        if fixed.labels[child] != label:
            largest = max(largest, gained)
    return total - largest


def loss(fixed: Fixed, v: int, label: int) -> int:
    """An upper bound on the kept weight that is lost on the arcs to v's parents if v switches to `label`.

    The inline comments describe the case that v switches from Merge to Fork.
    """
    other = OPPOSITE[label]
    total = 0
    spared = fixed.supply[label][v]  # v can keep its arc from a fixed Fork
    for parent, weight in fixed.graph.parents[label][v].items():
        covered = min(weight, fixed.supply[other][parent])  # a Merge that loses v falls back on its supply
        if fixed.labels[parent] == other:
            total += weight - covered
        else:
            total += weight
        if fixed.labels[parent] == FREE:
            spared = max(spared, covered)  # it is a Merge and falls back, or it is a Fork and v can keep the arc
    return total - spared


def needs_no_cycle(fixed: Fixed, v: int, label: int) -> bool:
    """Whether, under this label, v's supply is at least the weight of each arc to a free parent on a cycle with v."""
    component = fixed.graph.component
    for parent, weight in fixed.graph.parents[label][v].items():
        if component[parent] == component[v] and fixed.labels[parent] == FREE and weight > fixed.supply[label][v]:
            return False
    return True


# ======================================================================================================================
# 6. Steps on a part: part, chain, twins, cyclic-part, pack
#
# A vertex's heaviest arc to a parent of its own label is its credit less its *shortfall*. So a labeling costs
#
#     (the arcs that are not Fork-to-Merge) - (the credits) + (the shortfalls) + (the cost of avoiding cycles)
#
# The fixed labels settle some of these terms. A *part* is a set of free vertices. Its terms are the unsettled arcs at
# its vertices, their credits and shortfalls, the shortfalls of their dependents, and the cost of its cycles.
# ======================================================================================================================

LEADS_OUTSIDE = "a term ties the part to a free vertex outside it"


def settled_cost(fixed: Fixed) -> int:
    """The constant cost of the fixed labels.

    It is the weight of the arcs that leave a fixed Merge or enter a fixed Fork, less the credit of each fixed vertex.
    """
    cost = 0
    for v, label in enumerate(fixed.labels):
        for successor, weight in fixed.graph.successors[v].items():
            if label == MERGE or fixed.labels[successor] == FORK:
                cost += weight
        if label != FREE:
            cost -= fixed.credit(v, label)
    return cost


def dependents_of_part(fixed: Fixed, vertices: Sequence[int]) -> set[int]:
    return {dependent for v in vertices for dependent in fixed.dependents(v)}


def require_closed(fixed: Fixed, vertices: Sequence[int], dependents: set[int]) -> None:
    """Reject the part if a free vertex outside it affects the cost of `vertices` or of their fixed `dependents`.

    So disjoint parts have no cost term in common.
    """
    graph = fixed.graph
    mentioned: set[int] = set()
    for v in vertices:
        mentioned.update(graph.successors[v], graph.predecessors[v])
    for v in dependents:
        label = fixed.labels[v]
        mentioned.update(u for u, weight in graph.parents[label][v].items() if weight > fixed.supply[label][v])
    require(all(fixed.labels[v] != FREE for v in mentioned.difference(vertices)), LEADS_OUTSIDE)


class Owner(NamedTuple):
    """A vertex and a label. The pair names the clause or rule that applies if the vertex has that label."""

    vertex: int
    label: int


def check_part(
    fixed: Fixed, budget: Budget, vertices: Sequence[int], chains: Any, twins: Any = (), subtours: Any = ()
) -> CostFunction:
    """The step `part`. Returns cost tables for labeling `vertices`, with wide clauses split as `chains` says.

    Claim: under every labeling, the cost that depends on these vertices is at least the minimum of the tables.
    """
    twins, subtours = listed(twins), listed(subtours)
    if twins:
        require(not subtours and not fixed.graph.is_weighted, "twins go with neither weights nor subtours")
    variable_of = check_twins(fixed, vertices, twins)
    costs, clauses = terms_of_part(fixed, budget, vertices, variable_of)
    add_shortfalls(costs, clauses, chains)
    add_subtours_of_version_2(costs, fixed, variable_of, subtours)
    afford_tables(costs.constant, costs.tables.values())
    return costs


def terms_of_part(
    fixed: Fixed, budget: Budget, vertices: Sequence[int], variable_of: dict[int, int]
) -> tuple[CostFunction, dict[Owner, Clause]]:
    """Return (costs, clauses), whose sum is the cost of the part `vertices` under any labeling, if cycles are ignored.

    `costs` charges for the arcs that do not run from a Fork to a Merge, and subtracts the vertices' credits. `clauses`
    maps each owner, a vertex and a label, to the clause that charges its shortfall, if it can have one.
    """
    dependents = dependents_of_part(fixed, vertices)
    require_closed(fixed, vertices, dependents)
    costs = CostFunction(budget, len(vertices))
    for v in vertices:
        add_arcs_and_credit(costs, fixed, variable_of, v)

    owners = [Owner(v, label) for v in vertices for label in LABELS]
    owners += [Owner(v, fixed.labels[v]) for v in dependents]
    clauses = {}
    for owner in owners:
        clause = shortfall_clause(fixed, variable_of, owner)
        if clause.reliefs:  # otherwise the credit is the supply, and nothing can fall short
            clauses[owner] = clause
    return costs, clauses


def add_shortfalls(costs: CostFunction, clauses: dict[Owner, Clause], chains: Any) -> None:
    """Add each clause to `costs` as one table, or as several if `chains` lists [vertex, label, links] for it."""
    unsplit = dict(clauses)
    for v, label, links in map(listed, listed(chains)):
        owner = Owner(*integers([v, label], 0, MAX_NUMBER))
        require(owner in unsplit, "a chain splits a clause that is not there")
        check_chain(costs, unsplit.pop(owner), links)
    for clause in unsplit.values():
        add_links(costs, clause, [list(clause.reliefs)])  # one link is the whole clause


def add_arcs_and_credit(costs: CostFunction, fixed: Fixed, variable_of: dict[int, int], v: int) -> None:
    """Add to `costs` the weight of v's arcs to free successors and fixed parents, and subtract v's credit.

    v is free. An arc counts unless it runs from a Fork to a Merge. `variable_of` gives each free vertex's variable.
    """
    for successor, weight in fixed.graph.successors[v].items():
        if fixed.labels[successor] == FREE:
            # The entries are for Merge-to-Merge, Fork-to-Merge, Merge-to-Fork and Fork-to-Fork.
            costs.add(CostTable((variable_of[v], variable_of[successor]), [weight, 0, weight, weight]))

    # The constant takes the larger credit. The table gives back what the credit under v's label is less than that.
    larger_credit = max(fixed.credit(v, MERGE), fixed.credit(v, FORK))
    costs.constant -= larger_credit
    entries = []
    for label in LABELS:
        cost = larger_credit - fixed.credit(v, label)
        for parent, weight in fixed.graph.parents[label][v].items():
            if fixed.labels[parent] == label:  # this arc is Fork-to-Merge unless v has the label too
                cost += weight
        entries.append(cost)
    if entries != [0, 0]:
        costs.add(CostTable((variable_of[v],), entries))


def shortfall_clause(fixed: Fixed, variable_of: dict[int, int], owner: Owner) -> Clause:
    """The clause for `owner` = (v, label), which costs v's credit minus its heaviest arc to a parent of that label."""
    v, label = owner
    guard = Literal(variable_of[v], OPPOSITE[label]) if fixed.labels[v] == FREE else None
    floor = fixed.supply[label][v]
    reliefs = reliefs_by_free_parents(fixed, variable_of, fixed.graph.parents[label][v], label, floor)
    return Clause(guard, reliefs, floor)


def reliefs_by_free_parents(
    fixed: Fixed, variable_of: dict[int, int], amounts: dict[int, int], label: int, floor: int
) -> dict[int, Relief]:
    """Map each free parent's variable to a `Relief`: `amounts[parent]` off a clause's cost if it has `label`.

    Parents whose amount is at most `floor`, which the clause takes off in any case, are left out.
    """
    reliefs = {}
    for parent, amount in amounts.items():
        if fixed.labels[parent] == FREE and amount > floor:
            variable = variable_of[parent]  # twins that share a variable have no weights, so their amounts are equal
            reliefs[variable] = Relief([Literal(variable, label)], amount)
    return reliefs


def check_chain(costs: CostFunction, clause: Clause, links: Any) -> None:
    """Add the clause to `costs` as one table per link. `links` must partition its variables, or be empty to drop it.

    Claim: under every assignment, the variables that join the tables can be set to make their sum at most the clause.
    """
    links = [integers(link, 0, costs.variable_count) for link in listed(links)]
    if not links:
        return  # a clause is never negative, so it may be dropped
    named = [variable for link in links for variable in link]
    require(sorted(named) == sorted(clause.reliefs), "a chain does not list its clause's variables")
    add_links(costs, clause, links)


def add_links(costs: CostFunction, clause: Clause, links: list[list[int]]) -> None:
    """Add the clause to `costs` as one table per link (a list of its variables), joined by new 0/1 variables."""
    top = [clause.floor] * (len(links) + 1)  # top[i] is the largest relief in link i or a later one
    for i in reversed(range(len(links))):
        top[i] = max([top[i + 1]] + [clause.reliefs[variable].amount for variable in links[i]])

    goes_on = None
    for i, link in enumerate(links):
        reliefs = [clause.reliefs[variable] for variable in link]
        if clause.guard is not None:  # where the guard holds, the link costs nothing
            reliefs.append(Relief([clause.guard], top[i]))
        if goes_on is not None:  # nor does it if the chain has stopped before it
            reliefs.append(Relief([Literal(goes_on, 0)], top[i]))
        if i + 1 < len(links):  # going on costs at most top[i] - top[i + 1]
            goes_on = costs.new_variable()
            reliefs.append(Relief([Literal(goes_on, 1)], top[i + 1]))
        costs.add(relief_table(top[i], clause.floor, reliefs, costs.budget))


class Surroundings(NamedTuple):
    """What two free vertices must have in common to count as twins.

    That is their free predecessors, their free successors, the dependents among their children, and their numbers of
    predecessors that are fixed as Forks and of successors that are fixed as Merges.
    """

    free_predecessors: set[int]
    free_successors: set[int]
    dependents: set[int]
    fork_predecessor_count: int
    merge_successor_count: int


def surroundings(fixed: Fixed, v: int) -> Surroundings:
    labels, predecessors, successors = fixed.labels, fixed.graph.predecessors[v], fixed.graph.successors[v]
    return Surroundings(
        free_predecessors={u for u in predecessors if labels[u] == FREE},
        free_successors={w for w in successors if labels[w] == FREE},
        dependents=set(fixed.dependents(v)),
        fork_predecessor_count=len([u for u in predecessors if labels[u] == FORK]),
        merge_successor_count=len([w for w in successors if labels[w] == MERGE]),
    )


def check_twins(fixed: Fixed, vertices: Sequence[int], classes: list[Any]) -> dict[int, int]:
    """Check the twin `classes`, lists of positions in `vertices`. Maps each vertex to its variable (a position).

    Claim: if the vertices in each class have equal `surroundings`, then the part's cost is least under some labeling in
    which all twins after the first of a class have the same label. So they share the second twin's variable.
    """
    variable_of = {v: position for position, v in enumerate(vertices)}
    distinct([position for members in classes for position in listed(members)], len(vertices))  # classes are disjoint
    for first, second, *later in classes:
        expected = surroundings(fixed, vertices[first])
        for position in (second, *later):
            require(surroundings(fixed, vertices[position]) == expected, "these are no twins")
        for position in later:
            variable_of[vertices[position]] = second
    return variable_of


def check_cyclic_part(
    fixed: Fixed, budget: Budget, vertices: Sequence[int], chains: Any, pairs: Any, subtours: Any
) -> CostFunction:
    """Check the step `cyclic-part`, and return the cost function of the part `vertices`, with terms against cycles.

    `chains` says how to split wide clauses into links. `pairs` holds positions in `vertices`, read two at a time. Each
    pair gets a gate, which tells which of its two vertices comes first. Each of `subtours` is [label, links], and gets
    a clause. For example, the links [[0, 1], [4, 5]] name four members by position, and split the clause in two.

    Claim: for any funnel that a labeling keeps, the gates can be set so that they block no vertex's arc to its parent,
    and the subtours' clauses cost 0. So the part's share of that funnel's cost is at least the result's minimum.
    """
    variable_of = {v: position for position, v in enumerate(vertices)}
    costs, clauses = terms_of_part(fixed, budget, vertices, variable_of)

    def add_gate(owner: Owner, parent: int, gate: Literal) -> None:
        if owner in clauses and variable_of[parent] in clauses[owner].reliefs:
            clauses[owner].reliefs[variable_of[parent]].conditions.append(gate)

    # A pair's variable is 1 if its first vertex comes before its second in a topological order of the funnel.
    for first, second in read_arcs(pairs, len(vertices)):
        order = costs.new_variable()
        for tail, head, value in (vertices[first], vertices[second], 1), (vertices[second], vertices[first], 0):
            add_gate(Owner(head, FORK), tail, Literal(order, value))
            add_gate(Owner(tail, MERGE), head, Literal(order, value))

    root_variables: dict[RootVariable, int] = {}
    subtour_clauses = []
    for label, links in map(listed, listed(subtours)):
        members = [vertices[i] for i in distinct([i for link in listed(links) for i in listed(link)], len(vertices))]
        roots = roots_of_subtour(fixed.graph, budget, members, integer(label, 0, len(LABELS)))
        for root in roots:
            if root not in root_variables:
                root_variables[root] = costs.new_variable()
                for parent in root.parents:
                    add_gate(Owner(root.vertex, label), parent, Literal(root_variables[root], 0))
        subtour_clauses.append((root_clause(fixed.graph, roots, variable_of, root_variables), links))

    add_shortfalls(costs, clauses, chains)
    for clause, links in subtour_clauses:
        check_chain(costs, clause, links)
    afford_tables(costs.constant, costs.tables.values())
    return costs


class RootVariable(NamedTuple):
    """Names the variable that is 1 if the vertex has this label and keeps no arc to any of these parents."""

    vertex: int
    label: int
    parents: frozenset[int]


def roots_of_subtour(graph: Graph, budget: Budget, members: list[int], label: int) -> list[RootVariable]:
    """For each member, the variable that says: it has `label`, and keeps no arc to a parent among `members`."""
    require(len(members) >= 2, "a subtour is too small, or repeated")
    inside = frozenset(members)
    budget.spend(OVERHEAD * sum(len(graph.parents[label][v]) for v in members))
    return [RootVariable(v, label, inside.intersection(graph.parents[label][v])) for v in members]


def root_clause(
    graph: Graph, roots: list[RootVariable], variable_of: dict[int, int], root_variables: dict[RootVariable, int]
) -> Clause:
    """A subtour's clause: if its first member has the label, some member has it and keeps no arc to a parent inside.

    `roots` names that condition for each member. Claim: it holds in every funnel. Go from the first member from parent
    to parent, within the subtour. The funnel has no cycle, so this ends, at a member that meets the condition.
    """
    first, label, _ = roots[0]
    # Any penalty would be sound. This one is the most that a root can lose.
    penalty = max((graph.parents[label][root.vertex][u] for root in roots for u in root.parents), default=0)
    require(penalty > 0, "a subtour costs nothing")
    reliefs = {}
    for root in roots:
        variable = variable_of[root.vertex]
        reliefs[variable] = Relief([Literal(variable, label), Literal(root_variables[root], 1)], penalty)
    return Clause(Literal(variable_of[first], OPPOSITE[label]), reliefs, floor=0)


SOME_FIXED_PARENT = -1  # in a packing: as a tail, some fixed Fork, and as a head, some fixed Merge


def check_pack(fixed: Fixed, vertices: Sequence[int], subgraphs: Any) -> int:
    """The step `pack`. Returns a lower bound for the part `vertices`, from arc-disjoint forbidden subgraphs.

    Claim: under every labeling, the part's cost terms add up to at least this bound. That is because they are

        (the deleted ones among the part's arcs) - (the arcs to dependents) + (each dependent's heaviest such arc)

    A dependent is a fixed child of the part by an arc heavier than its supply. Such an arc counts with the difference.
    """
    dependents = dependents_of_part(fixed, vertices)
    require_closed(fixed, vertices, dependents)
    unused = arcs_of_part(fixed, vertices)
    bound = 0
    for v in dependents:
        label = fixed.labels[v]
        parents = fixed.graph.parents[label][v]
        surpluses = [max(0, parents[u] - fixed.supply[label][v]) for u in parents if fixed.labels[u] == FREE]
        bound += max(surpluses) - sum(surpluses)
    for tails, path, heads in map(listed, listed(subgraphs)):
        bound += check_subgraph(fixed, unused, tails, path, heads)
    return bound


def arcs_of_part(fixed: Fixed, vertices: Sequence[int]) -> dict[Arc, list[int]]:
    """Return a dict from each arc that a packing in the part `vertices` may use to an ascending list of weights.

    An arc between free vertices has just its own weight. All fixed parents of a vertex are merged into the stand-in
    SOME_FIXED_PARENT, so an arc from or to that has a weight for each of them. An arc between a vertex and its fixed
    child is included only if it outweighs the child's supply, and its weight is the difference.
    """
    graph, arcs = fixed.graph, {}
    for v in vertices:
        arcs[SOME_FIXED_PARENT, v] = sorted(w for u, w in graph.predecessors[v].items() if fixed.labels[u] == FORK)
        arcs[v, SOME_FIXED_PARENT] = sorted(w for u, w in graph.successors[v].items() if fixed.labels[u] == MERGE)
        for successor, weight in graph.successors[v].items():
            if fixed.labels[successor] == FREE:
                arcs[v, successor] = [weight]
        for dependent in fixed.dependents(v):
            label = fixed.labels[dependent]
            surplus = graph.parents[label][dependent][v] - fixed.supply[label][dependent]
            arcs[(v, dependent) if label == FORK else (dependent, v)] = [surplus]
    return arcs


def check_subgraph(fixed: Fixed, unused: dict[Arc, list[int]], tails: Any, path: Any, heads: Any) -> int:
    """Take a forbidden subgraph out of `unused`: `path`, with arcs from `tails` into its start and on to `heads`.

    Returns a weight. Claim: every funnel with the fixed labels lacks at least that much of the subgraph's arcs.
    """
    path = integers(path, 0, fixed.graph.size)
    require(path, "a path is empty")
    tails = integers(tails, SOME_FIXED_PARENT, fixed.graph.size)
    heads = integers(heads, SOME_FIXED_PARENT, fixed.graph.size)
    first, last = path[0], path[-1]

    along = use_up(unused, pairwise(path))
    if along and first == last and not tails and not heads:  # the path is closed, and a funnel has no cycle
        return min(along)

    losses = []  # every labeling falls under one of the three cases below, and then deletes at least this much
    if fixed.labels[first] != MERGE:  # the first vertex is a Fork, and keeps at most one arc in
        weights = use_up(unused, [(tail, first) for tail in tails])
        losses.append(sum(weights) - max(weights, default=0))
    if fixed.labels[last] != FORK:  # the last vertex is a Merge, and keeps at most one arc out
        weights = use_up(unused, [(last, head) for head in heads])
        losses.append(sum(weights) - max(weights, default=0))
    if along:  # the path leads from a Merge to a Fork, so it has a Merge-to-Fork arc
        losses.append(min(along))
    return min(losses)


def use_up(unused: dict[Arc, list[int]], arcs: Iterable[Arc]) -> list[int]:
    """Pop and return a weight for each arc from its list in `unused`. Rejects the certificate if one has none left."""
    weights = []
    for arc in arcs:
        require(unused.get(arc), "an arc is used twice, or is not the part's")
        weights.append(unused[arc].pop())
    return weights


# ======================================================================================================================
# 7. Steps on tables: eliminate, branch, bound
#
# These steps bound the minimum of any cost function from below, whatever its variables stand for.
# ======================================================================================================================


class Split(NamedTuple):
    """The result of a `branch` or `bound` step: the subproblems whose bounds are still to be proved.

    Each subproblem is a cost function. Given a lower bound for each, `combine` returns one for what was split.
    """

    subproblems: list[CostFunction]
    combine: Callable[[list[int]], int]


def check_eliminate(costs: CostFunction, variable: int) -> None:
    """One entry of the step `eliminate`. Replaces the variable's tables by the minimum of their sum over its values.

    Claim: the minimum of `costs` stays the same.
    """
    tables = costs.take_tables_with(variable)
    neighbors = tuple({other for table in tables for other in table.scope if other != variable})
    scope = (variable, *neighbors)
    afford_width(len(scope))
    costs.budget.spend(2 ** len(scope))
    total = [0] * 2 ** len(scope)
    for table in tables:
        total = list(map(add, total, spread(table, scope, costs.budget)))
    # The variable is the first of the scope, so it is 0 at the even indices and 1 at the odd ones.
    least = [at_0 if at_0 < at_1 else at_1 for at_0, at_1 in zip(total[0::2], total[1::2], strict=True)]
    costs.add(CostTable(neighbors, least))


def check_branch(costs: CostFunction, variable: int) -> Split:
    """The step `branch`. Split `costs` into two subproblems, with the variable at 0 and at 1. `costs` is left empty.

    Claim: the minimum that `costs` had is the lesser of their minima.
    """
    costs.budget.hold_subproblems(2)
    tables = costs.take_all_tables()
    subproblems = []
    for value in (0, 1):
        subproblem = CostFunction(costs.budget, costs.variable_count, costs.constant)
        for table in tables:
            restricted = restrict(table, variable, value)
            costs.budget.spend(len(restricted.entries))
            subproblem.add(restricted)
        subproblems.append(subproblem)
    return Split(subproblems, min)


def check_bound(costs: CostFunction, scale: Any, scopes: Any, moves: Any, regions: Any = ()) -> Split:
    """Check a `bound` step. Returns a subproblem per region (a list of clusters), and how to combine their bounds.

    The tables are taken out of `costs`, multiplied by `scale`, and added into clusters, one per variable list in
    `scopes`. `moves` shift cost between those. Claim: scale * min(costs) >= the regions' minima + those of all else.
    """
    budget = costs.budget
    scale = integer(scale, 1, MAX_NUMBER)
    tables = costs.take_all_tables()
    clusters = Clusters(budget, [distinct(scope, costs.variable_count) for scope in listed(scopes)])

    rest = scale * costs.constant
    for table in tables:
        scaled = CostTable(table.scope, [scale * entry for entry in table.entries])
        home = clusters.first_that_covers(table.scope)
        if home is None:
            rest += min(scaled.entries)
        else:
            clusters.apply(add, home, scaled)

    moved = []
    for variables, numbers, amounts in map(listed, listed(moves)):
        budget.spend(OVERHEAD)
        moved += check_move(clusters, distinct(variables, costs.variable_count), numbers, amounts)
    afford_tables(costs.constant, tables, scale, moved)
    for cluster in clusters.tables:
        budget.release_table(len(cluster.scope))

    regions = [listed(region) for region in listed(regions)]
    in_a_region = set(distinct([number for region in regions for number in region], len(clusters.tables)))
    subproblems = []
    for region in regions:
        budget.hold_subproblems(1)
        subproblem = CostFunction(budget, costs.variable_count)
        for number in region:
            subproblem.add(clusters.tables[number])
        subproblems.append(subproblem)
    for number, cluster in enumerate(clusters.tables):
        if number not in in_a_region:
            rest += min(cluster.entries)

    def combine(bounds: list[int]) -> int:
        return divide_rounding_up(rest + sum(bounds), scale)  # the minimum of `costs` is a whole number

    return Split(subproblems, combine)


class Clusters:
    """The cost tables between which a `bound` step shifts cost: one per scope, numbered from 0, and all 0 at first."""

    def __init__(self, budget: Budget, scopes: list[Scope]) -> None:
        self.budget = budget
        self.tables: list[CostTable] = []
        self._numbers_with: defaultdict[int, list[int]] = defaultdict(list)  # by variable: the clusters that have it
        for number, scope in enumerate(scopes):
            budget.hold_table(len(scope))
            budget.spend(2 * 2 ** len(scope))
            self.tables.append(CostTable(scope, [0] * 2 ** len(scope)))
            for variable in scope:
                self._numbers_with[variable].append(number)

    def first_that_covers(self, scope: Scope) -> int | None:
        """The position of the first cluster that has all of these variables, or None if there is none."""
        candidates = min((self._numbers_with[variable] for variable in scope), key=len)
        self.budget.spend(4 * len(candidates))
        for number in candidates:
            if set(scope).issubset(self.tables[number].scope):
                return number
        return None

    def apply(self, operator: Callable[[int, int], int], number: int, table: CostTable) -> None:
        """Add `table` to the cluster with index `number`, or subtract it: `operator` is `add` or `sub`."""
        scope, entries = self.tables[number]
        require(set(table.scope).issubset(scope), "cost is moved over a variable that a cluster lacks")
        self.tables[number] = CostTable(scope, list(map(operator, entries, spread(table, scope, self.budget))))


def check_move(clusters: Clusters, scope: Scope, numbers: Any, amounts: Any) -> list[CostTable]:
    """Check and apply a move: cluster `numbers[0]` gives `numbers[i + 1]` the cost table `amounts[i]` over `scope`.

    Returns those tables. Claim: under every assignment, the sum of the clusters stays the same.
    """
    giver, *takers = integers(numbers, 0, len(clusters.tables))
    moved = []
    for taker, entries in zip(takers, listed(amounts), strict=True):
        table = CostTable(scope, integers(entries, -MAX_NUMBER, MAX_NUMBER))
        require(len(scope) <= MAX_WIDTH and len(table.entries) == 2 ** len(scope), "a move has the wrong length")
        clusters.apply(add, taker, table)
        clusters.apply(sub, giver, table)
        moved.append(table)
    return moved


class OpenSplit(NamedTuple):
    """A `Split` in progress: the subproblems whose proofs are still to be read, and the bounds of the finished ones."""

    unread: deque[CostFunction]  # the subproblems whose proofs have not begun
    bounds: list[int]  # of the subproblems whose proofs have ended
    combine: Callable[[list[int]], int]


def check_tree(costs: CostFunction, steps: Steps) -> int:
    """Read a tree of `eliminate`, `branch` and `bound` steps, and return a bound. Takes all tables from `costs`.

    Claim: the minimum of `costs` is at least this bound.
    """
    path: list[OpenSplit] = []  # from the root to the current subproblem; a tree can be too deep for recursion
    while True:
        arguments = steps.next("eliminate", "branch", "bound")
        if steps.name == "eliminate":
            (variables,) = arguments
            for variable in integers(variables, 0, costs.variable_count):
                check_eliminate(costs, variable)
            continue
        if steps.name == "branch":
            (variable,) = integers(arguments, 0, costs.variable_count)
            split = check_branch(costs, variable)
        else:
            split = check_bound(costs, *arguments)
        path.append(OpenSplit(deque(split.subproblems), [], split.combine))

        # A split with no subproblem left has its bound, and hands it to the split above.
        while not path[-1].unread:
            finished = path.pop()
            bound = finished.combine(finished.bounds)
            if not path:
                return bound
            path[-1].bounds.append(bound)
        costs = path[-1].unread.popleft()


# ======================================================================================================================
# 8. Steps for deleting vertices: vertex-weights, delete-vertices, exclude, vertex-part, vertex-pack, vertex-cliques
#
# Here the graph is a DAG whose arcs have no weights. A solution gives each vertex a *state*: Merge, Fork or deleted. A
# vertex that stays may have at most one parent that stays, and that parent must have the same label. A deleted vertex
# costs its weight, which is at least 1.
# ======================================================================================================================

DELETED = 2  # the third state, after the two labels
STATES = (MERGE, FORK, DELETED)
MAX_PENALTY = MAX_CLIQUE_SCALE = 2**20
MAX_VERTEX_WEIGHT = 2**40


def round_vertex_weights(graph: Graph, exact: list[int | None], cap: Any) -> None:
    """The step `vertex-weights`: set the vertices' weights to `exact`, with `cap` for each None, which is infinite.

    Claim: the distance in these weights is at most the true one, since infinite weights were lowered and none raised.
    """
    cap = integer(cap, 1, MAX_VERTEX_WEIGHT)
    graph.vertex_weight = [cap if weight is None else weight for weight in exact]
    afford_sum(sum(graph.vertex_weight))


def check_delete_vertices(graph: Graph, vertices: Any) -> int:
    """The step `delete-vertices`. Returns the weight of the deleted vertices.

    Claim: without the arcs at these vertices, the graph is a funnel.
    """
    deleted = set(distinct(vertices, graph.size))
    lost_arcs = [(u, v) for u in range(graph.size) for v in graph.successors[u] if u in deleted or v in deleted]
    check_delete(graph, [end for arc in lost_arcs for end in arc])
    if graph.exact_of_vertex is not None:
        require(all(graph.exact_of_vertex[v] is not None for v in deleted), "a vertex that must stay is deleted")
    return sum(graph.vertex_weight[v] for v in deleted)


class States:
    """Which of the states Merge, Fork and deleted each vertex can still take. Later steps consider only those.

    A vertex is *live* if it has a label left, *settled* if it can no longer be deleted, and *undecided* if it is live
    and not settled. A label is *safe* for a vertex that has at most one live parent under it, and no parent that can
    have the other label. Whatever the others do, it then keeps at most one parent, and none of the other label.
    """

    def __init__(self, graph: Graph, exclusions: Any) -> None:
        """Check and apply an `exclude` step. Its entry 3 * v + s rules out state s (Merge, Fork, deleted) for v."""
        self.graph = graph
        self.left = [set(STATES) for _ in range(graph.size)]
        self.live_parents = {label: [len(parents) for parents in graph.parents[label]] for label in LABELS}
        for exclusion in integers(exclusions, 0, len(STATES) * graph.size):
            v, state = divmod(exclusion, len(STATES))
            check_exclude(self, v, state)
            self.left[v].remove(state)
            if self.left[v] == {DELETED}:
                for label in LABELS:
                    for child in graph.children[label][v]:
                        self.live_parents[label][child] -= 1

    def labels(self, v: int) -> list[int]:
        return [label for label in LABELS if label in self.left[v]]

    def is_undecided(self, v: int) -> bool:
        return DELETED in self.left[v] and len(self.labels(v)) > 0

    def settled_parents(self, v: int, label: int) -> int:
        return len([u for u in self.graph.parents[label][v] if DELETED not in self.left[u]])

    def is_safe(self, v: int, label: int) -> bool:
        """Whether, under this label, v has at most one live parent and no parent that can take the opposite label."""
        parents = self.graph.parents[label][v]
        return self.live_parents[label][v] <= 1 and all(OPPOSITE[label] not in self.left[u] for u in parents)


def check_exclude(states: States, v: int, state: int) -> None:
    """One entry of the step `exclude`: reject it unless a rule shows that v can do without `state`, a label or DELETED.

    Claim: a solution in which v has this state does not exist, or can be changed into one that costs no more, keeps to
    the states that are left, and gives v another state.
    """
    if state not in states.left[v]:
        is_justified = False
    elif state == DELETED:
        is_justified = can_stay(states, v)
    else:
        is_blocked = states.settled_parents(v, state) >= 2
        # A Merge that stays has no Fork as its successor, so as a Fork it is no Fork's parent. Likewise the reverse.
        can_switch = OPPOSITE[state] in states.left[v] and states.is_safe(v, OPPOSITE[state])
        is_justified = is_blocked or can_switch
    if not is_justified:
        raise RejectedError(f"no rule excludes that state of {states.graph.names[v]!r}")


def can_stay(states: States, v: int) -> bool:
    """Whether v need never be deleted, since it can be put back into any solution at no cost.

    That is so if v has one label left, at most one parent that can stay and none that can take the other label, and
    putting v back forces the deletion of at most one child, which may be deleted and is no heavier than v.
    """
    if len(states.labels(v)) != 1:
        return False
    (label,) = states.labels(v)
    # Only a child that has the label, and another parent that stays, is disturbed by v's return.
    contested = [
        child
        for child in states.graph.children[label][v]
        if label in states.left[child] and states.live_parents[label][child] >= 2
    ]
    weight = states.graph.vertex_weight
    can_go = all(DELETED in states.left[child] and weight[child] <= weight[v] for child in contested)
    return states.is_safe(v, label) and len(contested) <= 1 and can_go


class VertexVariables:
    """The 0/1 variables of a part's vertices: one for whether it stays, and one for its label if both are possible."""

    def __init__(self, states: States, vertices: Sequence[int], costs: CostFunction) -> None:
        self.states = states
        self.of = {v: tuple([costs.new_variable() for _ in states.labels(v)]) for v in vertices}

    def state(self, v: int, value: dict[int, int]) -> int:
        """The vertex's state, which is DELETED or a label, when the variables have these values."""
        variables = self.of[v]
        if value[variables[0]] == 0:
            return DELETED
        return value[variables[1]] if len(variables) == 2 else self.states.labels(v)[0]


def assignments(scope: Scope, budget: Budget) -> Iterator[dict[int, int]]:
    """Each assignment of the scope, in the order of a table's entries."""
    afford_link(len(scope))
    budget.spend(len(scope) * 2 ** len(scope))
    for values in product((0, 1), repeat=len(scope)):  # the last one changes fastest
        yield dict(zip(reversed(scope), values, strict=True))


def check_vertex_part(
    states: States, budget: Budget, vertices: Sequence[int], chains: Any, penalty: Any
) -> CostFunction:
    """The step `vertex-part`. Returns a cost function: the deleted weight, plus penalties for what no funnel has.

    A Merge-to-Fork arc or a second parent costs `penalty` times a vertex's weight. `chains` splits wide tables.

    Claim: what any solution deletes of the part's `vertices` weighs at least this cost function's minimum, since it
    pays no penalty. Undecided vertices outside the part are ignored.
    """
    penalty = integer(penalty, 0, MAX_PENALTY)
    weight = states.graph.vertex_weight
    costs = CostFunction(budget, 0)
    variables = VertexVariables(states, vertices, costs)
    settled = {Owner(v, label): states.settled_parents(v, label) for v in vertices for label in LABELS}
    for v in vertices:
        # With two variables, a deleted vertex can always set the second to 0.
        entries = [weight[v], 0, weight[v] + penalty, 0] if len(variables.of[v]) == 2 else [weight[v], 0]
        costs.add(CostTable(variables.of[v], entries))
        for u in states.graph.predecessors[v]:
            if u in variables.of:
                add_arc_rule(costs, variables, settled, (u, v), penalty * max(weight[u], weight[v]))

    # For each vertex and label, the variables of the parents that compete to be its one parent.
    rivals: dict[Owner, list[int]] = {owner: [] for owner in settled}
    for v, label in rivals:
        if label in states.left[v] and settled[Owner(v, label)] == 0:
            parents = [u for u in states.graph.parents[label][v] if u in variables.of and label in states.left[u]]
            rivals[Owner(v, label)] = sorted(variables.of[u][0] for u in parents)
    for v, label, links in map(listed, listed(chains)):
        owner = Owner(*integers([v, label], 0, MAX_NUMBER))
        require(owner in rivals, "a chain splits a clause that is not there")
        links = [integers(link, 0, MAX_NUMBER) for link in listed(links)]
        named = sorted(variable for link in links for variable in link)
        require(named == rivals.pop(owner), "a chain does not list its clause's variables")
        add_one_parent_rule(costs, variables, owner, links, penalty * weight[owner.vertex])
    for owner, unsplit in rivals.items():
        if len(unsplit) >= 2:
            add_one_parent_rule(costs, variables, owner, [unsplit], penalty * weight[owner.vertex])
    afford_tables(costs.constant, costs.tables.values())
    return costs


def add_arc_rule(
    costs: CostFunction, variables: VertexVariables, settled: dict[Owner, int], arc: Arc, penalty: int
) -> None:
    """Add a table that charges `penalty` if both ends of the arc stay although that leaves no funnel.

    That is so if it is Merge-to-Fork, or an end's second parent: `settled` counts each end's parents that must stay.
    """
    u, v = arc
    scope = variables.of[u] + variables.of[v]
    is_broken = []
    for value in assignments(scope, costs.budget):
        tail, head = variables.state(u, value), variables.state(v, value)
        is_merge_to_fork = tail == MERGE and head == FORK
        tail_has_two = tail == MERGE and settled[Owner(u, MERGE)] > 0
        head_has_two = head == FORK and settled[Owner(v, FORK)] > 0
        is_broken.append(DELETED not in (tail, head) and (is_merge_to_fork or tail_has_two or head_has_two))
    if any(is_broken):
        costs.add(CostTable(scope, [penalty if broken else 0 for broken in is_broken]))


def add_one_parent_rule(
    costs: CostFunction, variables: VertexVariables, owner: Owner, links: list[list[int]], penalty: int
) -> None:
    """Add tables that charge `penalty` if `owner.vertex` has `owner.label` and more than one of its parents stays.

    `links` has the parents' "stays" variables, one list per table. New variables pass on "an earlier parent stays".
    """
    earlier: list[int] = []
    for i, link in enumerate(links):
        counted = link + earlier
        onward = [costs.new_variable()] if i + 1 < len(links) else []
        scope = (*variables.of[owner.vertex], *counted, *onward)
        entries = []
        for value in assignments(scope, costs.budget):
            allowed = value[onward[0]] if onward else 1
            has_label = variables.state(owner.vertex, value) == owner.label
            entries.append(penalty if has_label and sum(value[variable] for variable in counted) > allowed else 0)
        costs.add(CostTable(scope, entries))
        earlier = onward


def check_vertex_pack(states: States, vertices: Sequence[int], subgraphs: Any) -> int:
    """The step `vertex-pack`. Returns a bound: the number of `subgraphs`, forbidden and disjoint, within `vertices`.

    Claim: every solution deletes a vertex of each. Otherwise the first vertex of its path would be a Merge and the
    last a Fork, so the path would have a Merge-to-Fork arc, or a vertex with both labels.
    """
    graph, unused = states.graph, set(vertices)
    for subgraph in map(listed, listed(subgraphs)):
        tails, path, heads = [integers(piece, 0, graph.size) for piece in subgraph]
        require(path, "a path is empty")
        for v in tails + path + heads:
            require(v in unused, "a vertex is used twice, or is not the part's")
            unused.remove(v)
        first, last = path[0], path[-1]
        for u, v in [(tail, first) for tail in tails] + list(pairwise(path)) + [(last, head) for head in heads]:
            require(v in graph.successors[u], "an arc is not in the graph")
        is_no_fork = FORK not in states.left[first] or states.settled_parents(first, FORK) + len(tails) >= 2
        is_no_merge = MERGE not in states.left[last] or states.settled_parents(last, MERGE) + len(heads) >= 2
        require(is_no_fork and is_no_merge, "the subgraph is not forbidden")
    return len(subgraphs)


class Event(NamedTuple):
    """The statement that `owner.vertex` is kept and has `owner.label`, and that its parents in `absent` are deleted."""

    owner: Owner
    absent: tuple[int, ...] = ()


def events_of_arc(graph: Graph, ends: list[int]) -> list[Event]:
    """The events "the tail is a Merge" and "the head is a Fork" for the arc `ends`. Rejects an arc that is not there.

    Claim: in a solution at most one of the events holds, since no arc runs from a Merge to a Fork.
    """
    require(len(ends) == 2 and ends[1] in graph.successors[ends[0]], "an arc is not in the graph")
    return [Event(Owner(ends[0], MERGE)), Event(Owner(ends[1], FORK))]


def events_of_clique(graph: Graph, vertices: list[int]) -> list[Event]:
    """The events of a clique row, for pairwise adjacent `vertices`, the pivot first. Claim: at most one event holds.

    Two events say that the pivot stays, as a Merge or as a Fork. Each successor v of the pivot in the clique has the
    event that v is a Fork, while the pivot and every other such successor with an arc to v are deleted. The pivot's
    predecessors have the mirror image, as Merges.

    The pivot is deleted in all events but its own. Of two successors, or two predecessors, one is the other's parent,
    and so is deleted in the other's event. Between a predecessor and a successor, the arc would run from a Merge to a
    Fork, as the graph is acyclic.
    """
    require(vertices, "a clique lacks its pivot")
    for u, v in combinations(vertices, 2):
        require(v in graph.successors[u] or u in graph.successors[v], "the vertices are no clique")
    pivot = vertices[0]
    events = [Event(Owner(pivot, MERGE)), Event(Owner(pivot, FORK))]
    for label in LABELS:
        side = [v for v in vertices if v in graph.children[label][pivot]]
        for v in side:
            events.append(Event(Owner(v, label), tuple(u for u in [pivot, *side] if u in graph.parents[label][v])))
    return events


def check_vertex_cliques(
    states: States, budget: Budget, vertices: Sequence[int], scale: Any, arcs: Any, cliques: Any
) -> int:
    """Check the step `vertex-cliques`, and return a lower bound for the part `vertices`.

    Each row of `arcs` is [amount, tail, head], and each row of `cliques` is [amount, pivot, other vertices...]. Amounts
    are weights times `scale`. A row stands for events, such as "the tail is a Merge" and "the head is a Fork", of which
    at most one holds in a solution.

    Claim: what any solution deletes of the part weighs at least this bound. Let a deleted vertex pay its weight times
    `scale`, and let a kept one pay the row's amount for each of its events that holds. Every vertex pays at least what
    its cheapest state does. The kept ones together pay at most the sum of the amounts, since at most one event of a row
    holds. So the bound is the sum of the cheapest payments minus the sum of the amounts, over `scale` and rounded up.
    """
    graph, members, scale = states.graph, set(vertices), integer(scale, 1, MAX_CLIQUE_SCALE)
    amounts = 0
    charge: defaultdict[Owner, int] = defaultdict(int)  # if no parent stays
    refund: defaultdict[Owner, Counter[int]] = defaultdict(Counter)  # by the one parent that stays
    for rows, events_of in (arcs, events_of_arc), (cliques, events_of_clique):
        for row in listed(rows):
            amount, *row_vertices = integers(row, 0, MAX_NUMBER)
            require(members.issuperset(row_vertices), "a vertex is not the part's")
            budget.spend(len(row_vertices) ** 2)
            amounts += amount
            afford_sum(amounts)
            for event in events_of(graph, row_vertices):
                charge[event.owner] += amount
                for parent in event.absent:
                    refund[event.owner][parent] += amount

    total = -amounts
    for v in vertices:
        payments = [scale * graph.vertex_weight[v]]
        for label in states.labels(v):
            owner, settled = Owner(v, label), states.settled_parents(v, label)
            if settled == 0:
                payments.append(charge[owner] - max(refund[owner].values(), default=0))
            elif settled == 1:  # so no parent in the part can stay
                payments.append(charge[owner])
        total += min(payments)
    return divide_rounding_up(total, scale)


# ======================================================================================================================
# 9. The whole certificate: conclude
# ======================================================================================================================


class Verdict(NamedTuple):
    """The bounds that a certificate proves: the graph's true distance lies between `lower_bound` and `distance`."""

    lower_bound: Fraction
    distance: Fraction  # what the deletion set and the loops weigh


def check_header(graph: Graph, arguments: list[Any]) -> None:
    """Reject the certificate unless its first line names a known version and this graph's digest."""
    version, *rest = arguments
    require(type(version) is int and 1 <= version <= VERSION, f"this checker reads versions 1 to {VERSION} only")
    require(rest == [graph.digest], "the certificate is for another graph")


def check_conclude(whole_bound: int, whole_distance: int, arguments: list[Any]) -> None:
    """The step `conclude`, whose `arguments` state the bound and the distance. Rejects them unless the claim holds.

    Claim: the stated distance is the integer weight of the deletion set, and the stated bound is at most what the steps
    have proved.
    """
    claimed_bound, claimed_distance = integers(arguments, 0, MAX_NUMBER)
    require(claimed_distance == whole_distance, f"the deletions count {whole_distance}, not {claimed_distance}")
    require(claimed_bound <= whole_bound, f"the steps prove a lower bound of {whole_bound}, not {claimed_bound}")


def claim_vertices(graph: Graph, members: Any, in_no_part: set[int]) -> Sequence[int]:
    """Take a new part's vertices out of `in_no_part`, and return them. None may be fixed or in an earlier part."""
    vertices = distinct(members, graph.size)
    require(in_no_part.issuperset(vertices), "a vertex is fixed, or in an earlier part")
    in_no_part.difference_update(vertices)
    return vertices


def check_steps_for_arcs(graph: Graph, steps: Steps) -> Verdict:
    """Check all steps after the header of a certificate for deleting arcs, and return the bounds that they prove.

    Claim: in integer weights, every labeling that agrees with the fixed labels costs at least what those labels alone
    cost, plus the bounds of the parts. The free vertices that are in no part add a cost of at least 0.
    """
    rounding = Rounding(unit=Fraction(1), excess=Fraction(0))
    if graph.is_weighted:
        rounding = round_weights(graph, *steps.next("weights"))
    deleted = check_delete(graph, *steps.next("delete"))
    distance = graph.worth(deleted + graph.loops)
    fixed = Fixed(graph, *steps.next("fix"))

    whole_bound = settled_cost(fixed)
    in_no_part = {v for v, label in enumerate(fixed.labels) if label == FREE}
    while True:
        arguments = steps.next("part", "cyclic-part", "pack", "conclude")
        if steps.name == "conclude":
            break
        members, *arguments = arguments
        vertices = claim_vertices(graph, members, in_no_part)
        if steps.name == "pack":
            whole_bound += check_pack(fixed, vertices, *arguments)
        elif steps.name == "cyclic-part":
            whole_bound += check_tree(check_cyclic_part(fixed, steps.budget, vertices, *arguments), steps)
        else:
            whole_bound += check_tree(check_part(fixed, steps.budget, vertices, *arguments), steps)
    whole_bound = max(0, whole_bound)  # no distance is negative

    check_conclude(whole_bound, sum(graph.successors[u][v] for u, v in deleted), arguments)
    steps.require_end()
    bound_without_loops = max(Fraction(0), rounding.unit * whole_bound - rounding.excess)
    return Verdict(graph.worth(graph.loops) + bound_without_loops, distance)


def check_steps_for_vertices(graph: Graph, steps: Steps) -> Verdict:
    """Check all steps after the header of a certificate for deleting vertices, and return the bounds they prove.

    The step `exclude` rules out states (Fork, Merge or deleted) of vertices. Claim: a solution that avoids those
    deletes each vertex with both labels ruled out, and in each part at least the weight that is proved for that part.
    """
    if graph.exact_of_vertex is not None:
        round_vertex_weights(graph, graph.exact_of_vertex, *steps.next("vertex-weights"))
    distance = check_delete_vertices(graph, *steps.next("delete-vertices"))
    states = States(graph, *steps.next("exclude"))

    bound = sum(graph.vertex_weight[v] for v in range(graph.size) if states.left[v] == {DELETED})
    in_no_part = set(filter(states.is_undecided, range(graph.size)))
    while True:
        arguments = steps.next("vertex-part", "vertex-pack", "vertex-cliques", "conclude")
        if steps.name == "conclude":
            break
        members, *arguments = arguments
        vertices = claim_vertices(graph, members, in_no_part)
        if steps.name == "vertex-pack":
            bound += check_vertex_pack(states, vertices, *arguments)
        elif steps.name == "vertex-cliques":
            bound += check_vertex_cliques(states, steps.budget, vertices, *arguments)
        else:
            bound += check_tree(check_vertex_part(states, steps.budget, vertices, *arguments), steps)
    bound = max(0, bound)

    check_conclude(bound, distance, arguments)
    steps.require_end()
    return Verdict(Fraction(bound), Fraction(distance))


def check(graph: Graph, certificate: IO[bytes], max_work: int | None = None, deletes: str = "arcs") -> Verdict:
    """Return the lower bound and distance that the certificate proves. Its `weights` step sets those of `graph`.

    Raises RejectedError at a bad step, RefusedError past `max_work`, and GraphError if `deletes` does not suit `graph`.
    """
    if deletes == "vertices" and (graph.is_weighted or graph.cycles == "break"):
        raise GraphError("deleting vertices goes with neither weights nor breaking cycles")
    steps = Steps(certificate, Budget(graph.arc_count, max_work))
    try:
        check_header(graph, steps.next(FORMAT))
        if deletes == "vertices":
            return check_steps_for_vertices(graph, steps)
        return check_steps_for_arcs(graph, steps)
    except RejectedError as error:
        failure = error
    except (ValueError, TypeError, RecursionError, EOFError, OSError, zlib.error):
        failure = RejectedError("the step is malformed")
    except MemoryError:
        failure = RefusedError("refused: out of memory")
    raise type(failure)(f"{steps.position()}: {failure}")


# ======================================================================================================================
# 10. The command line
# ======================================================================================================================

BYTE_ORDER_MARK = b"\xef\xbb\xbf"


def open_file(path: str) -> Any:
    """Open a file for reading bytes, through gzip if its name ends in .gz."""
    return gzip.open(path) if path.endswith(".gz") else open(path, "rb")


def read_weight(text: str) -> Weight:
    """The weight that the text spells, or None for "inf". Raises ValueError if it is negative or no number."""
    if text == "inf":
        return None
    weight = Fraction(text)
    if weight < 0:
        raise ValueError("a weight is negative")
    return weight


def read_lines(path: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the fields of each line that is neither empty nor a comment."""
    with open_file(path) as file:
        lines = file.read().removeprefix(BYTE_ORDER_MARK).splitlines()
    for number, line in enumerate(lines, 1):
        fields = [field.decode() for field in line.split()]
        if fields and not fields[0].startswith(("#", "%")):
            yield number, fields


def read_edge_list(path: str, cycles: str, is_weighted: bool) -> Graph:
    arcs = []
    weights = []
    for number, fields in read_lines(path):
        try:
            arcs.append((fields[0], fields[1]))
            if is_weighted:
                weights.append(read_weight(fields[2]))
        except (IndexError, ValueError, ZeroDivisionError):
            expected = "two names and a weight" if is_weighted else "two names"
            raise GraphError(f"{path}, line {number}: expected {expected}") from None
    return Graph(arcs, cycles, weights if is_weighted else None)


def read_kept(path: str, graph: Graph, deletes: str) -> None:
    """Give an infinite weight to the arcs or vertices in a file, one per line. Raises GraphError for a bad line."""
    rows = []
    for number, fields in read_lines(path):
        if len(fields) != (2 if deletes == "arcs" else 1) or not all(name in graph.number for name in fields):
            raise GraphError(f"{path}, line {number}: expected one of the graph's {deletes}")
        rows.append(fields)
    if rows and deletes == "arcs":
        graph.keep_arcs((tail, head) for tail, head in rows)
    elif rows:
        graph.weigh_vertices({name: None for (name,) in rows})


def main() -> int:
    import argparse
    import gc

    parser = argparse.ArgumentParser(description="Check a funnel-portfolio certificate against an edge list.")
    parser.add_argument("edge_list")
    parser.add_argument("certificate")
    parser.add_argument("--weighted", action="store_true", help="take the third column as weights")
    parser.add_argument("--condense", dest="cycles", action="store_const", const="condense", help="contract cycles")
    parser.add_argument("--break-cycles", dest="cycles", action="store_const", const="break", help="delete from them")
    parser.add_argument("--delete", choices=("arcs", "vertices"), default="arcs", help="default: arcs")
    parser.add_argument("--keep", metavar="LIST", help="the arcs or vertices that must stay, one per line")
    parser.add_argument("--max-work", type=int, help="table entries to touch at most")
    arguments = parser.parse_args()
    gc.disable()  # nothing here forms a cycle, and scanning millions of lists doubles the time
    try:
        with open_file(arguments.certificate) as certificate:
            graph = read_edge_list(arguments.edge_list, arguments.cycles, arguments.weighted)
            if arguments.keep is not None:
                read_kept(arguments.keep, graph, arguments.delete)
            lower, distance = check(graph, certificate, arguments.max_work, arguments.delete)
    except RejectedError as error:
        print(f"rejected: {error}", file=sys.stderr)
        return 1
    except (GraphError, OSError, UnicodeError, EOFError, zlib.error) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"lower_bound {lower}\ndistance {distance}")
    return 0


# ======================================================================================================================
# 11. Old versions: subtour
#
# Only certificates of version 2 list subtours in a `part` step. For all others, this section adds nothing.
# ======================================================================================================================


class Subtour(NamedTuple):
    members: tuple[int, ...]
    label: int


def add_subtours_of_version_2(costs: CostFunction, fixed: Fixed, variable_of: dict[int, int], subtours: Any) -> None:
    """Add to `costs` a clause for each subtour of a format 2 certificate, for the extra cost of keeping no cycle in it.

    Each of `subtours` is (members, label, links), where `links` splits the clause into tables, or is empty to
    leave it out. Rejects the certificate if a subtour has fewer than two members, costs nothing, or is listed twice.
    """
    charged: set[Subtour] = set()
    for members, label, links in map(listed, subtours):
        subtour = Subtour(distinct(members, fixed.graph.size), integer(label, 0, len(LABELS)))
        in_order = Subtour(tuple(sorted(members)), label)
        require(len(members) >= 2 and in_order not in charged, "a subtour is too small, or repeated")
        charged.add(in_order)
        check_chain(costs, check_subtour(fixed, costs.budget, variable_of, subtour), links)


def check_subtour(fixed: Fixed, budget: Budget, variable_of: dict[int, int], subtour: Subtour) -> Clause:
    """Check a subtour of a `part` step, and return a clause for the extra cost of keeping no cycle through its members.

    Such subtours belong to version 2 of the certificate format. Edmonds' branching algorithm, run on the arcs under a
    labeling, gives a dual value to each set of vertices that it contracts.

    Claim: under every labeling, the clause costs either 0 or the dual value of the set of members. All dual values sum
    to the cost of avoiding cycles, so the clauses of different subtours add up to at most that.
    """
    members, label = subtour
    require(all(v in variable_of for v in members), LEADS_OUTSIDE)

    # If all members have the label, the last lowering ends when a level reaches 0, which is after `cost`. It ends
    # sooner, after the arc's slack, if an arc from an outside parent of that label becomes tight.
    level = lower_until_connected(fixed.graph, budget, subtour)
    cost = min(level.values())
    relief_by: dict[int, int] = {}
    for v in members:
        for parent, weight in fixed.graph.parents[label][v].items():
            if parent not in level:  # it is no member
                slack = max(0, level[v] - weight)
                relief_by[parent] = max(relief_by.get(parent, 0), cost - slack)
    floor = max((amount for parent, amount in relief_by.items() if fixed.labels[parent] == label), default=0)
    require(cost > floor, "a subtour costs nothing")

    # A member with the other label waives the whole cost: the first as the guard, and the others as reliefs.
    first, *others = [variable_of[v] for v in members]
    reliefs = reliefs_by_free_parents(fixed, variable_of, relief_by, label, floor)
    for variable in others:
        reliefs[variable] = Relief([Literal(variable, OPPOSITE[label])], cost)
    return Clause(Literal(first, OPPOSITE[label]), reliefs, floor)


class InnerArc(NamedTuple):
    """An arc between two members of a subtour, which are given by their positions."""

    parent: int
    child: int
    weight: int


def lower_until_connected(graph: Graph, budget: Budget, subtour: Subtour) -> dict[int, int]:
    """Run Edmonds' algorithm on the subtour's members, and return each member's final level (its dual value).

    A level starts at the weight of the member's heaviest arc to a parent among the members. An arc is *tight* if it
    weighs at least its child's level. Each pass takes a strong component of the tight arcs that no tight arc enters,
    and lowers all its levels equally until one does. This ends when the tight arcs connect all members strongly.
    """
    size = len(subtour.members)
    position = {v: i for i, v in enumerate(subtour.members)}
    arcs = [
        InnerArc(position[parent], position[v], weight)
        for v in subtour.members
        for parent, weight in graph.parents[subtour.label][v].items()
        if parent in position
    ]
    level = [0] * size
    for arc in arcs:
        level[arc.child] = max(level[arc.child], arc.weight)

    while True:
        budget.spend(OVERHEAD * (len(arcs) + size))
        tight_children: list[list[int]] = [[] for _ in range(size)]
        tight_parents: list[list[int]] = [[] for _ in range(size)]
        for arc in arcs:
            if arc.weight >= level[arc.child]:
                tight_children[arc.parent].append(arc.child)
                tight_parents[arc.child].append(arc.parent)
        source = set(strong_components(tight_children, tight_parents)[0])  # no tight arc enters it
        if len(source) == size:
            return dict(zip(subtour.members, level, strict=True))
        slacks = [level[arc.child] - arc.weight for arc in arcs if arc.child in source and arc.parent not in source]
        require(slacks, "a subtour is not strongly connected")
        lowering = min(slacks)
        for i in source:
            level[i] -= lowering


if __name__ == "__main__":
    sys.exit(main())
