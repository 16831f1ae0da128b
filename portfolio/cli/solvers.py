"""`funnel solvers`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.settings import SETTINGS
from portfolio.solvers.registry import Solver, all_solvers
from portfolio.version import __version__


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--options", action="store_true", help="list the settings that --option takes instead")
    arguments.add_json(parser)


def _list_settings(as_json: bool) -> None:
    if as_json:
        rows = [{"name": row.name, "default": row.default, "meaning": row.meaning} for row in SETTINGS.values()]
        say_json({"format_version": 1, "options": rows})
        return
    say("Set these with --option NAME=VALUE. All but backend are free to change between releases.", "")
    say(
        *table(
            [
                ("name", "default", "meaning"),
                *((row.name, row.spelled_default(), row.meaning) for row in SETTINGS.values()),
            ]
        )
    )


def run(options: Namespace) -> int:
    if options.options:
        _list_settings(options.json)
        return ANSWER
    listed, rows = [], [("name", "kind", "also takes", "version", "method")]
    for solver in map(Solver.as_declared, all_solvers()):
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
