"""The solvers by name, each with what it can do. Nothing else in the package treats a solver specially.

Functions are listed by their import path, so that listing a solver loads nothing.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.problems.registry import TRAITS
from portfolio.solvers.plug_ins import Function, load

RACE = "race"  # stands where a solver's name could
ENTRY_POINT_GROUP = "funnel_portfolio.solvers"


class Solver(NamedTuple):
    name: str
    function: Function
    summary: str = ""
    exact: bool = True  # given time, its bounds meet, unless it declines the graph
    packages: tuple[str, ...] = ()  # distributions that it needs
    takes: frozenset[str] = frozenset(TRAITS)  # beyond counting the arcs of a DAG
    is_optional: bool = False  # its packages come only with the extra `all`
    races: bool = True  # with the share of the time that the settings give it
    proves: bool = False  # it can write its bounds into a certificate
    scales: bool = False  # it narrows the gap on graphs of any size, long before it finishes
    takes_batches: bool = False  # many small components in one task do not multiply its work
    quick: str = ""  # a function like `function` that costs less than starting a worker, and so runs before the race
    late_imports: tuple[str, ...] = ()  # modules that it imports only once it needs them
    is_plug_in: bool = False
    source_file: str = ""  # of a function that is sent pickled, which loses it

    def as_declared(self) -> "Solver":
        """This solver, with a plug-in's `takes` (its traits) and `exact` read from its function, which is imported."""
        if not self.is_plug_in:
            return self
        try:
            function = load(self.function)
        except (Exception, SystemExit):  # it will crash in its worker too, which shows why
            return self._replace(takes=frozenset(TRAITS))
        takes = self.takes | _traits(getattr(function, "takes", ()))
        return self._replace(takes=takes, exact=self.exact and getattr(function, "exact", True))

    def can_take(self, traits: frozenset[str]) -> bool:
        return traits <= self.takes or traits <= self.as_declared().takes

    def is_installed(self) -> bool:
        return not self.is_optional or all(self.versions().values())

    def install_command(self) -> str:
        return f"pip install {' '.join(self.packages)}"

    def versions(self) -> dict[str, str | None]:
        """The installed version of each package that it needs; None for a missing one."""
        return {package: installed_version(package) for package in self.packages}


def _traits(names: Iterable[str]) -> frozenset[str]:
    traits = frozenset([names] if isinstance(names, str) else names)
    if unknown := traits - TRAITS.keys():
        raise InputError(f"a solver can take {', '.join(map(repr, TRAITS))}, but not {min(unknown)!r}")
    return traits


def installed_version(package: str) -> str | None:
    from importlib import metadata

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


_OPTIONAL: dict[str, Any] = {"is_optional": True, "races": False, "takes_batches": True}
_solvers = {
    solver.name: solver
    for solver in (
        Solver(
            "approx",
            "portfolio.solvers.approx:solve",
            "linear time; within a factor of 2 when counting a DAG's arcs",
            exact=False,
            races=False,
            proves=True,
            quick="portfolio.solvers.approx:solve",
        ),
        Solver(
            "local-search",
            "portfolio.solvers.local_search:solve",
            "simulated annealing, with exact recombination",
            exact=False,
            quick="portfolio.solvers.local_search:polish",
            scales=True,
            takes_batches=True,
        ),
        Solver(
            "dp",
            "portfolio.solvers.dp:solve",
            "dynamic programming, for low width",
            proves=True,
            quick="portfolio.solvers.dp:solve_if_quick",
            takes_batches=True,
        ),
        Solver(
            "dual",
            "portfolio.solvers.dual:solve",
            "a Lagrangian bound, and search where it falls short",
            late_imports=("portfolio.solvers.dual.sat_rounding",),
            scales=True,
            proves=True,
            takes_batches=True,
        ),
        Solver(
            "search-tree",
            "portfolio.solvers.compiled:solve_by_labels",
            "O(3^d (n + m)) search over labels",
            takes=frozenset(),
        ),
        Solver(
            "subgraph",
            "portfolio.solvers.compiled:solve_by_subgraphs",
            "O(5^d) search over forbidden subgraphs; O(6^d) for vertices",
            races=False,
        ),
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
            takes_batches=True,
        ),
        Solver(
            "maxsat",
            "portfolio.models.maxsat:solve",
            "MaxSAT by PySAT's RC2",
            packages=("python-sat",),
            takes_batches=True,
        ),
        Solver(
            "toulbar2",
            "portfolio.models.toulbar2:solve",
            "cost tables on toulbar2",
            packages=("pytoulbar2",),
            **_OPTIONAL,
        ),
        Solver("scip", "portfolio.models.scip:solve", "integer program on SCIP", packages=("pyscipopt",), **_OPTIONAL),
    )
}


def plug_in(name: str, function: Function, **facts: Any) -> Solver:
    source_file = getattr(getattr(function, "__code__", None), "co_filename", "")
    return Solver(name, function, takes=frozenset(), is_plug_in=True, source_file=source_file)._replace(**facts)


def register_solver(
    name: str, function: str | Callable[..., Any], *, summary: str = "", exact: bool = True, takes: Iterable[str] = ()
) -> None:
    """Add a solver to this process's registry, so that it can be named and joins the race.

    Args:
        name: What to call it. A function may replace an earlier function of that name, as a notebook's cell does.
        function: It takes a `Task`, and runs in a worker process. The function itself, or "module:function".
        summary: One line on its method.
        exact: False for a heuristic, whose bounds need not meet.
        takes: What it can do beyond counting the arcs of a DAG: any of "weights", "cycles" and "vertices".

    >>> portfolio.register_solver("all", lambda task: task.report_deletion(range(task.dag.arc_count)), exact=False)
    >>> portfolio.solve("instances/pipeline.dot", solver="all").status
    'feasible'
    """
    if name == RACE or (name in _solvers and not (callable(function) and callable(_solvers[name].function))):
        raise InputError(f"there is a solver named {name!r} already")
    if not callable(function) and ":" not in str(function):
        raise InputError(f"expected a function or 'module:function', not {function!r}")
    _solvers[name] = plug_in(name, function, summary=summary, exact=exact, takes=_traits(takes))


def is_built_in(name: str) -> bool:
    return name == RACE or (name in _solvers and not _solvers[name].is_plug_in)


def registered_solvers() -> list[Solver]:
    """The built-in and the registered solvers, without those of installed packages, which take time to find."""
    return list(_solvers.values())


def all_solvers() -> list[Solver]:
    """The built-in solvers, the registered ones, and those that installed packages declare."""
    from importlib import metadata

    found = dict(_solvers)
    for entry in metadata.entry_points(group=ENTRY_POINT_GROUP):
        packages = (entry.dist.name,) if entry.dist else ()
        function = f"{entry.module}:{entry.attr}"
        found.setdefault(entry.name, plug_in(entry.name, function, summary="plug-in", packages=packages))
    return list(found.values())


def find_solver(name: str) -> Solver:
    """The solver of this name, or a plug-in for "module:function" or "file.py:function"."""
    if name in _solvers:
        return _solvers[name]
    known = {solver.name: solver for solver in all_solvers()}
    if name in known:
        return known[name]
    if ":" in name:
        return plug_in(name, name)
    raise InputError(f"there is no solver named {name!r}; choose from {', '.join(known)}, or give FILE.py:FUNCTION")


def require_fit(solver: Solver, traits: frozenset[str]) -> None:
    if not solver.is_installed():
        raise InputError(f"solver {solver.name!r} is not installed; run `{solver.install_command()}`")
    if not solver.can_take(traits):
        lacking = min(traits - solver.as_declared().takes)
        able = ", ".join(other.name for other in _solvers.values() if traits <= other.takes)
        advice = f", or give its function the attribute takes = {sorted(traits)}" if solver.is_plug_in else ""
        raise InputError(f"solver {solver.name!r} cannot {TRAITS[lacking]}; choose from {able}{advice}")
