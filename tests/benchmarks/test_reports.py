import csv
import json
import math
import re
import shutil
import subprocess
from itertools import product

import pytest

from portfolio.benchmarks import figures
from portfolio.benchmarks.anonymity import without_folders
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports import plots, tables
from portfolio.benchmarks.reports.tabular import aslib_scenario
from portfolio.benchmarks.store import Setup, open_store
from portfolio.trials.judging import Known
from portfolio.trials.measurement import Measurement
from support import funnel

MACHINE = {"processor": "Abacus_2 #1", "cores": 2, "memory": 1 << 30, "system": "Linux", "versions": {"python": "3"}}
AWKWARD = r"[a]*\input{x}$%&#_^~|<b>`'--é名"


def made_up(path, times, problem="arcs", seed=0):
    """Each solver's seconds on each graph, of which the optimum is 5. None is a time-out, and "wrong" a claim of 6."""
    with open_store(path, create=True) as store:
        for solver, row in times.items():
            for number, seconds in enumerate(row):
                graph = store.graph(f"{AWKWARD}{number}", problem, "", problem).id
                store.learn(graph, Known(5 if number else 4, 5, "reference", []))
                special = {None: Measurement("timeout", 0, 6, 10), "wrong": Measurement("optimal", 6, 6, 0.1)}
                measured = special.get(seconds) or Measurement("optimal", 5, 5, 99, seconds)
                measured = measured._replace(cores=2 + number if solver == "race" else 1)
                store.add_run(graph, Setup(solver, solver == "race", seed, 10, 0, "{}"), measured, MACHINE)
        return Comparison(store)


def test_the_figures_by_hand(tmp_path):
    times = {
        "a": [1, 4, None],
        "b": [2, 1, 9],
        "late": [10.5, None, 3],
        "liar": [0.1, 0.1, "wrong"],
        "race": [0.5, 0.5, 1],
        "peer:x": [0.1, None, None],
    }
    comparison = made_up(tmp_path / "runs.db", times)
    (contest,) = comparison.contests
    assert tables.standings_table(contest).texts() == [
        ["solver", "solved", "wrong", "unconfirmed", "PAR-2 s", "median s", "fastest on", "contribution s"],
        ["race", "3", "", "1", "0.667", "0.500", "", ""],
        ["b", "3", "", "1", "4.00", "2.00", "1", "1.00"],
        ["a", "2", "", "1", "8.33", "4.00", "1", "0.333"],
        ["peer:x (unverified)", "1", "", "1", "13.4", "unsolved", "", ""],
        ["late", "1", "", "", "14.3", "unsolved", "1", "2.00"],
        ["liar (disqualified)", "2", "1", "1", "6.73", "0.100", "", ""],
        ["virtual best", "3", "", "", "1.67", "1.00", "", ""],
    ]
    assert "race had 2 to 4 cores and reduction; peer:x had no limit on cores" in tables.means(contest)
    assert figures.performance_ratios(contest, "a") == [8, 10]
    assert not re.search("race|peer", "".join(aslib_scenario(comparison).values()))


def test_a_pair_by_hand(tmp_path):
    (contest,) = made_up(tmp_path / "runs.db", {"a": [1, 1, 0.01, 2], "b": [2, 8, 0.01, None]}).contests
    pair = figures.compare_pair(contest, "a", "b")
    assert (pair.wins, pair.losses, pair.both_solved) == (3, 0, 3)
    assert pair.ratio.value == pytest.approx(16 ** (1 / 3))
    margin = 3.182 * math.sqrt((5.5**2 + 0.5**2 + 6.5**2 + 11.5**2) / 3) / 2
    assert (pair.difference.value, *pair.difference.span) == pytest.approx((-6.5, -6.5 - margin, -6.5 + margin))


def test_short_times_count_as_measured(tmp_path):
    (contest,) = made_up(tmp_path / "runs.db", {"a": [0.0005, 0.001], "b": [0.03, 0.06], "c": [0.0, 1]}).contests
    assert ["a", "b", "2:0", "-0.0442 [-0.232, 0.143]", "2", "60.0 [60.0, 60.0]"] in tables.pairs_table(contest).texts()
    assert [cell[:2] for cell in tables.graphs_table(contest).rows[1][4:]] == [
        ("0.00100", "best"),
        ("0.0600", ""),
        ("1.00", ""),
    ]
    assert figures.performance_ratios(contest, "b")[0] == pytest.approx(60)


def test_three_significant_digits():
    values = (0, 0.000012345, 0.09996, -1.2, 9.996, 123.4, 7196)
    assert list(map(tables.three_digits, values)) == ["0", "0.0000123", "0.100", "-1.20", "10.0", "123", "7,200"]


def stored(path, names, runs):
    """The contest of these runs, by setup, on graphs of these names whose optimum is 9."""
    with open_store(path, create=True) as store:
        for setup, row in runs.items():
            store.make_current("arcs", [setup])
            for name, measured in zip(names, row, strict=True):
                graph = store.graph(name, name, name.rpartition("/")[0].rpartition("/")[2], "arcs").id
                store.learn(graph, Known(9, 9, "reference", []))
                store.add_run(graph, setup, measured, MACHINE)
        return Comparison(store).contests[0]


def setup_of(solver, **more):
    return Setup(solver, False, 0, 10, 0, "{}")._replace(**more)


def test_quality_and_families_by_hand(tmp_path):
    solved, guessed = Measurement("optimal", 9, 9, 2), Measurement("incomplete", 0, 9, 1)
    runs = {
        setup_of("exact"): [solved, Measurement("timeout", 4, 19, 11), Measurement("timeout", wall_seconds=10)],
        setup_of("heuristic"): [guessed] * 3,
        setup_of("liar"): [Measurement("optimal", 9, 9, 1), Measurement("optimal", 10, 10, 1), solved],
        setup_of("peer:x"): [Measurement("timeout")] * 2 + [Measurement("optimal", 9, 9, 4)],
    }
    contest = stored(tmp_path / "runs.db", ["a/1", "a/2", "b/3"], runs)
    assert tables.quality_table(contest).texts()[1:] == [
        ["heuristic (no bounds)", "1.0000", "3", "0"],
        ["exact", "0.5000", "1", "1"],
        ["liar (disqualified)", "0.6666", "2", "1"],
    ]
    families = tables.families_table(contest)
    assert families.texts() == [
        ["family", "graphs", "exact", "peer:x", "heuristic", "liar"],
        ["a", "2", "1 (11.0)", "0 (20.0)", "0 (20.0)", "1 (10.5)"],
        ["b", "1", "0 (20.0)", "1 (4.00)", "0 (20.0)", "1 (2.00)"],
    ]
    assert [cell.text for row in families.rows for cell in row if cell.style] == ["1 (11.0)", "1 (4.00)"]
    assert "heuristic" not in [line.name for line in plots.gaps_over_time(contest).lines]
    ends = {line.name: line.points[-1][1] for line in plots.solutions_over_time(contest).lines}
    assert ends == pytest.approx({"heuristic": 0, "exact": 50, "liar": 100 / 3})


def test_graphs_lose_suffixes_and_folders_while_they_stay_apart(tmp_path):
    names = ["a/one.txt.gz", "a/same.csv", "a/v1.5", "b/same.dot", "c/twin.csv", "c/twin.txt"]
    contest = stored(tmp_path / "runs.db", names, {setup_of("dp"): [Measurement("timeout")] * 6})
    shown = [row[0].text for row in tables.graphs_table(contest).rows]
    assert shown == ["one", "a/same", "v1.5", "b/same", "twin.csv", "twin.txt"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/home/ann/bin/python /home/ann/my.py {graph}", "python my.py {graph}"),
        ("'/home/ann lee/my solvers/x' --in=/srv/ann/a.cfg", "'x' --in=a.cfg"),
        (r"/Users/ann\ lee/x -I/opt/ann/include ~/ann/y", "x -Iinclude y"),
        ('sh -c "/opt/ann/x < {graph} 2>/tmp/ann/log"', 'sh -c "x < {graph} 2>log"'),
        ("sh -c '/opt/ann/x --dir /srv/ann/y a/b'", "sh -c 'x --dir y a/b'"),
        ("x --tmp /home/ann -cp /a/b.jar:/c/d.jar file:///home/ann/z", "x --tmp ~ -cp b.jar:d.jar file://z"),
        ('  File "/home/ann/mine.py", line 3', '  File "mine.py", line 3'),
        ("./x ../a/b 1/2 a / b https://example.org/a/b", "./x ../a/b 1/2 a / b https://example.org/a/b"),
    ],
)
def test_absolute_paths_lose_their_folders(text, expected):
    assert without_folders(text) == expected


@pytest.mark.slow
def test_no_report_has_an_absolute_path_and_namesakes_stay_apart(tmp_path):
    failed = Measurement("failed", detail="cannot open /home/ann/lib/x.so")
    runs = {
        setup_of("/home/ann/old/mine.py:solve"): [Measurement("optimal", 9, 9, 1)],
        setup_of("/home/ann/new/mine.py:solve"): [Measurement("optimal", 9, 9, 2)],
        setup_of("mine.py:solve", options=json.dumps({"table": "/home/ann/t.bin"})): [failed],
        setup_of("x", command="/home/ann/x {graph}"): [failed],
    }
    contest = stored(tmp_path / "runs.db", ["/home/ann/graphs/g.txt"], runs)
    assert list(contest.setups) == ["mine.py:solve", "mine.py:solve#2", "mine.py:solve+table=t.bin", "x"]
    for suffix in ("html", "tex", "md", "svg", "csv"):
        funnel("report", "runs.db", "-o", f"r.{suffix}", "--aslib", "scenario", cwd=tmp_path)
    written = [*tmp_path.glob("r.*"), *tmp_path.glob("scenario/*")]
    assert [path for path in written if "home" in path.read_text()] == []


def test_two_chosen_solvers_get_their_scatter_plot(tmp_path):
    made_up(tmp_path / "runs.db", {"a": [1, 1], "b": [2, 5], "c": [4, None]})
    with open_store(tmp_path / "runs.db") as store:
        (plot,) = plots.scatter_plots(Comparison(store, solvers=["c", "b"]).contests[0])
    assert (plot.x.title, plot.y.title) == ("b, seconds", "c, seconds")
    assert [point for point, _ in plot.dots] == [(2, 4), (5, 20)]


@pytest.mark.slow
@pytest.mark.parametrize("count", [2, 5, 11, 12, 20, 200])
def test_intervals_are_student_s(count):
    stats = pytest.importorskip("scipy.stats")
    values = [i * i for i in range(count)]
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert figures.mean_with_interval(values).span == pytest.approx(tuple(expected), rel=2e-3)


def test_seeds_are_repetitions_and_problems_stay_apart(tmp_path):
    made_up(tmp_path / "runs.db", {"a": [1, 3]}, seed=1)
    made_up(tmp_path / "runs.db", {"a": [2, None]}, seed=2)
    arcs, vertices = made_up(tmp_path / "runs.db", {"b": [7]}, "vertices").contests
    assert tables.heading(arcs) == "Deleting arcs: 2 graphs, 2 seeds, time limit 10 s"
    assert tables.standings_table(arcs).texts()[1][:4] == ["a", "1.5 (1 to 2)", "1", "6.50 (2.00 to 11.0)"]
    assert tables.standings_table(vertices).texts()[1][:2] == ["b", "1"]


@pytest.mark.slow
def test_a_report_can_be_narrowed(tmp_path):
    made_up(tmp_path / "runs.db", {"a": [1, 2], "liar": ["wrong"], "peer:x": [2, 1]})
    assert "1 graph," in funnel("report", "runs.db", cwd=tmp_path, expect=1).stdout
    done = funnel("report", "runs.db", "--solvers", "a,x", "--csv", "runs.csv", cwd=tmp_path)
    assert "2 graphs," in done.stdout
    assert {row["solver"] for row in csv.DictReader((tmp_path / "runs.csv").read_text().splitlines())} == {
        "a",
        "peer:x",
    }
    assert "choose from a, liar" in funnel("report", "runs.db", "--solvers", "b", cwd=tmp_path, expect=2).stderr


@pytest.mark.slow
def test_markdown_has_the_tables_and_an_unknown_extension_is_refused(tmp_path):
    made_up(tmp_path / "runs.db", {AWKWARD: [1, 2], "b": [2, 1]})
    funnel("report", "runs.db", "-o", "tables.md", cwd=tmp_path)
    text = (tmp_path / "tables.md").read_text()
    assert "<b>" not in text
    for table in re.findall(r"(?m)(?:^\|.*\n)+", text):
        assert len({len(re.findall(r"(?<!\\)\|", row)) for row in table.splitlines()}) == 1
    assert text.count("| --- |") == 3
    assert ".tex" in funnel("report", "runs.db", "-o", "paper.pdf", cwd=tmp_path, expect=2).stderr
    assert not (tmp_path / "paper.pdf").exists()


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX and Poppler")
def test_the_tex_compiles_and_names_stay_text(tmp_path):
    for problem, seed in product(("arcs", "vertices"), (1, 2)):
        count, idle = (40, 6) if problem == "arcs" else (1, 1)
        made_up(
            tmp_path / "runs.db",
            {AWKWARD: [seed] * count, **{f"idle{i}": [None] * count for i in range(idle)}},
            problem,
            seed,
        )
    funnel("report", "runs.db", "-o", "paper.tex", cwd=tmp_path)
    source = (tmp_path / "paper.tex").read_text()
    captions, labels = re.findall(r"\\caption\{(.*?)\}", source), re.findall(r"\}\\label\{(.*?)\}", source)
    assert len(re.findall(r"\\begin\{(?:table|longtable|figure)\}", source)) == len(captions) == len(set(labels))
    assert sorted(labels) == sorted(re.findall(r"\\ref\{(.*?)\}", source))
    assert max(map(len, captions)) < 40
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, stdout=subprocess.DEVNULL, check=True)
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
    assert r"[a]*\input{x}$%&#_^~|<b>" in text
    assert all(words in " ".join(text.split()) for words in ("Abacus_2 #1", "time limit 10 s", "Performance profile"))
