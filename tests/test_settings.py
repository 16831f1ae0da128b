"""The table of settings."""

import random
import re
import time

import pytest

import oracles
import portfolio
from contract import named
from portfolio.race.limits import Limits
from portfolio.race.local import LocalTask
from portfolio.run.stages import first_board, verified_deletion
from portfolio.settings import SETTINGS, Settings
from portfolio.solvers import dp, dual, local_search
from questions import KINDS, question
from support import INSTANCES, ROOT, funnel, funnel_json, worker_arcs


def test_every_setting_is_read_somewhere():
    source = "".join(path.read_text() for folder in ("portfolio", "models") for path in (ROOT / folder).rglob("*.py"))
    read = set(re.findall(r"(?:settings|\))\.(\w+)", source))
    solvers = {f"share.{solver['name']}" for solver in funnel_json("solvers")["solvers"]}
    assert {name for name, row in SETTINGS.items() if row.attribute not in read} <= solvers | {"share.other"}


def test_the_listed_defaults_can_be_given_back():
    listed = {row["name"]: row["default"] for row in funnel_json("solvers", "--options")["options"]}
    assert {name: SETTINGS[name].parse(str(default)) for name, default in listed.items()} == listed
    few, every = (funnel("solvers", "--options", *more).stdout for more in ([], ["--all"]))
    assert ("share.dual" in few, "dual.width" in few, len(few.splitlines()) < 20) == (True, False, True)
    assert re.search(r"dual.width +7 +0 to 16 +neighbors", every)
    assert all(f"\n{name} " in every for name in SETTINGS)


def random_settings(rng):
    """A third of the settings, each at an end of its range or anywhere between."""
    options = {}
    for name, row in SETTINGS.items():
        if isinstance(row.default, bool):
            options[name] = rng.choice(["on", "off"])
        elif name != "backend" and rng.random() < 1 / 3:
            high = min(row.high, 1e12)
            between = row.low + (high - row.low) * rng.random() ** 8
            options[name] = type(row.default)(rng.choice([row.low, high, between, between]))
    return options


@pytest.mark.parametrize("kind", KINDS)
def test_no_settings_make_a_solver_wrong(kind):
    closed = 0
    for seed in range(12):
        asked, options = question(kind, seed), random_settings(random.Random(f"{kind} {seed}"))
        graph, optimum = named(asked.graph, **asked.problem), asked.cost(asked.optimal_sets()[0])
        board = first_board(graph.dag, graph.problem, settings=Settings(options), reduce=seed % 4 == 0)
        for solver in (local_search.polish, dual.solve if seed % 3 else dp.solve):
            for part in board.parts:
                solver(LocalTask(board, part, "any", Limits(time.monotonic() + 0.1, options=options)))
        assert (
            graph.true_bound(board.lower) <= optimum <= graph.price(verified_deletion(board)) + graph.worth(graph.loops)
        )
        closed += not board.gap()
    assert closed >= 6


def test_no_settings_make_the_race_wrong():
    for seed in range(10):
        asked = question(KINDS[seed % 5], seed)
        result = portfolio.solve(
            asked.graph, options=random_settings(random.Random(seed)), time_limit=0.5, **asked.keywords
        )
        assert not result.failures
        assert result.lower_bound <= float(asked.cost(asked.optimal_sets()[0])) <= result.distance


def test_no_switch_changes_the_optimum():
    switches = {name: "off" for name, row in SETTINGS.items() if row.default is True and name != "branch.enabled"}
    usual, plain = (portfolio.solve(worker_arcs(), options=options) for options in ({}, switches))
    assert (plain.distance, plain.certified) == (usual.distance, True)


def test_a_setting_reaches_the_workers():
    assert portfolio.solve(oracles.TRAPS[1], solver="dp").statistics["dp"]["width"] > 0
    assert portfolio.solve(INSTANCES / "layered.txt", solver="dp", options={"dp.entries-per-second": "0"}).gap > 0


@pytest.mark.parametrize(("name", "value"), [("dual.width", "40"), ("dual.width", "7.5"), ("tables.twins", "maybe")])
def test_a_value_that_does_not_fit_is_refused(name, value):
    with pytest.raises(portfolio.InputError, match=f"{name} is .* not '{value}'"):
        portfolio.solve(oracles.TRAPS[0], options={name: value})


@pytest.mark.parametrize(
    "function",
    [portfolio.solve, portfolio.crosscheck, lambda arcs, **more: portfolio.explain(arcs, *arcs[0], **more)],
    ids=["solve", "crosscheck", "explain"],
)
def test_an_unknown_option_is_refused(function):
    with pytest.raises(portfolio.InputError, match=r"no option 'dual\.widht'.*did you mean 'dual\.width'"):
        function(oracles.TRAPS[0], options={"dual.widht": "3"})


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    ["solve G", "solve G G", "paths G", "draw G -o -", "verify G --arcs G", "fuzz --solver dp", "bench G --store db"],
)
def test_every_command_refuses_an_unknown_option(words, tmp_path):
    words = [INSTANCES / "layered.txt" if word == "G" else word for word in words.split()]
    done = funnel(*words, "--option", "colour=red", expect=2, cwd=tmp_path)
    assert (done.stdout, done.stderr.count("no option 'colour'"), list(tmp_path.iterdir())) == ("", 1, [])


def test_a_plug_in_that_runs_may_take_any_option(plug_in):
    plug_in("rubber_stamps")
    arcs, options = oracles.TRAPS[0], {"colour": "red", "bakend": "cbc"}
    notices = portfolio.solve(arcs, options=options).notices
    assert notices == ["the option 'bakend' was left to plug-ins; did you mean 'backend'?"]
    assert len(portfolio.crosscheck(arcs, solvers=["dp", "rubber_stamps"], options=options).entries) == 2
    for refused in (
        lambda: portfolio.solve(arcs, solver="dp", options=options),
        lambda: portfolio.crosscheck(arcs, solvers=["dp", "race"], options=options),
        lambda: portfolio.bench({"g": arcs}, solvers=["rubber_stamps"], configurations={"red": "dp colour=red"}),
    ):
        with pytest.raises(portfolio.InputError, match="no option 'colour'"):
            refused()
