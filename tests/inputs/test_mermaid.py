"""Flowcharts mean what Mermaid draws."""

import itertools
import random

import pytest

from portfolio import InputError
from support import arcs_of

NAMES = ["a", "b", "x1", "direction", "endpoint", "classy", "é", "7", "a-b", "a.b", "p&q", "TB", "box"]
TEXTS = ["hi", "two words", '"a --> b"', '"x]y; (z)"', '"`two\nlines`"', "a-b", "#quot;", '"end"', "50%"]
SHAPES = ["[%s]", "(%s)", "((%s))", "(((%s)))", "([%s])", "[[%s]]", "[(%s)]", "{%s}", "{{%s}}", ">%s]", "[/%s\\]"]
# By link: how many arcs it is. The second one runs back.
LINKS = {
    **dict.fromkeys(["-->", "---->", "==>", "-.->", "-..->", "--o", "--x", "o-->", "x-->", "<--o", "o==x"], 1),
    **dict.fromkeys(["-->|%s|", "-- %s -->", "== %s ==>", "-. %s .->", "e1@-->", "e2@-- %s --x"], 1),
    **dict.fromkeys(["<-->", "o--o", "x==x", "<-.->", "<-- %s -->", "<==>|%s|"], 2),
    "~~~": 0,
}
OTHER_STATEMENTS = [
    *("direction LR", "%% a --> z", '%%{init: {\n"theme": "dark"}}%%', "accTitle: a --> z", "accDescr {\na --> z\n}"),
    *("classDef hot fill:#f00,color:red", "class a,b hot", "linkStyle 0 stroke:red", 'click a href "x;y-->z"'),
    *('subgraph s1 ["A; title"]\nend', "subgraph s2\ndirection TB\nend\nstyle s2 fill:red"),
]


def random_chart(rng):
    """A text, and the vertices and arcs that it was made of."""
    lines, vertices, arcs = [rng.choice(["graph TD", "flowchart LR;", "---\ntitle: T\n---\nflowchart"])], set(), []

    def with_text(pattern):
        return pattern.replace("%s", rng.choice(TEXTS))

    def node(name):
        return name + with_text(rng.choice(["", "", ":::hot", '@{ shape: rect, label: "}" }', rng.choice(SHAPES)]))

    for _ in range(rng.randint(1, 5)):
        groups = [rng.sample(NAMES, rng.choice([1, 1, 2])) for _ in range(rng.randint(1, 3))]
        line = " & ".join(map(node, groups[0]))
        for tails, heads in itertools.pairwise(groups):
            link = rng.choice(list(LINKS))
            line += f" {with_text(link)} {' & '.join(map(node, heads))}"
            arcs += [arc for u in tails for v in heads for arc in [(u, v), (v, u)][: LINKS[link]]]
        vertices.update(*groups)
        lines += [line, rng.choice(OTHER_STATEMENTS)] + ["e1@{ animate: true }"] * ("e1@" in line)
    return "\n".join(lines) + "\n", vertices, arcs


def test_random_charts_give_the_graph_that_they_were_made_of(read):
    rng = random.Random(0)
    for _ in range(500):
        text, vertices, arcs = random_chart(rng)
        graph = read(text, "chart.mmd")
        assert (set(graph.names), arcs_of(graph)) == (vertices, arcs), text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("graph LR\na-->b-.->c==>d", "a>b b>c c>d"),
        ("graph\na{x} --> b", "a>b"),
        ("graph LR\na--ob\nbox-->c", "a>b box>c"),
        ("graph LR\na\n  --> b %% why", "a>b"),
        ("graph LR\nstyle --> class\nclass & click --> end\nend --> z", "style>class class>end click>end end>z"),
        ("graph LR\na[f(x)] --> b(g(y))", "a>b"),
        ('<html><pre class="mermaid">graph LR\na --&gt; b</pre></html>', "a>b"),
        ("Text\n```mermaid\npie\n```\n```json\n{}\n```\n~~~mermaid\ngraph LR\na --> b\n~~~\n", "a>b"),
    ],
)
def test_spellings(read, text, expected):
    assert " ".join(f"{u}>{v}" for u, v in arcs_of(read(text))) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a --> b\nb <--- c", "line 3: the graph is undirected"),
        ("a <-- b", "line 2: expected a link that ends in an arrowhead"),
        ("a[open --> b[x]\nb --> c", "line 2: expected a link or the end of the line"),
        ("class a hot --> b", "line 2: expected no link"),
        ("a -->", "line 2: expected a node"),
        ("a --> b\ngraph LR\nc --> d", "line 3: the file holds more than one flowchart"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(f"graph TD\n{text}")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("subgraph s\nb\nend\na --> s", "ends at the subgraph 's'"),
        ("a -- b\nb --> c", "runs on to another line"),
        ("subgraph Legend\nx --> y\nend", "legend"),
        ("direction LR; a --> b", "hides these links from Mermaid"),
    ],
)
def test_doubts(assert_doubt, text, notice):
    assert_doubt(f"graph TD\n{text}", notice)
