import hashlib
import json
import math
import random
import subprocess
import sys

import pytest

import oracles
import portfolio
from portfolio.benchmarks import paper
from portfolio.benchmarks.comparison import Comparison
from portfolio.benchmarks.folds import assign_folds
from portfolio.benchmarks.store import Setup, open_store
from portfolio.benchmarks.training import TrainingSet
from portfolio.cli.main import main
from portfolio.generators import graphs as generators
from portfolio.generators import training as training_graphs
from portfolio.problems.instance import Instance
from portfolio.run.shares import Shares
from portfolio.run.stages import first_board
from portfolio.selection.advice import recommendation
from portfolio.selection.features import Features, graph_features
from portfolio.selection.fitting import fit
from portfolio.selection.selector import Example, Selector
from portfolio.settings import DEFAULTS
from portfolio.trials.measurement import Measurement
from support import FROZEN, INSTANCES, dag_of, funnel, funnel_json, worker_arcs, write_arcs


def made_up_store(path, winner):
    """Eight families of graphs, each solved only by the solver that `winner(family)` names."""
    with open_store(path, create=True) as store:
        for family in range(8):
            for i in range(24):
                graph = store.graph(f"{family}/{i}", "", str(family), "arcs").id
                features = Features(100, 5 + 50 * (family % 2), 0.1, 0.1, 30, 35, 0.5, 10, 0.1)
                store.describe(graph, 1, 1, features._asdict(), 0.5)
                for solver in ("maxsat", "search-tree"):
                    measured = Measurement("optimal", 1, 1, 1) if solver == winner(family) else Measurement("timeout")
                    store.add_run(graph, Setup(solver, True, 0, 10, 0, "{}"), measured, {})
        return TrainingSet(Comparison(store))


@pytest.mark.slow
def test_a_learnable_rule_closes_the_gap_less_the_feature_time(tmp_path):
    training = made_up_store(tmp_path / "runs.db", lambda family: ("maxsat", "search-tree")[family % 2])
    score = training.cross_validate(0)
    assert score[1:] == (50.5, 1.5, 1)
    assert score.closed == pytest.approx(49 / 49.5)


def test_held_out_families_never_leak():
    families = [name for name in "abcdefg" for _ in range(3)]
    for seed in range(5):
        folds = assign_folds(families, range(len(families)), 5, seed)
        assert len(set(zip(families, folds, strict=True))) == 7
        assert set(folds) == set(range(5))


def test_the_seeds_and_copies_of_one_graph_share_a_fold():
    graphs = list("xyzxyzxyz")
    for families in (["one"] * 9, list("aaabbbccd")):
        assert len(set(zip(graphs, assign_folds(families, graphs, 5, 0), strict=True))) == 3


def test_unsolved_runs_rank_by_their_gap():
    features = Features(100, 5, 0.1, 0.1, 30, 35, 0.5, 10, 0.1)
    selector = Selector(["ilp", "dual", "maxsat"], 10, [Example("f", features, [None] * 3, [0.4, 0.01, 0.02])])
    losses = [(advice.solver, advice.loss(10, 0)) for advice in selector.rank(features)]
    assert losses == [("dual", 20), ("maxsat", 60), ("ilp", 98)]


def test_stopped_runs_do_not_flatten_the_forecast():
    rng = random.Random(0)
    points = [[rng.uniform(0, 6)] for _ in range(400)]
    times = [math.exp(x - 3 + rng.gauss(0, 0.3)) for (x,) in points]
    model = fit(points, [[seconds if seconds < 1 else None] for seconds in times], 1)
    assert [model.forecast(0, [x]).mean for x in (1, 5)] == pytest.approx([-2, 2], abs=0.3)
    assert model.forecast(0, [3]).chance(1) == pytest.approx(0.5, abs=0.1)
    assert model.forecast(0, [30]).error > 10 * model.forecast(0, [3]).error


def of_degree(degree, **others):
    return Features(100, degree, 0.1, 0.1, 30, 35, 0.5, 10, 0.1)._replace(**others)


@pytest.mark.parametrize(("copies", "favorite"), [(1, "dual"), (25, "maxsat")])
def test_the_single_best_is_left_only_on_good_evidence(copies, favorite):
    runs = [(3, [0.3, 0.1]), (4, [0.3, 0.1]), (8, [0.3, 1.0]), (9, [0.3, 1.5])]
    examples = [Example("f", of_degree(degree), seconds, [0, 0]) for degree, seconds in runs]
    selector = Selector(["dual", "maxsat"], 10, examples * copies)
    assert [selector.rank(of_degree(degree))[0].solver for degree in (4, 9)] == [favorite, "dual"]


def test_each_problem_is_ranked_by_its_own_runs(tmp_path):
    times = {0: {"ilp": 3, "maxsat": 2, "search-tree": 1}, 1: {"ilp": 2, "maxsat": 3}}
    with open_store(tmp_path / "runs.db", create=True) as store:
        for weighted, by_solver in times.items():
            graph = store.graph(str(weighted), "", "", "weighted arcs" if weighted else "arcs").id
            store.describe(graph, 1, 1, of_degree(5, weighted=weighted)._asdict(), 0)
            for solver, seconds in by_solver.items():
                store.add_run(graph, Setup(solver, True, 0, 10, 0, "{}"), Measurement("optimal", 1, 1, seconds), {})
        selector = TrainingSet(Comparison(store)).fit()

    def ranking(**traits):
        return [advice.solver for advice in selector.rank(of_degree(5, **traits))]

    assert ranking() == ranking(cyclic=1) == ["search-tree", "maxsat", "ilp"]
    assert ranking(weighted=1) == ranking(weighted=1, cyclic=1) == ["ilp", "maxsat", "search-tree"]


def test_dp_is_placed_by_its_known_work():
    def place(**features):
        return [advice.solver for advice in Selector.load().rank(of_degree(4, **features))].index("dp")

    assert place(free_vertices=10**5, width=10, work=26) == 0
    assert place(free_vertices=10**5, width=33, work=48, deletes_vertices=1) == 5


def test_features_count_the_other_parts():
    arcs = list(generators.layered(8, 12, 3, seed=1).arcs())
    alone, twice = (graph_features(dag_of(graph)) for graph in (arcs, arcs + [(u + 96, v + 96) for u, v in arcs]))
    assert (alone.free_elsewhere, twice.free_elsewhere) == (0, alone.free_vertices)
    assert twice.components == 2 * alone.components


@pytest.mark.slow
def test_a_trained_selector_steers_recommend_and_the_race(tmp_path):
    made_up_store(tmp_path / "runs.db", lambda family: "search-tree")
    selector = tmp_path / "selector.json"
    assert "no gap to close" in funnel("train", tmp_path / "runs.db", "-o", selector).stdout
    graph = write_arcs(tmp_path / "graph.txt", worker_arcs())
    assert funnel_json("recommend", graph, "--selector", selector)["ranking"][0]["solver"] == "search-tree"
    entrants = Shares(Selector.load(selector), DEFAULTS)(first_board(dag_of(worker_arcs())).parts[0])
    assert max(entrants, key=lambda entrant: entrant[1])[0].name == "search-tree"
    assert funnel_json("solve", graph, "--selector", selector, "--jobs", "1")["status"] == "optimal"


@pytest.mark.slow
def test_programs_are_ranked_on_whole_graphs_by_the_clock_of_the_reports(tmp_path):
    store, selector, plug_in = tmp_path / "runs.db", tmp_path / "selector.json", tmp_path / "mine.py"
    plug_in.write_text("def idle(task): pass")
    graphs = [INSTANCES / "paper-figure-1.txt", INSTANCES / "pipeline.dot", write_arcs(tmp_path / "arc", [(0, 1)])]
    entrants = ["--solvers", f"search-tree,approx,race,{plug_in}:idle", "--config", "lean=dp --reduce"]
    funnel("bench", *graphs, *entrants, "--program", "rc2=rc2.py -vv {wcnf}", "--store", store)
    assert (
        "left out as a race, a heuristic or unverified: approx, race" in funnel("train", store, "-o", selector).stderr
    )
    trained = Selector.load(selector)
    assert sorted(trained.solvers) == ["lean", "mine.py:idle", "rc2", "search-tree"]
    assert str(tmp_path) not in selector.read_text()
    with open_store(store) as opened:
        times = {run.measured.solve_seconds for run in opened.runs() if run.setup.solver == "rc2"}
    assert {example.seconds[trained.solvers.index("rc2")] for example in trained.examples} == times
    advice = funnel_json("recommend", graphs[2], "--selector", selector)
    assert not advice["settled_by_reduction"]
    assert advice == portfolio.recommend(graphs[2], selector=selector)
    assert {entry["solver"]: entry["reduce"] for entry in advice["ranking"]} == {
        n: n == "lean" for n in trained.solvers
    }


def test_the_advice_names_the_feature_that_decided():
    runs = [(3, [0.3, 0.1]), (4, [0.3, 0.1]), (8, [0.3, 1.0]), (9, [0.3, 1.5])]
    selector = Selector(["a", "b"], 10, [Example("f", of_degree(degree), times, [0, 0]) for degree, times in runs] * 25)
    low, high = (recommendation(selector, of_degree(degree), [])["decided_by"] for degree in (3, 9))
    assert low == "For b over a, which did best in training: a low mean degree."
    assert high.endswith("a did best in training, and a high mean degree widened its lead over b.")


def test_the_default_selector_knows_who_wins_where():
    def favorite(dag):
        return Selector.load().rank(graph_features(dag))[0].solver

    assert favorite(generators.banded(3000, 3, 8, seed=99)) == "dp"
    assert favorite(generators.layered(12, 30, 3, seed=99)) == "dual"
    assert len({example.features.traits for example in Selector.load().examples}) == 4
    assert funnel_json("recommend", INSTANCES / "debian-inkscape.txt")["settled_by_reduction"]


def test_the_stored_models_are_those_of_the_examples():
    stored = Selector.load()
    fitted = Selector(stored.solvers, stored.time_limit, stored.examples)
    for features in stored.kinds.values():
        for ours, theirs in zip(stored.rank(features), fitted.rank(features), strict=True):
            assert ours.forecast[:3] == pytest.approx(theirs.forecast[:3])


def test_advice_needs_no_numpy():
    code = f"import sys, portfolio; portfolio.recommend({str(INSTANCES / 'layered.txt')!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert ("portfolio.selection.runtime" in loaded, "numpy" in loaded) == (True, False)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_a_stored_selector_still_opens(tmp_path, version):
    path = FROZEN / f"selector-{version}.json"
    stored = json.loads(path.read_text())
    assert stored["format_version"] == version
    for row, (family, features, *runs) in zip(stored["examples"], Selector.load(path).examples, strict=True):
        assert row == [family, list(features[: len(stored["features"])]), *runs[: min(2, version)]]
    assert funnel_json("recommend", INSTANCES / "layered.txt", "--selector", path)["ranking"]
    for damage in ({"examples": []}, {"time_limit": "x"}, {"solvers": ["dp"]}, {"models": [0]}, {"format_version": 5}):
        (tmp_path / "bad.json").write_text(json.dumps(stored | damage))
        with pytest.raises(portfolio.InputError, match=r"bad\.json"):
            Selector.load(tmp_path / "bad.json")


def test_planted_graphs_are_funnels_plus_noise():
    for seed in range(30):
        clean, noisy = (set(generators.planted(30, seed / 29, s, seed).arcs()) for s in (0, 7))
        assert oracles.is_funnel(list(clean))
        assert clean < noisy
        assert len(noisy - clean) == 7


@pytest.mark.slow
@pytest.mark.parametrize("family", ["planted", "sat", "random", "layered", "banded"])
def test_generators_follow_their_seed(family):
    first, again, other = (funnel("generate", family, "--seed", seed).stdout for seed in (1, 1, 2))
    assert first == again != other


def test_generators_have_their_shapes():
    assert generators.random_dag(10, 45).arc_count == 45
    assert all(v // 7 == u // 7 + 1 for u, v in generators.layered(4, 7, 3).arcs())
    assert generators.layered(4, 7, 3).arc_count == 3 * 7 * 3
    assert {v - u for u, v in generators.banded(200, 3, 8).arcs()} == set(range(1, 9))
    assert len(dict(paper.grid_graphs(30, 0))) == 1080


def test_the_hard_training_graphs_stay_the_same():
    graphs = [(name, list(make().arcs())) for name, make in training_graphs.hard_graphs(1, 0)]
    assert hashlib.sha256(repr(graphs).encode()).hexdigest()[:16] == "544d122bfe568cb3"


@pytest.mark.parametrize("variant", training_graphs.VARIANTS, ids=lambda variant: variant.name)
def test_realistic_training_graphs_pose_their_problem(tmp_path, variant):
    traits = set()
    for _, make in training_graphs.realistic_graphs(variant._replace(multiple=1), 1, 0):
        (tmp_path / "graph.txt").write_text(make())
        traits |= Instance(portfolio.read_graph(tmp_path / "graph.txt", **variant.reading), **variant.question).traits
    assert traits == {variant.name} - {"arcs"}


@pytest.mark.slow
def test_the_paper_s_experiment_runs(tmp_path, monkeypatch, capsys):
    assert len(dict(paper.grid_graphs(30, 0))) == 1080
    monkeypatch.setattr(paper, "_GRID", paper._GRID[:2])
    arguments = ["--count", "1", "--time-limit", "1", "--real", str(INSTANCES / "debian-inkscape.txt")]
    assert main(["experiment", "paper", str(tmp_path), *arguments]) == 0
    output = capsys.readouterr().out
    assert "2 grid and 1 real" in output
    assert next(line for line in output.splitlines() if "within 600 s" in line).endswith("100.0%")
    assert next(line for line in output.splitlines() if "distance over arcs" in line).endswith(f"{99 / 652:.1%}")
