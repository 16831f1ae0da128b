"""The families that users can generate by name."""

from collections.abc import Callable
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.generators import graphs
from portfolio.graph.dag import Dag


class Kind(NamedTuple):
    make: Callable[..., Dag]
    summary: str
    parameters: dict[str, tuple[float, str]]  # default and meaning


KINDS = {
    "planted": Kind(
        graphs.planted,
        "a random funnel plus random arcs, as in the paper",
        {"n": (250, "vertices"), "p": (0.5, "density of Fork-to-Merge arcs"), "s": (125, "extra arcs")},
    ),
    "sat": Kind(
        graphs.three_sat,
        "the paper's reduction from a random 3-SAT formula",
        {"variables": (20, "variables"), "clauses": (80, "clauses")},
    ),
    "random": Kind(graphs.random_dag, "uniformly random arcs", {"n": (100, "vertices"), "m": (400, "arcs")}),
    "layered": Kind(
        graphs.layered,
        "random arcs from each layer to the next",
        {"layers": (20, "layers"), "width": (50, "vertices per layer"), "degree": (3, "arcs from each vertex")},
    ),
    "banded": Kind(
        graphs.banded,
        "random arcs to the next few vertices",
        {"n": (1000, "vertices"), "degree": (3, "arcs from each vertex"), "band": (8, "how far an arc may reach")},
    ),
}


def make(family: str, seed: int, **parameters: float) -> Dag:
    if family not in KINDS:
        raise InputError(f"there is no family named {family!r}; choose from {', '.join(KINDS)}")
    defaults = {name: default for name, (default, _) in KINDS[family].parameters.items()}
    for name, value in parameters.items():
        if name not in defaults or not isinstance(value, int | type(defaults[name])):
            raise InputError(
                f"{family} takes {', '.join(f'{key}={usual}' for key, usual in defaults.items())}, not {name}={value!r}"
            )
    return KINDS[family].make(**(defaults | parameters), seed=seed)
