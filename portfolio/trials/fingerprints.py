"""A digest of the code behind an entrant, by which a benchmark tells that it has changed."""

from __future__ import annotations

import ast
import contextlib
import functools
import hashlib
import importlib.machinery
import importlib.util
import shlex
import sys
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

from portfolio.solvers.plug_ins import load
from portfolio.solvers.registry import Solver, registered_solvers
from portfolio.trials.entrants import Entrant
from portfolio.trials.programs import Program
from portfolio.trials.supervisor import find_executable

_CODE_SUFFIXES = (".py", ".so")


def code_files(entrant: Entrant) -> Iterable[Path]:
    """The files of a program or a plug-in. A built-in solver has none."""
    if entrant.program is not None:
        return _program_files(entrant.program)
    solver = entrant.request.given
    return _plug_in_files(solver) if solver is not None and solver.is_plug_in else ()


def fingerprint(entrant: Entrant) -> str:
    if entrant.program is not None:
        return _digest(code_files(entrant), entrant.program.command)
    request = entrant.request
    settings = (request.solver, request.reduces, request.certify, sorted(request.options.items()))
    if request.given is not None and request.given.is_plug_in:
        return _digest(code_files(entrant), settings, request.given.function, request.given.versions())
    solvers = [solver for solver in registered_solvers() if solver.name == request.solver or request.is_race]
    return _digest((), settings, _own_code(), [solver.versions() for solver in solvers if solver.packages])


def _digest(files: Iterable[Path], *facts: object) -> str:
    """A short hash of `facts` and of the files' content. The files' paths do not enter it."""
    digest = hashlib.sha256(repr(facts).encode())
    for path in files:
        with contextlib.suppress(OSError), open(path, "rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:16]


@functools.cache
def _own_code() -> str:
    return _digest([*_module_files("portfolio"), *_module_files("models", [str(Path(__file__).parents[2])])])


def _program_files(program: Program) -> Iterator[Path]:
    """Yield the program's executable, and each file or Python module that its command names, even inside `sh -c`."""
    words = list(program.words)
    for word in program.words:
        if program.placeholder in word and " " in word:
            with contextlib.suppress(ValueError):
                words += ["", *shlex.split(word)]
    for before, word in pairwise(["", *words]):
        if before == "-m":
            yield from _module_and_imports(word, [".", *sys.path])
        elif not before.endswith(">"):
            path = (None if before else find_executable(word)) or word.rpartition("=")[2]
            yield from _with_imports(Path(path))


def _plug_in_files(solver: Solver) -> Iterator[Path]:
    if isinstance(solver.function, str):
        place = solver.function.rpartition(":")[0]
    else:
        function = load(solver.function)
        place = getattr(function, "func", function).__module__  # `func` is what a partial wraps
    if place.endswith(".py"):
        yield from _with_imports(Path(place))
    elif place == "__main__":  # the pickle has the function's own code, and the rest of the script does not matter
        yield from _with_imports(Path(getattr(sys.modules[place], "__file__", "")))[1:]
    else:
        yield from _module_and_imports(place)


def _module_and_imports(name: str, folders: list[str] | None = None) -> list[Path]:
    files = _module_files(name.partition(".")[0], folders)
    return _with_imports(files[0]) if len(files) == 1 else files


def _module_files(name: str, folders: list[str] | None = None) -> list[Path]:
    """The file of a top-level module, or all code of a package. Nothing is imported."""
    try:
        spec = importlib.machinery.PathFinder.find_spec(name, folders) if folders else importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return []
    if spec is None or spec.origin is None:
        return []
    if spec.submodule_search_locations is None:
        return [Path(spec.origin)]
    return sorted(path for path in Path(spec.origin).parent.rglob("*") if path.suffix in _CODE_SUFFIXES)


def _with_imports(path: Path) -> list[Path]:
    """A file, and if it is Python, the modules beside it that it imports, directly or not."""
    found: list[Path] = []
    with contextlib.suppress(OSError, ValueError):
        found += [path] * path.is_file()
    for file in found:
        if file.suffix == ".py" and file.parent == path.parent:
            imported = (own for name in _imported_names(file) for own in _module_files(name, [str(path.parent)]))
            found += [own for own in imported if own not in found]
    return found


def _imported_names(path: Path) -> list[str]:
    try:
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
    except (OSError, SyntaxError, ValueError):
        return []
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    return sorted({name.partition(".")[0] for name in names} - {"portfolio"})
