import contextlib
import csv
import json
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from html.parser import HTMLParser
from itertools import product
from xml.etree import ElementTree

import pytest

import oracles
from portfolio import InputError
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.execution import threads_by_host
from portfolio.benchmarks.figures import virtual_best
from portfolio.benchmarks.reports.tabular import aslib_scenario
from portfolio.benchmarks.store import Setup, open_store
from portfolio.selection.features import Features
from portfolio.trials.measurement import Measurement
from support import COMMAND, FROZEN, INSTANCES, PATIENCE, funnel, hard_arcs, wait_until, write_arcs

pytestmark = pytest.mark.slow

SOLVERS = ["--solvers", "dp,search-tree,race"]
AWKWARD = "=<img src=x>',\";--.txt"


@pytest.fixture
def graphs(tmp_path):
    """A folder with the optimum of each readable file in it."""
    folder = tmp_path / "graphs"
    folder.mkdir()
    (folder / "broken.txt").write_text("a b\nc\n")
    optima = {}
    for seed, name in enumerate([AWKWARD, *(f"g{i}.txt" for i in range(3))]):
        optima[name] = oracles.distance_by_labelings(arcs := oracles.knotted_dag(seed))
        write_arcs(folder / name, arcs)
    return folder, optima


def stored(path):
    query = "SELECT name, solver, status, distance FROM runs JOIN graphs ON graph = id"
    with contextlib.suppress(sqlite3.OperationalError), contextlib.closing(sqlite3.connect(path)) as connection:
        return sorted(connection.execute(query))
    return []


def expected(optima):
    solvers = SOLVERS[1].split(",")
    rows = [(name, solver, "optimal", optimum) for name, optimum in optima.items() for solver in solvers]
    return sorted(rows + [("broken.txt", solver, "unreadable", None) for solver in solvers])


def test_a_killed_benchmark_resumes_and_loses_no_run(tmp_path, graphs, mark):
    store = tmp_path / "runs.db"
    arguments = ["bench", graphs[0], *SOLVERS, "--store", store]
    with subprocess.Popen([*COMMAND, *arguments], stderr=subprocess.DEVNULL) as run:
        wait_until(lambda: len(stored(store)) > 5)
        run.kill()
    with open_store(store) as opened:
        before = opened.runs()
    assert 5 < len(before) < 15
    assert "stored already" in funnel(*arguments).stderr
    assert stored(store) == expected(graphs[1])
    with open_store(store) as opened:
        assert opened.runs()[: len(before)] == before
        last = opened.runs()[-1].measured
        assert min(last.cpu_seconds, last.wall_seconds, last.peak_memory) > 0
        assert json.loads(last.timeline)[-1][1:] == [last.distance] * 2
        assert "ortools" in opened.environments()[1]["versions"]


def test_dask_gives_the_same_runs_though_a_worker_dies(tmp_path, graphs, mark):
    pytest.importorskip("distributed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, store = f"tcp://127.0.0.1:{port}", tmp_path / "runs.db"
    with contextlib.ExitStack() as processes:

        def start(*command):
            process = processes.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            processes.callback(process.kill)
            return process

        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", str(port), *local)
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny", *local]
        doomed, _ = start(*worker), start(*worker)
        wait_until(lambda: socket.socket().connect_ex(("127.0.0.1", port)) == 0)
        bench = start(*COMMAND, "bench", graphs[0], *SOLVERS, "--store", store, "--scheduler", address)
        wait_until(lambda: len(stored(store)) > 5)
        doomed.kill()
        assert len(stored(store)) < 15
        assert bench.wait(2 * PATIENCE) == 0
    assert stored(store) == expected(graphs[1])


def test_a_lost_scheduler_is_one_sentence(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        arguments = ["bench", INSTANCES / "layered.txt", "--store", tmp_path / "runs.db"]
        command = [*COMMAND, *arguments, "--scheduler", cluster.scheduler_address]
        process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        wait_until(lambda: cluster.scheduler.tasks)
    (complaint,) = process.communicate(timeout=60)[1].splitlines()
    assert (process.returncode, "the Dask cluster failed" in complaint) == (2, True)


def test_a_job_can_carry_its_graph():
    from portfolio.benchmarks.execution import PlannedRun, execute
    from portfolio.benchmarks.orders import Order
    from portfolio.run.request import Request
    from portfolio.trials.entrants import Entrant

    order = Order("/not/on/this/machine.csv", {}, {}, entrant=Entrant("race", Request()))
    assert execute(PlannedRun(0, order), content=b"to,from\nc,a\nc,b\nd,c\ne,c\n")[0]["distance"] == 1


def test_a_contradiction_fails_the_benchmark(tmp_path, plug_in):
    plug_in("rubber_stamps")
    arguments = ["bench", INSTANCES / "layered.txt", "--solvers", "rubber_stamps,dp", "--store", tmp_path / "runs.db"]
    assert "'rubber_stamps' is wrong" in funnel(*arguments, expect=1).stderr
    funnel(*arguments, expect=1)
    funnel("report", tmp_path / "runs.db", "-o", tmp_path / "page.html", expect=1)
    assert "Contradiction on layered.txt" in (tmp_path / "page.html").read_text()


def test_limits_and_peers_are_recorded(tmp_path, plug_in, mark):
    plug_in("hoards")
    peers = {"slow": "import time; time.sleep(600)", "mute": "pass"}
    arguments = [f"--peer={name}={sys.executable} -c '{code}' {{}}" for name, code in peers.items()]
    arguments += ["--solvers", "subgraph,hoards", "--time-limit", "1", "--memory-limit", "100M"]
    funnel("bench", write_arcs(tmp_path / "hard.txt", hard_arcs()), *arguments, "--store", tmp_path / "runs.db")
    statuses = {solver: status for _, solver, status, _ in stored(tmp_path / "runs.db")}
    assert statuses == {"subgraph": "timeout", "hoards": "memout", "peer:slow": "timeout", "peer:mute": "failed"}


def test_a_peer_that_prints_too_little_does_not_count_as_a_solution(tmp_path):
    graph = write_arcs(tmp_path / "graph", [(0, 2), (1, 2), (2, 3), (2, 4)])
    done = funnel("bench", graph, "--solvers", "dp", "--peer=low=echo {} 0", "--store", tmp_path / "runs.db", expect=1)
    assert "'peer:low' printed 0, but 'dp' has a lower bound of 1" in done.stdout + done.stderr


def test_a_store_of_the_race_alone_has_no_single_best(tmp_path):
    funnel("bench", INSTANCES / "paper-figure-1.txt", "--solvers", "race", "--store", "runs.db", cwd=tmp_path)
    done = funnel("report", "runs.db", "-o", "page.html", cwd=tmp_path)
    assert re.search(r"(?m)^race +1 ", done.stdout)
    assert not re.search("(single|virtual) best (solver|<)", done.stdout + (tmp_path / "page.html").read_text())


def test_the_cactus_plot_is_a_file_of_its_own(tmp_path):
    solvers = "--solvers", "race,dp", "--peer", "<&\a=false {}"
    funnel("bench", INSTANCES / "paper-figure-1.txt", *solvers, "--store", "runs.db", cwd=tmp_path)
    funnel("report", "runs.db", "-o", "plot.svg", cwd=tmp_path)
    plot = ElementTree.parse(tmp_path / "plot.svg")
    lines = {title.text for title in plot.iterfind(".//{*}title")}
    assert lines == {"race", "dp", "peer:<&\\x07"}
    assert lines < {text.text for text in plot.iterfind(".//{*}text")}


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = [], set(), []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes |= {name for name, _ in attributes}

    def handle_data(self, data):
        self.text.append(data)


def test_reports_keep_names_as_text_and_need_no_network(tmp_path, graphs):
    funnel("bench", graphs[0], *SOLVERS, "--store", "runs.db", cwd=tmp_path)
    done = funnel("report", "runs.db", "-o", "page.html", "--csv", "runs.csv", "--aslib", "scenario", cwd=tmp_path)
    assert "virtual best" in done.stdout
    page = Page((tmp_path / "page.html").read_text())
    assert AWKWARD in page.text
    assert not {"img", "script", "link"}.intersection(page.tags)
    assert not {"src", "href"} & page.attributes
    assert page.tags.count("circle") == 2 * 4
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text().splitlines()))
    assert {row["graph"] for row in rows} == {f"'{AWKWARD}", "broken.txt", *(f"g{i}.txt" for i in range(3))}
    for name, count in {"algorithm_runs": 8, "feature_values": 4, "cv": 4}.items():
        header, data = (tmp_path / "scenario" / f"{name}.arff").read_text().split("@DATA\n")
        assert [len(line.split(",")) for line in data.splitlines()] == [header.count("@ATTRIBUTE")] * count


def test_a_store_of_version_1_still_opens_and_resumes(tmp_path):
    store = shutil.copy(FROZEN / "store-1.db", tmp_path)
    with open_store(store) as opened:
        assert len(opened.runs()) == 6
        assert virtual_best(Comparison(opened).contests[0]).solved.value == 2
    done = funnel("bench", FROZEN / "certificate-1.txt", *SOLVERS, "--store", store)
    assert "stored already: 3 runs; to do: 0" in done.stderr
    funnel("train", store, "-o", tmp_path / "selector.json")


@pytest.mark.parametrize("change", ["PRAGMA user_version = 99", "PRAGMA application_id = 0"])
def test_other_databases_are_left_alone(tmp_path, change):
    store = shutil.copy(FROZEN / "store-1.db", tmp_path)
    with contextlib.closing(sqlite3.connect(store)) as connection:
        connection.execute(change)
    before = (tmp_path / "store-1.db").read_bytes()
    with pytest.raises(InputError, match=r"not 99|not a benchmark store"), open_store(store, create=True):
        pass
    assert (tmp_path / "store-1.db").read_bytes() == before


def test_processes_can_create_one_store_at_once(tmp_path):
    def create(number):
        with open_store(tmp_path / f"{number // 4}.db", create=True) as store:
            return store.runs()

    with ThreadPoolExecutor(4) as pool:  # each has its own connection
        assert list(pool.map(create, range(400))) == [[]] * 400


def test_workers_on_one_host_share_its_cores():
    threads = {"tcp://10.0.0.1:1": 1, "tcp://10.0.0.1:2": 2, "tls://[::1]:9": 4}
    assert threads_by_host(threads) == {"10.0.0.1": 3, "[::1]": 4}


def test_aslib_has_repetitions_cutoffs_and_presolved_graphs(tmp_path):
    with open_store(tmp_path / "runs.db", create=True) as store:
        graphs = [store.graph(name, name, "family", "arcs").id for name in ("open", "settled", "failed")]
        store.describe(graphs[0], 5, 6, dict.fromkeys(Features._fields[:-2], 1), 0.5)
        store.describe(graphs[1], 5, 6, None, 0.25)
        for graph, seed in product(graphs, (7, 8)):
            store.add_run(graph, Setup("dp", True, seed, 10, 300 << 20, "{}"), Measurement("optimal", 1, 1, seed), {})
        files = aslib_scenario(Comparison(store))
    data = {name: text.partition("@DATA\n")[2].split() for name, text in files.items()}
    assert data["algorithm_runs.arff"][:2] == ["'failed',1,dp+reduce,7.0,ok", "'failed',2,dp+reduce,8.0,ok"]
    assert data["feature_runstatus.arff"] == ["'failed',1,crash", "'open',1,ok", "'settled',1,presolved"]
    assert data["feature_costs.arff"] == ["'failed',1,?", "'open',1,0.500000", "'settled',1,0.250000"]
    assert data["feature_values.arff"][1].endswith(",1,1,?,?")  # older stores have fewer features
    assert len(data["cv.arff"]) == 3
    assert "algorithm_cutoff_memory: 300\n" in files["description.txt"]
