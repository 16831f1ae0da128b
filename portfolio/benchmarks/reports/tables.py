"""The tables and sentences of a report, as plain text."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from portfolio.benchmarks import figures
from portfolio.benchmarks.comparison import ComparedGraph, Comparison, Contest
from portfolio.benchmarks.figures import SHORTEST_SECONDS, Estimate, Standing
from portfolio.benchmarks.store import Measurement
from portfolio.text import counted

TIMING = (
    "No solver is charged for the start-up of the harness or for reading the graph's file. No built-in solver or "
    "plug-in is charged for loading its code. An outside program is charged from its launch, and so for parsing too."
)
_TIES = f"Times under {SHORTEST_SECONDS:g} s count as {SHORTEST_SECONDS:g} s, since they mostly measure start-up."


class Cell(NamedTuple):
    text: str
    style: str = ""  # "best" or "unsolved"
    remark: str = ""


class ReportTable(NamedTuple):
    title: str
    explanation: str
    header: list[str]
    rows: list[list[Cell]]
    name_columns: int = 1  # the others hold numbers

    def texts(self) -> list[list[str]]:
        return [self.header, *([cell.text for cell in row] for row in self.rows)]


def heading(contest: Contest) -> str:
    seeds = {repetition.seed for graph in contest.graphs for repetition in graph.repetitions}
    size = counted(len(contest.graphs), "graph") + f", {len(seeds)} seeds" * (len(seeds) > 1)
    memory = sorted({setup.memory_limit >> 20 for setup in contest.setups.values() if setup.memory_limit})
    memory_limits = "".join(f", memory limit {mebibytes:,} MiB" for mebibytes in memory)
    return f"Deleting {contest.problem}: {size}, time limit {contest.time_limit:g} s{memory_limits}"


def machines(comparison: Comparison) -> list[str]:
    lines = []
    for machine in comparison.environments:
        hardware = f"{machine['processor']}, {counted(machine['cores'], 'core')}, {machine['memory'] / 2**30:.0f} GiB"
        versions = ", ".join(f"{name} {version}" for name, version in machine["versions"].items() if version)
        lines.append(f"{hardware}, {machine['system']}; {versions}.")
    return lines


def commands(contest: Contest) -> list[str]:
    """A sentence for each program or configuration that the user named, giving its command or settings."""
    lines = []
    for label, setup in contest.setups.items():
        if meaning := setup.command or (setup.configuration and setup._replace(configuration="").label):
            lines.append(f"{label} is {meaning} (code {setup.code[:8]}).")
    return lines


def means(contest: Contest) -> str:
    """A sentence on each solver's cores and use of reduction. Times compare methods only where these are alike."""
    alike = defaultdict(list)
    for label, setup in contest.setups.items():
        cores = [run.cores for graph in contest.graphs for run in graph.runs_of(label)]
        had = f"{min(cores)} to " * (min(cores) < max(cores)) + counted(max(cores), "core")
        had = "no limit on cores" if setup.is_program else had
        alike[f"{had} and {'reduction' if setup.reduced else 'no reduction'}"].append(label)
    return "; ".join(f"{', '.join(names)} had {had}" for had, names in alike.items()) + "."


def single_best(contest: Contest) -> list[str]:
    """A sentence that names the single best solver, or no sentence if there are fewer than two to choose from."""
    choices = figures.singles(contest)
    ranked = [standing.solver for standing in figures.standings(contest) if standing.solver in choices]
    return [f"The single best solver is {ranked[0]}."] if len(ranked) > 1 else []


def _with_range(estimate: Estimate, form: str) -> str:
    low, high = (format(end, form) for end in estimate.span or (0, 0))
    return format(estimate.value, form) + f" ({low} to {high})" * (low != high)


def _with_interval(estimate: Estimate | None, form: str) -> str:
    if estimate is None:
        return "-"
    interval = "" if estimate.span is None else f" [{estimate.span[0]:{form}}, {estimate.span[1]:{form}}]"
    return f"{estimate.value:{form}}{interval}"


def _standing_cells(contest: Contest, standing: Standing) -> dict[str, str]:
    is_unverified = standing.solver in contest.setups and contest.setups[standing.solver].is_peer
    is_over_limit = standing.median_seconds == math.inf
    return {
        "solver": standing.solver + " (unverified)" * is_unverified + " (disqualified)" * bool(standing.wrong),
        "solved": _with_range(standing.solved._replace(value=round(standing.solved.value, 1)), "g"),
        "wrong": str(standing.wrong or ""),
        "unconfirmed": str(standing.unconfirmed or ""),
        "PAR-2 s": _with_range(standing.par2, ".3f"),
        "median s": "unsolved" if is_over_limit else f"{standing.median_seconds:.3f}",
        "fastest on": "" if standing.fastest_on is None else str(standing.fastest_on),
        "contribution s": "" if standing.contribution is None else f"{standing.contribution:.3f}",
    }


def standings_table(contest: Contest) -> ReportTable:
    has_choice = len(figures.singles(contest)) > 1
    standings = figures.standings(contest) + [figures.virtual_best(contest)] * has_choice
    rows = [_standing_cells(contest, standing) for standing in standings]
    header = [title for title in rows[0] if any(row[title] for row in rows)]
    sentences = {
        "PAR-2 is the mean time, an unsolved graph counting as twice the limit.": True,
        "Figures are means over the seeds, with their range.": any(s.par2.span for s in standings),
        "A wrong answer disqualifies.": "wrong" in header,
        "An optimum is unconfirmed if no checked proof meets it.": "unconfirmed" in header,
        "An unverified solver prints no solution.": any(setup.is_peer for setup in contest.setups.values()),
        "The virtual best takes the fastest single solver on each graph, and a solver's contribution is how much its "
        "PAR-2 would rise without that solver.": has_choice,
    }
    explanation = " ".join(sentence for sentence, applies in sentences.items() if applies)
    return ReportTable("Standings", explanation, header, [[Cell(row[title]) for title in header] for row in rows])


def ranked_solvers(contest: Contest) -> list[str]:
    return [standing.solver for standing in figures.standings(contest)]


def pairs_table(contest: Contest) -> ReportTable:
    rows = []
    for first, second in combinations(ranked_solvers(contest), 2):
        pair = figures.compare_pair(contest, first, second)
        cells = (first, second, f"{pair.wins}:{pair.losses}", _with_interval(pair.difference, "+.2f"))
        rows.append(list(map(Cell, (*cells, str(pair.both_solved), _with_interval(pair.ratio, ".2f")))))
    return ReportTable(
        "Paired comparison",
        "Paired by graph, with 95% intervals by Student's t that are not adjusted for the number of pairs. The "
        f"speed-up is the geometric mean of B's time over A's, on the graphs that both always solved. {_TIES}",
        ["A", "B", "wins", "PAR-2 s, A - B", "both solved", "speed-up of A"],
        rows,
        name_columns=2,
    )


def _run_cell(runs: list[Measurement], seconds: float, is_fastest: bool) -> Cell:
    unsolved = [run for run in runs if run.status != "optimal"]
    if not unsolved:
        spread = f"{min(run.seconds for run in runs):.3f} to {max(run.seconds for run in runs):.3f} s" * (len(runs) > 1)
        return Cell(f"{seconds:.3f}" + "?" * any(not run.confirmed for run in runs), "best" * is_fastest, spread)
    worst = max(unsolved, key=lambda run: run.status == "wrong")
    bounds = "" if worst.distance is None else f"bounds {worst.lower_bound} to {worst.distance}. "
    share = f" {len(unsolved)}/{len(runs)}" * (len(unsolved) < len(runs))
    return Cell(worst.status + share, "unsolved", bounds + worst.detail)


def _graph_row(graph: ComparedGraph, solvers: list[str]) -> list[Cell]:
    lower, upper = graph.known.lower_bound, graph.known.distance
    distance = "" if upper == math.inf else f"{upper:,}" if lower >= upper else f"{lower:,} to {upper:,}"
    sizes = ("" if size is None else f"{size:,}" for size in (graph.record.vertices, graph.record.arcs))
    seconds = {solver: figures.typical_seconds(graph, [solver]) for solver in solvers}
    fastest = max(SHORTEST_SECONDS, min(seconds.values()))
    runs = (_run_cell(graph.runs_of(solver), seconds[solver], seconds[solver] <= fastest) for solver in solvers)
    return [*map(Cell, (graph.name, *sizes, distance)), *runs]


def graphs_table(contest: Contest) -> ReportTable:
    solvers = ranked_solvers(contest)
    return ReportTable(
        "Graphs",
        "The certified distance, and the seconds to an optimum as the median over any seeds. The fastest is in bold, "
        "and a question mark says that no checked proof confirms the optimum.",
        ["graph", "vertices", "arcs", "distance", *solvers],
        [_graph_row(graph, solvers) for graph in contest.graphs],
    )


def summary_tables(contest: Contest) -> list[ReportTable]:
    return [standings_table(contest)] + [pairs_table(contest)] * (len(contest.setups) > 1)
