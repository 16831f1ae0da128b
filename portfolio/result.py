"""What a run returns, and its JSON form. Pickled results name this module, so it stays where it is."""

from __future__ import annotations

import dataclasses
import math
import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Protocol

from portfolio.errors import InputError
from portfolio.text import Obstacle, counted, describe_obstacle, obstacle_for_json, printable, share

FORMAT_VERSION = 1
_LISTS = ("deleted", "essential", "undecided", "added", "restored")  # each of arcs and of vertices

_FEWEST_DIGITS = 6  # that the bounds must share to be called so

StoppedBy = Literal["time-limit", "interrupt", "gap", "at-most"]


class View(Protocol):
    """The methods by which a result lists its graph's vertices by label, converts the graph, and draws it."""

    def labeled(self, label: int) -> list[Hashable]: ...

    def to_networkx(self) -> Any: ...

    def to_pandas(self) -> Any: ...

    def picture(self) -> str: ...


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A deletion set, verified against the input, and how good it is known to be. docs/api.md lists the fields."""

    status: Literal["optimal", "feasible", "infeasible"]
    distance: float  # an int, unless some weight has decimals
    lower_bound: float
    certified: bool = False
    certified_lower_bound: float | None = None
    weighted: bool = False
    break_cycles: bool = False
    vertices: int
    arcs: int
    seconds: float
    solver: str
    solution_by: list[str]
    bound_by: list[str]
    stopped_by: StoppedBy | None = None
    at_most: bool | None = None
    failures: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    statistics: dict[str, dict[str, int]] = field(default_factory=dict)
    deleted_arcs: list[tuple[Hashable, Hashable]]
    deleted_vertices: list[Hashable] | None = None
    essential_arcs: list[tuple[Hashable, Hashable]] | None = None
    undecided_arcs: list[tuple[Hashable, Hashable]] | None = None
    essential_vertices: list[Hashable] | None = None
    undecided_vertices: list[Hashable] | None = None
    added_arcs: list[tuple[Hashable, Hashable]] | None = None
    restored_arcs: list[tuple[Hashable, Hashable]] | None = None
    added_vertices: list[Hashable] | None = None
    restored_vertices: list[Hashable] | None = None
    closest: bool | None = None
    rounded: bool = False
    forbidden_subgraph: Obstacle | None = None
    original_arcs: list[list[tuple[Hashable, Hashable]]] | None = None
    contracted: dict[Hashable, list[Hashable]] | None = None
    _view: ClassVar[View | None] = None  # no field, so it is not compared, copied or stored

    def _viewed(self) -> View:
        if self._view is None:
            raise InputError(f"{'an infeasible' if self.status == 'infeasible' else 'a stored'} result has no funnel")
        return self._view

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_view"}

    @property
    def forks(self) -> list[Hashable]:
        """The Forks: vertices that have at most one arc in, from another Fork, in the funnel."""
        return self._viewed().labeled(1)

    @property
    def merges(self) -> list[Hashable]:
        """The Merges: vertices that have at most one arc out, to another Merge, in the funnel."""
        return self._viewed().labeled(0)

    def to_networkx(self) -> Any:
        """The funnel as a new graph, with the input's attributes and each vertex's `funnel_label`."""
        return self._viewed().to_networkx()

    def to_pandas(self) -> Any:
        """The input's rows and columns as a new data frame, with "kept" or "deleted" in a column `funnel_verdict`."""
        return self._viewed().to_pandas()

    @property
    def gap(self) -> float:
        """(distance - lower_bound) / distance; 0 when optimal."""
        return (self.distance - self.lower_bound) / self.distance if self.lower_bound < self.distance else 0.0

    @property
    def unconfirmed(self) -> bool:
        """Whether `lower_bound` is only a solver's claim, above what the checker confirmed."""
        return self.status != "infeasible" and self.lower_bound > (self.certified_lower_bound or 0)

    def __repr__(self) -> str:
        doubt = " (unconfirmed)" if self.unconfirmed else ""
        return f"<Result {self.status}: distance {self.distance}, lower bound {self.lower_bound}{doubt}>"

    def _repr_html_(self) -> str:
        from html import escape

        obstacle = describe_obstacle(self.forbidden_subgraph) if self.forbidden_subgraph else []
        sizes = f"{counted(self.vertices, 'vertex')}, {counted(self.arcs, 'arc')}; {self.seconds:.2f} s"
        lines = [headline(self), *obstacle, sizes, *self.notices]
        text = "<br>".join(escape(printable(line)) for line in lines)
        return f"<div><p>{text}</p>{self._view.picture() if self._view else ''}</div>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that `funnel solve --json` prints. Vertices become strings."""
        data: dict[str, Any] = {"format_version": FORMAT_VERSION}
        data |= {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}
        data["unconfirmed"] = self.unconfirmed
        for kind in _LISTS:
            if (arcs := data[f"{kind}_arcs"]) is not None:
                data[f"{kind}_arcs"] = [[str(u), str(v)] for u, v in arcs]
            if (vertices := data[f"{kind}_vertices"]) is not None:
                data[f"{kind}_vertices"] = list(map(str, vertices))
        if self.forbidden_subgraph is not None:
            data["forbidden_subgraph"] = obstacle_for_json(self.forbidden_subgraph)
            data["distance"] = data["lower_bound"] = None  # JSON has no infinity
        if self.original_arcs is not None:
            data["original_arcs"] = [[[str(u), str(v)] for u, v in arcs] for arcs in self.original_arcs]
        if self.contracted is not None:
            data["contracted"] = {str(name): list(map(str, members)) for name, members in self.contracted.items()}
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Result:
        """Open a result that this or an earlier release stored."""
        if data.get("format_version") != FORMAT_VERSION:
            raise InputError(f"this release reads results of format {FORMAT_VERSION}, not {data.get('format_version')}")
        values = {f.name: data[f.name] for f in dataclasses.fields(cls) if f.name in data}
        try:
            for kind in _LISTS:
                if kind == "deleted" or data.get(f"{kind}_arcs") is not None:
                    values[f"{kind}_arcs"] = [(u, v) for u, v in data[f"{kind}_arcs"]]
            if data.get("original_arcs") is not None:
                values["original_arcs"] = [[(u, v) for u, v in arcs] for arcs in data["original_arcs"]]
            if data["status"] == "infeasible":
                values["distance"] = values["lower_bound"] = math.inf
            return cls(**values)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"this is not a complete result: {error}") from None


def optimal_digits(result: Result) -> int:
    """The largest N with a gap under 10^-N, for a weighted result that is nearly optimal. 0 for any other result."""
    if not result.weighted or result.status != "feasible":
        return 0
    digits = math.floor(-math.log10(result.gap + 2 * sys.float_info.epsilon))  # the bounds' floats are rounded too
    return digits if digits >= _FEWEST_DIGITS else 0


def _standing(result: Result) -> str:
    if result.certified:
        return "certified optimal: the checker accepted a proof"
    words = "optimal by a solver's bound"
    if digits := optimal_digits(result):
        words = f"optimal to {digits} digits: the lower bound is {result.lower_bound:,}"
    elif result.status != "optimal":
        words = f"a verified solution, not proved optimal: the lower bound is {result.lower_bound:,}"
        words += f" (gap {share(result.gap)})"
    if result.certified_lower_bound is None:
        return words + ("; that bound is unconfirmed, as no proof was checked" if result.unconfirmed else "")
    if result.unconfirmed:
        return f"{words}; that bound is unconfirmed: the checker confirmed only {result.certified_lower_bound:,}"
    return f"{words}; the checker confirmed that bound"


def infeasible_headline(deletes: str) -> str:
    return f"infeasible: the {deletes} that must stay are no funnel"


def headline(result: Result) -> str:
    if result.status == "infeasible":
        return infeasible_headline("arcs" if result.deleted_vertices is None else "vertices")
    return f"{'weighted ' if result.weighted else ''}distance {result.distance}, {_standing(result)}"
