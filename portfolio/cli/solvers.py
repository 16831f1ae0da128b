"""`funnel solvers`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.solvers.registry import all_solvers
from portfolio.version import __version__


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_json(parser)


def run(options: Namespace) -> int:
    listed, rows = [], [("name", "kind", "version", "method")]
    for solver in all_solvers():
        versions = solver.versions() or {"funnel-portfolio": __version__}
        facts = {"name": solver.name, "exact": solver.exact, "summary": solver.summary}
        listed.append(facts | {"available": all(versions.values()), "versions": versions})
        installed = ", ".join(f"{package} {version or 'NOT INSTALLED'}" for package, version in versions.items())
        rows.append((solver.name, "exact" if solver.exact else "heuristic", installed, solver.summary))
    if options.json:
        say_json({"format_version": 1, "solvers": listed})
    else:
        say(*table(rows))
    return ANSWER
