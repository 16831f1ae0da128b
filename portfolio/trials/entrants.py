"""The solvers and programs that take part in a cross-check, in fuzzing or in a benchmark."""

from __future__ import annotations

import dataclasses
import shlex
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from portfolio.errors import InputError
from portfolio.run.request import Request, refuse_unknown_options
from portfolio.solvers.plug_ins import portable
from portfolio.solvers.registry import RACE, all_solvers, find_solver, plug_in, require_fit
from portfolio.trials.programs import Program

PEER = "peer:"  # starts the name of a program that prints only a number
REFERENCE = "reference"  # our certified run, which is no entrant
WITHOUT_PLUG_INS = {"share.other": "0"}  # a race must not gain or lose by a solver that it is compared with

NameOrFunction = str | Callable[..., Any]
Named = Mapping[str, str] | Iterable[tuple[str, str]]

_FLAGS: dict[str, dict[str, Any]] = {
    "--reduce": {"reduce": True},
    "--no-reduce": {"reduce": False},
    "--certify": {"certify": True},
    "--no-certify": {"certify": False},
}


class Entrant(NamedTuple):
    name: str
    request: Request  # of a program: only the limits, the seed, and whether to reduce
    program: Program | None = None

    @property
    def is_outside(self) -> bool:
        """Whether it runs code that is not ours: a program or a plug-in."""
        return self.program is not None or self.request.runs_plug_in

    def inputs(self) -> list[object]:
        """The paths that may hold the entrant's code, so that no output overwrites them."""
        return self.request.inputs() if self.program is None else list(self.program.named_files())

    def under(self, **changes: Any) -> Entrant:
        return self._replace(request=dataclasses.replace(self.request, **changes))


def plan_entrants(
    request: Request,
    traits: frozenset[str],
    solvers: Iterable[NameOrFunction] | None = None,
    programs: Named | None = None,
    peers: Named | None = None,
    configurations: Named | None = None,
) -> list[Entrant]:
    """Return an entrant for each of the `solvers`, `configurations`, `programs` and `peers`.

    The last three pair names with texts. A configuration's text is a solver with options, such as "dual --reduce". The
    text of a program or peer is its command; a peer prints only the optimum.

    Without `solvers` or `configurations`, the race and all installed exact solvers with the `traits` enter. Raises
    InputError for an unusable entrant, name or option.
    """
    if solvers is None and not configurations:
        known = (solver.as_declared() for solver in all_solvers() if solver.is_installed())
        solvers = [*(solver.name for solver in known if solver.exact and solver.can_take(traits)), RACE]
    entrants = [_solver(solver, request, traits) for solver in dict.fromkeys(solvers or ())]
    entrants += (_configuration(name, text, request, traits) for name, text in _pairs(configurations))
    refuse_unknown_options(request.options, (entrant.request for entrant in entrants))
    for entrant in entrants:
        refuse_unknown_options(entrant.request.options.keys() - request.options.keys(), [entrant.request])
    plain = dataclasses.replace(request, reduce=bool(request.reduce), certify=False, options={})
    entrants += (Entrant(name, plain, Program.parse(name, command)) for name, command in _pairs(programs))
    entrants += (Entrant(PEER + name, plain, Program.parse(name, text, is_peer=True)) for name, text in _pairs(peers))
    if not entrants:
        raise InputError("there is no solver or program to run")
    taken = {RACE, REFERENCE, *(solver.name for solver in all_solvers())}
    for name, _ in [*_pairs(programs), *_pairs(configurations)]:
        if name in taken or name.startswith(PEER) or not name:
            raise InputError(f"the name {name!r} is taken; choose another")
    for name, count in Counter(entrant.name for entrant in entrants).items():
        if count > 1:
            raise InputError(f"the name {name!r} is given twice; choose another for one of them")
    return entrants


def _pairs(named: Named | None) -> list[tuple[str, str]]:
    if isinstance(named, str):
        raise InputError(f"expected a dict with names as keys, not {named!r}")
    return list(named.items() if isinstance(named, Mapping) else named or ())


def _solver(given: NameOrFunction, request: Request, traits: frozenset[str]) -> Entrant:
    if given == RACE:
        return Entrant(RACE, request)
    solver = plug_in(getattr(given, "__name__", "function"), given) if callable(given) else find_solver(given)
    require_fit(solver, traits)
    solver = solver.as_declared()._replace(function=portable(solver.function))
    return Entrant(solver.name, dataclasses.replace(request, solver=solver.name, given=solver))


def _configuration(name: str, text: str, request: Request, traits: frozenset[str]) -> Entrant:
    """The entrant that `text` describes: a solver's name, and then any flags and settings."""
    try:
        solver, *words = shlex.split(text)
    except ValueError:
        raise InputError(f"the configuration {name!r} must be a solver and its settings, not {text!r}") from None
    entrant = _solver(solver, request, traits)._replace(name=name)
    for word in words:
        setting, equals, value = word.partition("=")
        if word in _FLAGS:
            entrant = entrant.under(**_FLAGS[word])
        elif equals and not word.startswith("-"):
            entrant = entrant.under(options={**entrant.request.options, setting: value})
        else:
            raise InputError(f"the configuration {name!r} takes SETTING=VALUE, {', '.join(_FLAGS)}, but not {word!r}")
    return entrant
