import math
import time

import pytest

import oracles
import portfolio
from portfolio.generators import graphs as generators
from portfolio.race import limits
from portfolio.race.job import Job
from portfolio.race.limits import Limits
from portfolio.race.schedule import Schedule
from portfolio.run.stages import first_board
from portfolio.solvers.registry import Solver, find_solver, registered_solvers
from support import INSTANCES, PATIENCE, dag_of, funnel, funnel_json, hard_arcs, worker_arcs, write_arcs

pytestmark = pytest.mark.slow

LAYERED = INSTANCES / "layered.txt"


@pytest.mark.parametrize("reduce", [False, True])
def test_the_race_equals_exhaustive_search(reduce):
    for arcs in [*oracles.TRAPS, *map(oracles.knotted_dag, range(200))]:
        result = portfolio.solve(arcs, reduce=reduce)
        assert result.status == "optimal"
        assert result.distance == result.lower_bound == oracles.distance_by_labelings(arcs)
        assert oracles.leaves_funnel(arcs, result.deleted_arcs)


def test_hard_components_are_raced_one_by_one(mark):
    graphs = [list(generators.layered(9, 22, 3, seed).arcs()) for seed in range(5)]
    union = [((i, u), (i, v)) for i, arcs in enumerate(graphs) for u, v in arcs]
    result = portfolio.solve(union, jobs=2)
    assert result.status == "optimal"
    assert result.distance == sum(portfolio.solve(arcs, solver="dual").distance for arcs in graphs)


def test_a_search_tree_gets_its_components_one_at_a_time():
    """Together, their search trees would multiply."""
    graphs = [oracles.knotted_dag(seed) for seed in range(300)]
    union = [((i, u), (i, v)) for i, arcs in enumerate(graphs) for u, v in arcs]
    result = portfolio.solve(union, solver="search-tree", reduce=True)
    assert (result.status, result.distance) == ("optimal", sum(map(oracles.distance_by_labelings, graphs)))


def test_a_hopeless_component_does_not_starve_the_others(mark):
    union = [((i, u), (i, v)) for i in range(8) for u, v in hard_arcs()]  # more than are open at once
    board = first_board(dag_of([(8 * u + i, 8 * v + i) for (i, u), (_, v) in union]))
    board.is_enough = lambda: all(part.lower > 0 for part in board.parts)
    limits = Limits(time.monotonic() + PATIENCE, cores=1, options={"race.first-turn": 0.05})
    Schedule(board, lambda _: [(find_solver("dual"), 1)], limits).run()
    assert all(part.lower > 0 for part in board.parts)


def test_every_entrant_gets_a_turn_on_one_core(mark):
    entrants = [(Solver(f"spins-{i}", "faulty_solvers:spins"), 1) for i in range(4)]
    board = first_board(dag_of(hard_arcs()))
    started = time.monotonic()
    Schedule(board, lambda _: entrants, Limits(started + 2.5, cores=1)).run()
    used = [board.counters[solver.name]["cpu_milliseconds"] / 1000 for solver, _ in entrants]
    assert min(used) > 0
    assert sum(used) < 1.2 * (time.monotonic() - started)  # unpaused, they would fill every core


def race_on_a_hard_graph(names, seconds, jobs, shares=(1, 1)):
    entrants = [(Solver(name, f"faulty_solvers:{name}"), share) for name, share in zip(names, shares, strict=True)]
    board = first_board(dag_of(hard_arcs()))
    Schedule(board, lambda _: entrants, Limits(time.monotonic() + seconds, cores=jobs)).run()
    return board.counters


def test_a_threaded_solver_gets_the_cores_that_others_leave(mark):
    assert race_on_a_hard_graph(["wants_cores", "idles"], 2, jobs=4)["wants_cores"]["most_cores"] in (3, 4)


def test_a_heuristic_is_held_back_only_while_it_gains_little_of_a_wide_gap():
    board, limits = first_board(dag_of(hard_arcs())), Limits(math.inf)
    (part,) = board.parts
    heuristic, exact = (Job(board, part, find_solver(name), 1, limits) for name in ("local-search", "dual"))
    heuristic.seconds = exact.seconds = 1.0
    assert heuristic.stall_penalty() == 0  # its first run is not over
    heuristic.counters = exact.counters = {"rounds": 1}
    assert heuristic.stall_penalty() > exact.stall_penalty() == 0
    board.offer_bound(part, "dual", part.upper - 5)
    assert heuristic.stall_penalty() == 0


def test_time_goes_by_the_shares(mark):
    counters = race_on_a_hard_graph(["creeps", "idles"], 4, jobs=1, shares=(1, 4))
    assert counters["idles"]["moments"] > 1.5 * counters["creeps"]["moments"] > 0


@pytest.mark.parametrize(("room", "starts"), [(1, False), (1024, True)])
def test_a_back_end_starts_beside_a_solver_that_scales_only_if_there_is_room(mark, room, starts):
    options = {"memory.back-ends": 0, "memory.back-ends-least": room}
    back_end = Solver("back-end", "faulty_solvers:idles", packages=("pulp",))
    board = first_board(dag_of(hard_arcs()))
    entrants = [(Solver("scales", "faulty_solvers:idles", scales=True), 1), (back_end, 1)]
    Schedule(board, lambda _: entrants, Limits(time.monotonic() + 1.5, cores=2, options=options)).run()
    assert ("back-end" in board.counters) == starts


def test_a_solver_may_plan_with_more_memory_the_longer_it_may_run(monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: 16 << 30)
    allowed = [round(Limits(seconds, started=0).memory_per_solver / 2**30) for seconds in (1, 60, 180, math.inf)]
    assert allowed == [1, 1, 3, 6]
    assert Limits(1, started=0, memory_limit=288 << 20).memory_per_solver == 128 << 20


def test_solvers_hear_what_the_others_find(mark):
    entrants = [(Solver("listens", "faulty_solvers:listens"), 10), (find_solver("dual"), 1)]
    board = first_board(dag_of(hard_arcs()))
    board.is_enough = lambda: board.counters.get("listens") == {"heard_bound": 1, "heard_solution": 1}
    Schedule(board, lambda _: entrants, Limits(time.monotonic() + PATIENCE, cores=2)).run()
    assert board.is_enough()


def test_the_race_names_a_solver_whose_bound_is_too_high(tmp_path, plug_in, mark):
    plug_in("overclaims")
    done = funnel("solve", write_arcs(tmp_path / "hard.txt", hard_arcs()), expect=1)
    assert "solver 'overclaims' is wrong" in done.stderr
    assert not done.stdout


def test_a_false_optimum_from_a_lone_solver_is_refuted(plug_in):
    plug_in("rubber_stamps")
    with pytest.raises(portfolio.ContradictionError) as caught:
        portfolio.solve(LAYERED, solver="rubber_stamps")
    assert caught.value.solver == "rubber_stamps"


@pytest.mark.parametrize("name", ["overclaims", "rubber_stamps", "empty_deletion"])
def test_crosscheck_catches_a_wrong_solver(plug_in, name):
    plug_in(name)
    done = funnel("crosscheck", LAYERED, "--solvers", f"dp,{name}", expect=1)
    assert "CONTRADICTION" in done.stdout
    assert repr(name) in done.stderr
    check = portfolio.crosscheck(LAYERED, solvers=["dp", name])
    assert (check.consistent, check.distance, check.agreeing) == (False, None, [])


def test_crosscheck_runs_every_exact_solver_and_the_race():
    check = portfolio.crosscheck(oracles.TRAPS[1])
    assert check.distance == 1
    assert len(check.agreeing) == len(check.entries)
    assert set(check.agreeing) >= {"dp", "dual", "search-tree", "subgraph", "ilp", "cpsat", "maxsat", "race"}


def test_a_timeout_is_never_agreement(tmp_path):
    arguments = ("crosscheck", write_arcs(tmp_path / "hard.txt", hard_arcs()), "--time-limit", "0.3", "--jobs", "1")
    (report,) = funnel_json(*arguments, "--solvers", "subgraph,race", expect=3)["graphs"]
    assert [entry["status"] for entry in report["entries"]] == ["timeout", "timeout"]
    assert (report["agreeing"], report["distance"]) == ([], None)
    assert "nothing is confirmed" in funnel(*arguments, "--solvers", "subgraph", expect=3).stdout


def test_a_registered_solver_runs_by_name(monkeypatch):
    monkeypatch.setattr("portfolio.solvers.registry._solvers", {solver.name: solver for solver in registered_solvers()})
    portfolio.register_solver("mine", "portfolio.solvers.compiled:solve_by_labels")
    assert portfolio.solve(oracles.TRAPS[0], solver="mine").bound_by == ["mine"]
    with pytest.raises(portfolio.InputError, match="already"):
        portfolio.register_solver("mine", "other:solve")


def test_progress_only_ever_narrows():
    seen = []
    result = portfolio.solve(worker_arcs(), on_progress=lambda *bounds: seen.append(bounds))
    lowers, uppers = zip(*seen, strict=True)
    assert list(lowers) == sorted(lowers)
    assert list(uppers) == sorted(uppers, reverse=True)
    assert seen[-1] == (result.distance, result.distance)
