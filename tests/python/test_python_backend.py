"""The NetworkX backend, against NetworkX's own tests and its own answers."""

import collections
import fractions
import itertools
import json
import os
import random
import re
import subprocess
import sys
import warnings
from pathlib import Path

import networkx as nx
import pytest
from pathlift_networkx import backend
from programs import PATIENCE

# These expect NetworkX's own order among paths that tie.
ORDER_AMONG_TIES = {
    "test_Greg_Bernstein",
    "test_shortest_simple_paths",
    "test_shortest_simple_paths_directed_with_weight_function",
}
KINDS = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def test_networkxs_own_tests_pass(tmp_path):
    environment = os.environ | {
        "NETWORKX_TEST_BACKEND": "pathlift",
        "NETWORKX_FALLBACK_TO_NX": "1",
        "BACKEND_TALLY": str(tmp_path / "tally.json"),
        "PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path]),
    }
    folder = Path(nx.__file__).parent / "algorithms" / "tests"
    command = [sys.executable, "-m", "pytest", "-p", "backend_tally", "-p", "no:cacheprovider"]
    command += ["-c", os.devnull, "--confcutdir", folder.parents[1], "--rootdir", folder, "-rfE"]
    command += [folder / "test_simple_paths.py", folder / "test_cycles.py"]
    command += [folder.parent / "connectivity" / "tests" / "test_disjoint_paths.py"]
    generic = folder.parent / "shortest_paths" / "tests" / "test_generic.py"
    names = re.findall(r"def (test_all_shortest_paths\w*)", generic.read_text())
    command += [f"{generic}::TestGenericPath::{name}" for name in names]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=4 * PATIENCE
    )
    failed = set(re.findall(r"^(?:FAILED|ERROR) \S*::(\w+)", done.stdout, re.MULTILINE))
    assert failed <= ORDER_AMONG_TIES, done.stdout
    uses = json.loads((tmp_path / "tally.json").read_text())
    tally = collections.Counter(itertools.chain(*uses.values()))
    assert tally["backend"] >= 102 and tally["server"] >= 74
    declined = {test.rpartition("::")[2] for test, used in uses.items() if "declined" in used}
    assert declined == {"test_invalid_auxiliary"}


def random_graphs(kind):
    for seed in range(12):
        draw, graph = random.Random(seed), kind()
        graph.add_nodes_from(nodes := [0, "a", (0, "a"), 3, 4, 5, 6])
        for _ in range(draw.randrange(6, 18)):
            graph.add_edge(draw.choice(nodes), draw.choice(nodes), km=draw.randrange(9) / 4)
        yield graph, draw


@pytest.mark.parametrize("kind", KINDS)
def test_paths_and_cycles_are_networkxs(kind):
    def steps(cycle):
        edge = tuple if kind().is_directed() else frozenset
        return frozenset(map(edge, itertools.pairwise([*cycle, cycle[0]])))

    for graph, draw in random_graphs(kind):
        bound = draw.choice([None, None, 0, 1, 2, 3, 4])
        ends = 0, draw.choice([(0, "a"), 3, [0, 4, 5, "absent"]])
        for function, arguments, key in [
            (nx.all_simple_paths, ends, tuple),
            (nx.all_simple_edge_paths, ends, tuple),
            (nx.simple_cycles, (), steps),
            (nx.chordless_cycles, (), steps),
        ]:
            ours, theirs = (
                collections.Counter(map(key, function(graph, *arguments, bound, backend=name)))
                for name in ("pathlift", "networkx")
            )
            assert ours == theirs, (function, graph.edges, bound)


@pytest.mark.parametrize("kind", KINDS[:2])
def test_paths_in_order_are_networkxs(kind):
    def uphill(a, b, data):
        return None if b == 4 else data["km"] + (b == 5)

    for (graph, _), weight in itertools.product(
        random_graphs(kind), [None, "km", "absent", uphill]
    ):
        weigh = nx.algorithms.shortest_paths.weighted._weight_function(graph, weight)
        expected = [
            (sum(costs), path)
            for path in nx.all_simple_paths(graph, 0, 3)
            if None
            not in (costs := [weigh(a, b, graph[a][b]) for a, b in itertools.pairwise(path)])
        ]
        paths = nx.shortest_simple_paths(graph, 0, 3, weight, backend="pathlift")
        if not expected:
            pytest.raises(nx.NetworkXNoPath, next, paths)
            continue
        totals = {tuple(path): total for total, path in expected}
        assert [totals.pop(tuple(path)) for path in paths] == sorted(t for t, _ in expected)


def outcome(function, *arguments, **options):
    try:
        return list(map(tuple, function(*arguments, **options)))
    except nx.NetworkXException as error:
        return type(error)


@pytest.mark.parametrize("kind", KINDS)
def test_all_shortest_paths_are_networkxs(kind):
    for graph, draw in random_graphs(kind):
        graph.remove_edges_from(list(nx.selfloop_edges(graph)))
        for weight in None, "km", "absent", lambda a, b, _: None if b == 4 else 1 + (b == 5):
            ends = draw.choices([*graph, "absent"], k=2)
            ours, theirs = (
                outcome(nx.all_shortest_paths, graph, *ends, weight, backend=name)
                for name in ("pathlift", "networkx")
            )
            # Beside edges that weigh nothing, NetworkX repeats paths.
            assert ours == theirs or collections.Counter(ours) == dict.fromkeys(theirs, 1), ends


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("function", [nx.edge_disjoint_paths, nx.node_disjoint_paths])
def test_disjoint_paths_are_as_many_as_networkxs(kind, function):
    edge = tuple if kind().is_directed() else frozenset
    for (graph, draw), cutoff in itertools.product(random_graphs(kind), [None, 1]):
        ends = draw.sample([*graph, "absent"], 2)
        ours = outcome(function, graph, *ends, cutoff=cutoff, backend="pathlift")
        theirs = outcome(function, graph, *ends, cutoff=cutoff, backend="networkx")
        if not isinstance(theirs, list):
            assert ours is theirs
            continue
        assert len(ours) == len(theirs)
        assert all(nx.is_simple_path(graph, p) and [p[0], p[-1]] == ends for p in ours)
        parts = [edge(pair) for path in ours for pair in itertools.pairwise(path)]
        if function is nx.node_disjoint_paths:
            parts += [("node", node) for path in ours for node in path[1:-1]]
        assert len(set(parts)) == len(parts)


def test_ties_that_rest_on_rounding_are_left_to_networkx():
    graph = nx.Graph([(0, 1, {"km": 0.1}), (1, 2, {"km": 0.2}), (0, 2, {"km": 0.3})])
    graph.add_edge(2, 3, km=0.7)
    with pytest.raises(NotImplementedError):
        nx.all_shortest_paths(graph, 0, 2, "km", backend="pathlift")


def test_shortest_and_disjoint_paths_are_taken_where_they_gain():
    grid, line = nx.grid_2d_graph(30, 30), nx.path_graph(20)
    assert backend.should_run("all_shortest_paths", (grid, (0, 0), (11, 11)), {}) is True
    assert backend.should_run("all_shortest_paths", (grid, (0, 0), (0, 29)), {}) is not True
    assert backend.should_run("edge_disjoint_paths", (grid,), {"s": (0, 0), "t": (5, 5)}) is True
    assert backend.should_run("node_disjoint_paths", (line, 0, 19), {}) is not True


@pytest.mark.parametrize(
    "odd",
    [1e12, 1e30, 1e-30, 1e300, 5e-324, 10**400, fractions.Fraction(1, 3)],
    ids=lambda odd: str(odd)[:9],
)
def test_an_odd_weight_gives_the_right_order_or_is_declined_at_once(odd):
    graph = nx.complete_graph(5)
    nx.set_edge_attributes(graph, {edge: 2**i for i, edge in enumerate(graph.edges)}, "km")
    graph.add_edge(4, 5, km=odd)
    try:
        paths = nx.shortest_simple_paths(graph, 0, 3, "km", backend="pathlift")
    except NotImplementedError:
        assert odd != 1e12
    else:
        assert list(paths) == list(nx.shortest_simple_paths(graph, 0, 3, "km"))


def test_without_a_server_networkx_answers(tmp_path, monkeypatch):
    monkeypatch.setenv("PATHLIFT_SERVER", f"unix:{tmp_path}/none")
    monkeypatch.setattr(backend, "should_run", lambda *_: True)
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["pathlift"])
    graph = nx.complete_graph(4)
    for function, ends, count in [
        (nx.all_simple_paths, (0, 1), 5),
        (nx.all_simple_edge_paths, (0, 1), 5),
        (nx.shortest_simple_paths, (0, 1), 5),
        (nx.all_shortest_paths, (0, 1), 1),
        (nx.edge_disjoint_paths, (0, 1), 3),
        (nx.node_disjoint_paths, (0, 1), 3),
        (nx.simple_cycles, (), 7),
        (nx.chordless_cycles, (), 4),
    ]:
        assert len(list(function(graph, *ends))) == count
        pytest.raises(NotImplementedError, function, graph, *ends, backend="pathlift")


def test_a_changed_graph_is_read_anew_without_a_warning():
    graph = nx.path_graph(3)
    with warnings.catch_warnings(action="error"):
        for count in (1, 1, 2):
            if count == 2:
                graph._adj[0][2] = graph._adj[2][0] = {}
            assert len(list(nx.all_simple_paths(graph, 0, 2, backend="pathlift"))) == count


def test_the_variable_takes_large_jobs_and_loads_nothing_for_small_ones():
    program = """
import sys, networkx as nx
club = nx.karate_club_graph()
assert len(list(nx.all_simple_paths(club, 0, 33, 3))) == 18
assert len(list(nx.all_simple_paths(nx.path_graph(50_000), 0, 2, 2))) == 1
assert len(list(nx.simple_cycles(nx.cycle_graph(9)))) == 1
assert not {"grpc", "pathlift"} & set(sys.modules)
assert len(list(nx.all_simple_paths(nx.complete_graph(10), 0, 1))) == 109_601
assert "pathlift" in sys.modules
"""
    environment = os.environ | {"NETWORKX_BACKEND_PRIORITY": "pathlift"}
    subprocess.run([sys.executable, "-c", program], env=environment, check=True, timeout=PATIENCE)
    club = nx.karate_club_graph()
    assert backend.should_run("all_simple_paths", (club, 0, 33), {"cutoff": 12}) is True
