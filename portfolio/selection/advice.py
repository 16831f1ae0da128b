"""A selector's ranking for one graph, with its reasons in words."""

from statistics import fmean
from typing import Any

from portfolio.selection.features import WIDEST, Features, terms
from portfolio.selection.selector import Advice, Selector, solver_of
from portfolio.text import counted

_LEAST_EFFECT = 0.1  # on the logarithm of the ratio of two times
_MOST_NAMED = 2


def _summary(features: Features, selector: Selector) -> str:
    width = f"above {WIDEST}" if features.width > WIDEST else features.width
    examples = selector.examples_for(features)
    beyond = features.free_vertices > 2 * max(example.features.free_vertices for example in examples)
    subject = "The whole graph" if selector.measures_whole else "The largest part that reduction leaves"
    return (
        f"{subject} has {counted(features.free_vertices, 'inner vertex' if selector.measures_whole else 'vertex')} "
        f"of mean degree {features.mean_degree:.1f}, elimination width {width}, "
        f"and quick bounds {features.bound_gap:,} apart ({features.relative_gap:.0%}). "
        f"The ranking rests on {counted(len(examples), 'training graph')}, and leaves the order of their mean times "
        "only on good evidence."
    ) + (" This graph is much larger than any of them, so expect longer times." if beyond else "")


def _reason(advice: Advice, features: Features, time_limit: float) -> str:
    if advice.is_by_work and features.suits_dp:
        return f"at width {features.width}, dynamic programming is sure to be quick"
    if advice.is_by_work:
        return f"at this width, its tables are too large for {time_limit:g} s"
    chance = advice.forecast.chance(time_limit)
    typically = f", typically in {advice.forecast.seconds(time_limit):.2g} s" if chance > 1 / 2 else ""
    return f"finishes about {chance:.0%} of such graphs within {time_limit:g} s{typically}"


def _decided_by(ranking: list[Advice], features: Features, selector: Selector) -> str:
    """A sentence on why the top solver is ranked first, which names the features that favor it over its best rival."""
    first, others = ranking[0], {advice.solver: advice for advice in ranking[1:]}
    if not others:
        return f"No feature decided: only {first.solver} takes this problem."
    if first.is_by_work:
        return f"The elimination width of {features.width} decided for {first.solver}."
    order = [name for name in selector.by_mean_loss(features) if name in others or name == first.solver]
    rival = others[next(name for name in order if name in others)]
    if rival.is_by_work and order[0] == rival.solver:
        return f"The elimination width decided against {rival.solver}, which did best in training."
    examples = [terms(example.features) for example in selector.examples_for(features)]
    effects = first.forecast.effects, rival.forecast.effects
    gains = {
        f"a {'high' if value > fmean(example[name] for example in examples) else 'low'} {name}": theirs - ours
        for (name, value), ours, theirs in zip(terms(features).items(), *effects, strict=True)
    }
    named = sorted((name for name in gains if gains[name] > _LEAST_EFFECT), key=lambda name: -gains[name])
    favoring = " and ".join(named[:_MOST_NAMED])
    if order[0] == first.solver:
        also = f", and {favoring} widened its lead over {rival.solver}" if favoring else ""
        return f"No feature overturned the order: {first.solver} did best in training{also}."
    return f"For {first.solver} over {rival.solver}, which did best in training: {favoring or 'all features a little'}."


def recommendation(selector: Selector, features: Features | None, unfit: list[str]) -> dict[str, Any]:
    """What `funnel recommend --json` prints, without the `unfit` solvers. `features` is None for a solved graph."""
    decided_by, fit = "", [name for name in selector.solvers if solver_of(name) not in unfit]
    if features is None:
        summary = "Reduction settles this graph, so `funnel solve` needs no solver."
        reasons = dict.fromkeys(sorted(fit, key=lambda name: name != "dp"), "with --reduce, nothing is left to do")
    else:
        summary, ranked = _summary(features, selector), [a for a in selector.rank(features) if a.solver in fit]
        reasons = {advice.solver: _reason(advice, features, selector.time_limit) for advice in ranked}
        decided_by = _decided_by(ranked, features, selector) if ranked else ""
    ranking = [
        {"solver": name, "reduce": name not in selector.unreduced, "reason": reason} for name, reason in reasons.items()
    ]
    facts = {"settled_by_reduction": features is None, "summary": summary, "decided_by": decided_by, "ranking": ranking}
    return {"format_version": 1, **facts, "features": features and features._asdict()}
