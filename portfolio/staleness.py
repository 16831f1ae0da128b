"""Warns, in a checkout, of compiled modules that are older than their source. An installed package has no such risk."""

import os
import warnings
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES

_PACKAGE = os.path.dirname(__file__)


def _is_compiled(path: str) -> bool:
    with open(path, "rb") as file:
        text = file.read()
    return not path.endswith(".py") or b"\nimport cython" in text or b"\nfrom cython" in text


def changed_sources(package: str) -> Iterator[str]:
    """The headers and Cython pieces that changed after the compiled module of their folder was built."""
    built: dict[str, float] = {}
    for folder, subfolders, names in os.walk(package):
        subfolders[:] = [name for name in subfolders if name != "__pycache__"]
        if (module := f"compiled{EXTENSION_SUFFIXES[0]}") in names:
            built[folder] = os.path.getmtime(os.path.join(folder, module))
        elif os.path.dirname(folder) in built:
            built[folder] = built[os.path.dirname(folder)]
        for path in (os.path.join(folder, name) for name in names if name.endswith((".py", ".h", ".pxd"))):
            if folder in built and os.path.getmtime(path) > built[folder] and _is_compiled(path):
                yield path


def warn_if_stale() -> None:
    if os.path.exists(os.path.join(_PACKAGE, "..", "setup.py")) and (path := next(changed_sources(_PACKAGE), None)):
        warnings.warn(f"{path} is newer than its compiled module; run `pip install -e .` again", stacklevel=2)
