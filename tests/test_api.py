import itertools
import os
import pkgutil
import re
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec

import networkx as nx
import pytest

import oracles
import portfolio
from portfolio.staleness import changed_sources
from support import INSTANCES, ROOT


def test_results_use_the_caller_s_own_objects():
    nodes = [object(), (1, 2), frozenset("ab"), 1, "1", 2.5]
    graph = nx.DiGraph([(nodes[u], nodes[v]) for u, v in oracles.TRAPS[0]])
    graph.add_node("alone")
    result = portfolio.solve(graph)
    assert (result.distance, result.lower_bound, result.status, result.vertices) == (1, 1, "optimal", 7)
    assert not portfolio.is_funnel(graph)
    graph.remove_edges_from(result.deleted_arcs)
    assert portfolio.is_funnel(graph)


def test_pairs_generators_multigraphs_and_paths_are_graphs():
    arcs = oracles.TRAPS[0]
    path = INSTANCES / "paper-figure-1.txt"
    for graph in (arcs, iter(arcs), nx.MultiDiGraph(arcs * 2), path, str(path), portfolio.read_graph(path)):
        assert portfolio.solve(graph).distance == 1


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.path_graph(3), "undirected"),
        ([(1, 2), (1, 2, 3, 4)], "item 1"),
        (["ab"], "item 0"),
        ([([], 1)], "hashable"),
        ({1: "ab"}, "the value for 1"),
        (None, "not a NoneType"),
    ],
)
def test_what_is_no_directed_graph_is_refused(graph, cause):
    with pytest.raises(portfolio.InputError, match=cause):
        portfolio.solve(graph)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"import portfolio\nprint('once')\nprint(portfolio.solve({oracles.TRAPS[0]}, solver='maxsat').status)"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "once\noptimal\n"


def test_an_unwritable_certificate_does_not_lose_the_result(tmp_path):
    with pytest.raises(portfolio.OutputError) as caught:
        portfolio.solve(oracles.TRAPS[0], certificate=tmp_path / "missing" / "proof")
    assert caught.value.result.distance == 1


def test_every_public_name_resolves():
    assert [getattr(portfolio, name).__name__ for name in portfolio.__all__] == portfolio.__all__


def test_no_submodule_can_hide_a_public_name():
    assert not {module.name for module in pkgutil.iter_modules(portfolio.__path__)} & set(portfolio.__all__)


def test_no_module_imports_a_private_name():
    source = "".join(path.read_text() for folder in ("portfolio", "models") for path in (ROOT / folder).rglob("*.py"))
    imported = " ".join(re.findall(r"(?m)^ *from \S+ import (\([^)]*\)|.*)", source))
    assert set(re.findall(r"\b_\w+", imported)) == {"__version__"}


def test_every_index_of_compiled_code_is_replaced_by_its_module():
    indexes = (ROOT / "portfolio").rglob("compiled.py")
    origins = [find_spec(".".join(path.relative_to(ROOT).with_suffix("").parts)).origin for path in indexes]
    assert len(origins) > 4
    assert not [origin for origin in origins if origin.endswith(".py")]


def test_a_notebook_is_told_why_graphviz_failed(tmp_path, monkeypatch):
    result = portfolio.solve(oracles.TRAPS[0])
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "Install it" in result._repr_html_()
    (tmp_path / "dot").write_text("#!/bin/sh\necho 'no <fonts>' >&2\nexit 1\n")
    (tmp_path / "dot").chmod(0o755)
    assert "Graphviz failed: no &lt;fonts&gt;" in result._repr_html_()
    assert "Install" not in result._repr_html_()


def test_a_compiled_module_that_is_older_than_its_source_is_noticed(tmp_path):
    (tmp_path / "deeper").mkdir()
    texts = {"plain.py": "import os", "deeper/piece.py": "\nimport cython", "loops.h": "", "old.h": ""}
    for name, text in {f"compiled{EXTENSION_SUFFIXES[0]}": "", **texts}.items():
        (tmp_path / name).write_text(text)
        os.utime(tmp_path / name, (0, 1 if name == "old.h" else 3 if name in texts else 2))
    assert set(changed_sources(str(tmp_path))) == {str(tmp_path / "deeper/piece.py"), str(tmp_path / "loops.h")}


CROSSING = [("a", "m"), ("b", "m"), ("m", "x"), ("m", "y")]


@pytest.mark.parametrize("deleted", CROSSING)
def test_draw_and_paths_show_the_solution_of_a_result(deleted):
    result = portfolio.solve(CROSSING, keep=[arc for arc in CROSSING if arc != deleted])
    with pytest.warns(UserWarning, match="repaired"):
        paths = list(portfolio.paths(result))
    assert {arc for path in paths for arc in itertools.pairwise(path.vertices)} == set(CROSSING) - {deleted}
    assert {path.weight for path in paths} == {None}
    assert portfolio.draw(result).count("style=dashed") == 1
    assert portfolio.draw(result) != portfolio.draw(portfolio.solve(CROSSING, keep=[deleted]))


def test_a_result_is_not_asked_another_question(tmp_path):
    (path := tmp_path / "graph.dot").write_text("digraph { a -> m -> x; b -> m -> y }")
    result = portfolio.solve(path)
    for keywords in ({"weight": True}, {"delete": "vertices"}, {"essential": True}, {"path": path}):
        with pytest.raises(portfolio.FunnelError):
            portfolio.draw(result, **keywords)
    with pytest.raises(portfolio.InputError, match="a stored result"):
        portfolio.paths(portfolio.Result.from_dict(result.to_dict()))
