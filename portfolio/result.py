"""What a run returns, and its JSON form."""

from __future__ import annotations

import dataclasses
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from portfolio.errors import InputError

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """A deletion set, verified against the input, and how good it is known to be. docs/api.md lists the fields."""

    status: Literal["optimal", "feasible"]
    distance: int
    lower_bound: int
    certified: bool = False
    certified_lower_bound: int | None = None
    vertices: int
    arcs: int
    seconds: float
    solver: str
    solution_by: list[str]
    bound_by: list[str]
    stopped_by: Literal["time-limit", "interrupt"] | None = None
    failures: list[dict[str, str]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    statistics: dict[str, dict[str, int]] = field(default_factory=dict)
    deleted_arcs: list[tuple[Hashable, Hashable]]
    original_arcs: list[list[tuple[Hashable, Hashable]]] | None = None
    contracted: dict[Hashable, list[Hashable]] | None = None

    @property
    def gap(self) -> float:
        """(distance - lower_bound) / distance; 0 when optimal."""
        return (self.distance - self.lower_bound) / max(1, self.distance)

    @property
    def unconfirmed(self) -> bool:
        """Whether `lower_bound` is a solver's word, above what the checker confirmed."""
        return self.lower_bound > (self.certified_lower_bound or 0)

    def __repr__(self) -> str:
        doubt = " (unconfirmed)" * self.unconfirmed
        return f"<Result {self.status}: distance {self.distance}, lower bound {self.lower_bound}{doubt}>"

    def to_dict(self) -> dict[str, Any]:
        """The JSON object that `funnel solve --json` prints. Vertices become strings."""
        data = {"format_version": FORMAT_VERSION} | {f.name: getattr(self, f.name) for f in dataclasses.fields(self)}
        data["unconfirmed"] = self.unconfirmed
        data["deleted_arcs"] = [[str(u), str(v)] for u, v in self.deleted_arcs]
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
            values["deleted_arcs"] = [(u, v) for u, v in data["deleted_arcs"]]
            if data.get("original_arcs") is not None:
                values["original_arcs"] = [[(u, v) for u, v in arcs] for arcs in data["original_arcs"]]
            return cls(**values)
        except (KeyError, TypeError, ValueError) as error:
            raise InputError(f"this is not a complete result: {error}") from None
