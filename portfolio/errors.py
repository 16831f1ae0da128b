"""The exceptions that callers can catch."""

from collections.abc import Hashable, Sequence
from typing import Any


class FunnelError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(FunnelError, ValueError):
    """A graph, file or option cannot be used. The message names the cause and the place."""


class CycleError(InputError):
    """The graph is not acyclic. `cycle` lists the vertices of one cycle in order."""

    def __init__(self, message: str, cycle: Sequence[Hashable] = ()) -> None:
        super().__init__(message)
        self.cycle = list(cycle)


class NotAFunnelError(InputError):
    """A funnel is needed, and the graph is none or cannot become one. The message shows why."""


class ContradictionError(FunnelError):
    """A solver's claim is provably wrong. `solver` names it."""

    def __init__(self, message: str, solver: str = "") -> None:
        super().__init__(message)
        self.solver = solver


class SolverError(FunnelError):
    """The named solver crashed, ran out of memory or sent something that is no solution, and so gave no answer."""

    solver = ""
    result: Any = None  # the Result at that moment: its `failures`, and a solution that may not be this solver's


class CertificateError(FunnelError):
    """The checker did not accept a certificate. The message names the first step that fails."""


class CheckRefusedError(CertificateError):
    """The certificate is too large to check within the limits on work and memory, so it may be right or wrong."""


class OutputError(FunnelError, OSError):
    """A file could not be written. An existing file of that name is as it was."""

    result: object = None  # from `solve`: the Result that it would have returned


class ProofTooLongError(OutputError):
    """A proof for VeriPB would pass the size that is allowed."""
