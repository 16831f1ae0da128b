"""Finds a solver's function, and makes one that the user wrote fit to be sent to a worker."""

import importlib
import os
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

from portfolio.errors import InputError

# "module:function", "file.py:function", the function itself, or the function pickled.
Function = str | bytes | Callable[..., Any]


def load(function: Function) -> Callable[..., Any]:
    loaded: Callable[..., Any]
    if isinstance(function, bytes):
        import pickle

        loaded = pickle.loads(function)
    elif isinstance(function, str):
        place, _, name = function.rpartition(":")
        loaded = getattr(_run_file(place) if place.endswith(".py") else importlib.import_module(place), name)
    else:
        loaded = function
    return loaded


def file_of(function: Function) -> str | None:
    """The path of the source file for "file.py:function" or "module:function". None if not found, or not a string."""
    if not isinstance(function, str):
        return None
    if (place := function.rpartition(":")[0]).endswith(".py"):
        return place
    from importlib.util import find_spec

    try:
        return getattr(find_spec(place), "origin", None)
    except Exception:  # it will crash in its worker too, which shows why
        return None


def _run_file(path: str) -> ModuleType:
    """Run a Python file as a module, unless this source has run already. Like a script, it can import its neighbors.

    It is compiled from source, since cached bytecode can miss a quick edit.
    """
    name = f"_plug_in_{os.path.basename(path).removesuffix('.py')}"
    with open(path, "rb") as file:
        source = file.read()
    if name not in sys.modules or getattr(sys.modules[name], "_source", None) != source:
        if (folder := os.path.dirname(os.path.abspath(path))) not in sys.path:
            sys.path.append(folder)
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = path
        exec(compile(source, path, "exec"), vars(module))
        vars(module)["_source"] = source
    return sys.modules[name]


def portable(function: Function) -> str | bytes:
    """The function in a form that another process can `load`. One from a script is pickled with what it refers to."""
    if isinstance(function, str | bytes):
        return function
    import cloudpickle

    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:  # whatever an object that it refers to may raise
        name = getattr(function, "__name__", function)
        raise InputError(f"the function {name!r} cannot be sent to a worker process: {error}") from None
