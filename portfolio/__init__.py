"""How far is a DAG from being a funnel? The names in `__all__` are the whole public interface."""

import importlib
from typing import TYPE_CHECKING

from portfolio.errors import (
    CertificateError,
    ContradictionError,
    CycleError,
    FunnelError,
    InputError,
    NotAFunnelError,
    OutputError,
    SolverError,
)
from portfolio.version import __version__ as __version__

if TYPE_CHECKING:
    from portfolio.api import (
        bench,
        crosscheck,
        draw,
        explain,
        export,
        funnel_number,
        fuzz,
        generate,
        is_funnel,
        link,
        paths,
        recommend,
        solve,
        verify,
    )
    from portfolio.inputs.read import read_graph, read_graphs
    from portfolio.linkage.named import Linkage
    from portfolio.proof.certificate import Verdict
    from portfolio.result import Result
    from portfolio.run.crosschecking import CrossCheck
    from portfolio.run.explanation import Explanation
    from portfolio.solvers.registry import register_solver
    from portfolio.solvers.task import Task

__all__ = [
    "CertificateError",
    "ContradictionError",
    "CrossCheck",
    "CycleError",
    "Explanation",
    "FunnelError",
    "InputError",
    "Linkage",
    "NotAFunnelError",
    "OutputError",
    "Result",
    "SolverError",
    "Task",
    "Verdict",
    "bench",
    "crosscheck",
    "draw",
    "explain",
    "export",
    "funnel_number",
    "fuzz",
    "generate",
    "is_funnel",
    "link",
    "paths",
    "read_graph",
    "read_graphs",
    "recommend",
    "register_solver",
    "solve",
    "verify",
]

# Loaded on first use, so that workers and small commands start quickly.
_HOMES = {
    "CrossCheck": "run.crosschecking",
    "Explanation": "run.explanation",
    "Linkage": "linkage.named",
    "Result": "result",
    "Task": "solvers.task",
    "Verdict": "proof.certificate",
    "read_graph": "inputs.read",
    "read_graphs": "inputs.read",
    "register_solver": "solvers.registry",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'portfolio' has no attribute {name!r}")
        return getattr(importlib.import_module(f"portfolio.{_HOMES.get(name, 'api')}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
