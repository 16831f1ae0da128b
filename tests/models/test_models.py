import re
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest

import oracles
import portfolio
from portfolio.cli.main import main
from portfolio.run.request import Request
from portfolio.solvers import registry
from portfolio.trials.entrants import plan_entrants
from support import INSTANCES, funnel, funnel_json, hard_arcs, write_arcs

GRAPHS = [[], [(0, 1)], *oracles.TRAPS, *(oracles.knotted_dag(seed, inner=6) for seed in range(6))]
AWKWARD = 'line\nend "x" \\ * c h ; é %d'

READ_WITH_HIGHS = """
import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(round(highs.getObjectiveValue(), 4))
"""


def exported(folder, kind):
    paths = [folder / f"{i}.{kind}" for i in range(len(GRAPHS))]
    for path, arcs in zip(paths, GRAPHS, strict=True):
        path.write_text("".join(portfolio.export([(AWKWARD % u, AWKWARD % v) for u, v in arcs], kind)))
    return paths


def python(*arguments):
    return subprocess.run([sys.executable, "-P", "-c", *arguments], capture_output=True, text=True, check=True).stdout


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_highs_reads_back_the_distance(tmp_path, kind):
    paths = [tmp_path / f"{i}.{kind}" for i in range(len(GRAPHS))]
    for path, arcs in zip(paths, GRAPHS, strict=True):
        (tmp_path / "graph").write_text("".join(f'"v\\n{u}" "v\\n{v}"\n' for u, v in arcs))
        funnel("export", tmp_path / "graph", "--to", kind, "-o", path, "--as-written")
    assert list(map(float, python(READ_WITH_HIGHS, *paths).split())) == list(map(oracles.distance_by_labelings, GRAPHS))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["lp", "mps", "wcnf"])
def test_weights_and_vertices_are_exported(tmp_path, kind):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    for seed in (2, 7, 12):
        arcs, paths = oracles.tiny_dag(seed), [tmp_path / f"{name}.{kind}" for name in ("weights", "vertices")]
        weights = oracles.weighed(arcs, seed)
        portfolio.export(weights, kind, paths[0], weight=True)
        portfolio.export(arcs, kind, paths[1], delete="vertices")
        if kind == "wcnf":
            assert "in units of 0.01" in paths[0].read_text()
            solvers = [RC2(WCNF(from_file=str(path))) for path in paths]
            optima = [solver.compute() and solver.cost / unit for solver, unit in zip(solvers, (100, 1), strict=True)]
        else:
            optima = list(map(float, python(READ_WITH_HIGHS, *paths).split()))
        assert optima == [float(oracles.least_weight(weights)), oracles.fewest_vertices(arcs)]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["lp", "mps", "wcnf"])
def test_cycles_are_exported(tmp_path, kind):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    graphs = [*oracles.CYCLIC_TRAPS, *map(oracles.two_way_digraph, range(12))]
    graphs = [{arc: 1 + (i % 2) * (arc[0] + 2 * arc[1]) % 5 for arc in arcs} for i, arcs in enumerate(graphs)]
    paths = [tmp_path / f"{i}.{kind}" for i in range(len(graphs))]
    for weights, path in zip(graphs, paths, strict=True):
        portfolio.export(weights, kind, path, weight=True, break_cycles=True)
    if kind == "wcnf":
        solvers = [RC2(WCNF(from_file=str(path))) for path in paths]
        optima = [solver.compute() and solver.cost for solver in solvers]
    else:
        optima = [round(float(word)) for word in python(READ_WITH_HIGHS, *paths).split()]
    assert optima == list(map(oracles.least_weight, graphs))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("power", [-12, 21])
def test_tiny_and_huge_weights_are_scaled_for_floats(tmp_path, kind, power):
    plain = oracles.WEIGHTED_TRAPS[0]
    weights = {arc: Decimal(weight).scaleb(power) for arc, weight in plain.items()}
    text = portfolio.export(weights, kind, tmp_path / f"model.{kind}", weight=True)
    unit = int(re.search(r"in units of 1e(-?\d+)", text)[1])
    optimum = float(python(READ_WITH_HIGHS, tmp_path / f"model.{kind}"))
    assert optimum * 10.0 ** (unit - power) == pytest.approx(oracles.least_weight(plain))


def test_the_opb_header_is_the_competition_s():
    header, *lines = portfolio.export({(0, 2): 100, (1, 2): 27, (2, 3): 1, (2, 4): 1}, "opb", weight=True).splitlines()
    assert header == f"* #variable= 9 #constraint= {sum('>=' in line for line in lines)}"


def test_rc2_reads_back_the_distance(tmp_path):
    from pysat.examples.rc2 import RC2
    from pysat.formula import WCNF

    for path, arcs in zip(exported(tmp_path, "wcnf"), GRAPHS, strict=True):
        assert not re.search(r"(?m)^p ", path.read_text())
        with RC2(WCNF(from_file=str(path))) as solver:
            assert solver.compute() is not None
            assert solver.cost == oracles.distance_by_labelings(arcs)


@pytest.mark.skipif(not shutil.which("minisat+"), reason="needs the OPB solver minisat+")
def test_an_opb_solver_reads_back_the_distance(tmp_path):
    for path, arcs in zip(exported(tmp_path, "opb"), GRAPHS, strict=True):
        output = subprocess.run(["minisat+", path], capture_output=True, text=True, check=False).stdout
        assert "s OPTIMUM FOUND" in output
        assert int(re.search(r"Optimal solution: (\d+)", output)[1]) == oracles.distance_by_labelings(arcs)


def test_ilp_runs_on_cbc_wherever_temporary_files_go(tmp_path, monkeypatch):
    if not shutil.which("cbc") and "CBC" not in python("import pulp; print(*pulp.listSolvers(onlyAvailable=True))"):
        pytest.skip("needs CBC")
    (tmp_path / "a b").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "a b"))
    arcs = oracles.knotted_dag(3, inner=8)
    result = funnel_json("solve", write_arcs(tmp_path / "graph", arcs), "--solver", "ilp", "--option", "backend=cbc")
    assert (result["status"], result["distance"]) == ("optimal", oracles.distance_by_labelings(arcs))


def test_a_missing_solver_comes_with_its_install_command(monkeypatch, capsys):
    monkeypatch.setattr(registry, "installed_version", lambda package: None)
    with pytest.raises(portfolio.InputError, match="pip install pyscipopt"):
        portfolio.solve(oracles.TRAPS[0], solver="scip")
    main(["solvers"])
    assert "NOT INSTALLED: pip install pytoulbar2" in capsys.readouterr().out
    assert "scip" not in [entrant.name for entrant in plan_entrants(Request(), frozenset())]


def test_a_missing_back_end_is_a_usage_error():
    done = funnel("solve", INSTANCES / "paper-figure-1.txt", "--solver", "ilp", "--option", "backend=nope", expect=2)
    assert "no back end 'nope'" in done.stderr
    assert "HiGHS" in done.stderr


@pytest.mark.slow
def test_toulbar2_is_stopped_by_the_clock_and_gives_its_bound():
    if not registry.find_solver("toulbar2").is_installed():
        pytest.skip("needs toulbar2")
    at_once, later = (portfolio.solve(hard_arcs(), solver="toulbar2", time_limit=seconds) for seconds in (0, 3))
    assert later.lower_bound > at_once.lower_bound
    assert (later.bound_by, later.failures) == (["toulbar2"], [])


def test_pulp_reads_whole_variables_from_mps(tmp_path):
    import pulp

    portfolio.export(oracles.TRAPS[0], "mps", tmp_path / "model.mps")
    variables, _ = pulp.LpProblem.fromMPS(str(tmp_path / "model.mps"))
    assert {(column.cat, column.lowBound, column.upBound) for column in variables.values()} == {("Integer", 0, 1)}


def test_mps_keeps_to_its_fields_or_says_that_it_is_free():
    def mps(heavy):
        return portfolio.export({(0, 2): heavy, (1, 2): 1, (2, 3): 1, (2, 4): 1}, "mps", weight=True)

    assert max(len(line) for line in mps(999_999_999).splitlines() if "distance " in line) <= 36
    assert ("FREE" in mps(999_999_999), "funnel FREE" in mps(10**13 + 1)) == (False, True)


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_scaling_keeps_small_costs_large_and_a_wide_span_is_told(kind):
    done = funnel("export", "-", "--weighted", "--to", kind, input="a c 1e12\nb c 3\nc d 1e12\nc e 5\n")
    assert re.search(r"[- ]3( x\d|\n)", done.stdout)
    assert "span 12 powers of ten" in done.stdout
    assert "span 12 powers of ten" in done.stderr
