import re
import shutil
import subprocess
import sys

import pytest

import oracles
import portfolio
from portfolio.models.export import export
from support import INSTANCES, dag_of, funnel

GRAPHS = [[], [(0, 1)], *oracles.TRAPS, *(oracles.knotted_dag(seed, inner=6) for seed in range(6))]
AWKWARD_NAMES = ['line\nend "x"', "\\ * c h ; é"] * 200

READ_WITH_HIGHS = """
import sys, highspy
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    print(round(highs.getObjectiveValue()))
"""


def exported(folder, kind):
    paths = [folder / f"{i}.{kind}" for i in range(len(GRAPHS))]
    for path, arcs in zip(paths, GRAPHS, strict=True):
        path.write_text("".join(export(dag_of(arcs), AWKWARD_NAMES, kind)))
    return paths


def python(*arguments):
    return subprocess.run([sys.executable, "-P", "-c", *arguments], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_highs_reads_back_the_distance(tmp_path, kind):
    paths = [tmp_path / f"{i}.{kind}" for i in range(len(GRAPHS))]
    for path, arcs in zip(paths, GRAPHS, strict=True):
        funnel("export", "-", "--to", kind, "-o", path, input="".join(f'"v\\n{u}" "v\\n{v}"\n' for u, v in arcs))
    assert list(map(int, python(READ_WITH_HIGHS, *paths).split())) == list(map(oracles.distance_by_labelings, GRAPHS))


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


def test_ilp_runs_on_another_back_end():
    installed = python("import pulp; print(*pulp.listSolvers(onlyAvailable=True))").split()
    backend = "cbc" if "PULP_CBC_CMD" in installed else "cpsat"
    arcs = oracles.knotted_dag(3, inner=8)
    result = portfolio.solve(arcs, solver="ilp", options={"backend": backend})
    assert (result.status, result.distance) == ("optimal", oracles.distance_by_labelings(arcs))


def test_a_missing_back_end_is_a_usage_error():
    done = funnel("solve", INSTANCES / "paper-figure-1.txt", "--solver", "ilp", "--option", "backend=nope", expect=2)
    assert "no back end 'nope'" in done.stderr
    assert "HiGHS" in done.stderr
