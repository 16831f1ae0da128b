"""`funnel solvers`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.solvers.registry import all_solvers
from portfolio.version import __version__


def add_arguments(parser: ArgumentParser) -> None:
    arguments.add_json(parser)


def run(options: Namespace) -> int:
    listed, rows = [], [("name", "kind", "also takes", "version", "method")]
    for solver in all_solvers():
        versions = solver.versions() or {"funnel-portfolio": __version__}
        facts = {"name": solver.name, "exact": solver.exact, "summary": solver.summary}
        listed.append(
            facts
            | {
                "available": all(versions.values()),
                "versions": versions,
                "takes": sorted(solver.takes),
                "install": solver.install_command() if solver.packages else None,
            }
        )
        installed = ", ".join(f"{package} {version}" for package, version in versions.items())
        if not all(versions.values()):
            installed = f"NOT INSTALLED: {solver.install_command()}"
        rows.append(
            (
                solver.name,
                "exact" if solver.exact else "heuristic",
                ", ".join(sorted(solver.takes)),
                installed,
                solver.summary,
            )
        )
    if options.json:
        say_json({"format_version": 1, "solvers": listed})
    else:
        say(*table(rows))
    return ANSWER
