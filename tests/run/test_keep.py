"""Arcs and vertices that must stay."""

import json
import random
import subprocess
import sys

import pytest

import oracles
import portfolio
from questions import KINDS, question
from support import FROZEN, ROOT, funnel, funnel_json, hard_arcs, write_arcs

STAR = [("a", "mid"), ("b", "mid"), ("mid", "x"), ("mid", "y")]


def with_kept(kind, seed):
    """Most kept sets take in something that an optimal set deletes."""
    asked, rng = question(kind, seed), random.Random(seed)
    items, best = asked.items(), sorted(asked.optimal_sets()[0])
    return asked._replace(kept={*best[: rng.randint(0, 2)], *rng.sample(items, rng.randint(1, len(items) * 2 // 3))})


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_it_equals_exhaustive_search_and_both_checkers_agree(kind, tmp_path):
    statuses = set()
    for seed in range(40):
        asked, proof = with_kept(kind, seed), tmp_path / f"{seed}.proof"
        result = portfolio.solve(asked.graph, keep=asked.kept, certificate=proof, **asked.keywords)
        statuses.add(result.status)
        if not (optimal_sets := asked.optimal_sets()):
            assert result.status == "infeasible"
            assert asked.is_obstacle_among(result.forbidden_subgraph, asked.kept)
            continue
        assert asked.deleted_in(result) in optimal_sets
        assert (result.certified, result.weighted) == (True, "weight" in kind)
        for reference in (False, True):
            verdict = portfolio.verify(asked.graph, proof, keep=asked.kept, reference=reference, **asked.keywords)
            assert verdict == (result.distance, float(asked.cost(optimal_sets[0])))
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["dp", "dual", "subgraph", "maxsat", "ilp", "cpsat"])
def test_each_exact_solver_keeps_vertices(solver):
    asked = next(asked for seed in range(99) if (asked := with_kept("vertices", seed)).keeping_costs_more())
    result = portfolio.solve(asked.graph, keep=asked.kept, solver=solver, **asked.keywords)
    assert (result.status, asked.deleted_in(result) in asked.optimal_sets()) == ("optimal", True)


@pytest.mark.slow
@pytest.mark.parametrize("delete", ["arcs", "vertices"])
@pytest.mark.parametrize("time_limit", [0, 0.4])
def test_they_stay_even_where_the_gap_is_open(delete, time_limit):
    first = portfolio.solve(hard_arcs(), delete=delete, solver="approx")
    kept = (first.deleted_vertices or first.deleted_arcs)[::200]
    result = portfolio.solve(hard_arcs(), delete=delete, keep=kept, time_limit=time_limit)
    assert set(kept).isdisjoint(result.deleted_vertices or result.deleted_arcs)
    assert result.distance < 1.1 * first.distance


@pytest.mark.parametrize("delete", ["arcs", "vertices"])
@pytest.mark.parametrize("reproducible", [False, True])
@pytest.mark.filterwarnings("ignore:cycles contracted", "ignore:.* duplicate arc")
def test_duplicates_and_contracted_cycles_still_count_once(delete, reproducible, tmp_path):
    arcs = [*STAR, *STAR, ("mid", "twin"), ("twin", "mid"), ("twin", "y")]
    kept = ["twin", "a", "b", "x"] if delete == "vertices" else STAR[:3]
    asked = {"condense": True, "delete": delete, "keep": kept}
    result = portfolio.solve(arcs, reproducible=reproducible, certificate=tmp_path / "proof", **asked)
    assert (result.distance, result.deleted_vertices or result.deleted_arcs) in [(1, ["y"]), (1, [("mid", "y")])]
    for reference in False, True:
        assert portfolio.verify(arcs, tmp_path / "proof", reference=reference, **asked) == (1, 1)


@pytest.mark.parametrize("delete", ["arcs", "vertices"])
@pytest.mark.parametrize("reference", [False, True])
def test_a_proof_is_rejected_for_another_kept_set(delete, reference, tmp_path):
    items, proof = STAR if delete == "arcs" else ["a", "b", "mid", "x", "y"], tmp_path / "proof"
    portfolio.solve(STAR, delete=delete, keep=items[:-1], certificate=proof)
    for other, cause in [(items[-1:], "must stay is deleted"), (None, "expected a step|pass .*--keep")]:
        with pytest.raises(portfolio.CertificateError, match=cause):
            portfolio.verify(STAR, proof, delete=delete, keep=other, reference=reference)


@pytest.mark.parametrize(
    ("delete", "kept", "message"),
    [
        ("vertices", ["MIDD"], "MIDD is no vertex of the graph; did you mean mid?"),
        ("vertices", ["qqq"], "qqq is no vertex of the graph"),
        (
            "arcs",
            [("a", "mdi")],
            "a -> mdi is no arc of the graph, as mdi is no vertex of the graph; did you mean mid?",
        ),
        ("arcs", [("x", "mid")], "x -> mid is no arc of the graph; did you mean mid -> x?"),
        ("arcs", ["ab"], "item 0 is not a pair of hashable vertices, with perhaps a weight or attributes: 'ab'"),
    ],
)
def test_an_unknown_name_is_an_error_that_suggests_the_nearest(delete, kept, message):
    with pytest.raises(portfolio.InputError) as error:
        portfolio.solve(STAR, delete=delete, keep=kept)
    assert str(error.value) == message


def test_the_commands_show_no_weights_and_name_what_is_in_the_way(tmp_path):
    graph, kept = write_arcs(tmp_path / "graph.txt", STAR), write_arcs(tmp_path / "keep.txt", STAR[:3])
    lines = funnel("solve", graph, "--keep", kept, "-o", tmp_path / "funnel.txt").stdout.splitlines()
    assert (lines[0].split(",")[0], lines[-1]) == ("distance 1", "  mid -> y")
    assert (tmp_path / "funnel.txt").read_text().splitlines()[2:] == ["a mid", "mid x", "b mid"]
    gone = write_arcs(tmp_path / "gone.txt", STAR[:1])
    assert "a -> mid must stay" in funnel("verify", graph, "--arcs", gone, "--keep", kept, expect=1).stdout
    refused = funnel_json("solve", graph, "--delete", "vertices", "--keep", "-", input="a b mid x y", expect=1)
    assert refused["forbidden_subgraph"] == {"entries": ["a", "b"], "path": ["mid"], "exits": ["x", "y"]}


@pytest.mark.slow
@pytest.mark.parametrize("delete", ["arcs", "vertices"])
def test_the_checker_alone_takes_the_list(delete, tmp_path):
    asked = next(asked for seed in range(99) if (asked := with_kept(delete, seed)).keeping_costs_more())
    graph, kept, proof = write_arcs(tmp_path / "graph.txt", asked.graph), tmp_path / "keep.txt", tmp_path / "proof"
    kept.write_text("".join(f"{item}\n" if delete == "vertices" else "{} {}\n".format(*item) for item in asked.kept))
    funnel("solve", graph, "--delete", delete, "--keep", kept, "--certificate", proof)
    command = [sys.executable, "-I", ROOT / "portfolio/proof/checker.py", graph, proof, "--delete", delete]
    printed = subprocess.run([*command, "--keep", kept], capture_output=True, text=True, check=True).stdout
    assert printed.split()[1::2] == [str(len(asked.optimal_sets()[0]))] * 2


@pytest.mark.parametrize("reference", [False, True])
def test_the_frozen_certificate_of_version_4(reference):
    graph, proof = FROZEN / "certificate-4-kept.txt", FROZEN / "certificate-4-kept.jsonl"
    assert json.loads(proof.read_text().splitlines()[0])[1] == 4
    verdict = portfolio.verify(graph, proof, delete="vertices", keep=["2", "3"], reference=reference)
    arcs = oracles.parse(graph.read_text().replace(" ", ">"))
    best = question("vertices", 0)._replace(weights=dict.fromkeys(arcs, 1), kept={2, 3}).optimal_sets()[0]
    assert verdict == (len(best), len(best))


def test_a_start_that_deletes_a_kept_vertex_is_repaired_and_not_dropped():
    first = portfolio.solve(hard_arcs(), delete="vertices", solver="local-search", time_limit=0.2)
    kept, asked = first.deleted_vertices[:1], {"delete": "vertices", "solver": "approx"}
    second = portfolio.solve(hard_arcs(), start=first, keep=kept, **asked)
    assert (second.restored_vertices, second.solution_by) == (kept, ["start"])


def test_a_number_stands_for_a_files_name(tmp_path):
    (tmp_path / "graph.txt").write_text("1 3\n2 3\n3 4\n3 5\n")
    assert portfolio.solve(tmp_path / "graph.txt", delete="vertices", keep=[1, 2, 3, 4]).deleted_vertices == ["5"]
