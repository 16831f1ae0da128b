"""`funnel recommend`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.selection.features import WIDEST, Features, graph_features
from portfolio.selection.selector import DEFAULT_PATH, Advice, Selector
from portfolio.text import counted


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_input(parser)
    parser.add_argument("--selector", default=DEFAULT_PATH, metavar="FILE", help="one from `funnel train`")
    arguments.add_json(parser)


def _summary(features: Features, selector: Selector) -> str:
    width = f"above {WIDEST}" if features.width > WIDEST else features.width
    families = ", ".join(dict.fromkeys(example.family for _, example in selector.neighbors(features)))
    beyond = features.free_vertices > 2 * max(example.features.free_vertices for example in selector.examples)
    return (
        f"The largest part that reduction leaves has {counted(features.free_vertices, 'vertex')} "
        f"of mean degree {features.mean_degree:.1f}, elimination width {width}, "
        f"and quick bounds {features.bound_gap:,} apart ({features.relative_gap:.0%}). "
        f"It is most like these training graphs: {families}."
    ) + " It is much larger than any of them, so expect longer times." * beyond


def _reason(advice: Advice, features: Features, time_limit: float) -> str:
    if advice.solver == "dp" and features.suits_dp:
        return f"at width {features.width}, dynamic programming is sure to be quick"
    similar = f"the {advice.out_of} most similar solved graphs within {time_limit:g} s"
    if advice.typical_seconds is None:
        return f"solved none of {similar}"
    return f"solved {advice.solved} of {similar}, typically in {advice.typical_seconds:.2f} s"


def run(options: Namespace) -> int:
    selector = Selector.load(options.selector)
    features = graph_features(arguments.load(options).dag)
    ranking: list[dict[str, Any]]
    if features is None:
        summary = "Reduction settles this graph, so `funnel solve` needs no solver."
        solvers = sorted(selector.solvers, key=lambda solver: solver != "dp")
        ranking = [{"solver": solver, "reason": "with --reduce, nothing is left to do"} for solver in solvers]
    else:
        summary = _summary(features, selector)
        ranking = [
            {"solver": a.solver, "reason": _reason(a, features, selector.time_limit)} for a in selector.rank(features)
        ]
    if options.json:
        facts = {"settled_by_reduction": features is None, "summary": summary, "ranking": ranking}
        say_json({"format_version": 1, **facts, "features": features and features._asdict()})
    elif features is None:
        say(summary)
    else:
        import textwrap

        say(*textwrap.wrap(summary, 100))
        say(*table((f"{place}.", entry["solver"], entry["reason"]) for place, entry in enumerate(ranking, 1)))
        say(f"The race follows this ranking. To run the first alone: --solver {ranking[0]['solver']} --reduce")
    return ANSWER
