"""DOT means what Graphviz makes of it."""

import random
import shutil
import subprocess

import pytest

from support import arcs_of

NAMES = [
    "a",
    "b",
    "c",
    "d",
    '"a"',
    "7",
    "-1.5",
    '"x y"',
    "é",
    "nodes",
    "Edge1",
    '"q\\"r"',
    '"a" + "b"',
    "<h>",
    "Digraphe",
]
LISTING = r"""
BEG_G { printf("G\n"); }
N { printf("N|%s\n", name); }
E { printf("E|%s|%s|%s\n", tail.name, head.name, weight); }
"""


def random_dot(rng):
    is_strict = rng.random() < 0.3

    def attributes():
        choices = [f"weight={rng.randint(1, 9)}", f'weight="{rng.randint(1, 9)}"', "color=red", 'label="];"']
        choices += [] if is_strict else ["key=k", "key=j"]
        lists = (", ".join(rng.sample(choices, rng.randint(0, 2))) for _ in range(rng.choice([0, 0, 1, 1, 2])))
        return "".join(f" [{listed}]" for listed in lists)

    def end(depth):
        if depth < 2 and rng.random() < 0.25:
            return f"{rng.choice(['', 'subgraph ', 'subgraph s ', 'SubGraph t '])}{{ {statements(depth + 1)} }}"
        return rng.choice(NAMES[:4] * 4 + NAMES) + rng.choice([""] * 8 + [":p", ":p:n", ", d"])

    def statement(depth):
        if rng.random() < 0.2:
            return rng.choice([f"edge [weight={rng.randint(10, 99)}]", "node [shape=box]", "rankdir = LR"])
        ends = [end(depth) for _ in range(rng.choice([1, 2, 2, 2, 3]))]
        arrow = rng.choice([" -> ", " -> ", "->", "\n-> ", " /* ; */ -> "])
        return arrow.join(ends) + (attributes() if ends[1:] else "")

    def statements(depth):
        separators = ["; ", ";\n", "\n", " ", " // a -> z\n"]
        return "".join(statement(depth) + rng.choice(separators) for _ in range(rng.randint(0, 4 - depth)))

    return f"{'strict ' * is_strict}digraph {{ edge [weight=1]; {statements(0)}{statements(0)}}}\n"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz")
def test_random_files_give_the_graph_that_graphviz_reads(read):
    rng = random.Random(0)
    texts = [random_dot(rng) for _ in range(600)]
    listing = subprocess.run(["gvpr", LISTING], input="".join(texts), capture_output=True, text=True, check=True).stdout
    for text, lines in zip(texts, listing.split("G\n")[1:], strict=True):
        rows = [tuple(line.split("|")) for line in lines.splitlines()]
        graph = read(text, weight=True, as_written=True)
        assert list(graph.names) == [row[1] for row in rows if row[0] == "N"], text
        weighted = [(*arc, str(weight)) for arc, weight in zip(arcs_of(graph), graph.weights.values, strict=True)]
        assert sorted(weighted) == sorted(row[1:] for row in rows if row[0] == "E"), text
        assert arcs_of(read(text, as_written=True)) == arcs_of(graph), text


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("strict digraph { a -> b [weight=5]; a -> b [weight=2]; edge [weight=9]; a -> b }", [2]),
        ("digraph { a -> b [key=k, weight=5]; a -> b [weight=3]; a -> b [key=k, weight=2] }", [2, 3]),
        ("digraph { edge [weight=1]; subgraph s { edge [weight=4] } a -> b; subgraph s { b -> c } }", [1, 4]),
    ],
)
def test_later_statements_replace_weights_and_subgraphs_keep_their_defaults(read, text, weights):
    assert read(text, weight=True).weights.values == weights


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("subgraph cluster_legend { x -> y }", "legend"),
        ('subgraph cluster_0 { label="Key"; x }', "legend"),
        ("Legend [shape=none, label=<<table/>>]", "legend"),
        (r'"//app:x\n//app:y" -> a', "several build targets"),
        (r'"@lib//:x\n...and 3 more items" -> a', "several build targets"),
        ("a -> c [style=invis]", "invisible"),
        ("a -> c [dir=back]", "dir=back"),
        ("edge [dir=none]; c -> d; d -> e", "dir=none"),
        ("a -> c [lhead=cluster_0]", "to or from a cluster"),
        ("raw:a -> x; raw:b -> x", "ports of one vertex"),
    ],
)
def test_what_is_drawn_but_may_be_no_part_of_the_graph_is_refused(assert_doubt, statement, cause):
    assert_doubt(f"digraph {{ a -> b; b -> c;\n{statement} }}", f"line 2: .*{cause}")


def test_a_cluster_that_arcs_join_to_the_rest_is_no_legend(read):
    assert arcs_of(read("digraph { subgraph cluster_key { load -> sign } sign -> ship }"))[-1] == ("sign", "ship")


def test_a_vertex_may_be_called_legend_or_have_two_lines(read):
    assert not read(r'digraph { legend [shape=box]; legend -> "two\nlines" -> key }').notices
