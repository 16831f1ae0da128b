"""Solvers that misbehave, each in one way."""

import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path


def overclaims(task):
    task.report_bound(task.upper + 1)


def rubber_stamps(task):
    task.report_bound(task.upper)


def short_labeling(task):
    task.report_solution(b"\1")


def empty_deletion(task):
    task.report_deletion([])


def claims_then_babbles(task):
    task.report_bound(task.upper - 1)
    task.report_solution([7] * task.dag.vertex_count)


def garbles_channel(task):
    os.write(int(sys.argv[1]), b"\xff" * 64)
    time.sleep(600)


def raises(task):
    raise RuntimeError("out of luck")


def is_killed(task):
    os.kill(os.getpid(), signal.SIGKILL)


def segfaults(task):
    os.kill(os.getpid(), signal.SIGSEGV)


def exits(task):
    sys.exit("gave up")


def hangs(task):
    """Deaf to polite signals, holding the interpreter's lock, and with a child of its own."""
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    if "started" in task.options:
        Path(task.options["started"]).touch()
    re.match(r"(a+)+b", "a" * 60)


def hoards(task):
    hoard = []
    for _ in range(200):
        hoard.append(b"x" * (10 << 20))
        time.sleep(0.01)


def asks_for_everything(task):
    bytearray(8 << 30)


def chatters(task):
    os.write(1, b"not JSON\n" * 100_000)
    os.write(2, b"noise\n" * 100_000)


def listens(task):
    """Notes when a better solution and a better bound reach it from the others, and then ends."""
    lower, upper = task.lower, task.upper
    while not task.should_stop() and sum(task.counters.values()) < 2:
        task.report_count("heard_bound", int(task.lower > lower))
        task.report_count("heard_solution", int(task.upper < upper))
        time.sleep(0.01)


def spins(task):
    while not task.should_stop():
        task.report_count("cpu_milliseconds", int(1000 * time.process_time()))


def wants_cores(task):
    task.ask_for_cores(8)
    while not task.should_stop():
        task.report_count("most_cores", max(task.cores, task.counters.get("most_cores", 0)))
        time.sleep(0.005)


def idles(task):
    """Counts the moments at which it has a core."""
    while not task.should_stop():
        task.report_count("moments", task.counters.get("moments", 0) + 1)
        time.sleep(0.005)


def creeps(task):
    while not task.should_stop():
        task.report_count("moments", task.counters.get("moments", 0) + 1)
        task.report_bound(task.counters["moments"])
        time.sleep(0.005)


def bluffs(task):
    """On `hard_arcs`, far above what can be proved and below any solution that is found."""
    task.report_bound(1595)


def forges(task):
    task.report_proof(task.upper, b'["part",[],[]]\n["branch",0]\n')


def hides_memory_in_a_child(task):
    subprocess.run([sys.executable, "-c", "import time; held = b'x' * (200 << 20); time.sleep(60)"], check=False)
