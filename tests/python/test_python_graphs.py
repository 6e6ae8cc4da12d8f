"""What goes in and what comes out, against NetworkX."""

import collections
import io
import itertools
import json
import math

import igraph
import networkx as nx
import numpy as np
import pathlift
import pytest
from programs import ROOT, run

pytestmark = pytest.mark.filterwarnings("error::pathlift.InputWarning")
CLUBS = ROOT / "examples" / "clubs.edges"


def tally(paths, directed=False):
    """Needs no order among the nodes."""
    both = (frozenset([tuple(p), tuple(p if directed else p[::-1])]) for p in paths)
    return collections.Counter(both)


def all_paths(graph, lengths):
    pairs = itertools.permutations if graph.is_directed() else itertools.combinations
    paths = [[v] for v in graph]
    paths += (p for a, b in pairs(graph, 2) for p in nx.all_simple_paths(graph, a, b))
    return tally((p for p in paths if len(p) in lengths), graph.is_directed())


def edge_sets(cycles, directed):
    edge = tuple if directed else frozenset
    closed = (itertools.pairwise([*cycle, cycle[0]]) for cycle in cycles)
    return collections.Counter(frozenset(map(edge, edges)) for edges in closed)


class Anonymous:
    def __repr__(self):
        return "the same"


NODES = {
    "numbers out of order": [3, 1, 0, 6, 2, 5, 4],
    "texts that collide": [1, "1", 2, "2", "a", "b", "c"],
    "awkward texts": ["", " ", "a\tb", "\n", "\0", "\ud800", "é" * 600_000],
    "numbers as other nodes' texts": ["6", "5", "4", "3", "2", "1", "0"],
    "objects": [Anonymous(), Anonymous(), (0, 1), (1, 0), frozenset("ab"), 1.5, math.nan],
    "tuples": [(i, i) for i in range(7)],
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("nodes", NODES.values(), ids=NODES)
def test_solutions_are_those_of_networkx_in_the_users_own_nodes(client, nodes, directed):
    shape = nx.gnp_random_graph(6, 0.6, seed=4, directed=directed)
    shape.add_node(6)
    source = nx.relabel_nodes(shape, dict(enumerate(nodes)))
    graph = client.submit(source)
    number = {id(node): i for i, node in enumerate(nodes)}

    def numbered(paths):
        return [tuple(number[id(node)] for node in path) for path in paths]

    for k, lengths in [(1, [1]), (4, [4]), ((2, None), range(2, 8)), (range(1, 4), [1, 2, 3])]:
        expected = all_paths(shape, lengths)
        assert tally(numbered(graph.paths(k)), directed) == expected
        rows = (row for array in graph.arrays(k) for row in graph.nodes[array])
        assert tally(numbered(rows), directed) == expected
        assert graph.count(k) == expected.total()
        assert tally(numbered(graph.sample(k, 5)), directed).keys() <= expected.keys()
    cycles = numbered(graph.cycles((1, None)))
    assert edge_sets(cycles, directed) == edge_sets(nx.simple_cycles(shape), directed)
    between = numbered(graph.paths((1, None), sources=nodes[2], targets=nodes[:2], avoid=nodes[5]))
    expected = nx.all_simple_paths(shape.subgraph(range(5)), 2, [0, 1])
    assert sorted(between) == sorted(map(tuple, expected)) != []


def test_the_nodes_from_0_keep_their_numbers_in_arrays(client):
    for source in ([(2, 0), (0, 1)], igraph.Graph.TupleList([(2, 0), (0, 1)])):
        [array] = client.submit(source).arrays(3, sources=2)
        assert array.tolist() == [[2, 0, 1]]
    assert array.dtype == np.int64 and array.flags.writeable


@pytest.mark.parametrize("size", [300, 140_000])
def test_wide_vertex_numbers_and_uploads_of_many_chunks(client, size):
    graph = client.submit((f"v{i}", f"v{i + 1}") for i in range(size))
    ends = [f"v{size - i}" for i in range(3)]
    assert list(graph.paths((2, 3), sources=ends[0], through=ends[2])) == [tuple(ends)]
    assert (graph.vertex_count, graph.edge_count) == (size + 1, size)


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_parallel_edges_and_loops_give_a_warning_at_the_callers_line(client, kind):
    with pytest.warns(pathlift.InputWarning, match="loops dropped: 1.*merged: 1") as warnings:
        graph = client.submit(kind([(0, 1), (0, 1), (1, 2), (2, 2)]))
    assert warnings[0].filename == __file__
    assert list(graph.paths(3, sources=0)) == [(0, 1, 2)]
    assert graph.directed == kind().is_directed()


def test_direction_can_be_overruled(client):
    assert client.submit(nx.path_graph(3), directed=True).count(3) == 2
    assert client.submit(nx.DiGraph([(0, 1), (2, 1)])).count(3) == 0
    assert client.submit(nx.DiGraph([(0, 1), (2, 1)]), directed=False).count(3) == 1
    assert list(client.submit([(1, 0)], directed=True).paths(2)) == [(1, 0)]


def test_igraph_gives_names_if_it_can(client):
    source = igraph.Graph(4, [(2, 1), (1, 0)], directed=True)
    assert list(client.submit(source).paths(3)) == [(2, 1, 0)]
    source.vs["name"] = list("abcd")
    assert list(client.submit(source).paths(3)) == [("c", "b", "a")]
    assert client.submit(source).count(1) == 4
    source.vs["name"] = list("abca")
    with pytest.warns(pathlift.InputWarning, match="names repeat"):
        assert list(client.submit(source).paths(3)) == [(2, 1, 0)]


def test_edges_in_any_form(client):
    line = nx.MultiGraph([(5, 6), (6, 7)])
    for edges in (line.edges, line.edges(keys=True, data=True), np.array([[5, 6], [6, 7], [7, 8]])):
        assert list(client.submit(edges).paths(3, sources=5)) == [(5, 6, 7)]
    for empty in ([], nx.Graph(), igraph.Graph()):
        assert list(client.submit(empty).paths((1, None))) == []


@pytest.mark.parametrize("source", [7, ["ab"], [(1,)], np.ones((3, 5)), {(0, 1): 7}, b"a b"])
def test_what_is_no_graph_is_refused(client, source):
    with pytest.raises(pathlift.InvalidArgument, match="edge"):
        client.submit(source)


def test_files_and_ids_give_what_the_command_line_prints(client, tmp_path):
    printed = [tuple(line.split("\t")) for line in run("paths", CLUBS, "-k", 7).stdout.splitlines()]
    graph = client.submit(CLUBS)
    for same in (graph, client.submit(io.BytesIO(CLUBS.read_bytes())), client.graph(graph.id)):
        assert list(same.paths(7)) == printed
    table = io.StringIO("w,a,b\n1,x,y\n2,y,z\n")
    with pytest.warns(pathlift.InputWarning, match="weights"):
        read = client.submit(table, format="csv", header=True, columns=["b", 2], directed=True)
    assert list(read.paths(3)) == [("z", "y", "x")]

    with pytest.raises(FileNotFoundError):
        client.submit(tmp_path / "none.edges")
    with pytest.raises(pathlift.InvalidArgument, match="strings"):
        graph.count(2, sources=0)
    with pytest.raises(pathlift.InvalidArgument, match="chess"):
        graph.count(2, sources="chesss")
    graph.delete()
    with pytest.raises(pathlift.Error) as failure:
        client.graph(graph.id)
    assert failure.value.code == "NOT_FOUND"


def test_counts_samples_and_shards(client):
    graph = client.submit(nx.complete_graph("abcde"))
    assert graph.count_by_length((4, None), cycles=True) == {4: 15, 5: 12}
    assert graph.count_by_node(2, avoid="e") == {"a": 3, "b": 3, "c": 3, "d": 3, "e": 0}
    by_edge = graph.count_by_edge(3, cycles=True, avoid="e", counter="formula")
    assert {frozenset(edge): n for edge, n in by_edge.items() if n} == {
        frozenset((u, v)): 2 for u in "abcd" for v in "abcd" if u < v
    }
    estimate = graph.estimate(4, avoid="e", counter="rejection", seed=1)
    assert estimate.interval[0] <= 12 <= estimate.interval[1] < 14
    assert graph.sample(4, 20, seed=1) == graph.sample(4, 20, seed=1) != graph.sample(4, 20)
    assert graph.sample(6, 20) == []
    shards = [path for i in range(3) for path in graph.paths(4, shard=(i, 3))]
    assert sorted(shards) == sorted(graph.paths(4))
    assert graph.count(4, kernel="vertex-cover", modulator=set("abcd"), precompute=True) == 60
    assert client.submit(nx.complete_graph(30)).count(30) == math.factorial(30) // 2


def test_no_path_starts_in_an_empty_set(client):
    graph = client.submit(nx.complete_graph(4))
    assert list(graph.paths(2, sources=[])) == []
    assert graph.count((1, None), targets=set()) == 0
    assert graph.count(2, through=[], avoid=[], sources=None) == 6


def test_bad_queries_name_the_cause(client):
    graph = client.submit(nx.path_graph(3))
    for k in (0, -1, 2.0, "3", (3, 2), range(1, 9, 2), 1 << 32, (None, 1)):
        with pytest.raises(pathlift.InvalidArgument, match=r"\bk\b"):
            graph.paths(k)
    with pytest.raises(pathlift.InvalidArgument, match="sources: the graph has no node '0'"):
        graph.paths(2, sources="0")
    with pytest.raises(TypeError, match="'source'.*sources"):
        graph.paths(2, source=0)
    paths = graph.paths(2, kernel="magic")
    with pytest.raises(pathlift.InvalidArgument, match="magic"):
        next(paths)
    with pytest.raises(pathlift.Error, match="has failed"):
        next(paths)


@pytest.mark.parametrize("k", [6, (2, 6)])
def test_a_listing_goes_on_from_any_position(client, k):
    graph = client.submit(nx.complete_graph(10))
    whole = graph.paths(k)
    expected, found, position = list(whole), [], None
    for step in (0, 1, 0, 50_000, 7):
        with graph.paths(k, resume_after=position) as paths:
            found += itertools.islice(paths, step)
        assert not paths.complete
        position = json.loads(json.dumps(paths.position))
    limited = graph.paths(k, resume_after=position, limit=10)
    found += [*limited, *graph.paths(k, resume_after=limited.position)]
    assert found == expected
    assert whole.complete and not limited.complete
    with pytest.raises(pathlift.Error) as failure:
        next(graph.paths(5, resume_after=position))
    assert failure.value.code == "FAILED_PRECONDITION"
