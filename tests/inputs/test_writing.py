import csv
import json
import random
import shutil
import subprocess
from itertools import pairwise
from xml.etree import ElementTree

import networkx as nx
import pytest

from portfolio import read_graph
from portfolio.files import write_atomically
from portfolio.outputs.document import Document
from portfolio.outputs.writers import writer_for
from support import INSTANCES, arcs_of, funnel, funnel_json

SUFFIXES = [".txt", ".csv", ".tsv", ".dot", ".graphml", ".json", ".txt.gz", ".csv.xz", ".json.bz2"]
AWKWARD = ["source", "target", "", " ", " a", "a b", "a,b", "#x", "# x", "%41", '"', "'", "''", "\\", '\\"', "a\\\nb"]
AWKWARD += [
    "007",
    "7",
    "=1+1",
    "-1",
    "<b>&amp;",
    "node",
    "->",
    "a\rb",
    "\t",
    "\x01",
    "\x1b[2J",
    "é",
    "\u2028",
    "{",
    "\xa0",
]
needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")


def round_trip(path, names, arcs):
    write_atomically(path, writer_for(str(path))(Document(names, arcs, bytes(len(names)))))
    graph = read_graph(path)
    assert sorted(graph.names) == sorted(names)
    assert arcs_of(graph) == [(names[u], names[v]) for u, v in arcs]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_any_names_read_back_the_same(tmp_path, suffix):
    path, rng = tmp_path / f"graph{suffix}", random.Random(0)
    round_trip(path, [], [])
    round_trip(path, AWKWARD, list(pairwise(range(len(AWKWARD)))))
    round_trip(path, AWKWARD, [(0, 1)])
    for _ in range(150):
        names = list(dict.fromkeys("".join(rng.choices(AWKWARD, k=rng.randint(1, 2))) for _ in range(5)))
        round_trip(path, names, list(pairwise(range(rng.randint(0, len(names))))))


def test_other_programs_read_the_funnel_and_its_labels(tmp_path):
    source = INSTANCES / "debian-inkscape.txt"
    for suffix, read in {
        "graphml": nx.read_graphml,
        "json": lambda path: nx.node_link_graph(json.loads(path.read_text()), edges="edges"),
    }.items():
        result = funnel_json("solve", source, "-o", tmp_path / f"out.{suffix}")
        graph = read(tmp_path / f"out.{suffix}")
        assert set(graph.edges) == set(arcs_of(read_graph(source))) - set(map(tuple, result["deleted_arcs"]))
        for v, label in graph.nodes(data="funnel_label"):
            assert {"fork": graph.in_degree, "merge": graph.out_degree}[label](v) <= 1


def test_csv_cells_are_no_formulas(tmp_path):
    funnel("solve", "-", "--as-written", "-o", tmp_path / "out.csv", input="=cmd() @x\n+1 -1\n")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row[:2] for row in rows[1:]] == [["'=cmd()", "'@x"], ["'+1", "'-1"]]


@needs_graphviz
def test_graphviz_reads_the_dot_file(tmp_path):
    round_trip(tmp_path / "graph.dot", AWKWARD, list(pairwise(range(len(AWKWARD)))))
    plain = subprocess.run(["dot", "-Tplain", tmp_path / "graph.dot"], capture_output=True, check=True).stdout
    assert (plain.count(b"\nnode "), plain.count(b"\nedge ")) == (len(AWKWARD), len(AWKWARD) - 1)


@needs_graphviz
def test_the_picture_tells_things_apart_without_color(tmp_path):
    caption = '<script>&amp; \\N "x"'
    nodes = [{"id": name, "label": caption if name == "c" else name} for name in "abcde"]
    graph = json.dumps(
        {"nodes": nodes, "links": [["a", "c"], ["b", "c"], ["c", "d"], ["c", "e"], ["a", "e"], ["b", "e"]]}
    )
    funnel("draw", "-", "-o", tmp_path / "out.svg", input=graph)
    svg = ElementTree.parse(tmp_path / "out.svg")
    assert caption in [text.text for text in svg.findall(".//{*}text")]
    assert len(svg.findall(".//{*}path[@stroke-dasharray]")) == 1
    assert len(svg.findall(".//{*}g[@class='node']/{*}ellipse")) >= 2
    assert len(svg.findall(".//{*}g[@class='node']/{*}polygon")) >= 1


def test_a_large_graph_is_drawn_around_its_deleted_arcs():
    done = funnel("draw", INSTANCES / "debian-inkscape.txt", "-o", "-", "--max-vertices", "30")
    assert "surroundings" in done.stderr
    assert "surroundings" in done.stdout
    assert 10 < done.stdout.count("shape=") <= 30
    assert "dashed," in done.stdout


def test_missing_graphviz_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (
        "apt install graphviz" in funnel("draw", INSTANCES / "pipeline.dot", "-o", tmp_path / "a.svg", expect=2).stderr
    )
    funnel("draw", INSTANCES / "pipeline.dot", "-o", tmp_path / "a.dot")
    assert "join orders" in (tmp_path / "a.dot").read_text()


def test_writing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert (link.is_symlink(), target.read_text(), target.stat().st_mode & 0o777) == (True, "new", 0o640)
