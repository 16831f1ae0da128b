"""A benchmark as one HTML page that needs no network and no script."""

from __future__ import annotations

import bisect
import json
import math
from collections.abc import Iterator
from html import escape
from importlib import resources

from portfolio.benchmarks.analysis import VIRTUAL_BEST, Comparison, Instance
from portfolio.benchmarks.charts import Axis, Chart, legend
from portfolio.benchmarks.store import Measurement
from portfolio.text import counted, printable

_WIDE = (1000, 340)
_FIGURE = (620, 320)
_SQUARE = (330, 320)
_GAP_SAMPLES = 120


def _text(text: object) -> str:
    return escape(printable(text))


def _table(header: tuple[str, ...], rows: list[str]) -> str:
    head = "".join(f"<th>{_text(cell)}</th>" for cell in header)
    body = "\n".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="scroll"><table><thead><tr>{head}</tr></thead><tbody>\n{body}\n</tbody></table></div>'


def _time_axis(comparison: Comparison, title: str, high: float) -> Axis:
    quickest = min(comparison.solved_times(comparison.solvers), default=high)
    return Axis(title, min(max(1e-3, 0.8 * quickest), high / 10), high, logarithmic=True)


def _in_order(comparison: Comparison) -> list[str]:
    return [standing.solver for standing in comparison.standings() + comparison.others()]


def _cactus(comparison: Comparison, size: tuple[int, int]) -> tuple[Chart, list[tuple[str, int | None]]]:
    x = _time_axis(comparison, "seconds, whole process", 1.1 * comparison.time_limit)
    chart = Chart(x, Axis("instances solved", 0, 1.03 * max(1, len(comparison.instances))), *size, least_y_step=1)
    solvers = _in_order(comparison)
    series: list[tuple[str, int | None]] = [(printable(name), i) for i, name in enumerate(solvers)]
    series += [(VIRTUAL_BEST, None)] * bool(comparison.singles)
    for name, index in series:
        times = comparison.solved_times(comparison.singles if index is None else [solvers[index]])
        chart.line([(x.low, 0), *((time, i) for i, time in enumerate(times, 1)), (x.high, len(times))], name, index)
    return chart, series


def cactus_plot(comparison: Comparison) -> Iterator[str]:
    """As an SVG file of its own."""
    chart, series = _cactus(comparison, _FIGURE)
    yield chart.svg_file(series)


def _scatter(comparison: Comparison, first: str, second: str) -> str:
    x, y = (_time_axis(comparison, f"{name}, seconds", 2.4 * comparison.time_limit) for name in (first, second))
    chart = Chart(x, y, *_SQUARE)
    chart.line([(x.low, y.low), (x.high, y.high)], "equal times", None, steps=False)
    for instance in comparison.instances:
        times = [comparison.penalized(instance.runs[name], 2) for name in (first, second)]
        chart.dot((times[0], times[1]), printable(instance.name))
    return chart.svg()


def _gaps(run: Measurement, times: list[float]) -> list[float]:
    """100% until the first bounds are known."""
    timeline = json.loads(run.timeline) or [(run.wall_seconds, 0, 0)] * (run.status == "optimal")
    moments = [moment for moment, _, _ in timeline]
    gaps = [100.0, *(100 * (upper - lower) / (upper or 1) for _, lower, upper in timeline)]
    return [gaps[bisect.bisect(moments, time)] for time in times]


def _gaps_over_time(comparison: Comparison, solvers: list[str]) -> str:
    x = Axis("seconds of solving", min(1e-3, comparison.time_limit / 10), 1.1 * comparison.time_limit, logarithmic=True)
    times = [x.low * math.pow(x.high / x.low, i / _GAP_SAMPLES) for i in range(_GAP_SAMPLES + 1)]
    chart = Chart(x, Axis("mean gap, %", 0, 102), *_WIDE)
    for index, name in enumerate(solvers):
        curves = [_gaps(instance.runs[name], times) for instance in comparison.instances]
        means = [sum(gaps) / len(curves) for gaps in zip(*curves, strict=True)]
        chart.line(list(zip(times, means, strict=True)), name, index)
    return legend((name, index) for index, name in enumerate(solvers)) + chart.svg()


def _instance_row(instance: Instance, solvers: list[str]) -> str:
    runs = [instance.runs[name] for name in solvers]
    lower = max(run.lower_bound or 0 for run in runs)
    upper = min((run.distance for run in runs if run.distance is not None), default=None)
    distance = "" if upper is None else f"{upper:,}" if lower == upper else f"{lower:,} to {upper:,}"
    sizes = ("" if size is None else f"{size:,}" for size in (instance.graph.vertices, instance.graph.arcs))
    cells = [f"<td>{_text(cell)}</td>" for cell in (instance.name, *sizes, distance)]
    fastest = min((run.wall_seconds for run in runs if run.status == "optimal"), default=None)
    for run in runs:
        if run.status == "optimal":
            cells.append(f'<td class="{"best" * (run.wall_seconds == fastest)}">{run.wall_seconds:.2f}</td>')
        else:
            bounds = "" if run.distance is None else f"bounds {run.lower_bound} to {run.distance}. "
            cells.append(f'<td class="unsolved" title="{_text(bounds + run.detail)}">{_text(run.status)}</td>')
    return "".join(cells)


def _section(title: str, explanation: str, content: str) -> str:
    return f'<h2>{title}</h2>\n<p class="quiet">{explanation}</p>\n{content}\n'


def _results(comparison: Comparison) -> Iterator[str]:
    standings, solvers = comparison.standings(), _in_order(comparison)
    if standings:
        best, perfect = standings[0], comparison.virtual_best()
        yield (
            f"<p>The single best solver is <b>{_text(best.solver)}</b>: {best.solved:,} solved, "
            f"PAR-2 {best.par2:.3f} s. The virtual best, which takes the fastest single solver on each instance, "
            f"solves {perfect.solved:,} with PAR-2 {perfect.par2:.3f} s.</p>\n"
        )
    yield from (f"<p>{_text(line)}</p>\n" for line in comparison.against_singles() + comparison.against_peers())
    header, *rows = comparison.standings_table()
    yield _section(
        "Standings",
        "PAR-2 is the mean time, an unsolved instance counting as twice the limit. "
        "A solver's marginal contribution is how much the virtual best's PAR-2 would rise without it.",
        _table(header, ["".join(f"<td>{_text(cell)}</td>" for cell in row) for row in rows]),
    )
    chart, series = _cactus(comparison, _WIDE)
    yield _section("Cactus plot", "Higher and further left is better.", legend(series) + chart.svg())
    if solvers[1:]:
        yield _section(
            "Scatter plots",
            "One dot per instance, unsolved ones at twice the limit. "
            f"Above the diagonal, {_text(solvers[0])} is faster.",
            f'<div class="panels">{"".join(_scatter(comparison, solvers[0], other) for other in solvers[1:])}</div>',
        )
    yield _section(
        "Gaps over time", "The gap is (upper - lower) / upper. Lower is better.", _gaps_over_time(comparison, solvers)
    )
    yield _section(
        "Instances",
        "Seconds to a proved optimum, the fastest in bold. Point at an unsolved run for its bounds.",
        _table(
            ("instance", "vertices", "arcs", "distance", *solvers),
            [_instance_row(instance, solvers) for instance in comparison.instances],
        ),
    )


def html_report(comparison: Comparison) -> Iterator[str]:
    style = resources.files("portfolio.benchmarks").joinpath("report.css").read_text(encoding="utf-8")
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n<title>Funnel benchmark</title>\n'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
    yield f"<style>\n{style}</style>\n</head>\n<body>\n<h1>Funnel benchmark</h1>\n"
    sizes = f"{counted(len(comparison.instances), 'instance')}, {counted(len(comparison.solvers), 'solver')}"
    yield f'<p class="quiet">{sizes}, time limit {comparison.time_limit:g} s</p>\n'
    yield from (f'<p class="alarm">Contradiction on {_text(text)}</p>\n' for text in comparison.contradictions)
    yield from (f"<p>Note: {_text(text)}.</p>\n" for text in comparison.notes)
    if comparison.instances:
        yield from _results(comparison)
    yield "<h2>Machines</h2>\n"
    for machine in comparison.environments:
        hardware = f"{machine['processor']}, {counted(machine['cores'], 'core')}, {machine['memory'] / 2**30:.0f} GiB"
        versions = ", ".join(f"{name} {version}" for name, version in machine["versions"].items())
        yield f"<p>{_text(hardware)}, {_text(machine['system'])}; {_text(versions)}</p>\n"
    yield "</body>\n</html>\n"
