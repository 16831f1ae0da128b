import os
import random
import shutil
import subprocess

import pytest

import oracles
import portfolio
from portfolio.generators.graphs import layered
from portfolio.graph.named import RawGraph
from portfolio.graph.weights import Weights
from portfolio.problems.instance import Instance
from portfolio.run.pipeline import solve_instance
from portfolio.run.request import Request
from portfolio.trials.dialects import Claim, verified_cost
from portfolio.trials.kernel import kernel_of
from programs import command
from questions import KINDS, question
from support import COMMAND, INSTANCES, funnel, funnel_json, hard_arcs, marked_processes, wait_until, write_arcs

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("mark")]
STAR = [("a b", "c"), ("$(d)", "c"), ("c", "e"), ("c", "f")]
FIGURE = INSTANCES / "paper-figure-1.txt"
RC2 = "rc2.py -vv --vnew {wcnf}"
SAT4J = "/usr/share/java/org.ow2.sat4j.{}.jar"
needs_clasp = pytest.mark.skipif(not shutil.which("clasp"), reason="needs clasp")
needs_sat4j = pytest.mark.skipif(
    not (shutil.which("java") and os.path.exists(SAT4J.format("pb"))), reason="needs Sat4j"
)
OUTCOMES = {
    "right": ("optimal", 1, 1),
    "chatters": ("optimal", 1, 1),
    "leaves_children": ("optimal", 1, 1),
    "modest": ("incomplete", 1, 4),
    "too_little": ("wrong", None, None),
    "too_much": ("wrong", 4, 4),
    "high_bound": ("wrong", 2, None),
    "denies": ("wrong", None, None),
    "nonsense": ("wrong", None, None),
    "stranger": ("wrong", None, None),
    "repeats": ("wrong", None, None),
    "crashes": ("failed", None, None),
    "floods": ("failed", None, None),
    "hangs": ("timeout", None, None),
    "answers_sigterm": ("timeout", 0, 1),
    "hides_memory": ("memout", None, None),
    "asks_for_everything": ("memout", None, None),
}


def entry_of(graph, program, **keywords):
    (entry,) = portfolio.crosscheck(graph, solvers=[], programs={"mine": program}, **keywords).entries
    return entry


def test_each_misbehavior_gets_its_status_and_the_benchmark_goes_on():
    programs = {behavior: command(behavior) for behavior in OUTCOMES} | {"missing": "./no-such-program {graph}"}
    rows = portfolio.bench({"star": STAR}, solvers=[], programs=programs, time_limit=3, memory_limit=200 << 20, jobs=2)
    found = {row["solver"]: (row["status"], row["lower_bound"], row["distance"]) for row in rows}
    assert found == OUTCOMES | {"missing": ("failed", None, None)}
    for row in rows:
        assert row["confirmed"] == (row["status"] == "optimal")
        assert row["status"] != "wrong" or any(row["detail"].endswith(f"size 1: {u} -> {v}") for u, v in STAR)


@pytest.mark.parametrize("kind", KINDS)
def test_every_dialect_gives_the_optimum_of_every_problem(kind):
    programs = {"rc2": RC2, "literals": "rc2.py -vv {wcnf}"}
    if shutil.which("minisat+") and "weight" not in kind:
        programs["opb"] = "minisat+ {opb}"
    for seed in range(3):
        asked = question(kind, seed)
        if len(asked.weights) <= 12 or kind == "vertices":
            programs["graph"] = command("right", asked.keywords.get("delete", "arcs"))
        check = portfolio.crosscheck(asked.graph, solvers=[], programs=programs, time_limit=60, **asked.keywords)
        assert check.agreeing == list(programs)
        assert check.distance == float(asked.cost(asked.optimal_sets()[0]))
        programs.pop("graph", None)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "program",
    [
        pytest.param("clasp {opb}", marks=needs_clasp),
        pytest.param("clasp {old-wcnf}", marks=needs_clasp),
        pytest.param(f"java -jar {SAT4J.format('pb')} {{opb}}", marks=needs_sat4j),
        pytest.param(f"java -jar {SAT4J.format('maxsat')} {{old-wcnf}}", marks=needs_sat4j),
    ],
)
def test_debian_s_solvers_need_no_glue(program, kind):
    asked = question(kind, 1)
    entry = entry_of(asked.graph, program, time_limit=60, **asked.keywords)
    assert (entry.status, entry.distance) == ("optimal", float(asked.cost(asked.optimal_sets()[0])))


@needs_clasp
@pytest.mark.parametrize("placeholder", ["{opb}", "{old-wcnf}"])
def test_clasp_may_stop_at_a_limit_of_its_own(monkeypatch, placeholder):
    monkeypatch.setattr("portfolio.trials.crosschecking.reference_seconds", lambda *_: 0)
    entry = entry_of(hard_arcs(), f"clasp --time-limit=1 {placeholder}", time_limit=60)
    assert (entry.status, entry.distance > 0) == ("incomplete", True)


def test_a_solver_may_print_any_number_of_improvements():
    padding = " " * 999
    script = f"yes 'v 000000000{padding}' | head -n 40000; echo v 111110111; echo s OPTIMUM FOUND"
    assert entry_of(STAR, f'sh -c "{script}" {{wcnf}}').status == "optimal"


@pytest.mark.parametrize(
    ("placeholder", "answer", "exit_code", "expected"),
    [
        ("wcnf", "o 4\nv 000000000\no 1\nv 11111\nv 0111\ns OPTIMUM FOUND", 30, ("optimal", 1)),
        ("wcnf", "s SATISFIABLE\no 2\nv 1 2 3 4 5 -6 -7 8 9 0", 10, ("incomplete", 2)),
        ("old-wcnf", "v 11111\no 1\nv 0111\ns OPTIMUM FOUND", 0, ("optimal", 1)),
        ("wcnf", "v 1 2 3 4 5 -6 -7 8 9 0\no 2\nv 1 2 3 4\no 1\nv 5 -6 7 8 9 0\ns SATISFIABLE", 11, ("incomplete", 1)),
        ("opb", "s OPTIMUM FOUND\nv x1 x2 x3 x4 x5 x6 ~x7 -x8 -x9", 30, ("optimal", 1)),
        ("opb", "s OPTIMUM FOUND\nv -x1 x6 ~x7", 30, ("failed", None)),
        ("opb", "s OPTIMUM FOUND\nv -x1 -x2 -x3 -x4 -x5 x6 -x7 -x8 -x9", 30, ("wrong", None)),
        ("wcnf", "s OPTIMUM FOUND\nv 000000111", 30, ("wrong", None)),
        ("wcnf", "s OPTIMUM FOUND\nv 11111011", 30, ("failed", None)),
        ("wcnf", "s OPTIMUM FOUND\nv 111110111\nv 1111", 30, ("failed", None)),
        ("wcnf", "o 1\nv 111110111", 30, ("failed", None)),
        ("wcnf", "s UNKNOWN", 1, ("incomplete", None)),
        ("wcnf", "s UNKNOWN", 65, ("failed", None)),
        ("wcnf", "s OPTIMUM FOUND\no 0\nv 111110111", 30, ("wrong", None)),
        ("wcnf", "s OPTIMUM FOUND\no 0\nv 111111111", 30, ("wrong", None)),
        ("wcnf", "s OPTIMUM FOUND\no 2\nv 111110011", 30, ("wrong", 2)),
        ("wcnf", "s OPTIMUM FOUND\no 2", 30, ("wrong", None)),
        ("wcnf", "s OPTIMUM FOUND\no 1", 30, ("failed", None)),
        ("wcnf", "s UNSATISFIABLE", 20, ("wrong", None)),
        ("wcnf", "s UNKNOWN", 0, ("incomplete", None)),
        ("opb", "s OPTIMUM FOUND\nv yes", 0, ("wrong", None)),
        ("opb", "usage: solver FILE", 0, ("failed", None)),
    ],
)
def test_the_lines_of_the_competitions(placeholder, answer, exit_code, expected):
    entry = entry_of(STAR, f"sh -c 'echo \"{answer}\"; exit {exit_code}' {{{placeholder}}}")
    assert (entry.status, entry.distance) == expected


@pytest.mark.parametrize("kind", KINDS)
def test_a_reduced_run_gives_the_whole_graph_s_optimum(kind):
    graphs = {str(seed): question(kind, seed) for seed in range(2)}
    keywords, optima = graphs["0"].keywords, [float(asked.cost(asked.optimal_sets()[0])) for asked in graphs.values()]
    graphs = {name: asked.graph for name, asked in graphs.items()}
    rows = portfolio.bench(graphs, solvers=[], programs={"rc2": RC2}, reduce=True, time_limit=60, **keywords)
    assert [(row["label"], row["status"], row["distance"]) for row in rows] == [
        ("rc2+reduce", "optimal", optimum) for optimum in optima
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_every_answer_about_a_kernel_carries_over(kind):
    rng, kernels = random.Random(0), 0
    for _ in range(40):
        arcs = list(layered(5, 5, 3, seed=rng.randrange(10**6)).arcs())
        arcs += [(v, u) for u, v in rng.sample(arcs, 4)] + [(0, 0)] if "cycles" in kind else []
        raw = RawGraph.from_pairs(arcs)
        raw.weights = Weights([rng.randrange(4) * 25 for _ in arcs], 2) if "weight" in kind else None
        whole = Instance(raw, break_cycles="cycles" in kind, delete="vertices" if kind == "vertices" else "arcs")
        if kernel := kernel_of(whole):
            kernels += 1
            best, optimum = (solve_instance(graph, Request(jobs=1)).result for graph in (kernel.graph, whole))
            claim = kernel.lifted(Claim(best.deleted_vertices or best.deleted_arcs, is_optimal=True))
            assert verified_cost(whole, claim.deleted) == claim.lower_bound == optimum.distance
            assert kernel.lifted(Claim(bare_optimum=best.distance)).bare_optimum == optimum.distance
            if kernels == 4:
                break
    assert kernels == 4


def test_a_program_gets_only_what_reduction_leaves(tmp_path):
    hard = list(layered(5, 6, 3, seed=1).arcs())
    optimum = portfolio.solve(hard).distance + 1
    graph = write_arcs(tmp_path / "graph", [*hard, ("a", "c"), ("b", "c"), *STAR[2:]])
    programs = {"spy": f"sh -c 'cp {{graph}} {tmp_path}/seen'", "greedy": "cat {graph}", "rc2": RC2}
    rows = portfolio.bench(graph, solvers=[], programs=programs, reduce=True, time_limit=60)
    assert [row["status"] for row in rows] == ["wrong", "wrong", "optimal"]
    assert rows[2]["distance"] == optimum
    assert 0 < portfolio.solve(tmp_path / "seen").distance < optimum


def test_a_solver_inside_a_wrapper_may_answer_sigterm():
    entry = entry_of(STAR, f'sh -c "{command("answers_sigterm")}; true"', time_limit=2)
    assert (entry.status, entry.distance) == ("timeout", 1)


def test_placeholders_are_filled_and_no_shell_reads_a_name(tmp_path, monkeypatch):
    (scratch := tmp_path / "a $(touch hit) b").mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    write_arcs(tmp_path / "; touch hit", [("`touch${IFS}hit`", "b")])
    program = "mine=sh -c 'echo {seed} {seconds} $0 > said; cat {graph} >> said' {other}"
    options = "--seed=7", "--time-limit=30", "--as-written"
    funnel("crosscheck", "; touch hit", "--solvers=dp", "--program", program, *options, cwd=tmp_path)
    assert (tmp_path / "said").read_text() == "7 30 {other}\n0 1\n"
    assert not (tmp_path / "hit").exists()


def test_a_program_does_not_outlive_a_killed_command(mark):
    arguments = ["crosscheck", FIGURE, "--solvers=", "--program", f"mine={command('hangs')}", "--time-limit=600"]
    with subprocess.Popen([*COMMAND, *arguments]) as run:
        wait_until(lambda: len(marked_processes(mark)) == 4)
        run.kill()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--program", "a=true"], "exactly one of {graph}"),
        (["--program", "a=true {graph} {opb}"], "exactly one of {graph}"),
        (["--program", "a=true < {graph}"], "no shell"),
        (["--program", "a=true '{graph}"], "cannot split"),
        (["--program", "dp=true {graph}"], "'dp' is taken"),
        (["--program", "a=true {graph}", "--config", "a=dp"], "'a' is given twice"),
        (["--peer", "a=true {}", "--peer", "a=false {}"], "'peer:a' is given twice"),
        (["--config", "a=dp --quick"], "not '--quick'"),
        (["--config", "a=dual dual.wide=perhaps"], "dual.wide"),
    ],
)
def test_an_entrant_that_cannot_be_meant_is_refused(tmp_path, arguments, cause):
    assert cause in funnel("bench", FIGURE, "--store", tmp_path / "db", *arguments, expect=2).stderr
    assert not (tmp_path / "db").exists()


def test_solvers_that_never_ran_agree_with_nobody(tmp_path):
    (tmp_path / "broken.py").write_text("import no_such_module\n")
    solvers = "--solvers", "broken.py:solve,no_such_module:solve", "--program", "gone=./gone {graph}"
    arguments = "crosscheck", INSTANCES / "paper-figure-1-funnel.txt", *solvers
    (report,) = funnel_json(*arguments, cwd=tmp_path, expect=3)["graphs"]
    assert (report["agreeing"], [entry["status"] for entry in report["entries"]]) == ([], ["failed"] * 3)
    assert 'File "broken.py", line 1' in funnel(*arguments, cwd=tmp_path, expect=3).stdout


def test_a_lone_false_optimum_is_refuted_by_the_reference(plug_in):
    plug_in("rubber_stamps")
    check = portfolio.crosscheck(INSTANCES / "layered.txt", solvers=["rubber_stamps"])
    assert check.entries[0].status == "wrong"
    assert len(check.best_solution) == portfolio.solve(INSTANCES / "layered.txt", solver="dp").distance


def test_an_optimum_that_nothing_confirms_is_marked(monkeypatch):
    monkeypatch.setattr("portfolio.trials.crosschecking.reference_seconds", lambda *_: 0)
    good = portfolio.solve(hard_arcs(), solver="local-search", time_limit=1).deleted_arcs
    number = {v: i for i, v in enumerate(dict.fromkeys(v for arc in hard_arcs() for v in arc))}
    lines = "".join(f"{number[u]} {number[v]}\n" for u, v in good)
    entry = entry_of(hard_arcs(), f"sh -c 'echo \"{lines}\"' {{graph}}", time_limit=30)
    assert (entry.status, entry.distance, entry.confirmed) == ("optimal", len(good), False)


def test_a_crosscheck_of_several_files_ends_with_a_summary(tmp_path):
    files = [write_arcs(tmp_path / f"{i}.txt", arcs) for i, arcs in enumerate([oracles.TRAPS[0], [(0, 1)]])]
    lines = funnel("crosscheck", *files, "--solvers=dp", "--program=idle=true {graph}", expect=1).stdout.splitlines()
    assert lines[-4] == "summary: 2 graphs, 1 with a contradiction"
    assert [line.split() for line in lines[-3:]] == [
        ["solver", "optimal", "wrong"],
        ["dp", "2", "0"],
        ["idle", "1", "1"],
    ]


ALONE = [f"--option=share.{name}=0" for name in ("dual", "local-search", "dp", "maxsat", "ilp", "cpsat", "search-tree")]
ALONE += ["--option=race.quick-solvers=off", "--no-certify"]


@pytest.fixture
def layers(tmp_path):
    return write_arcs(tmp_path / "layers", layered(5, 6, 3, seed=1).arcs())


@pytest.mark.parametrize("asked", [[], ["--weighted"], ["--delete=vertices"], ["--delete=vertices", "--keep=kept"]])
def test_a_program_can_win_the_race(tmp_path, asked):
    arcs = [(u, v, (1 + (u + v) % 3) / 4) for u, v in layered(6, 7, 3, seed=1).arcs()]
    (tmp_path / "graph").write_text("".join(f"{u} {v} {weight}\n" for u, v, weight in arcs))
    (tmp_path / "kept").write_text("6\n12\n")
    result = funnel_json("solve", "graph", *asked, *ALONE, "--program", f"rc2={RC2}", cwd=tmp_path)
    assert (result["status"], result["failures"], "rc2" in result["bound_by"]) == ("optimal", [], True)
    assert result["distance"] == funnel_json("solve", "graph", *asked, cwd=tmp_path)["distance"]


def test_a_racing_program_is_not_trusted(layers):
    def race(script, *more, expect=0):
        return funnel("solve", layers, "--program", f"mine=sh -c '{script}' {{graph}}", *more, expect=expect)

    assert "left no funnel" in race("true", *ALONE).stderr
    assert "exited with status 9" in race("exit 9", *ALONE).stderr
    assert "'mine' is wrong" in race("echo bound 999; exit 10", *ALONE, expect=1).stderr
    assert "runs alone" in race("true", "--solver=dp", expect=2).stderr
    assert "weighs vertices" in race("true", "--delete=vertices", "--essential", expect=2).stderr


def test_the_race_ends_a_program_that_it_has_beaten(layers):
    arguments = "--program", "mine=sh -c 'setsid sleep 600' {graph}", "--option=share.other=1000"
    results = funnel("solve", layers, layers, *arguments, "--option=race.quick-solvers=off", "--json").stdout
    assert results.count('"certified": true') == 2


@needs_clasp
def test_a_racing_program_answers_before_the_time_is_up(tmp_path):
    graph = write_arcs(tmp_path / "hard", hard_arcs())
    result = funnel_json("solve", graph, "--program=clasp=clasp {opb}", "--solver=clasp", "--time-limit=3")
    assert (result["status"], result["failures"]) == ("feasible", [])
