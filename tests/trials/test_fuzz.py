import shlex
import time
from random import Random

import pytest

import oracles
import portfolio
from portfolio.generators.small import small_graph
from portfolio.trials.shrinking import shrink
from programs import command
from support import ROOT, funnel, funnel_json

pytestmark = pytest.mark.slow

RULES = ROOT / "tests" / "paper_rules.py"
PROBLEMS = [{}, {"weight": True}, {"break_cycles": True}, {"delete": "vertices"}]


@pytest.mark.parametrize("rule", ["satisfy_label_as_printed", "set_label_as_printed"])
def test_a_misprinted_rule_of_the_paper_is_found_and_shrunk(rule):
    solver = f"{RULES}:{rule}"
    found = funnel_json("fuzz", "--solver", solver, "--time-limit", 30, expect=1)
    arcs = list(map(tuple, found["failure"]["arcs"]))
    assert found["failure"]["optimum"] == oracles.distance(arcs)

    def is_wrong_on(arcs):
        in_order = dict.fromkeys(sorted({v for arc in arcs for v in arc}), ())
        in_order |= {u: [head for tail, head in arcs if tail == u] for u, _ in arcs}
        return not portfolio.crosscheck(in_order, solvers=[solver]).consistent

    assert is_wrong_on(arcs)
    assert not any(is_wrong_on([arc for arc in arcs if arc != gone]) for gone in arcs)
    again = funnel_json(*shlex.split(found["failure"]["command"])[1:], expect=1)
    assert (again["graphs"], again["failure"]["arcs"]) == (found["graphs"], found["failure"]["arcs"])


def test_the_amended_rules_pass():
    found = portfolio.fuzz(f"{RULES}:amended", time_limit=2)
    assert (found["failure"], found["unproved"]) == (None, 0)


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_our_own_solvers_pass(problem):
    assert portfolio.fuzz("dual", time_limit=0.5, **problem)["failure"] is None


def test_a_wrong_program_is_shown_with_both_answers():
    lines = funnel("fuzz", "--program", f"mine={command('too_little')}", expect=1).stdout.splitlines()
    arcs = [tuple(line.split()) for line in lines if line.startswith("  ")]
    assert (len(arcs), oracles.distance(arcs)) == (4, 1)
    assert [line.partition(":")[0] for line in lines[6:8]] == ["its answer", "the certified optimum"]


def test_a_crash_and_a_hang_are_failures(monkeypatch, mark):
    def crashes(task):
        assert max(len(task.dag.successors(v)) for v in range(task.dag.vertex_count)) < 3

    def hangs(task):
        while task.dag.arc_count > 1:
            time.sleep(1)

    failure = portfolio.fuzz(crashes)["failure"]
    assert (failure["kind"], len(failure["arcs"]), len({u for u, _ in failure["arcs"]})) == ("crash", 3, 1)
    assert "in crashes" in failure["answer"]["traceback"]
    failure = portfolio.fuzz(hangs)["failure"]
    assert (failure["kind"], len(failure["arcs"])) == ("hang", 2)


def test_an_exact_plug_in_whose_bound_is_too_low_fails_and_a_heuristic_does_not():
    def timid(task):
        task.report_bound(0)

    assert portfolio.fuzz(timid)["failure"]["optimum"] == 1
    timid.exact = False
    assert portfolio.fuzz(timid, time_limit=0.5)["failure"] is None


def test_shrinking_removes_contracts_and_lightens():
    def has_heavy_path(graph):
        return any(weight >= 10 and head == tail for (_, head), weight in graph.items() for tail, _ in graph)

    small = shrink({(0, 1): 7, (1, 2): 80, (2, 3): 5, (3, 4): 9, (0, 4): 2}, has_heavy_path)
    assert small == {(0, 1): 10, (1, 2): 1}


@pytest.mark.parametrize("most", [2, 5, 12])
def test_small_graphs_keep_their_promise(most):
    graphs = [small_graph(Random(seed), most, False) for seed in range(300)]
    assert all(arcs and len(set(arcs)) == len(arcs) and oracles.is_acyclic(arcs) for arcs in graphs)
    assert max(len({v for arc in arcs for v in arc}) for arcs in graphs) == most
