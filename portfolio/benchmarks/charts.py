"""Small SVG charts for the report. A plotting library would be its heaviest dependency, for three kinds of chart."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f3c8d", "#8c6d31", "#6b6b6b")
_DASHES = ("none", "7 3", "2 3", "9 3 2 3")
_LEFT, _TOP, _RIGHT, _BOTTOM = 56, 12, 16, 44
_OWN_STYLE = (
    "svg{color:#222}text{font:12px sans-serif;fill:#222;text-anchor:middle}.start{text-anchor:start}"
    ".end{text-anchor:end}path{fill:none}.grid{stroke:#ddd}.axis{stroke:#222}.line{stroke-width:2}"
)

Point = tuple[float, float]


class Axis(NamedTuple):
    title: str
    low: float
    high: float
    logarithmic: bool = False

    def share(self, value: float) -> float:
        value = min(max(value, self.low), self.high)
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, least_step: float = 0) -> list[float]:
        if self.logarithmic:
            factors = (1, 2, 5) if self.high < 200 * self.low else (1,)
            ticks = [factor * 10.0**power for power in range(-4, 8) for factor in factors]
        else:
            steps = (factor * 10.0**power for power in range(-4, 10) for factor in (1, 2, 5))
            step = next(step for step in steps if 7 * step >= self.high and step >= least_step)
            ticks = [i * step for i in range(8)]
        return [tick for tick in ticks if self.low <= tick <= self.high]


def stroke(index: int | None) -> str:
    """Lines differ in dashes as well as color. None is the plain reference line."""
    if index is None:
        return 'stroke="currentColor" stroke-dasharray="1 3"'
    return f'stroke="{_COLORS[index % len(_COLORS)]}" stroke-dasharray="{_DASHES[index % len(_DASHES)]}"'


def legend(series: Iterable[tuple[str, int | None]]) -> str:
    keys = (
        f'<span><svg width="34" height="10"><path class="line" d="M0 5H34" {stroke(index)}/></svg> '
        f"{escape(name)}</span>"
        for name, index in series
    )
    return f'<p class="legend">{"".join(keys)}</p>'


class Chart:
    def __init__(self, x: Axis, y: Axis, width: int, height: int, least_y_step: float = 0) -> None:
        self.x, self.y, self.width, self.height = x, y, width, height
        self.marks: list[str] = []
        (left, bottom), (right, top) = self._place((x.low, y.low)), self._place((x.high, y.high))
        for tick in x.ticks():
            at = self._place((tick, y.low))[0]
            self.marks.append(f'<path class="grid" d="M{at} {top}V{bottom}"/>')
            self._text(at, bottom + 16, f"{tick:g}")
        for tick in y.ticks(least_y_step):
            at = self._place((x.low, tick))[1]
            self.marks.append(f'<path class="grid" d="M{left} {at}H{right}"/>')
            self._text(left - 6, at + 4, f"{tick:g}", 'class="end"')
        self.marks.append(f'<path class="axis" d="M{left} {top}V{bottom}H{right}"/>')
        self._text((left + right) / 2, height - 8, x.title)
        self._text(-(top + bottom) / 2, 13, y.title, 'transform="rotate(-90)"')

    def _place(self, point: Point) -> Point:
        across, up = self.width - _LEFT - _RIGHT, self.height - _TOP - _BOTTOM
        return round(_LEFT + across * self.x.share(point[0]), 1), round(_TOP + up * (1 - self.y.share(point[1])), 1)

    def _text(self, x: float, y: float, text: str, attributes: str = "") -> None:
        self.marks.append(f'<text x="{x}" y="{y}" {attributes}>{escape(text)}</text>')

    def line(self, points: Sequence[Point], name: str, index: int | None, *, steps: bool = True) -> None:
        (x, y), *rest = map(self._place, points)
        path = f"M{x} {y}" + "".join(f"H{x}V{y}" if steps else f"L{x} {y}" for x, y in rest)
        self.marks.append(f'<path class="line" d="{path}" {stroke(index)}><title>{escape(name)}</title></path>')

    def dot(self, point: Point, name: str) -> None:
        x, y = self._place(point)
        self.marks.append(f'<circle cx="{x}" cy="{y}" r="3.5"><title>{escape(name)}</title></circle>')

    def svg_file(self, series: Sequence[tuple[str, int | None]]) -> str:
        """With its own legend, style and background."""
        for row, (name, index) in enumerate(series):
            x, y = self.width + 4, _TOP + 10 + 20 * row
            self.marks.append(f'<path class="line" d="M{x} {y}h34" {stroke(index)}/>')
            self._text(x + 40, y + 4, name, 'class="start"')
        width = self.width + 54 + 7 * max((len(name) for name, _ in series), default=0)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {self.height}" width="{width}">\n'
            f'<style>{_OWN_STYLE}</style>\n<rect width="100%" height="100%" fill="white"/>\n'
            + "".join(f"{mark}\n" for mark in self.marks)
            + "</svg>\n"
        )

    def svg(self) -> str:
        label = escape(f"{self.y.title} against {self.x.title}")
        return (
            f'<svg class="chart" viewBox="0 0 {self.width} {self.height}" role="img" aria-label="{label}">'
            f"{''.join(self.marks)}</svg>"
        )
