"""Nothing vanishes: all of a file becomes part of the graph, or is defined as none, or is refused."""

import json
import pickle
import random
import re
import subprocess
import sys

import pytest

from format_samples import SAMPLES, expected_arcs
from portfolio import InputError, read_graphs
from portfolio.inputs.objects import raw_graph
from support import arcs_of, funnel

FAR = 12_000  # rows, which is beyond any sample
PATH = [(f"v{i}", f"v{i + 1}") for i in range(FAR)]
TWO_ARCS = [("a", "b"), ("b", "c")]


def rows(pattern, arcs=PATH):
    return "".join(pattern.format(*arc) + "\n" for arc in arcs)


COMMENTS = {
    **dict.fromkeys(["edgelist", "csv", "tsv", "gml", "pajek"], "# a, remark\n"),
    "dot": "// a -> b\n",
    "dimacs": "c a remark\n",
}


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"json", "mtx"}))
def test_comments_of_any_length_hide_no_format(read, name):
    sample = SAMPLES[name].removeprefix('<?xml version="1.0" encoding="UTF-8"?>')
    preambles = [COMMENTS[name] * 30_000] if name in COMMENTS else ["<!--" + "a remark\n" * 30_000 + "-->"]
    for preamble in preambles + ["/*" + "a remark\n" * 30_000 + "*/"] * (name == "dot"):
        graph = read(preamble + sample)
        assert (graph.reading.format, set(arcs_of(graph))) == (name, expected_arcs(name))


@pytest.mark.parametrize(
    "text",
    [
        "# gene\n{}3\na b 1\nb c 1\n",
        "from,to\n{}a,b\nb,c\n",
        "a: b\n{}b: c\n",
        "{}a -> b -> c\n",
        "{}nodedef>name\nedgedef>node1,node2,directed\na,b,true\nb,c,true\n",
    ],
)
def test_long_comments_hide_no_line_format(read, text):
    assert arcs_of(read(text.format("#T 12 12 12\n" * 30_000))) == TWO_ARCS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (rows("{} {} 1") + "New York Boston\n", f"line {FAR + 1}: a further column .* 'Boston'"),
        (rows("{},{},1") + "v1,v5,v6\n", f"line {FAR + 1}: a further column"),
        ("from,to,\n" + rows("{},{},") + "v1,v5,v6\n", f"line {FAR + 2}: a further column"),
        (rows("{} {}") + "v1 #tag\n#tag v9\n", f"line {FAR + 2}: this line starts like a comment"),
        ("from,to\n" + rows("{},{}") + "# of items,v1\n", f"line {FAR + 2}: this line starts like a comment"),
        (rows("{} {}") + "target source\n", f"line {FAR + 1}: .* looks like a header"),
        ("from,to\n" + rows("{},{}") + "Source,Target\n", "looks like a header"),
        ("parent,child\n" + rows("{},{}") + "v1,child\n", "line 1: this could be a header, but it names a vertex"),
        ("from,to\n" + rows("{},{}") + ",v1\n", f"line {FAR + 2}: this row's first end is empty"),
        (rows("{} {}") + "V7 v9\n", f"line {FAR + 1}: 'v7' and 'V7'"),
    ],
    ids=range(10),
)
def test_what_is_in_doubt_far_down_is_refused(assert_doubt, text, cause):
    assert_doubt(text, cause)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to\n" + rows("{},{}") + "v1,v5;v6\n", "--lists"),
        ("from,to\n" + rows("{},{}") + "v1;v5\n", f"line {FAR + 2}: expected 2 columns"),
        ("from,to,type\n" + rows("{},{},directed") + "v1,v5,Undirected\n", f"line {FAR + 2}: the graph is undirected"),
    ],
    ids=range(3),
)
def test_what_is_wrong_far_down_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_first_arc_whose_names_recur_only_far_down_is_no_guess(read):
    assert not read(f"first v{FAR}\n" + rows("{} {}"), strict=True).notices


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("graph.sif", "a pd #b\n#b pd c\n#d pd a\n"),
        ("graph.sif", "a\tpd\t#b\n#b\tpd\tc\n#d\tpd\ta\n"),
        ("graph.gdf", "nodedef>name\na\n#b\nc\n#d\nedgedef>node1,node2,directed\na,#b,true\n#b,c,true\n#d,a,true\n"),
        ("graph.tgf", "a\n#b\nc\n#d\n#\na #b\n#b c\n#d a\n"),
        ("graph.csv", "from,to\na,#b\n#b,c\n#d,a\n"),
    ],
)
def test_names_may_start_with_a_hash_where_the_format_has_no_comments(read, name, text):
    assert arcs_of(read(text, name, strict=True)) == [("a", "#b"), ("#b", "c"), ("#d", "a")]
    assert len(read(f"{text}# one, remark\n", name).tails) == 3


@pytest.mark.parametrize("twin", ["Elm", "elm.", "\uff45\uff4c\uff4d", "ELM\u3002"])
@pytest.mark.parametrize(
    "text",
    ["a elm\n{} b\nb c\n", "from,to\na,elm\n{},b\n", "a -> elm\n{} -> b -> c\n"],
)
def test_names_that_differ_only_as_typing_does_are_in_doubt(assert_doubt, text, twin):
    graph = assert_doubt(text.format(twin), re.escape(f"'elm' and {twin!a}"))
    assert {"elm", twin} <= set(graph.names)


def test_full_width_digits_are_too(assert_doubt):
    assert_doubt("1 2\n\uff12 3\n3 4\n", "'2' and '.uff12'")


def test_formats_with_a_grammar_and_graph_objects_mean_their_names(read):
    arcs = [("a", "A"), ("A", "NULL"), ("NULL", "07"), ("07", "7")]
    dot = "digraph { a -> A -> NULL -> 07 -> 7 }"
    for graph in (read(dot), read(json.dumps({"nodes": [*dict(arcs), "7"], "links": arcs})), raw_graph(arcs)):
        assert (arcs_of(graph), graph.notices) == (arcs, [])


@pytest.mark.parametrize("name", ["graph.md", "graph"])
@pytest.mark.parametrize("fence", ["```{}\n{}```", "~~~~ {}\r\n{}~~~~\r\n", "```\n{1}```\n"])
@pytest.mark.parametrize(
    ("language", "content"),
    [("csv", "from,to\na,b\nb,c\n"), ("json", '{"a": ["b"], "b": ["c"]}\n'), ("dot", "digraph { a -> b -> c }\n")],
)
def test_a_code_block_is_read(read, name, fence, language, content):
    block = fence.format(language, content)
    assert arcs_of(read(block, name, strict=True)) == TWO_ARCS
    page = read(f"# Tasks\n\nHere they are:\n\n{block}\n\n```sh\nfunnel solve tasks.md\n```\n", name)
    assert (arcs_of(page), page.notices) == (TWO_ARCS, ["only the code block from line 6 on was read"])


def test_code_blocks_keep_their_lines_and_must_be_alone(read):
    with pytest.raises(InputError, match="line 5: expected 2 columns"):
        read("Text\n```csv\nfrom,to\na,b\nc\n```\n")
    with pytest.raises(InputError, match="line 4: more than one code block"):
        read("```csv\na,b\n```\n```csv\nb,c\n```\n")
    with pytest.raises(InputError, match="line 2: expected two names"):
        read("a b\n```\n")
    assert arcs_of(read('digraph { a [label="\n```\nx y\n```\n"]; a -> b -> c }')) == TWO_ARCS


LINKS = [{"source": u, "target": v} for u, v in TWO_ARCS]
JSON_READ = {
    "graphology": {"nodes": [{"key": v, "attributes": {"id": i}} for i, v in enumerate("abc")], "edges": LINKS},
    "attributes like ends": {"edges": [link | {"attributes": {"Source": "x", "target": "y"}} for link in LINKS]},
    "under one key": {"data": {"graph": {"nodes": [*"abc"], "edges": LINKS}}},
    "in a list of graphs": {"graphs": [{"nodes": [*"abc"], "edges": LINKS}]},
    "records under one key": {"results": LINKS},
    "packages": [{"package": {"key": u}, "dependencies": [{"key": v}]} for u, v in TWO_ARCS],
    "tasks under one key": {"tasks": [{"id": "a", "needs": ["b"]}, {"id": "b", "needs": ["c"]}, {"id": "c"}]},
    "connections": {"nodes": [*"abc"], "connections": LINKS},
    "elements": {"elements": [{"data": item} for item in (*({"id": v} for v in "abc"), *LINKS)]},
    "lists before ids": [{"deps": [v], "id": u} for u, v in TWO_ARCS],
}


@pytest.mark.parametrize("name", JSON_READ)
def test_json_that_is_read(read, name):
    graph = read(json.dumps(JSON_READ[name]), strict=True)
    assert (arcs_of(graph), len(graph.names)) == (TWO_ARCS, 3)


@pytest.mark.parametrize(
    "document",
    [
        [link | {"weight": None} for link in LINKS],
        {"nodes": [*"abc"], "links": [link | {"weight": None} for link in LINKS]},
        [[*arc, None] for arc in TWO_ARCS],
    ],
)
def test_a_null_weight_is_a_missing_one(read, document):
    assert not read(json.dumps(document)).notices
    with pytest.raises(InputError, match=r"(row 0|links\[0\]): the weight is missing$"):
        read(json.dumps(document), weight=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\n~ init term ;\n1 2 ;\n", "TNTP"),
        ("VERSION=1.0\nN=2 L=1\nI=0 t=0.0\nI=1 t=0.1\nJ=0 S=0 E=1 W=a\n", "HTK lattice"),
        ('{"name": "app", "version": "1", "dependencies": {"a": {"version": "2"}}}', "nested trees are not read"),
        ('[{"key": "a", "dependencies": [{"key": "b", "dependencies": [{"key": "c"}]}]}]', "tree of packages"),
        ('{"name": "a", "children": [{"name": "b", "children": []}]}', "nested trees are not read"),
        ('{"version": 2, "dag": {"a": ["b"], "b": []}}', "'version', 'dag'"),
        ('{"dependencies": {"a": ["b"], "b": ["c"]}}', "tree of packages"),
        ('{"nodes": {}, "parent_map": {"b": ["a"]}, "child_map": {"a": ["b"]}}', "'parent_map', 'child_map'"),
        ('{"one": {"edges": [[1, 2]]}, "two": {"edges": [[2, 3]]}}', "'two' may hold further arcs"),
        (json.dumps([LINKS[0], {"from": "b", "to": "c"}]), "more than one pair of columns"),
        (json.dumps({"links": [LINKS[0], {"from": "b", "to": "c"}]}), r'links\[1\]: expected "source" and "target"'),
        ('{"a": ["b"], "b": ["c"], "a": ["d"]}', "the key 'a' twice"),
        ('[{"id": "a:b", "id" : "c", "needs": []}]', "the key 'id' twice"),
        ("graph [ directed 1 group [ edge [ source 1 target 2 ] ] ]", "not directly in the graph"),
    ],
)
def test_what_is_not_read_is_refused_for_its_real_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Tasks,\nfrom,to\na,b\nb,c\n", "the text above the header"),
        ("parent,child\n,a\na,b\nb,c\n", "empty source or target gave no arc, first at line 2"),
        ("step,next\na,b\nstep,next\nb,c\n", "repeat the header were skipped, first line 3"),
        ("a b red\nb c blue\n", "further columns are ignored"),
        ('<graphml><graph><edge source="a" target="b"/><edge source="b" target="c"/></graph></graphml>', "edgedefault"),
    ],
)
def test_what_cannot_be_an_arc_is_passed_over_with_a_notice(assert_skip, text, notice):
    assert arcs_of(assert_skip(text, notice)) == TWO_ARCS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 0.0\n",
            "line 4: the matrix stores a zero",
        ),
        (json.dumps({"edges": LINKS, "more": LINKS}), "'more' may hold further arcs"),
        (json.dumps({"edges": LINKS, "soft_deps": [["a", "c"]]}), "'soft_deps' may hold further arcs"),
        (json.dumps({"edges": LINKS, "graph": {"weak": LINKS}}), "'weak' may hold further arcs"),
        (json.dumps({"edges": [["a", "b"], ["b", ["c", "d"]]]}), "some ends of links are lists"),
        (json.dumps({"links": [["NULL", "a"], ["a", "b"]]}), "'NULL' looks like a missing value"),
        (json.dumps([["a", "b"], ["B", "c"]]), "'b' and 'B'"),
        (json.dumps({"pairs": [[1, 2], [2, 3]]}), "under the key 'pairs'"),
        ("Error: connection refused\n", "no name after a colon has successors"),
        ("1 a\n1 b\n2 c\n#\n1 2\n", "line 2: the vertex '1' is listed twice"),
        ('{"nodes": ["a", "b"], "links": [["a", "b"], ["b", "C"]]}', "'C', which is not among the listed"),
    ],
)
def test_other_doubts(assert_doubt, text, cause):
    assert_doubt(text, cause, "graph.tgf" if "#" in text else "graph")


def test_strict_reading_takes_what_leaves_no_doubt(read):
    for name, sample in SAMPLES.items():
        assert set(arcs_of(read(sample, strict=True))) == expected_arcs(name)


def test_strict_applies_to_the_command_to_many_graphs_and_to_a_graph_already_read(read, tmp_path):
    graph = read("Tasks\nfrom,to\na,b\n")
    for refused in (
        lambda: raw_graph(graph, strict=True),
        lambda: raw_graph(tmp_path / "graph", strict=True),
        lambda: list(read_graphs(tmp_path / "graph", strict=True)),
    ):
        with pytest.raises(InputError, match=r"graph: a strict reading refuses this: the text above"):
            refused()
    assert "the text above" in funnel("solve", tmp_path / "graph", "--strict", expect=2).stderr


def random_elements(rng):
    """Vertices and weighted arcs, each with a choice between a plain spelling and one that needs the full parser."""
    arcs = [(rng.randrange(9), rng.randrange(9), rng.randint(1, 9)) for _ in range(rng.choice([3, 30, 1500]))]
    share = rng.choice([0, 0.0005, 0.3])
    return arcs, lambda plain, *odd: rng.choice(odd) if rng.random() < share else plain


def graphml_text(arcs, choose):
    nodes = [choose(f'<node id="{v}"/>', f"<node id='{v}'/>") for v in range(9)]
    hidden = '<edge source="0" target="9"/><edge source="9" target="1"/>'
    edges = [
        choose(
            f'<edge source="{u}" target="{v}"><data key="w">{weight}</data></edge>',
            f'<edge target="{v}" source="&#{48 + u};"><data key="w">{weight}</data></edge>',
            f'<!-- {hidden} --><edge source="{u}" target="{v}"><data key="w"> {weight} </data></edge>',
            f'<edge source="{u}" target="{v}"><data key="é"><graph>{hidden}</graph></data>'
            f'<data key="w">{weight}</data></edge>',
        )
        for u, v, weight in arcs
    ]
    body = "\n".join(nodes + edges)
    return f'<graphml><key id="w" attr.name="weight"/><graph edgedefault="directed">\n{body}\n{{}}</graph></graphml>'


def gml_text(arcs, choose):
    nodes = [choose(f'node [ id {v} label "{v}" ]', f'node [ label "{v}" id {v} ]') for v in range(9)]
    edges = [
        choose(
            f"edge [ source {u} target {v} weight {weight} ]",
            f"edge [ target {v} graphics [ weight 77 ] source {u} weight {weight}]",
            f'edge [ source {u} target {v} label "] edge [ source 9 target 0" weight {weight} ] # edge [ source 9 ]',
        )
        for u, v, weight in arcs
    ]
    return "graph [ directed 1\n" + "\n".join(nodes + edges) + "\n{}]"


def pajek_text(arcs, choose):
    lines = [choose(f"{u + 1} {v + 1} {weight}", f' 0{u + 1}\t{v + 1} {weight} l "*"') for u, v, weight in arcs]
    return (
        "*Vertices 9\n" + "".join(f'{v + 1} "{v}"\n' for v in range(9))[:-1] + "\n*Arcs\n" + "\n".join(lines) + "\n{}"
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("write", "unweighted_arc"),
    [(graphml_text, '<edge source="1" target="2"/>'), (gml_text, "edge [ source 1 target 2 ]"), (pajek_text, "1 2")],
)
def test_reading_plain_stretches_in_bulk_changes_neither_arcs_nor_lines(read, write, unweighted_arc):
    rng = random.Random(0)
    for _ in range(25):
        arcs, choose = random_elements(rng)
        text = write(arcs, choose)
        graph = read(text.format(""), weight=True)
        assert arcs_of(graph) == arcs_of(read(text.format(""))) == [(str(u), str(v)) for u, v, _ in arcs]
        assert (len(graph.names), graph.weights.values) == (9, [weight for _, _, weight in arcs])
        with pytest.raises(InputError, match=f"line {len(text.splitlines())}: the weight is missing"):
            read(text.format(unweighted_arc), weight=True)


@pytest.mark.parametrize("spell", [int, "v{}".format, lambda v: -v * 10**9])
def test_large_json_of_each_form_is_the_same_graph(read, spell):
    rng = random.Random(0)
    names = list(map(spell, rng.sample(range(900), 500)))
    successors = {name: rng.sample(names, 4) for name in names}
    arcs = [(tail, head) for tail in names for head in successors[tail]]
    links = [{"source": tail, "target": head} for tail, head in arcs]
    for document in (successors, arcs, links, {"nodes": [{"id": name} for name in names], "links": links}):
        assert arcs_of(read(json.dumps(document), strict=True)) == [(str(tail), str(head)) for tail, head in arcs]


def test_a_graph_that_was_read_can_be_pickled(read):
    for text in (*SAMPLES.values(), ",a,b\na,0,1\nb,0,0\n"):
        graph = read(text)
        assert arcs_of(pickle.loads(pickle.dumps(graph))) == arcs_of(graph)


def test_plain_files_need_no_large_library(tmp_path):
    (tmp_path / "a.csv").write_text("from,to\na,b\n")
    (tmp_path / "a.txt").write_text("a b\n")
    code = "import sys, portfolio; [portfolio.is_funnel(path) for path in sys.argv[1:]]; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-P", "-c", code, *tmp_path.iterdir()], capture_output=True, text=True, check=True
    )
    assert {"numpy", "pandas", "pyarrow", "networkx", "python_calamine"}.isdisjoint(done.stdout.split())


def test_a_repeated_vertex_in_a_run_of_plain_nodes_is_found_on_its_line(read):
    nodes = "".join(f'<node id="{name}"/>\n' for name in [*range(1500), 7, 1500])
    with pytest.raises(InputError, match="line 1502: the vertex '7' is listed twice"):
        read(f'<graphml><graph edgedefault="directed">\n{nodes}</graph></graphml>')
