import json
import signal
import subprocess

import pytest

import oracles
import portfolio
from support import COMMAND, INSTANCES, PATIENCE, funnel, hard_arcs, marked_processes, wait_until, write_arcs

GRAPHS = list(map(oracles.tiny_dag, range(120)))


@pytest.fixture
def collection(tmp_path):
    blocks = [
        f"# graph number = {i} name = g{i}\n9\n" + "".join(f"{u} {v} 1.00\n" for u, v in arcs)
        for i, arcs in enumerate(GRAPHS)
    ]
    blocks[3] = "# graph number = 3 name = bad\n2\n0 1 -4\n"
    (tmp_path / "many.graph").write_text("".join(blocks))
    return tmp_path / "many.graph"


def lines(*arguments, **settings):
    return list(map(json.loads, funnel(*arguments, "--json", **settings).stdout.splitlines()))


def test_one_line_per_graph_in_order_and_a_bad_one_stops_nothing(collection, mark):
    answers = lines("solve", collection, "--weighted", "--jobs", "3", expect=2)
    bad = answers.pop(3)
    assert bad["name"] == "bad"
    assert f"line {sum(map(len, GRAPHS[:3])) + 9}: the weight -4 is negative" in bad["error"]
    expected = [(f"g{i}", oracles.distance_by_labelings(arcs), True) for i, arcs in enumerate(GRAPHS) if i != 3]
    assert [(answer["name"], answer["distance"], answer["certified"]) for answer in answers] == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "key", "code"), [("check", "is_funnel", 1), ("info", "funnel_number", 0), ("paths", "paths", 1)]
)
def test_the_other_commands(collection, command, key, code, mark):
    files = [INSTANCES / "paper-figure-1-funnel.txt", collection, INSTANCES / "paper-figure-1-funnel.txt"]
    answers = lines(command, *files, expect=code)
    assert [answer["name"] for answer in answers[:2] + answers[-2:]] == [str(files[0]), "g0", "g119", str(files[0])]
    for arcs, answer in list(zip(GRAPHS, answers[1:], strict=False))[4:]:
        assert (answer[key] == 1 if command == "info" else bool(answer.get(key))) == oracles.is_funnel(arcs)
    assert len(funnel(command, *files, expect=code).stdout.splitlines()) == 1 + len(answers)


@pytest.mark.slow
def test_what_takes_one_graph_says_so(collection, tmp_path):
    assert "takes one graph" in funnel("solve", collection, "-o", tmp_path / "out.txt", expect=2).stderr
    assert "holds 120 graphs" in funnel("export", collection, "--to", "lp", expect=2).stderr
    assert "No such file" in lines("check", tmp_path / "missing", collection, expect=2)[0]["error"]
    assert [name for name, _ in portfolio.read_graphs(collection)][2:5] == ["g2", "bad", "g4"]


@pytest.mark.slow
def test_an_interrupt_gives_the_best_so_far(tmp_path, mark):
    files = [write_arcs(tmp_path / f"{i}.txt", hard_arcs()) for i in range(3)]
    with subprocess.Popen([*COMMAND, "solve", *files, "--json", "--jobs", "1"], stdout=subprocess.PIPE) as process:
        wait_until(lambda: len(marked_processes(mark)) > 2)
        process.send_signal(signal.SIGTERM)
        answer = json.loads(process.communicate(timeout=PATIENCE)[0])
    assert (process.returncode, answer["name"], answer["stopped_by"]) == (130, str(files[0]), "interrupt")


def test_each_graph_keeps_its_own_notices(tmp_path):
    files = [write_arcs(tmp_path / f"{i}.txt", [*oracles.TRAPS[0], oracles.TRAPS[0][0]]) for i in range(3)]
    notes = funnel("paths", *files, "--repair").stderr
    for file in files:
        assert f"{file}: 1 duplicate arc" in notes
        assert f"{file}: repaired at distance 1" in notes
    assert [answer["notices"] for answer in lines("paths", *files, expect=1)] == [["1 duplicate arc counted once"]] * 3
