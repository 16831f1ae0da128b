import csv
import math
import re
import shutil
import subprocess
from itertools import product

import pytest

from portfolio.benchmarks import figures
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.reports import tables
from portfolio.benchmarks.reports.tabular import aslib_scenario
from portfolio.benchmarks.store import Measurement, Setup, open_store
from portfolio.trials.judging import Known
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
        ["b", "3", "", "1", "4.000", "2.000", "1", "1.000"],
        ["a", "2", "", "1", "8.333", "4.000", "1", "0.333"],
        ["peer:x (unverified)", "1", "", "1", "13.367", "unsolved", "", ""],
        ["late", "1", "", "", "14.333", "unsolved", "1", "2.000"],
        ["liar (disqualified)", "2", "1", "1", "6.733", "0.100", "", ""],
        ["virtual best", "3", "", "", "1.667", "1.000", "", ""],
    ]
    assert "race had 2 to 4 cores and reduction; peer:x had no limit on cores" in tables.means(contest)
    assert figures.performance_ratios(contest, "a") == [8, 10]
    assert not re.search("race|peer", "".join(aslib_scenario(comparison).values()))


def test_a_pair_by_hand(tmp_path):
    (contest,) = made_up(tmp_path / "runs.db", {"a": [1, 1, 0.01, 2], "b": [2, 8, 0.05, None]}).contests
    pair = figures.compare_pair(contest, "a", "b")
    assert (pair.wins, pair.losses, pair.both_solved) == (3, 0, 3)
    assert pair.ratio.value == pytest.approx(16 ** (1 / 3))
    margin = 3.182 * math.sqrt((5.5**2 + 0.5**2 + 6.5**2 + 11.5**2) / 3) / 2
    assert (pair.difference.value, *pair.difference.span) == pytest.approx((-6.5, -6.5 - margin, -6.5 + margin))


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
    assert tables.standings_table(arcs).texts()[1][:4] == ["a", "1.5 (1 to 2)", "1", "6.500 (2.000 to 11.000)"]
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
        count = 40 if problem == "arcs" else 1
        made_up(tmp_path / "runs.db", {AWKWARD: [seed] * count, "idle": [None] * count}, problem, seed)
    funnel("report", "runs.db", "-o", "paper.tex", cwd=tmp_path)
    subprocess.run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, stdout=subprocess.DEVNULL, check=True)
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
    assert r"[a]*\input{x}$%&#_^~|<b>" in text
    assert all(words in " ".join(text.split()) for words in ("Abacus_2 #1", "time limit 10 s", "Performance profile"))
