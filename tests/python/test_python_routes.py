"""The options of docs/routes.md in Python."""

import itertools
import json
import pickle

import networkx as nx
import pathlift
import pathlift.dask
import pyarrow as pa
import pytest
from programs import ROOT

ROADS = ROOT / "examples" / "roads.csv"
ENDS = {"sources": "ash", "targets": "fen"}
LIGHTEST = {"weight": "km", "order": "lightest"}
TOTALS = {"total": ["toll<=4", "tons", "'toll' > 3"], **ENDS}  # With 4 nodes, one route.
SUMS = {"toll": 4, "tons": 87.5}


@pytest.fixture(scope="module")
def roads(client):
    return client.submit(ROADS, keep="all")


@pytest.mark.parametrize(("weight", "km"), [("km", 26), (None, None)])
def test_a_solution_has_its_sums_by_column(roads, weight, km):
    query = {**TOTALS, "weight": weight}
    for [route] in roads.paths(4, **query), roads.sample(4, 1, **query):
        assert (route, route.weight, route.totals) == (("ash", "bay", "dale", "fen"), km, SUMS)
        assert route.exact_totals == {"toll": "4", "tons": "87.5"}
        assert pickle.loads(pickle.dumps(route)).totals == SUMS
        assert "87.5" not in roads.draw(path=route, **query).dot


@pytest.mark.parametrize("weight", ["km", None])
def test_tables_have_a_column_for_each_sum(roads, weight):
    routes = roads.paths(4, weight=weight, **TOTALS)
    first = ({"weight": [26]} if weight else {}) | {"total_toll": [4], "total_tons": [87.5]}
    table, hops = routes.to_arrow(), routes.to_arrow("hops")
    assert table.select(range(len(first))).to_pydict() == first
    assert (hops["total_toll"].type, hops["total_tons"].type) == (pa.int64(), pa.float64())
    assert (hops["total_toll"].to_pylist(), hops["toll"].to_pylist()) == ([4] * 3, [0, 3, 1])
    assert routes.to_polars()["total_tons"].to_list() == [87.5]
    for frame in routes.to_pandas(), pathlift.to_pandas(routes):
        assert frame.iloc[:, : len(first)].to_dict("list") == first
    empty = roads.paths(2, weight=weight, **TOTALS).to_arrow()
    assert (empty.num_rows, empty.column_names[: len(first)]) == (0, list(first))


def test_a_function_keeps_the_column_of_a_total():
    line = nx.Graph([(0, 1, {"toll": 2}), (1, 2, {"toll": 3})])
    [route] = pathlift.paths(line, total="toll>4")
    assert route.totals == {"toll": 5}


def test_dask_writes_the_lines_of_the_command(roads, tmp_path):
    [part] = pathlift.dask.write(roads, 4, tmp_path, shards=1, weight="km", **TOTALS)
    assert part.read_text() == "26\t4\t87.5\tash\tbay\tdale\tfen\n"


def test_stops_and_edges_may_be_nodes_that_are_tuples(client):
    grid = nx.grid_2d_graph(3, 3)
    graph, ends = client.submit(grid), {"sources": (0, 0), "targets": (2, 2)}
    routes = set(map(tuple, nx.all_simple_paths(grid, (0, 0), (2, 2))))

    def having(*edges):
        return {r for r in routes if all({*e} in map(set, itertools.pairwise(r)) for e in edges)}

    stops, one, other = [(1, 1), (0, 2)], ((1, 1), (0, 1)), ((2, 1), (2, 2))
    for option, expected in [
        ({"via": (1, 1)}, {r for r in routes if (1, 1) in r}),
        ({"via": stops}, {r for r in routes if [v for v in r if v in stops] == stops}),
        ({"through_edge": one}, having(one)),
        ({"through_edge": [one]}, having(one)),
        ({"through_edge": (one, other)}, having(one, other)),
    ]:
        assert expected and set(graph.paths(**ends, **option)) == expected, option


def test_two_pairs_of_numbers_are_two_edges(client):
    graph = client.submit(nx.path_graph(4))
    assert graph.count(through_edge=(0, 1)) == 3
    assert graph.count(through_edge=((0, 1), (2, 3))) == 1
    assert graph.count(through_edge=(0, 9), allow_unknown=True) == 0
    for option, message in [
        ({"through_edge": (0, 1, 2)}, "pairs of nodes"),
        ({"through_edge": 0}, "pairs of nodes"),
        ({"through_edge": (0, 9)}, "no node 9"),
        ({"via": {0, 1}}, "needs an order"),
    ]:
        with pytest.raises(pathlift.InvalidArgument, match=message):
            graph.count(**option)


@pytest.mark.parametrize(
    ("query", "limit", "count"),
    [
        ({"order": "shortest", "ties": True}, 1, 3),
        ({**LIGHTEST, "ties": True}, 2, 3),
        ({**LIGHTEST, "disjoint": "edges"}, 2, 2),
        ({**LIGHTEST, "disjoint": "vertices"}, None, 2),
    ],
)
def test_a_limit_that_is_a_part_of_the_query_stays_on_resuming(roads, query, limit, count):
    query = {**ENDS, **query, "limit": limit}
    whole = list(roads.paths(**query))
    assert len(whole) == count
    routes = roads.paths(**query)
    for given in range(1, count + 1):
        assert next(routes) == whole[given - 1]
        saved = json.loads(json.dumps(routes.position))
        assert list(roads.paths(**query, resume_after=saved)) == whole[given:]
        assert routes.to_arrow().num_rows == pa.table(routes).num_rows == count - given
    assert list(routes) == [] and routes.complete
    routes.close()
    with pytest.warns(UserWarning, match="has given all"):
        assert routes.to_arrow().num_rows == 0


def test_alternatives_count_their_limit_from_where_they_resume(roads):
    query = {**ENDS, **LIGHTEST, "max_overlap": 0.5}
    routes = roads.paths(**query)
    assert next(routes).weight == 25
    rest = roads.paths(**query, limit=2, resume_after=routes.position)
    assert [route.weight for route in rest] == [26, 27]


def test_ties_hold_for_each_pair(roads):
    pairs = [("ash", "fen"), ("ash", "dale")]
    routes = roads.paths(pairs=pairs, order="shortest", limit=1, ties=True)
    assert [route[-1] for route in routes] == ["fen"] * 3 + ["dale"] * 2


def test_the_widest_route_has_its_narrowest_edge_as_weight(roads):
    [route] = roads.paths(**ENDS, weight="tons", combine="min", order="heaviest", limit=1)
    assert (route, route.weight) == (("ash", "bay", "cove", "dale", "fen"), 26)
