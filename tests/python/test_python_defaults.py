"""Direction, unknown names, encodings, and what a shared server keeps."""

import csv
import datetime
import io
import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pathlift
import pytest
import scipy.sparse as sp
from pathlift._query import Options
from pathlift._reading import Reading
from pathlift.v1 import pathlift_pb2 as pb
from programs import PATIENCE

pytestmark = pytest.mark.filterwarnings("error::pathlift.InputWarning")
TIMED = [("a", "b", {"t": 1}), ("c", "b", {"t": 2})]


def test_the_typed_arguments_are_the_apis_fields():
    def fields(message):
        return set(message.DESCRIPTOR.fields_by_name)

    of_query = fields(pb.Query) - {"lengths", "rules", "file_name", "vertex_file_name", "grouping"}
    assert set(Options.__annotations__) == of_query - {"through_edges"} | fields(pb.Rules) | {
        "through_edge",
        "per",
        "pairs",
        "pin",
        "timeout",
        "progress",
    }
    assert set(Reading.__annotations__) - fields(pb.ReadOptions) == {
        "directed",
        "undirected",
        "vertices",
    }


def test_a_graph_remembers_that_its_edges_have_no_direction(client):
    unsaid = client.submit(TIMED, keep="t")
    with pytest.raises(pathlift.InvalidArgument, match="undirected=True"):
        unsaid.count(3, time="t")
    declared = io.StringIO("graph { a -- b [t=1]; c -- b [t=2] }")
    for graph in (
        client.submit(TIMED, keep="t", undirected=True),
        client.submit(TIMED, keep="t", directed=False),
        client.submit(nx.Graph(TIMED), keep="t"),
        client.submit(nx.DiGraph(TIMED), keep="t", undirected=True),
        client.submit(declared, keep="t"),
    ):
        assert list(graph.paths(3, time="t")) == [("a", "b", "c")]
    assert client.graph(unsaid.id).count(3, time="t", undirected=True) == 1
    with pytest.raises(pathlift.InvalidArgument, match="has arcs"):
        client.submit(nx.DiGraph(TIMED)).count(3, undirected=True)


def test_declared_arcs_stay_arcs():
    for source in (
        lambda: io.StringIO("digraph { a -> b; c -> b }"),
        lambda: nx.DiGraph(TIMED).edges,
    ):
        assert pathlift.count(source(), 3) == 0
        assert pathlift.count(source(), 3, directed=False) == 1


def test_an_encoding_is_said_and_never_guessed():
    data = "Köln Zürich\n".encode("latin-1")
    with pytest.raises(pathlift.InvalidArgument, match="encoding="):
        pathlift.count(io.BytesIO(data), 2)
    assert list(pathlift.paths(io.BytesIO(data), 2, encoding="latin1")) == [("Köln", "Zürich")]
    text = '<?xml version="1.0" encoding="ISO-8859-1"?><graphml><graph edgedefault="undirected">'
    text += '<node id="é"/></graph></graphml>'
    assert list(pathlift.paths(io.StringIO(text), 1)) == [("é",)]


def test_unknown_names_pass_only_if_allowed(client):
    graph = client.submit([(0, 1, {"kind": "card"}), (1, 2, {"kind": "wire"})], keep="kind")
    for query, count in [
        ({"where": "kind!=cash"}, 2),
        ({"avoid": [0, 7]}, 1),
        ({"sources": [7]}, 0),
        ({"targets": [7, 2]}, 1),
        ({"through": 7}, 0),
    ]:
        with pytest.raises(pathlift.InvalidArgument):
            graph.count(2, **query)
        assert graph.count(2, allow_unknown=True, **query) == count


def test_spans_of_time_need_a_unit_or_a_type():
    day = datetime.timedelta(days=1)

    def count(first, second, **query):
        edges = [("a", "b", {"t": first}), ("b", "c", {"t": second})]
        return pathlift.count(edges, 3, directed=True, time="t", within=day, **query)

    with pytest.raises(pathlift.InvalidArgument, match="time_unit="):
        count(0, 90_000)
    assert [count(0, 90_000, time_unit=unit) for unit in ("s", "ms")] == [0, 1]
    assert [count(day * 9, day * days) for days in (10, 10.5)] == [1, 0]


def test_a_multigraphs_views_keep_keys_apart_from_weights():
    source = nx.MultiGraph([(5, 6, {"weight": 30}), (5, 6, {"weight": 40}), (6, 7, {"weight": 2})])
    keyed = source.edges(keys=True, data="weight")
    for view in (source.edges, keyed, source.adj, nx.to_dict_of_dicts(source)):
        found = pathlift.paths(
            view, 3, undirected=True, weight="weight", parallel="each", edge_id="key"
        )
        assert sorted((p.weight, p.edges) for p in found) == [(32, ("0", "0")), (42, ("1", "0"))]


def test_arrays_keep_their_masks_and_their_digits():
    matrix = np.ma.masked_equal(np.array([[0, 2, 99], [2, 0, 3], [99, 3, 0]]), 99)
    assert pathlift.count(matrix, 2) == pathlift.count(matrix, 2, format="adjacency-matrix") == 2
    rows = np.array([[0, 1, 0.1], [1, 2, 0.2]], np.float32)
    assert [p.total for p in pathlift.paths(rows, 3, format="edge-list", weight="weight")] == [
        "0.3"
    ]


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ([("a", "b"), ("b", None)], "edge 1 lacks an end"),
        (np.array([[1, np.nan], [2, np.nan], [3, 4]]), "edge 0 lacks an end"),
        (np.ma.masked_equal([[1, 2], [2, 9], [3, 4]], 9), "edge 1 lacks an end"),
        (list(csv.reader(["payer,payee", "a,b", "b,c"])), "name the columns"),
        ({"src": [1, 2], "dst": [2, 3], "km": [7, 8]}, "name the columns"),
        ({"who": list("aab"), "what": list("xyz")}, "columns of a table"),
        (sp.coo_array(([0, 1], ([0, 1], [1, 0]))), r"stores a 0 at \(0, 1\)"),
        (igraph.Graph([(0, 1)], vertex_attrs={"name": [1, 1]}), "names repeat"),
    ],
)
def test_what_may_be_another_graph_is_refused(client, source, advice):
    with pytest.raises(pathlift.InvalidArgument, match=advice):
        client.submit(source, directed=True)


def test_lookalikes_of_tables_are_read_without_evidence_or_when_told(client):
    for source, format, edges in [
        ({"ann": ["chess", "go"], "bo": ["go", "golf"]}, "", 4),
        ({"src": [1, 2], "dst": [2, 3]}, "adjacency-list", 4),
        ([("u", "v"), ("x", "y")], "", 2),
        ([("source", "target"), ("source", "a")], "", 2),
        ([("source", "target"), ("a", "b")], "edge-list", 2),
        (sp.coo_array(([0, 1], ([0, 1], [0, 0])), shape=(2, 2)), "", 1),
    ]:
        assert client.submit(source, directed=True, format=format).edge_count == edges


def test_only_submit_stores_a_graph_and_only_its_named_columns(server, monkeypatch):
    monkeypatch.setenv("PATHLIFT_SERVER", server.address)
    client = pathlift.Client()
    source = nx.Graph([("a", "b", {"km": 7, "k": 1, "salary": 9})])
    paths = pathlift.paths(source, 2, weight="km")
    assert client.graphs() == []
    lent = pathlift._shared.lend(source, {}, pb.Keep())
    lent.delete()  # As when its time is up.
    assert lent.count(2) == 1 and [path.weight for path in paths] == [7]
    assert client.graphs() == []
    graph = pathlift.submit(source, keep="km")
    assert [held.id for held in client.graphs()] == [graph.id]
    assert client.graph(graph.id).edge_columns == ["km"]


def test_the_import_needs_no_fork_and_loads_no_arrow():
    program = """
import concurrent.futures.thread, logging, os, random, sys, threading
del os.register_at_fork
import pathlift
assert pathlift.count([(0, 1)], 2) == 1 and "pyarrow" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True, timeout=PATIENCE)
