"""Tables of groups, and listings by group."""

import math
import operator
from decimal import Decimal

import dask
import networkx as nx
import numpy as np
import pandas as pd
import pathlift
import pathlift.dask
import pyarrow as pa
import pytest


def test_a_table_has_the_nodes_and_exact_numbers(client):
    source = nx.DiGraph()
    source.add_weighted_edges_from([((0, 0), "m", 0.1), ("m", 7, 0.2), ((0, 0), 7, 1)])
    table = client.submit(source, keep="weight").sum(by=["source", "target"], weight="weight")
    assert table.columns == ["source", "target", "count", "sum"]
    assert list(table)[1] == ((0, 0), 7, 2, Decimal("1.3"))
    assert table.to_pandas().iloc[1].tolist() == [(0, 0), 7, 2, 1.3]
    assert table.to_arrow()["target"].to_pylist() == ["m", "7", "7"]


def test_counts_beyond_64_bits_stay_exact(client):
    grid = nx.DiGraph(nx.grid_2d_graph(40, 40).edges)
    table = client.submit(grid).count_by("target,length", sources=(0, 0), targets=[(39, 39)])
    assert table.to_pandas()["count"].tolist() == [math.comb(78, 39)]


def test_pairs_come_from_a_frame_an_iterable_or_a_file(client, tmp_path):
    club = nx.karate_club_graph()
    graph, pairs = client.submit(club), [(33, 0), (5, 16), (16, 26), (33, 0)]
    counts = [len(list(nx.all_simple_paths(club, *pair, cutoff=3))) for pair in pairs]
    expected = [(*pair, count) for pair, count in zip(pairs, counts, strict=True) if count]
    frame = pd.DataFrame(pairs, columns=["source", "target"])
    frame.to_csv(tmp_path / "pairs.csv", index=False)
    for given in (
        iter(pairs),
        frame[["target", "source"]],
        frame.to_numpy(),
        tmp_path / "pairs.csv",
    ):
        assert list(graph.count((2, 4), pairs=given)) == expected
    assert graph.count_by([], 3, pairs=pairs).to_pandas().dtypes.tolist() == ["int64"] * 3
    assert graph.count_by("length", pairs=[]).to_pandas().shape == (0, 4)
    best = list(graph.paths(pairs=pairs, order="shortest", limit=1))
    assert [len(path) for path in best] == [len(nx.shortest_path(club, *pair)) for pair in pairs]
    with pytest.raises(pathlift.InvalidArgument, match="no node 99"):
        graph.count(pairs=[(0, 99)])
    with pytest.raises(pathlift.InvalidArgument, match="a sample is of all"):
        graph.sample(3, 1, per="source")


def test_the_shards_of_dask_add_up(server):
    graph = pathlift.Client(server.address).submit(nx.karate_club_graph(), keep="weight")
    with dask.config.set(scheduler="synchronous"):
        for by in ([], ["source", "length"], ["vertex"]):
            whole = graph.sum((2, 4), by=by, weight="weight")
            parts = pathlift.dask.sum(graph, (2, 4), by=by, weight="weight", shards=3)
            assert sorted(parts) == sorted(whole)
        assert list(pathlift.dask.count_by(graph, "length", 3, shards=2)) == [(3, graph.count(3))]
        options = {"per": "source", "targets": 0, "order": "shortest", "limit": 1}
        best = pathlift.dask.map_reduce(graph, None, list, operator.add, shards=2, **options)
        assert sorted(best) == sorted(graph.paths(**options))


def test_the_shortcuts_keep_what_their_keys_need():
    rows = {"from": [*"aab"], "to": [*"bbc"], "by": ["road", "rail", "road"], "km": [1, 2, 4]}
    frame, ends = pd.DataFrame(rows), {"directed": True, "sources": "a", "targets": "c"}
    counts = pathlift.count_by(frame, "cells:by", **ends)
    assert sorted(counts) == [("rail road", 1), ("road road", 1)]
    sums = pathlift.sum(frame, by=["cells:by"], weight="km", **ends)
    assert sorted(sums) == [("rail road", 1, 6), ("road road", 1, 5)]
    assert list(pathlift.sum(frame, weight="km", **ends)) == [(2, 11)]
    assert list(pathlift.count_by(frame, "last-edge", parallel="each", **ends)) == [(3, 2)]


def test_groups_and_listings_give_a_node_one_type(client):
    for nodes in (np.arange(3, dtype=np.uint8) + 5, np.array([*"abc"]), [0.5, (1, 2), "x"]):
        graph = client.submit([(nodes[0], nodes[1]), (nodes[1], nodes[2])], format="edge-list")
        listed = pa.table(graph.paths(1))["node_1"]
        assert graph.count_by("vertex", 1).to_arrow()["vertex"].sort() == listed.sort()
