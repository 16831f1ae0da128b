"""The tables and sentences of a report, as plain text."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

from portfolio.benchmarks import figures
from portfolio.benchmarks.comparison import ComparedGraph, Comparison, Contest
from portfolio.benchmarks.figures import Estimate, Standing
from portfolio.text import counted
from portfolio.trials.measurement import Measurement

TIMING = (
    "No solver is charged for the start-up of the harness or for reading the graph's file. No built-in solver or "
    "plug-in is charged for loading its code. An outside program is charged from its launch, and so for parsing too."
)
_SUFFIXES = re.compile(r"(?<=[^/])(\.[a-z]\w*)?(\.gz|\.bz2|\.xz)?$", re.IGNORECASE)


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
    solver_columns: int = 0  # so many of the last columns are each of one solver

    def texts(self) -> list[list[str]]:
        return [self.header, *([cell.text for cell in row] for row in self.rows)]


def heading(contest: Contest) -> str:
    seeds = {repetition.seed for graph in contest.graphs for repetition in graph.repetitions}
    size = counted(len(contest.graphs), "graph") + (f", {len(seeds)} seeds" if len(seeds) > 1 else "")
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
    """A sentence 'NAME is COMMAND (code HASH).' for each outside program, and likewise for each named configuration."""
    lines = []
    for label, setup in contest.setups.items():
        if meaning := setup.command or (setup.configuration and setup._replace(configuration="").label):
            lines.append(f"{label} is {meaning} (code {setup.code[:8]}).")
    return lines


def means(contest: Contest) -> str:
    """A sentence that says how many cores each solver had, and whether it ran with reduction."""
    alike = defaultdict(list)
    for label, setup in contest.setups.items():
        cores = [run.cores for graph in contest.graphs for run in graph.runs_of(label)]
        had = (f"{min(cores)} to " if min(cores) < max(cores) else "") + counted(max(cores), "core")
        had = "no limit on cores" if setup.is_program else had
        alike[f"{had} and {'reduction' if setup.reduced else 'no reduction'}"].append(label)
    return "; ".join(f"{', '.join(names)} had {had}" for had, names in alike.items()) + "."


def single_best(contest: Contest) -> list[str]:
    """["The single best solver is X."], not counting the race, peers or wrong solvers; [] if fewer than two remain."""
    choices = figures.singles(contest)
    ranked = [solver for solver in ranked_solvers(contest) if solver in choices]
    return [f"The single best solver is {ranked[0]}."] if len(ranked) > 1 else []


def three_digits(value: float) -> str:
    """The value to three significant digits, without an exponent: 0.00123, 1.20, 1,230."""
    rounded = f"{value:.2e}"
    return f"{float(rounded):,.{max(0, 2 - int(rounded.partition('e')[2]))}f}" if value else "0"


def _count(mean: float) -> str:
    return f"{round(mean, 1):g}"


def _with_range(estimate: Estimate, spell: Callable[[float], str]) -> str:
    low, high = map(spell, estimate.span or (0, 0))
    return spell(estimate.value) + ("" if low == high else f" ({low} to {high})")


def _with_interval(estimate: Estimate | None) -> str:
    if estimate is None:
        return "-"
    interval = "" if estimate.span is None else f" [{', '.join(map(three_digits, estimate.span))}]"
    return three_digits(estimate.value) + interval


def _marked(contest: Contest, solver: str) -> str:
    if solver not in contest.setups:
        return solver
    marks = {
        "unverified": contest.setups[solver].is_peer,
        "no bounds": figures.gives_no_bounds(contest, solver),
        "disqualified": figures.wrong_on(contest, solver),
    }
    return solver + "".join(f" ({mark})" for mark, applies in marks.items() if applies)


def _standing_cells(contest: Contest, standing: Standing) -> dict[str, str]:
    is_over_limit = standing.median_seconds == math.inf
    return {
        "solver": _marked(contest, standing.solver),
        "solved": _with_range(standing.solved, _count),
        "wrong": str(standing.wrong or ""),
        "unconfirmed": str(standing.unconfirmed or ""),
        "PAR-2 s": _with_range(standing.par2, three_digits),
        "median s": "unsolved" if is_over_limit else three_digits(standing.median_seconds),
        "fastest on": "" if standing.fastest_on is None else str(standing.fastest_on),
        "contribution s": "" if standing.contribution is None else three_digits(standing.contribution),
    }


def standings_table(contest: Contest) -> ReportTable:
    has_choice = len(figures.singles(contest)) > 1
    standings = figures.standings(contest) + ([figures.virtual_best(contest)] if has_choice else [])
    rows = [_standing_cells(contest, standing) for standing in standings]
    header = [title for title in rows[0] if any(row[title] for row in rows)]
    sentences = {
        "Solved means proved optimal. PAR-2 is the mean time, an unsolved graph counting as twice the limit.": True,
        "Judge a solver with no bounds by the quality of its solutions.": any(
            figures.gives_no_bounds(contest, solver) for solver in contest.setups
        ),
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


def quality_table(contest: Contest) -> ReportTable:
    rows = []
    for solver, score, *counts in figures.qualities(contest):
        scores = _with_range(score, lambda value: f"{math.floor(round(value * 1e4, 6)) / 1e4:.4f}")  # 1 only if it is
        rows.append(list(map(Cell, (_marked(contest, solver), scores, *(_with_range(n, _count) for n in counts)))))
    return ReportTable(
        "Solution quality",
        "The score is that of the MaxSAT Evaluation: the mean of (best known + 1) / (found + 1), where no solution "
        "counts as 0. The best known is the best verified solution in the store. Built-in solvers and plug-ins start "
        "from the approximation's solution, and programs from none.",
        ["solver", "score", "best known on", "no solution on"],
        rows,
    )


def families_table(contest: Contest) -> ReportTable:
    solvers, sound, rows = ranked_solvers(contest), figures.sound_solvers(contest), []
    for family in sorted({graph.record.family for graph in contest.graphs}):
        part = contest._replace(graphs=[graph for graph in contest.graphs if graph.record.family == family])
        standings = [figures.standing_of(part, solver, [solver]) for solver in solvers]
        texts = {s.solver: f"{_count(s.solved.value)} ({three_digits(s.par2.value)})" for s in standings}
        rivals = [s for s in standings if s.solver in sound and s.solved.value]
        best = texts[min(rivals, key=lambda s: s.par2.value).solver] if rivals else None  # what reads alike ties
        cells = (Cell(text, "best" if text == best and solver in sound else "") for solver, text in texts.items())
        rows.append([Cell(family), Cell(str(len(part.graphs))), *cells])
    explanation = "The graphs solved in each folder, and in parentheses the PAR-2 in seconds. The least is in bold."
    return ReportTable("Families", explanation, ["family", "graphs", *solvers], rows, solver_columns=len(solvers))


def pairs_table(contest: Contest) -> ReportTable:
    rows = []
    for first, second in combinations(ranked_solvers(contest), 2):
        pair = figures.compare_pair(contest, first, second)
        cells = (first, second, f"{pair.wins}:{pair.losses}", _with_interval(pair.difference))
        rows.append(list(map(Cell, (*cells, str(pair.both_solved), _with_interval(pair.ratio)))))
    return ReportTable(
        "Paired comparison",
        "Paired by graph, with 95% intervals by Student's t that are not adjusted for the number of pairs. The "
        "speed-up is the geometric mean of B's time over A's, on the graphs that both always solved.",
        ["A", "B", "wins", "PAR-2 s, A - B", "both solved", "speed-up of A"],
        rows,
        name_columns=2,
    )


def _run_cell(runs: list[Measurement], seconds: float, is_fastest: bool) -> Cell:
    unsolved = [run for run in runs if run.status != "optimal"]
    if not unsolved:
        times = sorted(run.seconds for run in runs)
        spread = f"{three_digits(times[0])} to {three_digits(times[-1])} s" if times[1:] else ""
        doubt = "" if all(run.confirmed for run in runs) else "?"
        return Cell(three_digits(seconds) + doubt, "best" if is_fastest else "", spread)
    worst = max(unsolved, key=lambda run: run.status == "wrong")
    bounds = "" if worst.distance is None else f"bounds {worst.lower_bound} to {worst.distance}. "
    share = f" {len(unsolved)}/{len(runs)}" if len(unsolved) < len(runs) else ""
    return Cell(worst.status + share, "unsolved", bounds + worst.detail)


def _graph_row(graph: ComparedGraph, name: str, solvers: list[str], sound: list[str]) -> list[Cell]:
    lower, upper = graph.known.lower_bound, graph.known.distance
    distance = "" if upper == math.inf else f"{upper:,}" if lower >= upper else f"{lower:,} to {upper:,}"
    sizes = ("" if size is None else f"{size:,}" for size in (graph.record.vertices, graph.record.arcs))
    seconds = {solver: figures.typical_seconds(graph, [solver]) for solver in solvers}
    fastest = min(map(seconds.__getitem__, sound), default=None)
    runs = (_run_cell(graph.runs_of(solver), seconds[solver], seconds[solver] == fastest) for solver in solvers)
    return [*map(Cell, (name, *sizes, distance)), *runs]


def _short_names(graphs: list[ComparedGraph]) -> dict[str, str]:
    """Map each graph's name to a short one. Its suffixes and its folder are each dropped, unless names would clash."""
    short = {graph.name: graph.name for graph in graphs}
    for dropped in (_SUFFIXES, re.compile(r".*/(?=.)")):
        shorter = {name: dropped.sub("", so_far, count=1) for name, so_far in short.items()}
        uses = Counter(shorter.values())
        short |= {name: text for name, text in shorter.items() if uses[text] == 1 and text not in short}
    return short


def graphs_table(contest: Contest) -> ReportTable:
    solvers, sound, names = ranked_solvers(contest), figures.sound_solvers(contest), _short_names(contest.graphs)
    graphs = sorted(contest.graphs, key=lambda graph: (graph.record.family, graph.record.arcs or 0))
    return ReportTable(
        "Graphs",
        "The certified distance, and the seconds to an optimum as the median over any seeds. The fastest is in bold, "
        "and a question mark says that no checked proof confirms the optimum.",
        ["graph", "vertices", "arcs", "distance", *solvers],
        [_graph_row(graph, names[graph.name], solvers, sound) for graph in graphs],
        solver_columns=len(solvers),
    )


def summary_tables(contest: Contest, *, with_pairs: bool = True) -> list[ReportTable]:
    """The tables of standings, solution quality, families and pairs of solvers. Uninformative ones are left out."""
    runs = (run for graph in contest.graphs for solver in contest.setups for run in graph.runs_of(solver))
    wanted = {
        standings_table: True,
        quality_table: any(run.status != "optimal" for run in runs) and figures.qualities(contest),
        families_table: len({graph.record.family for graph in contest.graphs}) > 1,
        pairs_table: with_pairs and len(contest.setups) > 1,
    }
    return [table(contest) for table, is_wanted in wanted.items() if is_wanted]
