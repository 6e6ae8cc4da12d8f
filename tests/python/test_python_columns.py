"""Attributes of graph objects, and columns of files, as the server keeps them."""

import datetime

import igraph
import networkx as nx
import pathlift
import pytest
from older_server import older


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
    with pytest.raises(pathlift.InvalidArgument, match="'km'; the edges have weight, other"):
        pathlift.count(source, 2, where=["weight>1", "km<3"])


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
    again = attempts.run(lambda: pathlift._uploads.send(stored._portable(), attempts))
    assert again.graph.id == graph.id


def test_a_server_that_would_ignore_an_option_is_noticed(server):
    with older(server) as address, pathlift.Client(address) as client:
        with pytest.raises(pathlift.Error, match="too old"):
            client.submit([(0, 1, 7)], keep="all")
        with pytest.raises(pathlift.Error, match="too old"):
            client.submit([(0, 1)]).count(2, induced=True)


def test_a_word_that_is_no_choice_is_refused(client):
    with pytest.raises(pathlift.InvalidArgument, match="'best', which is none of lightest, heav"):
        next(client.submit([(0, 1)]).paths(2, order="best"))
