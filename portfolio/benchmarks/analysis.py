"""The figures by which solvers are compared."""

from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from portfolio.benchmarks.benchmark import contradictions
from portfolio.benchmarks.store import GraphRecord, Measurement, RunRecord, Store
from portfolio.errors import InputError

VIRTUAL_BEST = "virtual best"


class Instance(NamedTuple):
    """A graph under one seed, with every solver's run on it."""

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
        seeds = sorted({seed for _, seed in grid})
        uses = Counter(self.graphs[graph].name for graph in {graph for graph, _ in grid})
        self.instances = [
            Instance(
                graph.name + f" [{graph.digest[:8]}]" * (uses[graph.name] > 1) + f" (seed {seed})" * (len(seeds) > 1),
                graph,
                seed,
                grid[graph.id, seed],
            )
            for graph in self.graphs.values()
            for seed in seeds
            if (graph.id, seed) in grid and len(grid[graph.id, seed]) == len(self.solvers)
        ]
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
        return self._standing(VIRTUAL_BEST, self.solvers, 0, 0)

    def standings(self) -> list[Standing]:
        """Best PAR-2 first, so the first is the single best solver."""
        if not self.instances:
            return []
        winners = Counter(
            min(solved, key=lambda solver: instance.runs[solver].wall_seconds)
            for instance in self.instances
            if (solved := [solver for solver, run in instance.runs.items() if run.status == "optimal"])
        )
        with_all = self.virtual_best().par2
        standings = []
        for solver in self.solvers:
            without = statistics.fmean(self.best_times((other for other in self.solvers if other != solver), 2))
            standings.append(self._standing(solver, [solver], winners[solver], without - with_all))
        return sorted(standings, key=lambda standing: standing.par2)

    def standings_table(self) -> list[tuple[str, ...]]:
        rows: list[tuple[str, ...]] = [("solver", "solved", "PAR-2 s", "median s", "fastest on", "contribution s")]
        for s in self.standings():
            rows.append(
                (
                    s.solver,
                    f"{s.solved}",
                    f"{s.par2:.3f}",
                    f"{s.median_seconds:.3f}",
                    f"{s.fastest_on}",
                    f"{s.contribution:.3f}",
                )
            )
        if self.instances:
            best = self.virtual_best()
            rows.append((best.solver, f"{best.solved}", f"{best.par2:.3f}", f"{best.median_seconds:.3f}", "", ""))
        return rows

    def against_peers(self) -> list[str]:
        """How the race compares with the fastest outside command, a stopped one counting as the limit."""
        peers = [solver for solver in self.solvers if solver.startswith("peer:")]
        if not peers or "race" not in self.solvers or not self.instances:
            return []
        pairs = list(zip(self.best_times(["race"], 1), self.best_times(peers, 1), self.instances, strict=True))
        behind, name = max((own - peer, instance.name) for own, peer, instance in pairs)
        lines = [f"race minus fastest peer, at worst: {behind:+.3f} s, on {name}"]
        for what, least_arcs in (("all graphs", 0), ("graphs of 20,000 arcs or more", 20_000)):
            if ratios := [peer / own for own, peer, instance in pairs if (instance.graph.arcs or 0) >= least_arcs]:
                lines.append(f"fastest peer over race, median on {what}: {statistics.median(ratios):.1f} times")
        return lines
