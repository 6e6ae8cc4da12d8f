"""Jobs on a real local cluster of two worker processes."""

import collections
import itertools
import math
import operator
import os
import signal

import distributed
import networkx as nx
import numpy as np
import pathlift
import pathlift.dask
import pytest
from older_server import older
from programs import PATIENCE, ROOT, run


def test_a_job_is_exact_after_the_loss_of_a_server_and_a_worker(serve, watched, tmp_path):
    doomed, survivor = serve(), watched()
    doomed_pid, size, k = doomed.pid, 14, 7
    graph = pathlift.Client([doomed.address, survivor.address]).submit(nx.complete_graph(size))
    [opening] = graph.arrays(k, shard=(0, 4), limit=1)  # Shard 0 starts at the first server.

    def first_to(event):
        try:
            (tmp_path / event).touch(exist_ok=False)
        except FileExistsError:
            return False
        return True

    def codes(rows):
        """The same number for a path and its reverse."""
        weights = size ** np.arange(k)
        return np.minimum(rows @ weights, rows @ weights[::-1]).astype(np.uint32)

    def mapper(arrays):
        found = []
        for array in arrays:
            found.append(codes(array))
            if found[0][0] == codes(opening)[0]:
                if first_to("server"):
                    os.kill(doomed_pid, signal.SIGKILL)
            elif len(found) == 2 and first_to("worker"):
                os.kill(os.getpid(), signal.SIGKILL)
        return found

    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            local_directory=tmp_path,
        ) as cluster,
        distributed.Client(cluster),
    ):
        parts = pathlift.dask.map_reduce(graph, k, mapper, operator.add, shards=4, arrays=True)
        listings = survivor.calls("StreamPathBatches")
        assert pathlift.dask.count(graph, 12, shards=3) == math.perm(size, 12) // 2
        files = pathlift.dask.write(graph, 3, tmp_path / "parts", shards=3)

    assert doomed.wait(PATIENCE) == -signal.SIGKILL and (tmp_path / "worker").exists()
    found = np.sort(np.concatenate(parts))
    assert len(found) == math.perm(size, k) // 2 and np.diff(found).all()
    # The survivor had to be given the graph, and sent the rest of a shard.
    assert survivor.calls("SubmitGraph")
    sent = {call.get("paths", 0) for call in listings if call["code"] == "OK"}
    assert sent - {graph.count(k, shard=(i, 4)) for i in range(4)}
    assert sum(len(file.read_text().splitlines()) for file in files) == math.perm(size, 3) // 2


def test_shards_are_mapped_in_the_users_nodes_and_reduced_in_order(client):
    graph = client.submit(nx.grid_2d_graph(3, 3))
    query = {"cycles": True, "through": (1, 1)}
    found = pathlift.dask.map_reduce(graph, (4, 8), list, operator.add, shards=5, **query)
    assert found == [c for i in range(5) for c in graph.paths((4, 8), shard=(i, 5), **query)]
    assert len(found) == 12


def test_a_graph_that_is_known_by_its_id_reaches_the_other_servers(serve, watched):
    first, second = serve(), watched()
    id = run("submit", ROOT / "examples" / "clubs.edges", "--server", first.address).stdout.strip()
    graph = pathlift.Client([first.address, second.address]).graph(id)
    assert pathlift.dask.count(graph, 7, shards=4) == 74
    assert second.calls("SubmitGraph") and id not in run("list", "--server", second.address).stdout


def test_a_second_run_writes_only_the_missing_files(server, tmp_path):
    client = pathlift.Client(server.address)
    graph = client.submit(nx.complete_graph(["a\tb", "c", (1, 2), 3]))
    files = pathlift.dask.write(graph, 2, tmp_path, shards=3)
    texts = [file.read_text() for file in files]
    lines = collections.Counter(frozenset(x.split("\t")) for x in "".join(texts).splitlines())
    pairs = itertools.combinations(["a\\tb", "c", "(1, 2)", "3"], 2)
    assert lines == collections.Counter(map(frozenset, pairs))

    kept = files[0].stat().st_mtime_ns
    files[1].rename(tmp_path / f".{files[1].name}.0.draft")
    assert pathlift.dask.write(graph, 2, tmp_path, shards=3) == files
    assert [file.read_text() for file in files] == texts and files[0].stat().st_mtime_ns == kept
    assert sorted(tmp_path.iterdir()) == [tmp_path / "job.json", *files]

    renamed = client.submit(nx.complete_graph([(0,), (1,), (2,), (3,)]))
    for other, k, shards in ((graph, 3, 3), (graph, 2, 4), (renamed, 2, 3)):
        with pytest.raises(pathlift.Error, match="holds parts of another"):
            pathlift.dask.write(other, k, tmp_path, shards=shards)
    with pytest.raises(pathlift.InvalidArgument, match="both be written as '1'"):
        pathlift.dask.write(client.submit([(1, "1")]), 2, tmp_path, shards=1)


def test_written_cells_are_no_formulas_unless_the_folder_began_so(client, tmp_path):
    graph = client.submit([("=1+1", "-5"), ("-5", "@SUM(A1)")], directed=True)
    [part] = pathlift.dask.write(graph, 3, tmp_path, shards=1)
    assert part.read_text() == "'=1+1\t-5\t'@SUM(A1)\n"
    job = tmp_path / "job.json"
    job.write_text(job.read_text().replace('  "guarded": true,\n', ""))
    part.unlink()
    pathlift.dask.write(graph, 3, tmp_path, shards=1)
    assert part.read_text() == "=1+1\t-5\t@SUM(A1)\n"


def test_a_job_fails_on_an_older_server(server, tmp_path):
    with older(server) as address:
        graph = pathlift.Client([server.address, address]).submit(nx.complete_graph(6))
        for job in (
            lambda: pathlift.dask.count(graph, 4, shards=2),
            lambda: pathlift.dask.map_reduce(graph, 4, list, operator.add, shards=2),
            lambda: pathlift.dask.write(graph, 4, tmp_path, shards=2),
        ):
            with pytest.raises(pathlift.Error, match="too old"):
                job()


def test_a_folder_that_was_begun_keeps_its_plan(client, tmp_path):
    graph = client.submit(nx.complete_bipartite_graph(2, 9))
    outputs = set()
    for kernel in "none", "vertex-cover":
        pin = graph.plan_id(3, shard=(0, 2), kernel=kernel)
        _, last = pathlift.dask.write(graph, 3, tmp_path / kernel, shards=2, pin=pin)
        text = last.read_text()
        last.unlink()
        pathlift.dask.write(graph, 3, tmp_path / kernel, shards=2)
        assert last.read_text() == text
        outputs.add(text)
    assert len(outputs) == 2
