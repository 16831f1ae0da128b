"""Real processes that fail in real ways. The `mark` fixture checks that none outlives its test."""

import json
import os
import resource
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import oracles
import portfolio
from portfolio.race.limits import Limits
from portfolio.race.schedule import Schedule
from portfolio.run.stages import first_board
from portfolio.solvers.registry import find_solver
from support import (
    COMMAND,
    INSTANCES,
    PATIENCE,
    dag_of,
    funnel,
    funnel_json,
    hard_arcs,
    marked_processes,
    wait_until,
    worker_arcs,
    write_arcs,
)

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("mark")]
LAYERED = INSTANCES / "layered.txt"
FAULTS = {
    "raises": ("crashed", "RuntimeError: out of luck"),
    "is_killed": ("crashed", "signal 9"),
    "segfaults": ("crashed", "signal 11"),
    "exits": ("crashed", "status 1: gave up"),
    "short_labeling": ("wrong", "invalid solution"),
    "empty_deletion": ("wrong", "does not leave a funnel"),
    "claims_then_babbles": ("wrong", "neither 0 nor 1"),
    "garbles_channel": ("wrong", "nonsense"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_failed_worker_is_reported_and_its_bounds_do_not_count(plug_in, name):
    plug_in(name)
    with pytest.raises(portfolio.SolverError, match=FAULTS[name][1]) as caught:
        portfolio.solve(LAYERED, solver=name)
    result = caught.value.result
    (failure,) = result.failures
    assert (failure["solver"], failure["kind"]) == (name, FAULTS[name][0])
    assert (result.status, result.lower_bound) == ("feasible", 0)


@pytest.mark.parametrize("more", [[], ["--certify"], ["--reduce", "--essential"], ["--at-most", "9999"]], ids=str)
def test_a_named_solver_s_crash_gives_no_distance_and_no_file(tmp_path, plug_in, more):
    plug_in("segfaults")
    arguments = ["solve", LAYERED, "--solver", "segfaults", "-o", tmp_path / "out.txt", *more]
    is_settled = "--at-most" in more  # by the first solution, before any solver is needed
    done = funnel(*arguments, expect=0 if is_settled else 3)
    assert [bool(done.stdout), (tmp_path / "out.txt").exists(), "signal 11" not in done.stderr] == [is_settled] * 3


def test_a_crash_on_one_of_many_graphs_stops_nothing(plug_in):
    plug_in("raises")
    done = funnel("solve", LAYERED, INSTANCES / "paper-figure-1-funnel.txt", "--solver", "raises", "--json", expect=3)
    crashed, solved = map(json.loads, done.stdout.splitlines())
    assert ("distance" in crashed, "out of luck" in crashed["error"], solved["distance"]) == (False, True, 0)
    assert "layered.txt: solver 'raises'" in done.stderr


def test_a_cross_check_needs_no_failure_and_one_finisher(plug_in):
    plug_in("segfaults", "overclaims")
    assert "; 1 failed" in funnel("crosscheck", LAYERED, "--solvers", "dual,segfaults", expect=3).stdout
    assert "no solver finished" in funnel("crosscheck", LAYERED, "--solvers", "approx", expect=3).stdout
    assert "; 1 did not finish" in funnel("crosscheck", LAYERED, "--solvers", "dual,approx").stdout
    assert "CONTRADICTION" in funnel("crosscheck", LAYERED, "--solvers", "overclaims,segfaults", expect=1).stdout


def test_the_race_goes_on_after_failures(plug_in):
    plug_in(*FAULTS, "hangs")
    board = first_board(dag_of(worker_arcs()))
    entrants = [*((find_solver(name), 100) for name in FAULTS), (find_solver("hangs"), 1), (find_solver("dual"), 1)]
    Schedule(board, lambda _: entrants, Limits(float("inf"), cores=1)).run()
    assert board.lower == board.upper == portfolio.solve(worker_arcs(), solver="dual").distance
    assert {failure.solver for failure in board.failures} == set(FAULTS)


def test_a_worker_killed_from_outside_is_reported(tmp_path, mark):
    path = write_arcs(tmp_path / "hard.txt", hard_arcs())
    with subprocess.Popen([*COMMAND, "solve", path, "--json", "--time-limit", "2"], stdout=subprocess.PIPE) as run:
        os.kill(wait_until(lambda: min(marked_processes(mark).keys() - {run.pid}, default=0)), signal.SIGKILL)
        result = json.loads(run.communicate(timeout=PATIENCE)[0])
    assert run.returncode == 0
    assert "signal 9" in result["failures"][0]["reason"]


def test_a_hung_worker_ends_at_the_time_limit(plug_in):
    plug_in("hangs")
    assert portfolio.solve(LAYERED, solver="hangs", time_limit=1).stopped_by == "time-limit"


@pytest.mark.parametrize("name", ["hoards", "asks_for_everything"])
def test_the_memory_limit_stops_a_worker(plug_in, name):
    plug_in(name)
    result = funnel_json("solve", LAYERED, "--solver", name, "--memory-limit", "150M", expect=3)
    assert "out of memory" in result["failures"][0]["reason"]


def test_a_worker_cannot_corrupt_the_output(plug_in):
    plug_in("chatters")
    assert funnel_json("solve", LAYERED, "--solver", "chatters")["failures"] == []


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_gives_the_best_result_so_far(tmp_path, mark, monkeypatch, number):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    path = write_arcs(tmp_path / "hard.txt", hard_arcs())
    command = [*COMMAND, "solve", path, "--json", "-o", tmp_path / "out.txt"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)
    ) as run:
        wait_until(lambda: len(marked_processes(mark)) > 1)
        run.send_signal(number)
        result = json.loads(run.communicate(timeout=PATIENCE)[0])
    assert (run.returncode, result["stopped_by"]) == (130, "interrupt")
    assert not marked_processes(mark)
    assert oracles.leaves_funnel(hard_arcs(), [(int(u), int(v)) for u, v in result["deleted_arcs"]])
    assert portfolio.is_funnel(tmp_path / "out.txt")
    assert not list(tmp_path.glob("funnel-*"))


def test_a_memory_limit_may_be_huge():
    for size in ("99999999999T", "9" * 400):
        assert funnel_json("solve", LAYERED, "--solver", "dual", "--memory-limit", size)["status"] == "optimal"
    assert portfolio.solve(LAYERED, solver="dual", memory_limit=10**400).status == "optimal"


def test_workers_end_when_the_parent_is_killed(tmp_path, plug_in, mark):
    """Paused ones, a hung one and its child too."""
    plug_in("hangs")
    path, started = write_arcs(tmp_path / "hard.txt", hard_arcs()), tmp_path / "started"
    command = [*COMMAND, "solve", path, "--jobs", "1", "--option", f"started={started}"]
    with subprocess.Popen(command, env=os.environ | {"TMPDIR": str(tmp_path)}) as run:
        wait_until(lambda: started.exists() and "T" in marked_processes(mark).values())
        run.kill()
    assert wait_until(lambda: not marked_processes(mark))


def test_a_full_disk_keeps_the_result_and_the_old_file(tmp_path):
    output = tmp_path / "funnel.txt"
    output.write_text("precious")
    fill = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))}
    done = funnel("solve", INSTANCES / "debian-inkscape.txt", "--json", "-o", output, expect=2, **fill)
    assert json.loads(done.stdout)["status"] == "optimal"
    assert f"cannot write {output}" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("funnel.txt", "precious")]


@pytest.mark.parametrize("option", ["-o", "--certificate"])
@pytest.mark.parametrize("output", ["/dev/full", "missing/out.txt", "."])
def test_an_unwritable_output_still_prints_the_result(tmp_path, option, output):
    done = funnel("solve", INSTANCES / "paper-figure-1.txt", option, output, expect=2, cwd=tmp_path)
    assert done.stdout.startswith("distance 1")
    assert "cannot write" in done.stderr


@pytest.mark.parametrize("arguments", [("solve", LAYERED), ("generate", "banded", "-n", "20000")])
def test_a_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    assert funnel(*arguments, stdout=writer, expect=141).stderr == ""
    os.close(writer)


def test_a_full_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        assert "No space left" in funnel("solve", LAYERED, stdout=full, expect=2).stderr


def test_two_solves_at_once_from_threads():
    expected = portfolio.solve(worker_arcs()).distance
    with ThreadPoolExecutor(2) as pool:
        slow = pool.submit(portfolio.solve, hard_arcs(), time_limit=1.5, jobs=1)
        quick = pool.submit(portfolio.solve, worker_arcs())
    assert (quick.result().status, quick.result().distance) == ("optimal", expected)
    assert oracles.leaves_funnel(hard_arcs(), slow.result().deleted_arcs)
    assert not slow.result().failures


def test_the_memory_limit_covers_a_solver_s_children(plug_in, mark):
    plug_in("hides_memory_in_a_child")
    with pytest.raises(portfolio.SolverError, match="ran out of memory"):
        portfolio.solve(hard_arcs(), solver="hides_memory_in_a_child", memory_limit=100 << 20, time_limit=50)
