"""Attributes of graph objects, and columns of files, as the server keeps them."""

import datetime
from dataclasses import replace

import igraph
import networkx as nx
import pathlift
import pytest
from older_server import older
from pathlift.v1 import pathlift_pb2 as pb


def kept(graph):
    """Each kept edge with its number and cells, and each node with its cells."""
    chunks = graph._remote.export(edges=True)
    ends = graph.nodes[[end for chunk in chunks for end in chunk.ends]]
    numbers = [number for chunk in chunks for number in chunk.edge_numbers]
    columns = {False: {}, True: {}}
    for part in (part for chunk in chunks for part in chunk.columns):
        columns[part.head.of_vertices].setdefault(part.head.name, []).extend(part.cells)
    return list(zip(ends[::2], ends[1::2], strict=True)), numbers, columns[False], columns[True]


def test_a_multigraph_keeps_its_keys_loops_and_attributes(client):
    source = nx.MultiGraph()
    source.add_nodes_from([(1, {"age": 30}), (0, {"age": 0.5})])
    source.add_edge(1, 0, "fast", day=datetime.date(2024, 3, 4))
    source.add_edge(1, 0, "slow")
    source.add_edge(0, 0, day=None)
    graph = client.submit(source, keep="all")
    assert (graph.edge_count, graph.edge_columns, graph.vertex_columns) == (
        1,
        ["key", "day"],
        ["age"],
    )
    assert kept(graph) == (
        [(1, 0), (1, 0), (0, 0)],
        [],
        {"key": ["fast", "slow", "0"], "day": ["2024-03-04", "", ""]},
        {"age": ["0.5", "30"]},
    )
    assert kept(client.submit(source, keep="key", directed=True))[:3] == (
        [(1, 0), (0, 1), (1, 0), (0, 1), (0, 0)],
        [1, 1, 2, 2, 3],
        {"key": ["fast", "fast", "slow", "slow", "0"]},
    )


def test_tuples_and_igraph_have_attributes_too(client):
    source = igraph.Graph([(0, 1), (0, 1)], edge_attrs={"weight": [7, 0.1], "other": [1, 2]})
    triples, dicts = [(0, 1, 7), (0, 1, 0.1)], [(0, 1, {"weight": 7}), (0, 1, {"weight": 0.1})]
    for graph, keep in [(source, "weight"), (triples, "weight"), (triples, 3), (dicts, "all")]:
        assert kept(client.submit(graph, keep=keep)) == (
            [(0, 1)] * 2,
            [],
            {"weight": ["7", "0.1"]},
            {},
        )
    assert kept(client.submit(triples, parallel=True)) == ([(0, 1)] * 2, [], {}, {})
    with pytest.raises(pathlift.InvalidArgument, match="'km'; the edges have '?weight'?, '?other"):
        pathlift.count(source, 2, where=["weight>1", "km<3"])
    assert pathlift.count(nx.empty_graph(3), 1, where="km<3") == 3


def test_a_large_export_submits_to_the_same_id(client, tmp_path):
    edges, people = tmp_path / "roads.net", tmp_path / "people.csv"
    edges.write_text(
        "*Vertices 999\n*Edges\n" + "".join(f"1 {i % 999 + 1} {i}.5\n" for i in range(150_000))
    )
    people.write_text("id;note\n" + "".join(f"{i + 1};{'é' * 2000}{i}\n" for i in range(999)))
    with pytest.warns(pathlift.InputWarning, match="two arcs"):
        graph = client.submit(edges, keep="weight", vertices=people, directed=True)
    stored = client.graph(graph.id)
    assert (stored.edge_columns, stored.vertex_columns) == (["weight"], ["note"])
    attempts = stored._remote.attempts()
    again = attempts.run(lambda: stored._portable().send(attempts, temporary=True))
    assert again.graph.id == graph.id


@pytest.mark.parametrize("version", [None, "0.2.9"])
def test_an_older_server_is_refused(server, version):
    graph = pathlift.Client(server.address).submit([(0, 1)])
    with older(server, version) as address, pathlift.Client(address) as client:
        with pytest.raises(pathlift.Error, match="too old"):
            client.submit([(0, 1)])
        moved = pathlift.Graph(
            replace(graph._remote, connection=client._connection), pb.Graph(), None
        )
        for ask in (moved.count, lambda k: next(moved.paths(k))):
            with pytest.raises(pathlift.Error, match="too old"):
                ask(2)
    with older(server, "0.10.0") as address, pathlift.Client(address) as client:
        assert client.graph(graph.id).count(2) == 1


def test_a_word_that_is_no_choice_is_refused(client):
    with pytest.raises(pathlift.InvalidArgument, match="'best', which is none of lightest, heav"):
        next(client.submit([(0, 1)]).paths(2, order="best"))


def test_a_count_by_edge_tells_parallel_edges_apart_where_solutions_do(client):
    source = nx.MultiDiGraph()
    for a, b, ref, shop in ["abpx", "abqy", "bcrx"]:
        source.add_edge(a, b, ref=ref, shop=shop)
    graph = client.submit(source, keep="all")
    assert graph.count_by_edge(3) == {("a", "b"): 1, ("b", "c"): 1}
    assert graph.count_by_edge(3, parallel="each") == {1: 1, 2: 1, 3: 2}
    assert graph.count_by_edge(3, parallel="each", edge_id="ref") == {"p": 1, "q": 1, "r": 2}
    with pytest.raises(pathlift.InvalidArgument, match="share an edge_id"):
        graph.count_by_edge(3, parallel="each", edge_id="shop")
