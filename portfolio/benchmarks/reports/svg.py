"""Draws a plot as SVG. A plotting library would be the heaviest dependency, for lines and dots."""

from __future__ import annotations

import math
from html import escape

from portfolio.benchmarks.reports.plots import COLORS, Axis, Line, Plot, Point
from portfolio.text import printable

_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_LEFT, _TOP, _RIGHT, _BOTTOM = 56, 12, 16, 44
_OWN_STYLE = (
    "svg{color:#222}text{font:12px sans-serif;fill:#222;text-anchor:middle}.start{text-anchor:start}"
    ".end{text-anchor:end}path{fill:none}.grid{stroke:#ddd}.axis{stroke:#222}.line{stroke-width:2}"
)


def escaped(text: str) -> str:
    return escape(printable(text))


def _share(axis: Axis, value: float) -> float:
    """How far along the axis the value lies, from 0 to 1."""
    if axis.logarithmic:
        return math.log(axis.clamped(value) / axis.low) / math.log(axis.high / axis.low)
    return (axis.clamped(value) - axis.low) / (axis.high - axis.low)


def stroke(index: int | None) -> str:
    """The SVG attributes for the color and dashes of line number `index`. None gives the plain reference line."""
    if index is None:
        return 'stroke="currentColor" stroke-dasharray="1 3"'
    return f'stroke="#{COLORS[index % len(COLORS)]}" stroke-dasharray="{_DASHES[index % len(_DASHES)]}"'


def legend(plot: Plot) -> str:
    keys = (
        f'<span><svg width="34" height="10"><path class="line" d="M0 5H34" {stroke(line.style)}/></svg> '
        f"{escaped(line.name)}</span>"
        for line in plot.lines
    )
    return f'<p class="legend">{"".join(keys)}</p>'


class Chart:
    def __init__(self, plot: Plot, width: int, height: int) -> None:
        self.plot, self.width, self.height = plot, width, height
        self.marks: list[str] = []
        self._draw_axes(plot.x, plot.y)
        for line in plot.lines:
            self._draw_line(line)
        for point, name in plot.dots:
            x, y = self._place(point)
            self.marks.append(f'<circle cx="{x}" cy="{y}" r="3.5"><title>{escaped(name)}</title></circle>')

    def _draw_axes(self, x: Axis, y: Axis) -> None:
        (left, bottom), (right, top) = self._place((x.low, y.low)), self._place((x.high, y.high))
        for tick in x.ticks():
            at = self._place((tick, y.low))[0]
            self.marks.append(f'<path class="grid" d="M{at} {top}V{bottom}"/>')
            self._label(at, bottom + 16, f"{tick:g}")
        for tick in y.ticks():
            at = self._place((x.low, tick))[1]
            self.marks.append(f'<path class="grid" d="M{left} {at}H{right}"/>')
            self._label(left - 6, at + 4, f"{tick:g}", 'class="end"')
        self.marks.append(f'<path class="axis" d="M{left} {top}V{bottom}H{right}"/>')
        self._label((left + right) / 2, self.height - 8, x.title)
        self._label(-(top + bottom) / 2, 13, y.title, 'transform="rotate(-90)"')

    def _place(self, point: Point) -> Point:
        across, up = self.width - _LEFT - _RIGHT, self.height - _TOP - _BOTTOM
        x, y = _share(self.plot.x, point[0]), _share(self.plot.y, point[1])
        return round(_LEFT + across * x, 1), round(_TOP + up * (1 - y), 1)

    def _label(self, x: float, y: float, text: str, attributes: str = "") -> None:
        self.marks.append(f'<text x="{x}" y="{y}" {attributes}>{escaped(text)}</text>')

    def _draw_line(self, line: Line) -> None:
        (x, y), *rest = map(self._place, line.points)
        path = f"M{x} {y}" + "".join(f"H{x}V{y}" if line.has_steps else f"L{x} {y}" for x, y in rest)
        self.marks.append(
            f'<path class="line" d="{path}" {stroke(line.style)}><title>{escaped(line.name)}</title></path>'
        )

    def svg_file(self) -> str:
        """The chart as a standalone SVG file, with its own legend, style and background."""
        for row, line in enumerate(self.plot.lines):
            x, y = self.width + 4, _TOP + 10 + 20 * row
            self.marks.append(f'<path class="line" d="M{x} {y}h34" {stroke(line.style)}/>')
            self._label(x + 40, y + 4, line.name, 'class="start"')
        width = self.width + 54 + 7 * max(len(line.name) for line in self.plot.lines)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {self.height}" width="{width}">\n'
            f'<style>{_OWN_STYLE}</style>\n<rect width="100%" height="100%" fill="white"/>\n'
            + "".join(f"{mark}\n" for mark in self.marks)
            + "</svg>\n"
        )

    def svg(self) -> str:
        label = escaped(f"{self.plot.y.title} against {self.plot.x.title}")
        return (
            f'<svg class="chart" viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{label}">'
            f"{''.join(self.marks)}</svg>"
        )
