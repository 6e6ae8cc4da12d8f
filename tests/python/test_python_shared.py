"""The server that the package's functions share. Each test is a program of its own."""

import os
import subprocess
import sys
import tempfile

from programs import PATIENCE

PRELUDE = """
import glob, itertools, os, tempfile, pathlift
sockets = lambda: glob.glob(tempfile.gettempdir() + "/*/*")
clique = lambda n: list(itertools.combinations(range(n), 2))
"""


def run_program(text):
    with tempfile.TemporaryDirectory() as folder:
        command, environment = (
            [sys.executable, "-c", PRELUDE + text],
            os.environ | {"TMPDIR": folder},
        )
        done = subprocess.run(command, env=environment, capture_output=True, timeout=PATIENCE)
        # gRPC remarks on a fork beside an open stream.
        errors = [line for line in done.stderr.decode().splitlines() if "fork_posix" not in line]
        assert (done.returncode, errors, os.listdir(folder)) == (0, [], [])


def test_calls_share_one_server_that_forgets_unused_graphs():
    run_program("""
waiting = pathlift.submit(clique(3)).paths(3)
[socket] = sockets()
assert [pathlift.submit(clique(n)).count(2) for n in range(4, 9)] == [6, 10, 15, 21, 28]
assert sockets() == [socket]
assert sorted(g.vertex_count for g in pathlift.Client("unix:" + socket).graphs()) == [3, 8]
assert len(list(waiting)) == 3
""")


def test_threads_share_it_and_it_is_replaced_once_it_has_ended():
    run_program("""
from concurrent.futures import ThreadPoolExecutor
with ThreadPoolExecutor(4) as pool:
    counts = pool.map(lambda i: pathlift.count(clique(3 + i % 3), 2), range(60))
    assert list(counts) == [3, 6, 10] * 20
assert len(sockets()) == 1
pathlift.submit([])._remote.connection.private.stop()
assert pathlift.count(clique(3), 2) == 3
""")


def test_forked_workers_have_their_own_and_leave_the_parents_stream_whole():
    run_program("""
import multiprocessing, time
parents = pathlift.submit(clique(3))
def borrow():
    try:
        parents.count(2)
    except pathlift.Error as error:
        return str(error)
def work(n):
    return pathlift.count(clique(n), 2)
paths = pathlift.paths(clique(10), 7)
next(paths)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(work, [3, 4, 5, 6]) == [3, 6, 10, 15]
    assert "forked" in pool.apply(borrow)
assert sum(1 for _ in paths) == 302_400 - 1
assert work(7) == 21
while len(sockets()) > 1:
    time.sleep(0.01)
""")
