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
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, timeout=4 * PATIENCE
    )
    failed = set(re.findall(r"^(?:FAILED|ERROR) \S*::(\w+)", done.stdout, re.MULTILINE))
    assert failed <= ORDER_AMONG_TIES, done.stdout
    uses = json.loads((tmp_path / "tally.json").read_text())
    tally = collections.Counter(itertools.chain(*uses.values()))
    assert tally["backend"] >= 82 and tally["server"] >= 62 and not tally["declined"]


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
