"""A benchmark as a LaTeX document, whose tables (booktabs) and plots (pgfplots) can each be copied into a paper."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import TypeVar

from portfolio.benchmarks.comparison import Comparison, Contest
from portfolio.benchmarks.reports import plots, tables
from portfolio.benchmarks.reports.plots import COLORS, Axis, Line, Plot, Point
from portfolio.benchmarks.reports.tables import Cell, ReportTable
from portfolio.text import printable

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs, longtable, pgfplots}
\pgfplotsset{compat=1.16}
\setlength{\LTcapwidth}{\linewidth}
\begin{document}
\sloppy
"""
_SPECIAL = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]*"},  # after \\ these would be its arguments
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "|": r"\textbar{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
}
_DASHES = ("solid", "dashed", "dotted", "dashdotted")
_SOLVERS_PER_TABLE = 6
_ROWS_PER_FLOAT = 30

_Part = TypeVar("_Part")
_Writer = Callable[[_Part, str], Iterator[str]]  # of a float, with its caption and label


def _character(character: str) -> str:
    """Escape a character for LaTeX. Beyond Latin-1 it becomes its code point, since a missing glyph stops pdflatex."""
    return _SPECIAL.get(character, character) if ord(character) < 0x100 else f"{{[}}U+{ord(character):04X}{{]}}"


def _text(text: str) -> str:
    return re.sub(r"([-,'])(?=\1)", r"\1\\/", "".join(map(_character, printable(text))))  # without ligatures


def _cell(cell: Cell, is_name: bool) -> str:
    text = _text(cell.text) if is_name else re.sub(r"(?<![\w/])-(?=\d)", "$-$", _text(cell.text))
    return rf"\textbf{{{text}}}" if cell.style == "best" else text


def _table(table: ReportTable, caption: str) -> Iterator[str]:
    is_name = [column < table.name_columns for column in range(len(table.header))]
    columns = "".join("l" if is_left else "r" for is_left in is_name)
    head = "\\toprule\n" + " & ".join(map(_text, table.header)) + " \\\\\n\\midrule\n"
    body = "".join(" & ".join(map(_cell, row, is_name)) + " \\\\\n" for row in table.rows) + "\\bottomrule\n"
    if len(table.rows) > _ROWS_PER_FLOAT:
        yield f"{{\\footnotesize\\tabcolsep=3pt\n\\begin{{longtable}}{{{columns}}}\n{caption}\\\\\n"
        yield f"{head}\\endfirsthead\n{head}\\endhead\n{body}\\end{{longtable}}\n}}\n\n"
    else:
        yield f"\\begin{{table}}[!htbp]\n\\centering\\small\n{caption}\n\\smallskip\n"
        yield "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%\n"
        yield f"\\begin{{tabular}}{{{columns}}}\n{head}{body}\\end{{tabular}}}}\n\\end{{table}}\n\n"


def _in_slices(table: ReportTable) -> list[ReportTable]:
    """Split a table with many solvers' columns into tables of a few each, which all repeat the other columns."""
    shared, slices = len(table.header) - table.solver_columns, []
    parts = -(-table.solver_columns // _SOLVERS_PER_TABLE)
    for first, end in pairwise(shared + table.solver_columns * part // max(1, parts) for part in range(parts + 1)):
        rows = [row[:shared] + row[first:end] for row in table.rows]
        slices.append(table._replace(header=table.header[:shared] + table.header[first:end], rows=rows))
    return slices or [table]


def _axis(name: str, axis: Axis) -> str:
    mode = f", {name}mode=log" if axis.logarithmic else ""
    ticks = ",".join(f"{tick:g}" for tick in axis.ticks())
    marks = f"{name}label={{{_text(axis.title)}}}, {name}tick={{{ticks}}}, {name}ticklabels={{{ticks}}}"
    return f"{marks}, {name}min={axis.low:.5g}, {name}max={axis.high:.5g}{mode}"


def _coordinates(points: Iterable[Point]) -> str:
    return "coordinates {\n" + "".join(f"({x:.5g},{y:.5g})\n" for x, y in points) + "};\n"


def _style(line: Line) -> str:
    steps = ", const plot" if line.has_steps else ""
    if line.style is None:
        return f"black, densely dotted{steps}"
    red, green, blue = bytes.fromhex(COLORS[line.style % len(COLORS)])
    color = f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
    return f"color={color}, thick, {_DASHES[line.style % len(_DASHES)]}{steps}"


def _picture(plot: Plot) -> Iterator[str]:
    size = "width=0.45\\linewidth, height=0.45\\linewidth" if plot.dots else "width=0.75\\linewidth, height=6.5cm"
    yield f"\\begin{{tikzpicture}}\n\\begin{{axis}}[{size}, grid=major, tick label style={{font=\\scriptsize}},\n"
    yield f"  {_axis('x', plot.x)},\n  {_axis('y', plot.y)},\n"
    yield "  legend pos=outer north east, legend cell align=left, legend style={font=\\small, draw=none}]\n"
    for line in plot.lines:
        yield f"\\addplot[{_style(line)}] {_coordinates(line.points)}"
        yield "" if plot.dots else f"\\addlegendentry{{{_text(line.name)}}}\n"
    if plot.dots:
        yield f"\\addplot[only marks, mark size=1.5pt, opacity=0.6] {_coordinates(point for point, _ in plot.dots)}"
    yield "\\end{axis}\n\\end{tikzpicture}\n"


def _figure(panels: Sequence[Plot], caption: str) -> Iterator[str]:
    yield "\\begin{figure}[!htbp]\n\\centering\n"
    for plot in panels:
        yield from _picture(plot)
    yield f"{caption}\n\\end{{figure}}\n\n"


def _floats(
    contest: Contest, kind: str, parts: Sequence[_Part], about: ReportTable | Plot, write: _Writer[_Part]
) -> Iterator[str]:
    """Yield LaTeX: a paragraph explaining `about`, then `write(part, caption)` per part. `kind` is Table or Figure."""
    name = re.sub(r"\W+", "-", f"{contest.problem} {about.title}".lower())
    labels = [f"{kind[:3].lower()}:{name}{f'-{number + 1}' if number else ''}" for number in range(len(parts))]
    references = ", ".join(f"{kind}~\\ref{{{label}}}" for label in labels)
    yield f"\\paragraph{{{about.title}}} ({references}). {_text(about.explanation)}\n\n"
    for number, (part, label) in enumerate(zip(parts, labels, strict=True)):
        caption = f"{about.title}{', continued' if number else ''}."
        yield from write(part, f"\\caption{{{caption}}}\\label{{{label}}}")


def _contest(comparison: Comparison, contest: Contest) -> Iterator[str]:
    setup = [f"{tables.heading(contest)}.", tables.means(contest), *tables.commands(contest), tables.TIMING]
    yield f"\\paragraph{{Setup.}} {_text(' '.join([*setup, *tables.machines(comparison)]))}\n\n"
    for table in tables.summary_tables(contest):
        yield from _floats(contest, "Table", _in_slices(table), table, _table)
    for plot in plots.line_plots(contest):
        yield from _floats(contest, "Figure", [[plot]], plot, _figure)
    if scatters := plots.scatter_plots(contest):
        side_by_side = [scatters[first : first + 2] for first in range(0, len(scatters), 2)]
        yield from _floats(contest, "Figure", side_by_side, scatters[0], _figure)
    by_graph = tables.graphs_table(contest)
    yield "\\clearpage\n"
    yield from _floats(contest, "Table", _in_slices(by_graph), by_graph, _table)
    yield "\\clearpage\n"


def tex_report(comparison: Comparison) -> Iterator[str]:
    yield _PREAMBLE + "\\section*{Funnel benchmark}\n\n"
    yield from (f"\\noindent\\textbf{{Contradiction}} on {_text(text)}\n\n" for text in comparison.contradictions)
    yield from (f"\\noindent Note: {_text(text)}.\n\n" for text in comparison.notes)
    for contest in comparison.contests:
        if contest.graphs:
            yield from _contest(comparison, contest)
    yield "\\end{document}\n"
