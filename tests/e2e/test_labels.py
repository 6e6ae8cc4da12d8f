"""Labels travel inside a stream: each once, and only as its answer needs them."""

import itertools

import numpy as np
import pathlift
import pytest
from calls import SERVICE, call, connect
from pathlift.v1 import pathlift_pb2 as pb
from programs import clique, edge_list, run, too_large_to_sanitize, unoriented

# Labels of all the sizes at which the command line changes its tables, the short ones first.
NAMES = [f"{v}" + "x" * (v // 10) for v in range(400)]
CHAIN = edge_list(itertools.pairwise(NAMES))
FAR_AWAY = edge_list((f"far{v}", f"far{v + 1}") for v in range(2000))


def labels_sent(server, text, k, **query):
    """The labels by vertex, and the vertices used. Each must come once, and in time."""
    graph = run("submit", "-", "--server", server.address, input=text).stdout.strip()
    query = pb.Query(lengths=pb.LengthRange(min=k, max=k), **query)
    request = pb.StreamPathBatchesRequest(graph_id=graph, query=query, include_new_labels=True)
    labels, used = {}, set()
    with connect(server.address) as channel:
        for data in call(channel, SERVICE + "StreamPathBatches", [request.SerializeToString()]):
            batch = pb.StreamPathBatchesResponse.FromString(data)
            new = dict(zip(batch.new_labels.vertices, batch.new_labels.labels, strict=True))
            assert len(new) == len(batch.new_labels.labels) and not new.keys() & labels.keys()
            labels |= new
            used |= set(np.unique(np.frombuffer(batch.vertices, f"<u{batch.vertex_width or 1}")))
            assert used <= labels.keys()
    return labels, used


def test_a_small_answer_brings_only_its_own_labels(server):
    labels, used = labels_sent(server, clique(5) + FAR_AWAY, 4, sources=["0"])
    assert len(used) == 5
    assert len(labels) <= 6  # The hole of a run may hold any vertex.
    assert {labels[v] for v in used} == set("01234")


def test_an_answer_far_larger_than_its_graph_brings_all_labels(server):
    labels, used = labels_sent(server, clique(12) + FAR_AWAY, 8, cycles=True)
    assert len(used) == 12
    assert set(labels.values()) == set((clique(12) + FAR_AWAY).split())


def test_a_large_answer_in_a_corner_brings_no_labels_from_beyond_it(server):
    labels, _ = labels_sent(server, clique(12) + FAR_AWAY, 8, sources=["0"])
    assert set(labels.values()) == set(clique(12).split())


@pytest.mark.parametrize("flags", ["--delivery each", "--delivery batch", "--jobs 3"])
def test_the_command_prints_labels_as_it_learns_them(watched, flags):
    server = watched()
    result = run("paths", "-", "-k", 3, *flags.split(), "--server", server.address, input=CHAIN)
    triples = ("\t".join(NAMES[v : v + 3]) for v in range(len(NAMES) - 2))
    assert unoriented(result.stdout) == unoriented("\n".join(triples))
    assert not server.calls("ExportGraph")


def test_python_learns_labels_before_and_after_it_makes_an_array_of_them(watched, tmp_path):
    server = watched()
    (tmp_path / "chain").write_text(CHAIN)
    graph = pathlift.Client(server.address).submit(tmp_path / "chain")
    for v in [*range(0, 390, 2), 0]:
        found = graph.paths(4, sources=NAMES[v], targets=NAMES[v + 3])
        assert list(found) == [tuple(NAMES[v : v + 4])]
    assert graph.sample(3, 2, sources=NAMES[-1]) == [tuple(NAMES[:-4:-1])] * 2
    assert sorted(graph.paths(1)) == sorted((name,) for name in NAMES)
    assert list(graph.nodes) == NAMES
    assert not server.calls("ExportGraph")


@too_large_to_sanitize
def test_a_path_whose_labels_fill_several_messages(server, tmp_path):
    names = [f"{v:060}" for v in range(100_000)]
    (tmp_path / "line").write_text(edge_list(itertools.pairwise(names)))
    graph = pathlift.Client(server.address).submit(tmp_path / "line")
    query = [graph.id, "-k", len(names), "--from", names[0], "--kernel", "none"]
    for line in "paths --limit 1", "paths --delivery each", "sample -n 1":
        assert run(*line.split(), *query, "--server", server.address).stdout.split() == names
    assert list(graph.paths(len(names), sources=names[0], kernel="none")) == [tuple(names)]
