"""The array-backed DAG, its labelings, and funnel recognition."""

from importlib.util import find_spec

from portfolio.staleness import warn_if_stale

if (_spec := find_spec("portfolio.graph.compiled")) is None or str(_spec.origin).endswith(".py"):
    raise ImportError(
        "this is the uncompiled source of funnel-portfolio; "
        "run Python from another folder, or build it in place with `pip install -e .`"
    )
warn_if_stale()
