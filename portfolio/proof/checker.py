"""The reference checker for certificates. This file stands alone: standard library, integers, no trust.

    python checker.py EDGE_LIST CERTIFICATE [--condense]

It prints the lower bound and the distance (the size of the deletion set) that the certificate proves.
Exit status: 0 accepted, 1 rejected, 2 unusable input. docs/certificates.md argues that each step is sound.
"""

import gzip
import hashlib
import json
import sys
import zlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, pairwise
from operator import add, sub
from typing import IO, Any, NamedTuple

FORMAT, VERSION = "funnel-certificate", 2
MERGE, FORK, FREE = 0, 1, 2

MAX_WORK = 1_000_000_000  # table entries touched, a minute or two; small operations count as OVERHEAD entries
WORK_PER_ARC = 5_000  # on top of that
OVERHEAD = 50
MAX_ENTRIES = 1 << 26  # alive at once
MAX_WIDTH = 24
MAX_LINE_BYTES = 1 << 28
MAX_NUMBER = 1 << 62

Fixed = tuple[list[int], tuple[list[bool], list[bool]]]  # labels; and by label, who has a parent fixed to it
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


def reach(origins: list[int], neighbors: list[list[int]], seen: bytearray) -> list[int]:
    """The unseen vertices that the origins reach, in depth-first post-order. Marks them as seen."""
    finished = []
    stack = list(origins)
    while stack:
        v = stack.pop()
        if v < 0:
            finished.append(~v)
        elif not seen[v]:
            seen[v] = True
            stack.append(~v)
            stack += neighbors[v]
    return finished


class Graph:
    """Vertices are numbered in the sorted order of their names. A contracted cycle takes its lowest number."""

    def __init__(self, arcs: Iterable[tuple[str, str]], condense: bool = False) -> None:
        pairs = list(arcs)
        self.names = sorted({name for arc in pairs for name in arc})
        self.number = number = {name: v for v, name in enumerate(self.names)}
        self.size = n = len(self.names)
        codes = sorted({number[tail] * n + number[head] for tail, head in pairs})
        self.digest = hashlib.sha256(json.dumps([self.names, codes], separators=(",", ":")).encode()).hexdigest()
        self.arc_count = len(codes)
        self._connect(codes)
        if not self._is_acyclic():
            if not condense:
                raise GraphError("the graph has a cycle; pass --condense to contract cycles and drop loops")
            self._condense(codes)

    def _connect(self, codes: Iterable[int]) -> None:
        self.successors: list[list[int]] = [[] for _ in self.names]
        self.predecessors: list[list[int]] = [[] for _ in self.names]
        for code in codes:
            u, v = divmod(code, self.size)
            self.successors[u].append(v)
            self.predecessors[v].append(u)
        self.parents = (self.successors, self.predecessors)  # where a Merge and a Fork look for their parent

    def _is_acyclic(self) -> bool:
        waiting = list(map(len, self.predecessors))
        order = [v for v, count in enumerate(waiting) if not count]
        for u in order:
            for v in self.successors[u]:
                waiting[v] -= 1
                if not waiting[v]:
                    order.append(v)
        return len(order) == self.size

    def _condense(self, codes: list[int]) -> None:
        """Kosaraju's algorithm."""
        n, group, seen = self.size, list(range(self.size)), bytearray(self.size)
        for origin in reversed(reach(list(range(n)), self.successors, bytearray(n))):
            members = reach([origin], self.predecessors, seen)
            lowest = min(members, default=0)
            for v in members:
                group[v] = lowest
        self.number = dict(zip(self.names, group, strict=True))
        self._connect({group[c // n] * n + group[c % n] for c in codes if group[c // n] != group[c % n]})


def check_deletion(graph: Graph, ends: Any) -> int:
    """In a funnel, no vertex with two arcs in reaches one with two arcs out."""
    ends = integers(ends, 0, graph.size)
    require(len(ends) % 2 == 0, "an arc lacks its head")
    gone: dict[int, set[int]] = {}
    arcs_in = list(map(len, graph.predecessors))
    for u, v in zip(ends[::2], ends[1::2], strict=True):
        gone.setdefault(u, set()).add(v)
        arcs_in[v] -= 1
    successors = list(graph.successors)
    for u, heads in gone.items():
        successors[u] = [v for v in successors[u] if v not in heads]
    removed = sum(len(graph.successors[u]) - len(successors[u]) for u in gone)
    require(2 * removed == len(ends), "an arc is repeated or not in the graph")
    for v in reach([v for v, count in enumerate(arcs_in) if count > 1], successors, bytearray(graph.size)):
        if len(successors[v]) > 1:
            raise RejectedError(f"what remains is no funnel: a forbidden subgraph ends at {graph.names[v]!r}")
    return removed


def check_fixes(graph: Graph, fixes: Any) -> Fixed:
    """Fix labels one by one, each only if taking it can never keep fewer arcs than the other label would."""
    labels = [FREE if out or into else FORK for out, into in zip(*graph.parents, strict=True)]
    supplied = ([False] * graph.size, [False] * graph.size)
    possible = [list(map(len, side)) for side in graph.parents]  # by label: parents not fixed to the other
    for fix in integers(fixes, 0, 2 * graph.size):
        v, label = fix >> 1, fix & 1
        other = 1 - label
        other_supplied, own_supplied, own_possible = supplied[other], supplied[label], possible[label]
        parents, children = graph.parents[label][v], graph.parents[other][v]
        loss, spared = len(parents), False
        for u in parents:
            if labels[u] == label or (labels[u] == FREE and other_supplied[u]):
                spared = True
            elif other_supplied[u]:
                loss -= 1
        crossing = adopted = 0
        for w in children:
            if labels[w] == other or (labels[w] == FREE and own_possible[w] == 1):
                crossing += 1
            elif own_possible[w] == 1:
                adopted += 1
        if labels[v] != FREE or adopted + (crossing and crossing - 1) < loss - spared:
            raise RejectedError(f"the dominance rule does not make {graph.names[v]!r} a {('Merge', 'Fork')[label]}")
        labels[v] = label
        for w in children:
            own_supplied[w] = True
        for u in parents:
            possible[other][u] -= 1
    return labels, supplied


def settled_cost(graph: Graph, labels: list[int]) -> int:
    """The objective's terms that the fixed labels decide. The others are 0 or 1, and belong to the parts.

    objective = (arcs that are not Fork-to-Merge) - (vertices) + (vertices with no parent of their own label)
    """
    cost = -graph.size
    label_of = labels.__getitem__
    for v, label in enumerate(labels):
        heads = graph.successors[v]
        cost += len(heads) if label == MERGE else list(map(label_of, heads)).count(FORK)
        if label != FREE:
            cost += {1 - label}.issuperset(map(label_of, graph.parents[label][v]))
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

    def __init__(self, budget: Budget, variable_count: int, magnitude: int) -> None:
        self.budget, self.variable_count = budget, variable_count
        self.magnitude = magnitude  # no sum of entries, one per table, is further from 0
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

    def add_clause(self, literals: list[tuple[int, int]]) -> None:
        """Cost 1 unless one of the (variable, value) pairs holds."""
        afford(len(literals) <= MAX_WIDTH, f"a clause over more than {MAX_WIDTH} variables needs a chain")
        self.budget.spend(1 << len(literals))
        entries = [0] * (1 << len(literals))
        entries[sum((1 - value) << bit for bit, (_, value) in enumerate(literals))] = 1
        self.add(tuple([v for v, _ in literals]), entries)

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
            half = Problem(self.budget, self.variable_count, self.magnitude)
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

        total, magnitude = self.constant * scale, self.magnitude * scale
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
        problems = [Problem(self.budget, self.variable_count, magnitude) for _ in regions]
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
    labels, supplied = fixed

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


def open_part(graph: Graph, fixed: Fixed, budget: Budget, vertices: Scope, chains: Any, twins: Any = ()) -> Problem:
    """The undecided terms at these free vertices, which become the variables 0, 1, ..."""
    labels, supplied = fixed
    variable = share_variables(graph, fixed, vertices, [] if twins == () else twins)
    problem = Problem(budget, len(vertices), 4 * (graph.size + graph.arc_count))

    def literals(members: Iterable[int], value: int) -> list[tuple[int, int]]:
        free = [v for v in members if labels[v] == FREE]
        require(all(v in variable for v in free), "a term ties the part to a free vertex outside it")
        return list(dict.fromkeys([(variable[v], value) for v in free]))

    owners = set()
    for v in vertices:
        for w in graph.successors[v]:
            if labels[w] == MERGE:
                problem.add_clause(literals([v], FORK))
            elif labels[w] == FREE:
                problem.add(tuple([i for i, _ in literals([v, w], 0)]), [1, 0, 1, 1])
        for u in graph.predecessors[v]:
            if labels[u] == FORK:
                problem.add_clause(literals([v], MERGE))
        for label in (MERGE, FORK):
            owners |= {(w, label) for w in (v, *graph.parents[1 - label][v]) if labels[w] != 1 - label}
    clauses = {
        (v, label): (literals([v], 1 - label), literals(graph.parents[label][v], label))
        for v, label in owners
        if not supplied[label][v]
    }

    for v, label, links in map(listed, listed(chains)):
        require(tuple(integers([v, label], 0, graph.size + 2)) in clauses, "a chain splits a clause that is not there")
        guard, parents = clauses.pop((v, label))
        named = sorted(i for link in listed(links) for i in integers(link, 0, len(vertices)))
        require(not links or named == sorted(i for i, _ in parents), "a chain does not list its clause's parents")
        problem.magnitude += len(links)
        for position, link in enumerate(links):
            promises = [(problem.variable_count - 1, 0)] if position else []
            if position < len(links) - 1:
                promises.append((problem.variable_count, 1))
                problem.variable_count += 1
            problem.add_clause(guard + [(i, label) for i in link] + promises)
    for guard, parents in clauses.values():
        problem.add_clause(guard + parents)
    return problem


def check_packing(graph: Graph, fixed: Fixed, vertices: Scope, subgraphs: Any) -> int:
    """A bound on the undecided terms at these free vertices, from forbidden subgraphs that share no arc."""
    labels, supplied = fixed
    spare = Counter[tuple[int, int]]()  # the part's arcs; -1 stands for any parent whose label is fixed
    bound, dependent = len(vertices), set()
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


def check_steps(graph: Graph, steps: Steps) -> tuple[int, int]:
    version, *header = steps.next(FORMAT)
    require(type(version) is int and 1 <= version <= VERSION, f"this checker reads versions 1 to {VERSION} only")
    require(header == [graph.digest], "the certificate is for another graph")
    distance = check_deletion(graph, *steps.next("delete"))
    labels, _ = fixed = check_fixes(graph, *steps.next("fix"))
    lower = settled_cost(graph, labels)
    unclaimed = {v for v, label in enumerate(labels) if label == FREE}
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
    lower = max(0, lower + len(unclaimed))  # each of those pays for its clause, or for the arc to its parent
    require(claimed_distance == distance, f"{distance} arcs are deleted, not {claimed_distance}")
    require(claimed_lower <= lower, f"the steps prove a lower bound of {lower}, not {claimed_lower}")
    require(not steps.file.read(4096).strip() and not steps.file.read(1), "text follows the conclusion")
    return lower, distance


def check(graph: Graph, certificate: IO[bytes], max_work: int | None = None) -> tuple[int, int]:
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


def read_edge_list(path: str) -> Iterator[tuple[str, str]]:
    with open_file(path) as file:
        for number, line in enumerate(file.read().removeprefix(b"\xef\xbb\xbf").splitlines(), 1):
            fields = line.split()
            if fields and not fields[0].startswith((b"#", b"%")):
                if len(fields) < 2:
                    raise GraphError(f"{path}, line {number}: expected two vertex names")
                yield fields[0].decode(), fields[1].decode()


def main() -> int:
    import argparse
    import gc

    parser = argparse.ArgumentParser(description="Check a funnel-portfolio certificate against an edge list.")
    parser.add_argument("edge_list")
    parser.add_argument("certificate")
    parser.add_argument("--condense", action="store_true", help="contract cycles and drop loops")
    parser.add_argument("--max-work", type=int, help="table entries to touch at most")
    arguments = parser.parse_args()
    gc.disable()  # nothing here forms a cycle, and scanning millions of lists doubles the time
    try:
        with open_file(arguments.certificate) as certificate:
            graph = Graph(read_edge_list(arguments.edge_list), arguments.condense)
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
