"""The reference checker for certificates. This file stands alone: standard library, exact numbers, no trust.

    python checker.py EDGE_LIST CERTIFICATE [--weighted] [--condense | --break-cycles]

It prints the lower bound and the distance (what the deletion set weighs) that the certificate proves.
Exit status: 0 accepted, 1 rejected, 2 unusable input. docs/certificates.md argues that each step is sound.
"""

import gzip
import hashlib
import json
import sys
import zlib
from collections import Counter, OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain, pairwise
from operator import add, sub
from typing import IO, Any, NamedTuple

FORMAT, VERSION = "funnel-certificate", 2

MAX_WORK = 1_000_000_000  # table entries touched, a minute or two; small operations count as OVERHEAD entries
WORK_PER_ARC = 5_000  # on top of that
OVERHEAD = 50
MAX_ENTRIES = 1 << 26  # alive at once
MAX_WIDTH = 24
MAX_LINE_BYTES = 1 << 28
MAX_NUMBER = 1 << 62

Reliefs = dict[tuple[int, int], int]  # what a clause forgives if a variable has a value
Scope = tuple[int, ...]
Table = tuple[Scope, list[int]]  # bit i of an entry's index is the value of the scope's variable i


class GraphError(Exception):
    """The graph cannot be used, whatever the certificate says."""


class RejectedError(Exception):
    """The certificate does not prove its claim."""


class RefusedError(RejectedError):
    """Checking would pass a limit, so the certificate may be right or wrong."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise RejectedError(reason)


def afford(condition: object, what: str) -> None:
    if not condition:
        raise RefusedError(f"refused: {what}")


def listed(items: Any) -> list[Any]:
    require(type(items) is list, "expected a list")
    return list(items)


def integers(items: Any, low: int, high: int) -> list[int]:
    require(type(items) is list and set(map(type, items)) <= {int}, "expected a list of integers")
    require(not items or low <= min(items) <= max(items) < high, f"a number is outside {low}..{high - 1}")
    return list(items)


def distinct(items: Any, high: int) -> Scope:
    numbers = tuple(integers(items, 0, high))
    require(len(set(numbers)) == len(numbers), "a number is repeated")
    return numbers


def divide_rounding_up(dividend: Fraction | int, divisor: Fraction | int) -> int:
    quotient, remainder = divmod(dividend, divisor)
    return quotient if remainder == 0 else quotient + 1


def afford_sum(largest: int) -> None:
    afford(largest < MAX_NUMBER, "sums could exceed 62 bits")


def afford_weights(weights: Iterable[int]) -> None:
    afford_sum(8 * sum(weights))


def integer(item: Any, low: int, high: int) -> int:
    return integers([item], low, high)[0]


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
    """Kahn's algorithm: a graph is acyclic if removing vertices without arcs in, one by one, removes them all."""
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
    """Kosaraju's algorithm. No arc enters the first component."""
    count = len(successors)
    finished = reach(range(count), successors, bytearray(count))
    seen = bytearray(count)
    components = []
    for origin in reversed(finished):
        if not seen[origin]:
            components.append(reach([origin], predecessors, seen))
    return components


def add_up_parallel_arcs(arcs: list[Arc], weights: list[Weight]) -> dict[Arc, Weight]:
    """The total weight of each distinct arc. It must stay if any of its copies must."""
    totals: dict[Arc, Weight] = dict.fromkeys(arcs, 0)
    for arc, weight in zip(arcs, weights, strict=True):
        before = totals[arc]
        totals[arc] = None if before is None or weight is None else before + weight
    return totals


class Graph:
    """Vertices are numbered in the sorted order of their names. A contracted cycle takes its lowest number.

    `exact` has the true weight of each arc. The steps work on whole weights and without loops: `successors[u][v]` and
    `predecessors[v][u]` are the whole weight of the arc from u to v, which is 1 unless `round_weights` has set it.
    `parents[label][v]` has the parents that v has under that label, and `children[label][v]` the vertices that have
    v as such a parent, each with the whole weight of the arc.
    """

    def __init__(self, arcs: Iterable[tuple[str, str]], cycles: str = "", weights: list[Weight] | None = None) -> None:
        """`cycles` is "condense" or "break", if the graph may have some."""
        named_arcs = list(arcs)
        self.names = sorted({name for arc in named_arcs for name in arc})
        self.number = {name: v for v, name in enumerate(self.names)}
        self.size = len(self.names)
        self.is_weighted = weights is not None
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

    def connect(self, whole_weights: dict[Arc, int]) -> None:
        """Make these the arcs that the steps work on."""
        self.successors: list[dict[int, int]] = [{} for _ in self.names]
        self.predecessors: list[dict[int, int]] = [{} for _ in self.names]
        for (u, v), weight in whole_weights.items():
            self.successors[u][v] = weight
            self.predecessors[v][u] = weight
        self.parents = {MERGE: self.successors, FORK: self.predecessors}
        self.children = {MERGE: self.predecessors, FORK: self.successors}
        self.arc_count = len(whole_weights)

    def worth(self, arcs: Iterable[Arc]) -> Fraction:
        """What it truly costs to delete these arcs."""
        total: Fraction | int = 0
        for arc in arcs:
            weight = self.exact[arc]
            if weight is None:
                raise RejectedError("an arc that must stay is deleted")
            total += weight
        return Fraction(total)


def read_arcs(ends: Any, size: int) -> list[Arc]:
    """The arcs in a list of tails and heads in turn."""
    require(len(integers(ends, 0, size)) % 2 == 0, "an arc lacks its head")
    return list(zip(ends[::2], ends[1::2], strict=True))


# ======================================================================================================================
# 5. Steps on the graph: weights, delete, fix
# ======================================================================================================================


class Rounding(NamedTuple):
    unit: Fraction  # what a whole weight of 1 stands for
    excess: Fraction  # the sum of the amounts by which whole weights, in that unit, exceed the true ones


def round_weights(graph: Graph, exponent: Any, cap: Any, raised_ends: Any) -> Rounding:
    """The step `weights`, which gives the graph whole weights.

    Claim: without its loops, the graph's true distance is at least unit * (its distance in whole weights) - excess.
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
    """The step `delete`. Returns the deleted arcs.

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
        """Check and apply the fixes in their order."""
        self.graph = graph
        # A vertex without arcs costs nothing under either label, so it is a Fork from the start.
        self.labels = [FREE if graph.successors[v] or graph.predecessors[v] else FORK for v in range(graph.size)]
        self.supply = {label: [0] * graph.size for label in LABELS}
        self._possible_parents = {label: list(map(heaviest_first, graph.parents[label])) for label in LABELS}
        for fix in integers(fixes, 0, 2 * graph.size):
            v, label = divmod(fix, 2)
            check_fix(self, v, label)
            self._set_label(v, label)

    def _set_label(self, v: int, label: int) -> None:
        self.labels[v] = label
        for child, weight in self.graph.children[label][v].items():
            self.supply[label][child] = max(self.supply[label][child], weight)
        other = OPPOSITE[label]
        for child in self.graph.children[other][v]:
            del self._possible_parents[other][child][v]

    def credit(self, v: int, label: int, without: int | None = None) -> int:
        """The heaviest arc from v to a possible parent, other than the vertex `without`."""
        for parent in self._possible_parents[label][v]:
            if parent != without:
                return self.graph.parents[label][v][parent]
        return 0

    def dependents(self, v: int) -> list[int]:
        """The fixed vertices that have the free vertex v as a parent, by an arc that is heavier than their supply."""
        return [
            child
            for label in LABELS
            for child, weight in self.graph.children[label][v].items()
            if self.labels[child] == label and weight > self.supply[label][child]
        ]


def heaviest_first(weights: dict[int, int]) -> OrderedDict[int, None]:
    """The vertices by falling weight. Unlike a dict, an OrderedDict finds its first key at once after deletions."""
    return OrderedDict.fromkeys(sorted(weights, key=weights.__getitem__, reverse=True))


def check_fix(fixed: Fixed, v: int, label: int) -> None:
    """One entry of the step `fix`.

    Claim: if v has the other label, giving it this one keeps at least `gain` more weight on the arcs to its children,
    and at most `loss` less on the arcs to its parents. So if gain >= loss, some optimal labeling gives v this label.
    """
    is_free = fixed.labels[v] == FREE
    if not (is_free and needs_no_cycle(fixed, v, label) and gain(fixed, v, label) >= loss(fixed, v, label)):
        raise RejectedError(f"the dominance rule does not make {fixed.graph.names[v]!r} a {LABEL_NAMES[label]}")


def gain(fixed: Fixed, v: int, label: int) -> int:
    """The least that the arcs to v's children gain. The comments are for a Merge v that becomes a Fork."""
    total = 0
    largest = 0  # as a Merge, v kept its arc to one Merge already, and that arc gains nothing
    for child, weight in fixed.graph.children[label][v].items():
        if fixed.labels[child] == OPPOSITE[label]:
            gained = weight  # the arc becomes Fork-to-Merge
        else:
            # A Fork can trade its parent for v. A free child does that, or is a Merge and gains the whole weight.
            gained = max(0, weight - fixed.credit(child, label, without=v))
        total += gained
        if fixed.labels[child] != label:
            largest = max(largest, gained)
    return total - largest


def loss(fixed: Fixed, v: int, label: int) -> int:
    """The most that the arcs to v's parents lose. The comments are for a Merge v that becomes a Fork."""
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
    """Whether v can do without the free parents in its own strong component, because none beats its supply."""
    component = fixed.graph.component
    for parent, weight in fixed.graph.parents[label][v].items():
        if component[parent] == component[v] and fixed.labels[parent] == FREE and weight > fixed.supply[label][v]:
            return False
    return True


def settled_cost(fixed: Fixed) -> int:
    """The terms that belong to no part: the arcs that cannot be Fork-to-Merge, less the credits of fixed vertices."""
    cost = 0
    for v, label in enumerate(fixed.labels):
        for successor, weight in fixed.graph.successors[v].items():
            if label == MERGE or fixed.labels[successor] == FORK:
                cost += weight
        if label != FREE:
            cost -= fixed.credit(v, label)
    return cost


@lru_cache(maxsize=4096)
def small_pattern(strides: Scope) -> list[int]:
    return pattern(strides)


def pattern(strides: Scope) -> list[int]:
    indices = [0]
    for stride in strides:
        indices += [index + stride for index in indices] if stride else indices
    return indices


class Budget:
    def __init__(self, work: int) -> None:
        self.work = work
        self.entries = 0

    def spend(self, work: int) -> None:
        self.work -= work + OVERHEAD
        afford(self.work >= 0, "checking would take more work than the limit allows (see --max-work)")

    def hold(self, width: int, count: int = 1) -> None:
        """Account for `count` more tables of this width, or fewer if it is negative."""
        afford(width <= MAX_WIDTH, f"a table over more than {MAX_WIDTH} variables")
        self.entries += count * ((1 << width) + 16)
        afford(self.entries <= MAX_ENTRIES, f"more than {MAX_ENTRIES} table entries at once")

    def spread(self, table: Table, scope: Scope, offset: int = 0) -> Iterator[int]:
        """The table's entry for each assignment of `scope`. Variables outside it are read from `offset`."""
        self.spend(1 << len(scope))
        stride = {v: 1 << bit for bit, v in enumerate(table[0])}
        strides = tuple([stride.get(v, 0) for v in scope])
        entries = table[1][offset:] if offset else table[1]
        return map(entries.__getitem__, small_pattern(strides) if len(scope) <= 10 else pattern(strides))


class Problem:
    """A sum of tables to be bounded from below."""

    def __init__(self, budget: Budget, variable_count: int) -> None:
        self.budget, self.variable_count = budget, variable_count
        self.constant = 0
        self.tables: dict[int, Table] = {}
        self.tables_of: dict[int, list[int]] = {}  # may still list tables that are gone
        self.added = 0

    def add(self, scope: Scope, entries: list[int]) -> None:
        if not scope:
            self.constant += entries[0]
            return
        self.budget.hold(len(scope))
        self.added += 1
        self.tables[self.added] = (scope, entries)
        for v in scope:
            self.tables_of.setdefault(v, []).append(self.added)

    def magnitude(self) -> int:
        """No sum of entries, one per table, is further from 0."""
        return abs(self.constant) + sum(max(map(abs, entries)) for _, entries in self.tables.values())

    def add_clause(self, guard: list[tuple[int, int]], reliefs: Reliefs, floor: int, links: Any) -> None:
        """Unless a variable has its value in `guard`, cost the largest relief less the largest that applies."""
        literals = {literal[0]: literal for literal in reliefs}
        named = sorted(i for link in listed(links) for i in integers(link, 0, self.variable_count))
        require(not links or named == sorted(literals), "a chain does not list its clause's variables")
        tops = [floor]
        for link in reversed(links):
            tops.append(max([tops[-1], *(reliefs[literals[i]] for i in link)]))
        for position, link in enumerate(links):
            top = tops.pop()
            ways = [(*literal, top) for literal in guard] + [(*literals[i], reliefs[literals[i]]) for i in link]
            if position:
                ways.append((self.variable_count - 1, 0, top))
            if position < len(links) - 1:
                ways.append((self.variable_count, 1, tops[-1]))
                self.variable_count += 1
            afford(len(ways) <= MAX_WIDTH, f"a clause over more than {MAX_WIDTH} variables needs a chain")
            self.budget.spend(1 << len(ways))
            entries = [top - floor]
            for _, value, relief in ways:
                relieved = [min(entry, top - relief) for entry in entries]
                entries = entries + relieved if value else relieved + entries
            self.add(tuple([way[0] for way in ways]), entries)

    def take(self, keys: Iterable[int]) -> list[Table]:
        taken = [self.tables.pop(key) for key in keys if key in self.tables]
        for scope, _ in taken:
            self.budget.hold(len(scope), -1)
        return taken

    def eliminate(self, variable: int) -> None:
        """Replace the variable's tables by the minimum of their sum over its two values."""
        bucket = self.take(self.tables_of.pop(variable, ()))
        rest = tuple({v for scope, _ in bucket for v in scope} - {variable})
        afford(len(rest) < MAX_WIDTH, f"a table over more than {MAX_WIDTH} variables")
        self.budget.spend(2 << len(rest))
        total = [0] * (2 << len(rest))
        for table in bucket:
            total = list(map(add, total, self.budget.spread(table, (variable, *rest))))
        self.add(rest, [a if a < b else b for a, b in zip(total[::2], total[1::2], strict=True)])

    def branch(self, variable: int) -> list["Problem"]:
        """The problems with the variable set to 1 and to 0."""
        tables = self.take(list(self.tables))
        halves = []
        for value in (1, 0):
            half = Problem(self.budget, self.variable_count)
            half.constant = self.constant
            for scope, entries in tables:
                rest = tuple([v for v in scope if v != variable])
                offset = value << scope.index(variable) if variable in scope else 0
                half.add(rest, list(self.budget.spread((scope, entries), rest, offset)))
            halves.append(half)
        return halves

    def bound(
        self, scale: Any, cluster_scopes: Any, moves: Any, regions: Any = ()
    ) -> tuple["Pending", list["Problem"]]:
        """Gather the tables in clusters and move cost between them. A cluster joins a region or gives its minimum."""
        integers([scale], 1, MAX_NUMBER)
        magnitude = self.magnitude() * scale
        tables = self.take(list(self.tables))
        scopes = [distinct(scope, self.variable_count) for scope in listed(cluster_scopes)]
        clusters, clusters_of = [], dict[int, list[int]]()
        for number, scope in enumerate(scopes):
            self.budget.hold(len(scope))
            self.budget.spend(2 << len(scope))
            clusters.append([0] * (1 << len(scope)))
            for v in scope:
                clusters_of.setdefault(v, []).append(number)

        def apply(operator: Callable[[int, int], int], number: int, table: Table) -> None:
            require(set(table[0]).issubset(scopes[number]), "cost is moved over a variable that a cluster lacks")
            clusters[number] = list(map(operator, clusters[number], self.budget.spread(table, scopes[number])))

        total = self.constant * scale
        for scope, entries in tables:
            candidates = min((clusters_of.get(v, []) for v in scope), key=len)
            self.budget.spend(4 * len(candidates))
            home = next((number for number in candidates if set(scope).issubset(scopes[number])), None)
            if home is None:
                total += min(entries) * scale
            else:
                apply(add, home, (scope, [entry * scale for entry in entries]))
        for variables, numbers, amounts in map(listed, listed(moves)):
            self.budget.spend(OVERHEAD)
            shared = distinct(variables, self.variable_count)
            giver, *takers = integers(numbers, 0, len(scopes))
            for taker, amount in zip(takers, listed(amounts), strict=True):
                moved = integers(amount, -MAX_NUMBER, MAX_NUMBER)
                require(len(shared) <= MAX_WIDTH and len(moved) == 1 << len(shared), "a move has the wrong length")
                magnitude += 2 * max(map(abs, moved))
                apply(add, taker, (shared, moved))
                apply(sub, giver, (shared, moved))
        afford(magnitude < MAX_NUMBER, "sums could exceed 62 bits")
        for scope in scopes:
            self.budget.hold(len(scope), -1)
        regions = [] if regions == () else list(map(listed, listed(regions)))
        taken = set(distinct([number for region in regions for number in region], len(scopes)))
        problems = [Problem(self.budget, self.variable_count) for _ in regions]
        for problem, region in zip(problems, regions, strict=True):
            self.budget.hold(6)
            for number in region:
                problem.add(scopes[number], clusters[number])
        total += sum(min(cluster) for number, cluster in enumerate(clusters) if number not in taken)
        return Pending(len(problems), lambda bounds: -(-(total + sum(bounds)) // scale), []), problems[::-1]


class Pending(NamedTuple):
    """A step that waits for the bounds of the problems that it made."""

    needed: int
    combine: Callable[[list[int]], int]
    bounds: list[int]


def share_variables(graph: Graph, fixed: Fixed, vertices: Scope, twins: Any) -> dict[int, int]:
    """Each vertex's variable. In a class of twins, the second one's stands for all but the first."""
    labels, supplied = fixed.labels, fixed.supply

    def surroundings(v: int, side: int) -> list[int]:
        fixed_parents = [-1 for w in graph.parents[side][v] if labels[w] == side]
        others = [w for w in graph.parents[side][v] if labels[w] != side]
        return fixed_parents + sorted(w for w in others if labels[w] == FREE or not supplied[1 - side][w])

    variable = {v: i for i, v in enumerate(vertices)}
    distinct([i for members in listed(twins) for i in listed(members)], len(vertices))
    for first, second, *later in twins:
        for side in (MERGE, FORK):
            around = surroundings(vertices[first], side)
            require(all(surroundings(vertices[i], side) == around for i in (second, *later)), "these are no twins")
        variable |= {vertices[i]: second for i in later}
    return variable


def knot_reliefs(graph: Graph, budget: Budget, members: Scope, label: int) -> tuple[int, dict[int, int]]:
    """What it costs to break the members' cycles if all have the label, and the relief from each outside parent."""
    place, rows = {v: i for i, v in enumerate(members)}, [graph.parents[label][v] for v in members]
    inner = [(place[u], i, weight) for i, row in enumerate(rows) for u, weight in row.items() if u in place]
    level = [max((weight for u, weight in row.items() if u in place), default=0) for row in rows]
    while True:
        budget.spend(OVERHEAD * (len(inner) + len(members)))
        children, parents = ([list[int]() for _ in members] for _ in range(2))
        for i, j, weight in inner:
            if weight >= level[j]:
                children[i].append(j)
                parents[j].append(i)
        source = set(strong_components(children, parents)[0])
        if len(source) == len(members):
            break
        slacks = [level[j] - weight for i, j, weight in inner if j in source and i not in source]
        require(slacks, "a knot is not strongly connected")
        least = min(slacks)
        level = [own - least * (j in source) for j, own in enumerate(level)]
    cost, reliefs = min(level), dict[int, int]()
    for own, row in zip(level, rows, strict=True):
        for u in row.keys() - place:
            reliefs[u] = max(reliefs.get(u, 0), cost - max(0, own - row[u]))
    return cost, reliefs


def open_part(
    graph: Graph, fixed: Fixed, budget: Budget, vertices: Scope, chains: Any, twins: Any = (), knots: Any = ()
) -> Problem:
    """The undecided terms at these free vertices, which become the variables 0, 1, ..."""
    twins, knots = ([] if items == () else listed(items) for items in (twins, knots))
    require(not twins or not (knots or graph.is_weighted), "twins go with neither weights nor knots")
    labels, variable = fixed.labels, share_variables(graph, fixed, vertices, twins)
    problem = Problem(budget, len(vertices))

    def literal(v: int, value: int) -> tuple[int, int]:
        require(v in variable, "a term ties the part to a free vertex outside it")
        return variable[v], value

    def open_reliefs(parents: dict[int, int], label: int, floor: int) -> Reliefs:
        return {literal(u, label): relief for u, relief in parents.items() if labels[u] == FREE and relief > floor}

    owners = set()
    for v in vertices:
        credits = [fixed.credit(v, label) for label in (MERGE, FORK)]
        problem.constant -= max(credits)
        own = [max(credits) - credit for credit in credits]
        for side in (MERGE, FORK):
            owners.add((v, side))
            for w, weight in graph.parents[side][v].items():
                if labels[w] == side:
                    own[side] += weight
                elif labels[w] == FREE:
                    scope = (variable[v], literal(w, 0)[0])
                    if side == MERGE:
                        problem.add(scope, [weight, 0, weight, weight])
                elif weight > fixed.supply[1 - side][w]:
                    owners.add((w, 1 - side))
        if any(own):
            problem.add((variable[v],), own)
    clauses = {
        (v, label): ([literal(v, 1 - label)] if labels[v] == FREE else [], reliefs, fixed.supply[label][v])
        for v, label in owners
        if (reliefs := open_reliefs(graph.parents[label][v], label, fixed.supply[label][v]))
    }
    for v, label, links in map(listed, listed(chains)):
        require(tuple(integers([v, label], 0, graph.size + 2)) in clauses, "a chain splits a clause that is not there")
        problem.add_clause(*clauses.pop((v, label)), links)
    for guard, reliefs, floor in clauses.values():
        problem.add_clause(guard, reliefs, floor, [[i for i, _ in reliefs]])

    charged = set()
    for members, label, links in map(listed, knots):
        members, (label,) = distinct(members, graph.size), integers([label], 0, 2)
        require(len(members) > 1 and (label, *sorted(members)) not in charged, "a knot is too small, or repeated")
        charged.add((label, *sorted(members)))
        first, *others = [literal(v, 1 - label) for v in members]
        cost, outside = knot_reliefs(graph, budget, members, label)
        floor = max((relief for u, relief in outside.items() if labels[u] == label), default=0)
        require(cost > floor, "a knot costs nothing")
        problem.add_clause([first], dict.fromkeys(others, cost) | open_reliefs(outside, label, floor), floor, links)
    afford(problem.magnitude() < MAX_NUMBER, "sums could exceed 62 bits")
    return problem


def check_packing(graph: Graph, fixed: Fixed, vertices: Scope, subgraphs: Any) -> int:
    """A bound on the undecided terms at these free vertices, from forbidden subgraphs that share no arc."""
    require(not graph.is_weighted, "a packing does not go with weights")
    labels, supplied = fixed.labels, fixed.supply
    spare = Counter[tuple[int, int]]()  # the part's arcs; -1 stands for any parent whose label is fixed
    bound, dependent = 0, set()
    for v in vertices:
        for side in (MERGE, FORK):
            for w in graph.parents[side][v]:
                if labels[w] == 1 - side and not supplied[1 - side][w]:
                    dependent.add(w)
                    bound -= 1
                    spare[(w, v) if side == FORK else (v, w)] = 1
                elif labels[w] == side:
                    spare[(-1, v) if side == FORK else (v, -1)] += 1
                elif labels[w] == FREE:
                    spare[(w, v) if side == FORK else (v, w)] = 1
    tied = {end for arc in spare for end in arc if end >= 0}.union(*(graph.parents[labels[w]][w] for w in dependent))
    require(
        all(labels[v] != FREE for v in tied.difference(vertices)), "a term ties the part to a free vertex outside it"
    )
    for tails, path, heads in map(listed, listed(subgraphs)):
        require(integers(path, 0, graph.size), "a path is empty")
        first, last, tails, heads = path[0], path[-1], integers(tails, -1, graph.size), integers(heads, -1, graph.size)
        ins = [[(u, first) for u in tails]] * (labels[first] != MERGE)  # a fixed label does the work of these arcs
        outs = [[(last, w) for w in heads]] * (labels[last] != FORK)
        for arc in chain(pairwise(path), *ins, *outs):
            spare[arc] -= 1
            require(spare[arc] >= 0, "an arc is used twice, or is not the part's")
        bound += max(0, min([len(arcs) - 1 for arcs in ins + outs] + [1] * (len(path) > 1)))
    return bound + len(dependent)


class Steps:
    """The certificate's lines, each a JSON array that starts with the step's name."""

    def __init__(self, file: IO[bytes], budget: Budget, most_items: int) -> None:
        self.file, self.budget, self.most_items = file, budget, most_items
        self.line_number = 0
        self.name = ""

    def next(self, *allowed: str) -> list[Any]:
        self.line_number += 1
        self.name = ""
        longest = MAX_LINE_BYTES if self.line_number > 1 else 1000
        line = self.file.readline(longest)
        afford(len(line) < longest, f"a line of {longest} bytes or more")
        items = line.count(b",") + 4 * (line.count(b"[") + line.count(b"{") + line.count(b'"'))
        afford(items <= self.most_items, "the line would take too much memory")
        require(line, "the certificate ends too early")
        self.budget.spend(len(line))
        require(b"\\" not in line, "the step is malformed")
        step = json.loads(line.decode("ascii"))
        require(type(step) is list and step and step[0] in allowed, f"expected a step {' or '.join(allowed)}")
        self.name = step[0]
        return list(step[1:])


def check_part(problem: Problem, steps: Steps) -> int:
    """The bound that a tree of steps proves."""
    problems, waiting = [problem], list[Pending]()
    while True:
        arguments = steps.next("eliminate", "branch", "bound")
        if steps.name == "eliminate":
            (variables,) = arguments
            for variable in integers(variables, 0, problems[-1].variable_count):
                problems[-1].eliminate(variable)
            continue
        if steps.name == "branch":
            (variable,) = integers(arguments, 0, problems[-1].variable_count)
            steps.budget.hold(6, 2)
            pending, made = Pending(2, min, []), problems.pop().branch(variable)
        else:
            pending, made = problems.pop().bound(*arguments)
        problems += made
        waiting.append(pending)
        while len(waiting[-1].bounds) == waiting[-1].needed:
            _, combine, bounds = waiting.pop()
            if not waiting:
                return combine(bounds)
            waiting[-1].bounds.append(combine(bounds))


def check_steps(graph: Graph, steps: Steps) -> tuple[Fraction, Fraction]:
    version, *header = steps.next(FORMAT)
    require(type(version) is int and 1 <= version <= VERSION, f"this checker reads versions 1 to {VERSION} only")
    require(header == [graph.digest], "the certificate is for another graph")
    unit, excess = round_weights(graph, *steps.next("weights")) if graph.is_weighted else (1, 0)
    deleted = check_delete(graph, *steps.next("delete"))
    distance, loops = graph.worth(deleted + graph.loops), graph.worth(graph.loops)
    fixed = Fixed(graph, *steps.next("fix"))
    lower = settled_cost(fixed)
    unclaimed = {v for v, label in enumerate(fixed.labels) if label == FREE}
    arguments = steps.next("part", "pack", "conclude")
    while steps.name != "conclude":
        members, *arguments = arguments
        vertices = distinct(members, graph.size)
        require(unclaimed.issuperset(vertices), "a vertex is fixed, or in an earlier part")
        unclaimed.difference_update(vertices)
        if steps.name == "pack":
            lower += check_packing(graph, fixed, vertices, *arguments)
        else:
            lower += check_part(open_part(graph, fixed, steps.budget, vertices, *arguments), steps)
        arguments = steps.next("part", "pack", "conclude")
    claimed_lower, claimed_distance = integers(arguments, 0, MAX_NUMBER)
    lower, whole_distance = max(0, lower), sum(graph.successors[u][v] for u, v in deleted)
    require(claimed_distance == whole_distance, f"the deleted arcs count {whole_distance}, not {claimed_distance}")
    require(claimed_lower <= lower, f"the steps prove a lower bound of {lower}, not {claimed_lower}")
    require(not steps.file.read(4096).strip() and not steps.file.read(1), "text follows the conclusion")
    return loops + max(0, lower * unit - excess), distance


def check(graph: Graph, certificate: IO[bytes], max_work: int | None = None) -> tuple[Fraction, Fraction]:
    """The lower bound and the distance that the certificate proves. Raises RejectedError at the first bad step."""
    budget = Budget(max_work or MAX_WORK + WORK_PER_ARC * graph.arc_count)
    steps = Steps(certificate, budget, MAX_ENTRIES // 16 + 256 * graph.arc_count)
    try:
        return check_steps(graph, steps)
    except RejectedError as error:
        failure = error
    except (ValueError, TypeError, RecursionError, EOFError, OSError, zlib.error):
        failure = RejectedError("the step is malformed")
    except MemoryError:
        failure = RefusedError("refused: out of memory")
    raise type(failure)(f"line {steps.line_number}{f' ({steps.name})' if steps.name else ''}: {failure}")


def open_file(path: str) -> Any:
    """For reading bytes, through gzip where the name ends in .gz."""
    return gzip.open(path) if path.endswith(".gz") else open(path, "rb")


def read_edge_list(path: str, cycles: str, is_weighted: bool) -> Graph:
    arcs, weights = [], list[Weight]()
    with open_file(path) as file:
        for number, line in enumerate(file.read().removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
            fields = [field.decode() for field in line.split()]
            if fields and not fields[0].startswith(("#", "%")):
                try:
                    arcs.append((fields[0], fields[1]))
                    if is_weighted:
                        weights.append(None if fields[2] == "inf" else Fraction(fields[2]))
                        require((weights[-1] or 0) >= 0, "")
                except (IndexError, ValueError, ZeroDivisionError, RejectedError):
                    raise GraphError(
                        f"{path}, line {number}: expected two names{' and a weight' * is_weighted}"
                    ) from None
    return Graph(arcs, cycles, weights if is_weighted else None)


def main() -> int:
    import argparse
    import gc

    parser = argparse.ArgumentParser(description="Check a funnel-portfolio certificate against an edge list.")
    parser.add_argument("edge_list")
    parser.add_argument("certificate")
    parser.add_argument("--weighted", action="store_true", help="take the third column as weights")
    parser.add_argument("--condense", dest="cycles", action="store_const", const="condense", help="contract cycles")
    parser.add_argument("--break-cycles", dest="cycles", action="store_const", const="break", help="delete from them")
    parser.add_argument("--max-work", type=int, help="table entries to touch at most")
    arguments = parser.parse_args()
    gc.disable()  # nothing here forms a cycle, and scanning millions of lists doubles the time
    try:
        with open_file(arguments.certificate) as certificate:
            graph = read_edge_list(arguments.edge_list, arguments.cycles, arguments.weighted)
            lower, distance = check(graph, certificate, arguments.max_work)
    except RejectedError as error:
        print(f"rejected: {error}", file=sys.stderr)
        return 1
    except (GraphError, OSError, UnicodeError, EOFError, zlib.error) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(f"lower_bound {lower}\ndistance {distance}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
