"""`funnel solvers`."""

from argparse import ArgumentParser, Namespace

from portfolio.cli import arguments
from portfolio.cli.output import ANSWER, say, say_json, table
from portfolio.settings import SETTINGS
from portfolio.solvers.registry import Solver, all_solvers
from portfolio.version import __version__

_KINDS = {
    "user": "For users:",
    "switch": "Switches, to measure what a mechanism is worth:",
    "tuning": "Tuning numbers:",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--options", action="store_true", help="list the settings that --option takes instead")
    parser.add_argument("--all", action="store_true", help="with --options, list switches and tuning numbers too")
    arguments.add_json(parser)


def _list_settings(options: Namespace) -> None:
    if options.json:
        rows = [{key: getattr(row, key) for key in ("name", "default", "meaning", "kind")} for row in SETTINGS.values()]
        say_json({"format_version": 1, "options": rows})
        return
    say("Set these with --option NAME=VALUE. All but backend are free to change between releases.")
    for kind, title in _KINDS.items() if options.all else [("user", "--all adds switches and tuning numbers.")]:
        of_kind = [row for row in SETTINGS.values() if row.kind == kind]
        cells = [(row.name, row.spelled_default(), row.spelled_range(), row.meaning) for row in of_kind]
        say("", title, *table([("name", "default", "range", "meaning"), *cells]))


def run(options: Namespace) -> int:
    if options.options or options.all:
        _list_settings(options)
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
