"""The table of settings."""

import re

import pytest

import oracles
import portfolio
from portfolio.settings import SETTINGS
from support import INSTANCES, ROOT, funnel, funnel_json, worker_arcs


def test_every_setting_is_read_somewhere():
    source = "".join(path.read_text() for folder in ("portfolio", "models") for path in (ROOT / folder).rglob("*.py"))
    read = set(re.findall(r"(?:settings|\))\.(\w+)", source))
    solvers = {f"share.{solver['name']}" for solver in funnel_json("solvers")["solvers"]}
    assert {name for name, row in SETTINGS.items() if row.attribute not in read} <= solvers | {"share.other"}


def test_the_listed_defaults_can_be_given_back():
    listed = {row["name"]: row["default"] for row in funnel_json("solvers", "--options")["options"]}
    assert {name: SETTINGS[name].parse(str(default)) for name, default in listed.items()} == listed
    assert re.search(r"dual.width +7 +neighbors", funnel("solvers", "--options").stdout)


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


def test_only_a_name_that_looks_misspelled_gets_a_notice():
    result = portfolio.solve(oracles.TRAPS[0], options={"dual.widht": "3", "my-plug-in": "fast"})
    assert result.notices == ["no built-in solver has the option 'dual.widht'; did you mean 'dual.width'?"]
    assert "did you mean 'backend'" in funnel("solve", INSTANCES / "layered.txt", "--option", "bakend=cbc").stderr
