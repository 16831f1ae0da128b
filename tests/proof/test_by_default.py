"""When a run is certified, and what it says when it is not."""

import csv

import pytest

import oracles
import portfolio
from portfolio.solvers import registry
from support import INSTANCES, funnel, funnel_json, hard_arcs, worker_arcs, write_arcs

pytestmark = pytest.mark.slow

LAYERED = INSTANCES / "layered.txt"


@pytest.mark.parametrize("reduce", [None, False])
def test_the_race_certifies(reduce):
    for arcs in [[], worker_arcs(), *map(oracles.knotted_dag, range(50))]:
        result = portfolio.solve(arcs, reduce=reduce)
        assert (result.certified, result.unconfirmed, result.certified_lower_bound) == (True, False, result.distance)


def test_the_command_says_what_was_checked(tmp_path):
    assert "certified optimal" in funnel("solve", LAYERED).stdout
    assert "unconfirmed" in funnel("solve", LAYERED, "--no-certify").stdout
    assert "certified optimal" in funnel("solve", LAYERED, "--solver", "dp", "--certify").stdout
    assert "contradict" in funnel("solve", LAYERED, "--no-certify", "--certificate", tmp_path / "x", expect=2).stderr


def test_what_times_a_solver_certifies_on_request_only(tmp_path):
    for result in (portfolio.solve(LAYERED, certificate=False), portfolio.solve(LAYERED, solver="dp")):
        assert (result.status, result.certified_lower_bound, result.unconfirmed) == ("optimal", None, True)
    for wanted, flags in ((False, []), (True, ["--certify"])):
        (report,) = funnel_json("crosscheck", LAYERED, "--solvers", "dp,race", *flags)["graphs"]
        assert [entry["certified"] for entry in report["entries"]] == [wanted, wanted]
        funnel("bench", LAYERED, "--solvers", "race", "--store", tmp_path / "db", *flags)
    rows = funnel("report", tmp_path / "db", "--csv", "-").stdout.splitlines()
    assert [row["certified"] for row in csv.DictReader(rows)] == ["False", "True"]
    assert "race+certify" in funnel("report", tmp_path / "db").stdout


@pytest.mark.parametrize("seconds", [0, 0.2, 1])
def test_an_open_run_certifies_its_bound(seconds):
    result = portfolio.solve(hard_arcs(), time_limit=seconds)
    assert (result.status, result.certified, result.failures) == ("feasible", False, [])
    assert result.certified_lower_bound == result.lower_bound > 0.6 * result.distance


def test_a_bluff_that_no_solution_exposes_stays_unconfirmed(tmp_path, plug_in, mark):
    plug_in("bluffs")
    path = write_arcs(tmp_path / "hard.txt", hard_arcs())
    for arguments in (["--option", "share.other=1000"], ["--solver", "bluffs", "--certify"]):
        result = funnel_json("solve", path, "--time-limit", 2, "--jobs", 1, *arguments)
        assert (result["certified"], result["unconfirmed"], result["bound_by"]) == (False, True, ["bluffs"])
        assert 0 < result["certified_lower_bound"] < result["lower_bound"]
        assert portfolio.Result.from_dict(result).unconfirmed


def test_a_proof_gets_only_as_long_again_once_the_bounds_have_met(monkeypatch, mark):
    kept = {name: registry._solvers[name] for name in ("approx",)}
    kept["stamp"] = registry.Solver("stamp", "faulty_solvers:rubber_stamps")
    kept["stuck"] = registry.Solver("stuck", "faulty_solvers:idles", proves=True, scales=True)
    monkeypatch.setattr(registry, "_solvers", kept)
    result = portfolio.solve(hard_arcs(), time_limit=None)
    assert (result.status, result.certified, result.unconfirmed, result.stopped_by) == ("optimal", False, True, None)
    assert portfolio.solve(hard_arcs(), time_limit=2, certificate=True).stopped_by == "time-limit"


def test_a_solver_whose_proof_is_wrong_loses_its_bound(monkeypatch, mark):
    kept = {
        "approx": registry._solvers["approx"],
        "forges": registry.Solver("forges", "faulty_solvers:forges", proves=True),
    }
    monkeypatch.setattr(registry, "_solvers", kept)
    result = portfolio.solve(hard_arcs())
    assert (result.status, result.certified, result.bound_by) == ("feasible", False, ["approx"])
    assert [(failure["solver"], failure["kind"]) for failure in result.failures] == [("forges", "wrong")]


def test_a_funnel_is_certified_without_fixing_a_label(tmp_path):
    arcs, proof = [(0, 1), (0, 2), (1, 3), (2, 3)], tmp_path / "proof"
    assert portfolio.solve(arcs, certificate=proof).certified
    assert '["fix",[]]' in proof.read_text()
    assert portfolio.verify(arcs, proof) == portfolio.verify(arcs, proof, reference=True) == (0, 0)
