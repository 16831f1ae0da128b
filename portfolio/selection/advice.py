"""A selector's ranking for one graph, with its reasons in words."""

from typing import Any

from portfolio.selection.features import WIDEST, Features
from portfolio.selection.selector import Advice, Selector
from portfolio.text import counted


def _summary(features: Features, selector: Selector) -> str:
    width = f"above {WIDEST}" if features.width > WIDEST else features.width
    examples = selector.examples_for(features)
    beyond = features.free_vertices > 2 * max(example.features.free_vertices for example in examples)
    return (
        f"The largest part that reduction leaves has {counted(features.free_vertices, 'vertex')} "
        f"of mean degree {features.mean_degree:.1f}, elimination width {width}, "
        f"and quick bounds {features.bound_gap:,} apart ({features.relative_gap:.0%}). "
        f"The ranking rests on {counted(len(examples), 'training graph')}, and leaves the order of their mean times "
        "only on good evidence."
    ) + " This graph is much larger than any of them, so expect longer times." * beyond


def _reason(advice: Advice, features: Features, time_limit: float) -> str:
    if advice.solver == "dp" and features.suits_dp:
        return f"at width {features.width}, dynamic programming is sure to be quick"
    if advice.solver == "dp" and features.exceeds_dp(time_limit):
        return f"at this width, its tables are too large for {time_limit:g} s"
    chance = advice.forecast.chance(time_limit)
    typically = f", typically in {advice.forecast.seconds(time_limit):.2f} s" * (chance > 1 / 2)
    return f"finishes about {chance:.0%} of such graphs within {time_limit:g} s{typically}"


def recommendation(selector: Selector, features: Features | None, unfit: list[str]) -> dict[str, Any]:
    """The ranking with its reasons, as `funnel recommend --json` prints it. The `unfit` solvers are left out."""
    if features is None:
        summary = "Reduction settles this graph, so `funnel solve` needs no solver."
        reasons = dict.fromkeys(
            sorted(selector.solvers, key=lambda name: name != "dp"), "with --reduce, nothing is left to do"
        )
    else:
        summary = _summary(features, selector)
        reasons = {advice.solver: _reason(advice, features, selector.time_limit) for advice in selector.rank(features)}
    ranking = [{"solver": solver, "reason": reason} for solver, reason in reasons.items() if solver not in unfit]
    facts = {"settled_by_reduction": features is None, "summary": summary, "ranking": ranking}
    return {"format_version": 1, **facts, "features": features and features._asdict()}
