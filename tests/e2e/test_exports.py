"""Kernels as files: we, NetworkX, igraph and Graphviz read them back."""

import itertools
import json
import subprocess

import igraph
import networkx as nx
import pytest
from programs import edge_list, quoted_table, run

FORMATS = ["edge-list", "graphml", "dot"]
ODD = [
    *("1", "01", "1.0", "-1", "New York", " padded ", "Zoë", "東京", "😀", "a,b", "a;b", "a|b"),
    *("#tag", "%5", "a # b", 'say "hi"', '"', "it's", "<b>&amp;</b>", "]]>", "=SUM(A1)", "a:b"),
    *("back\\slash", "end\\", '\\"', "\\n", "\\N", "node", "graph", "a -- b", "(0, 1)", "{}"),
    *("two\nlines", "cr\rlf\r\n", "a\tb", " ", "é" * 20_000),
]


@pytest.fixture
def export(server, tmp_path):
    """Writes a graph, given as text, to a file of this name."""

    def export(text, name, *flags, status=0):
        source = tmp_path / "source"
        source.write_bytes(text.encode())
        command = ["kernel", source, "--output", tmp_path / name, "--server", server.address]
        result = run(*command, *(flags or ["--kernel", "none"]), status=status)
        return result.stderr if status else tmp_path / name

    return export


def as_networkx(server, path, *flags):
    """Our reading of a file. It comes by way of GraphML, in which NetworkX gets every label."""
    command = ["kernel", path, "--kernel", "none", "--output", "-", "--output-format", "graphml"]
    return nx.parse_graphml(run(*command, *flags, "--server", server.address).stdout)


def same(graph, rows):
    expected = type(graph)(row for row in rows if len(row) == 2)
    expected.add_nodes_from(row[0] for row in rows)
    edges = graph.size() == expected.size() and all(graph.has_edge(*e) for e in expected.edges)
    return edges and set(graph) == set(expected)


@pytest.mark.parametrize("direction", [[], ["--directed"]], ids=["edges", "arcs"])
@pytest.mark.parametrize("form", FORMATS)
def test_odd_labels_survive_together(export, server, form, direction):
    rows = [*itertools.pairwise(ODD), ("01", "New York"), ("alone",), ("#alone too",)]
    flags = ["--kernel", "none", "--output-format", form, *direction]
    path = export(quoted_table(rows), "kernel", *flags)
    graph = as_networkx(server, path)
    assert graph.is_directed() == bool(direction)
    assert same(graph, rows)
    if form == "dot":
        counts = subprocess.run(["gc", "-ne", path], capture_output=True, check=True).stdout
        assert counts.split()[:2] == [b"%d" % len(graph), b"%d" % graph.size()]


@pytest.mark.parametrize(
    "rows",
    [
        [("Source", "Target"), ("Target", "x")],
        [("from", "to"), ("a", "b")],
        [("name", "friend"), ("1", "2"), ("2", "3")],
        [("0", "1"), ("1", "0")],
        [("2", "1"), ("3",), ("4",)],
        [("graph", "{"), ("a", "}")],
        [("1 2", "3"), ("4 5",)],
        [("a,b",), ("c,d",)],
        [("a,", "b"), ("c,", "d")],
        [("New York",)],
        [("#a", "#b"), ("%c",)],
        [("A_",)],
        [("a\tb", "c")],
        [],
    ],
    ids=str,
)
def test_an_edge_list_is_never_taken_for_something_else(export, server, rows):
    graph = nx.DiGraph(row for row in rows if len(row) == 2)
    graph.add_nodes_from(row[0] for row in rows)
    text = "\n".join(nx.generate_graphml(graph))
    copy = as_networkx(server, export(text, "kernel"))
    assert copy.is_directed() or not graph.edges
    assert same(copy, rows)


@pytest.mark.filterwarnings("ignore::DeprecationWarning:pydot")
def test_networkx_and_igraph_read_a_kernel_in_each_format(export):
    text = edge_list(itertools.product(["Zoë", "01"], range(1, 40)))
    flags = ["--kernel", "vertex-cover"]
    edges, graphml, dot = (export(text, name, *flags) for name in ("k.txt", "k.GraphML", "k.gv"))
    rows = [tuple(line.split("\t")) for line in edges.read_text().splitlines()]
    assert len(rows) == json.loads(run("kernel", "-", *flags, "--json", input=text).stdout)["edges"]
    assert 0 < len(rows) < 78
    assert all({"Zoë", "01"} & set(row) for row in rows)

    assert same(nx.read_edgelist(edges), rows)
    assert same(nx.read_graphml(graphml), rows)
    assert same(nx.nx_pydot.read_dot(dot), rows)
    ncol = igraph.Graph.Read_Ncol(str(edges), directed=False)
    for graph in (ncol, igraph.Graph.Read_GraphML(str(graphml))):
        assert not graph.is_directed()
        assert same(nx.Graph(graph.vs[edge.tuple]["name"] for edge in graph.es), rows)


def test_the_libraries_get_odd_labels_and_lone_vertices(export):
    rows = [*itertools.pairwise(ODD), ("alone",)]
    graph = igraph.Graph.Read_GraphML(str(export(quoted_table(rows), "k.graphml")))
    assert (graph.vs["name"], graph.ecount()) == ([*ODD, "alone"], len(ODD) - 1)

    rows = [("New York", "São Paulo"), ("São Paulo", "Doe, Jane")]
    assert same(nx.read_edgelist(export(quoted_table(rows), "k"), delimiter="\t"), rows)


def test_a_file_of_several_messages_arrives_whole(export):
    rows = [(f"{v:0100}", f"{v + 1:0100}") for v in range(25_000)]
    written = export(edge_list(rows), "kernel").read_text()
    assert written == "".join(f"{a}\t{b}\n" for a, b in rows)


def test_a_refusal_leaves_the_file_as_it_was(export, tmp_path):
    (tmp_path / "k.graphml").write_text("old")
    assert "XML cannot hold" in export(quoted_table([("a\fb", "c")]), "k.graphml", status=1)
    assert (tmp_path / "k.graphml").read_text() == "old"
    assert "an input" in export("a b\n", "source", status=1)
    assert "none of" in export("a b\n", "k", "--output-format", "gml", status=2)
    assert "No space left" in export("a b\n", "/dev/full", status=1)
