"""The solvers by name. Each is listed by the import path of its function, so that listing one loads nothing."""

import importlib
from collections.abc import Callable
from typing import NamedTuple

from portfolio.errors import InputError
from portfolio.solvers.task import Task

ENTRY_POINT_GROUP = "funnel_portfolio.solvers"


class Solver(NamedTuple):
    name: str
    function: str  # "module:function"
    summary: str = ""
    exact: bool = True  # given time, its bounds meet, unless it declines the graph
    packages: tuple[str, ...] = ()  # distributions that it needs
    share: float = 1.0  # of the race's time, relative to the others; 0 stays out of it
    proves: bool = False  # it can write its bounds into a certificate
    takes_batches: bool = False  # many small components in one task do not multiply its work

    def load(self) -> Callable[[Task], None]:
        module, _, function = self.function.partition(":")
        loaded: Callable[[Task], None] = getattr(importlib.import_module(module), function)
        return loaded

    def versions(self) -> dict[str, str | None]:
        """The installed version of each package that it needs; None for a missing one."""
        return {package: installed_version(package) for package in self.packages}


def installed_version(package: str) -> str | None:
    from importlib import metadata

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


_solvers = {
    solver.name: solver
    for solver in (
        Solver("approx", "portfolio.solvers.approx:solve", "linear-time 2-approximation", exact=False, share=0),
        Solver(
            "local-search",
            "portfolio.solvers.local_search:solve",
            "annealed flips and exactly solved regions",
            exact=False,
            share=2,
            takes_batches=True,
        ),
        Solver(
            "dp",
            "portfolio.solvers.dp:solve",
            "dynamic programming, for low width",
            share=2,
            proves=True,
            takes_batches=True,
        ),
        Solver(
            "dual",
            "portfolio.solvers.dual:solve",
            "branch and bound on a Lagrangian bound",
            share=8,
            proves=True,
            takes_batches=True,
        ),
        Solver("search-tree", "portfolio.solvers.search_tree:solve", "O(3^d (n + m)) search over labels", share=0.5),
        Solver("subgraph", "portfolio.solvers.subgraph:solve", "O(5^d) search over forbidden subgraphs", share=0),
        Solver(
            "ilp",
            "portfolio.models.ilp:solve",
            "integer program through PuLP",
            packages=("pulp", "highspy"),
            takes_batches=True,
        ),
        Solver(
            "cpsat",
            "portfolio.models.cpsat:solve",
            "OR-Tools CP-SAT",
            packages=("ortools",),
            share=2,
            takes_batches=True,
        ),
        Solver(
            "maxsat",
            "portfolio.models.maxsat:solve",
            "MaxSAT by PySAT's RC2",
            packages=("python-sat",),
            share=2,
            takes_batches=True,
        ),
    )
}


def register_solver(name: str, function: str, *, summary: str = "", exact: bool = True) -> None:
    """Add a solver to this process's registry.

    `function` is "module:function". The function takes a `Task` and runs in a worker process, so it must be
    importable there. A package can instead declare an entry point in the group "funnel_portfolio.solvers".
    """
    if name in _solvers or name == "race":
        raise InputError(f"there is a solver named {name!r} already")
    if ":" not in function:
        raise InputError(f"expected 'module:function', not {function!r}")
    _solvers[name] = Solver(name, function, summary, exact)


def all_solvers() -> list[Solver]:
    """The built-in solvers, the registered ones, and those that installed packages declare."""
    from importlib import metadata

    found = dict(_solvers)
    for entry in metadata.entry_points(group=ENTRY_POINT_GROUP):
        packages = (entry.dist.name,) if entry.dist else ()
        found.setdefault(entry.name, Solver(entry.name, f"{entry.module}:{entry.attr}", "plug-in", packages=packages))
    return list(found.values())


def find_solver(name: str) -> Solver:
    if name in _solvers:
        return _solvers[name]
    known = {solver.name: solver for solver in all_solvers()}
    if name not in known:
        raise InputError(f"there is no solver named {name!r}; choose from {', '.join(known)}")
    return known[name]
