"""The figures by which solvers are compared.

The single best, the virtual best and the contributions are over single solvers. The race and outside peers are shown
against them: the race is made of those solvers, so counting it among them would void all three.
"""

from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from portfolio.benchmarks.benchmark import contradictions
from portfolio.benchmarks.store import PEER, GraphRecord, Measurement, RunRecord, Store
from portfolio.errors import InputError
from portfolio.solvers.registry import RACE
from portfolio.text import counted

VIRTUAL_BEST = "virtual best"


class Instance(NamedTuple):
    """A graph under one seed, with the solvers' runs on it."""

    name: str
    graph: GraphRecord
    seed: int
    runs: dict[str, Measurement]


class Standing(NamedTuple):
    solver: str
    solved: int
    par2: float
    median_seconds: float  # with the limit for an unsolved instance
    fastest_on: int
    contribution: float  # how much worse the virtual best solver's PAR-2 would be without this one


class Comparison:
    """The runs under one time limit, on the instances that every solver has run."""

    def __init__(self, store: Store, time_limit: float | None = None) -> None:
        self.graphs, self.all_runs = store.graphs(), store.runs()
        limits = Counter(run.setup.time_limit for run in self.all_runs)
        if not limits:
            raise InputError("the store has no runs yet")
        self.time_limit = limits.most_common(1)[0][0] if time_limit is None else time_limit
        listed = ", ".join(f"{limit:g}" for limit in sorted(limits))
        if self.time_limit not in limits:
            raise InputError(f"the store has no runs with a time limit of {time_limit:g} s, only {listed}")
        self.notes = []
        if len(limits) > 1:
            self.notes.append(f"the store has time limits of {listed} s; --time-limit chooses one")
        runs = [run for run in self.all_runs if run.setup.time_limit == self.time_limit]
        self.environments = [text for key, text in store.environments().items() if key in {r.environment for r in runs}]
        if len(self.environments) > 1:
            self.notes.append("the runs come from different machines or versions, so their times may not compare")
        self._arrange(runs)
        self.contradictions = self._find_contradictions()

    def _arrange(self, runs: list[RunRecord]) -> None:
        several_memory_limits = len({run.setup.memory_limit for run in runs}) > 1
        grid: dict[tuple[int, int], dict[str, Measurement]] = defaultdict(dict)
        self.unreadable = {}
        self.setups = {}
        for graph, setup, measured, _ in runs:
            if measured.status == "unreadable":
                self.unreadable[self.graphs[graph].name] = measured.detail
                continue
            label = setup.label + f"@{setup.memory_limit >> 20}M" * (several_memory_limits and setup.memory_limit > 0)
            grid[graph, setup.seed][label] = measured
            self.setups[label] = setup
        self.solvers = list(self.setups)
        self.singles = [label for label, setup in self.setups.items() if setup.is_single]
        seeds = sorted({seed for _, seed in grid})
        uses = Counter(self.graphs[graph].name for graph in {graph for graph, _ in grid})
        self.all_instances = [
            Instance(
                graph.name + f" [{graph.digest[:8]}]" * (uses[graph.name] > 1) + f" (seed {seed})" * (len(seeds) > 1),
                graph,
                seed,
                grid[graph.id, seed],
            )
            for graph in self.graphs.values()
            for seed in seeds
            if (graph.id, seed) in grid
        ]
        self.instances = [instance for instance in self.all_instances if len(instance.runs) == len(self.solvers)]
        if left_out := len(grid) - len(self.instances):
            self.notes.append(f"left out because not every solver has run them: {left_out} of {len(grid)} instances")
        if self.unreadable:
            self.notes.append(f"left out as unreadable: {', '.join(self.unreadable)}")

    def _find_contradictions(self) -> list[str]:
        by_graph: dict[int, list[RunRecord]] = defaultdict(list)
        for run in self.all_runs:
            by_graph[run.graph].append(run)
        return [f"{self.graphs[key].name}: {text}" for key, runs in by_graph.items() for text in contradictions(runs)]

    def penalized(self, run: Measurement, factor: float) -> float:
        """The run's time if it proved the optimum, and else `factor` times the limit."""
        return min(run.wall_seconds, factor * self.time_limit) if run.status == "optimal" else factor * self.time_limit

    def best_times(self, solvers: Iterable[str], factor: float) -> list[float]:
        """Per instance, the least penalized time among these solvers."""
        solvers = list(solvers)
        unsolved = factor * self.time_limit
        return [min((self.penalized(i.runs[s], factor) for s in solvers), default=unsolved) for i in self.instances]

    def solved_times(self, solvers: Iterable[str]) -> list[float]:
        solvers = list(solvers)
        times = ([i.runs[s].wall_seconds for s in solvers if i.runs[s].status == "optimal"] for i in self.instances)
        return sorted(min(solved) for solved in times if solved)

    def _standing(self, name: str, solvers: list[str], fastest_on: int, contribution: float) -> Standing:
        par2, median = statistics.fmean(self.best_times(solvers, 2)), statistics.median(self.best_times(solvers, 1))
        return Standing(name, len(self.solved_times(solvers)), par2, median, fastest_on, contribution)

    def virtual_best(self) -> Standing:
        return self._standing(VIRTUAL_BEST, self.singles, 0, 0)

    def standings(self) -> list[Standing]:
        """Of the single solvers, best PAR-2 first, so the first is the single best."""
        if not self.instances:
            return []
        winners = Counter(
            min(solved, key=lambda solver: instance.runs[solver].wall_seconds)
            for instance in self.instances
            if (solved := [solver for solver in self.singles if instance.runs[solver].status == "optimal"])
        )
        with_all = self.virtual_best().par2
        standings = []
        for solver in self.singles:
            without = statistics.fmean(self.best_times((other for other in self.singles if other != solver), 2))
            standings.append(self._standing(solver, [solver], winners[solver], without - with_all))
        return sorted(standings, key=lambda standing: standing.par2)

    def others(self) -> list[Standing]:
        """Of the race and the peers, best PAR-2 first."""
        others = [self._standing(s, [s], 0, 0) for s in self.solvers if s not in self.singles and self.instances]
        return sorted(others, key=lambda standing: standing.par2)

    def standings_table(self) -> list[tuple[str, ...]]:
        def row(s: Standing, *rest: str) -> tuple[str, ...]:
            return s.solver, f"{s.solved}", f"{s.par2:.3f}", f"{s.median_seconds:.3f}", *rest

        singles = self.standings()
        return [
            ("solver", "solved", "PAR-2 s", "median s", "fastest on", "contribution s"),
            *(row(s, f"{s.fastest_on}", f"{s.contribution:.3f}") for s in singles),
            *(row(s, "", "") for s in ([self.virtual_best()] if singles else []) + self.others()),
        ]

    def _means(self, solver: str) -> str:
        """What its runs were given. Times that were reached with different means say little about the methods."""
        setup = self.setups[solver]
        fewest, most = (pick(instance.runs[solver].cores for instance in self.instances) for pick in (min, max))
        cores = f"{fewest} to " * (fewest < most) + counted(most, "core")
        if setup.solver.startswith(PEER):
            cores = "no limit on cores"
        return f"{cores} and {'reduction' if setup.reduced else 'no reduction'}"

    def against_singles(self) -> list[str]:
        if not (singles := self.standings()):
            return []
        best, perfect = max(1e-9, singles[0].par2), max(1e-9, self.virtual_best().par2)
        alike = defaultdict(list)
        for standing in singles:
            alike[self._means(standing.solver)].append(standing.solver)
        theirs = "; ".join(f"{', '.join(solvers)} had {means}" for means, solvers in alike.items())
        return [
            f"{s.solver}: PAR-2 is {s.par2 / best:.2f} times the single best's and {s.par2 / perfect:.2f} times "
            f"the virtual best's. It had {self._means(s.solver)}; {theirs}."
            for s in self.others()
        ]

    def against_peers(self) -> list[str]:
        """How the race compares with the fastest outside command, a stopped one counting as the limit."""
        peers = [solver for solver in self.solvers if solver.startswith(PEER)]
        if not peers or RACE not in self.solvers or not self.instances:
            return []
        pairs = list(zip(self.best_times([RACE], 1), self.best_times(peers, 1), self.instances, strict=True))
        behind, name = max((own - peer, instance.name) for own, peer, instance in pairs)
        lines = [f"race minus fastest peer, at worst: {behind:+.3f} s, on {name}"]
        for what, least_arcs in (("all graphs", 0), ("graphs of 20,000 arcs or more", 20_000)):
            if ratios := [peer / own for own, peer, instance in pairs if (instance.graph.arcs or 0) >= least_arcs]:
                lines.append(f"fastest peer over race, median on {what}: {statistics.median(ratios):.1f} times")
        return lines
