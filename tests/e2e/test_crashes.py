"""SIGKILL for the server or the client, at random moments of submits.

PATHLIFT_KILLS is the number of kills, and PATHLIFT_KILL_SEED repeats a run's choices.
"""

import collections
import contextlib
import itertools
import os
import random
import sqlite3
import time

import pytest
from programs import PATIENCE, run, start, too_large_to_sanitize

KILLS = int(os.environ.get("PATHLIFT_KILLS", "8"))


@pytest.fixture
def chance():
    seed = int(os.environ.get("PATHLIFT_KILL_SEED", random.randrange(1 << 32)))
    print(f"PATHLIFT_KILL_SEED={seed}")
    return random.Random(seed)


class Service:
    """A server that comes back at the same address, with the same data folder."""

    def __init__(self, serve, folder):
        self.serve, self.folder = serve, folder
        self.flags = ["--server", f"unix:{folder}/socket"]
        self.start()

    def start(self):
        self.process = self.serve("--data-dir", self.folder, listen=self.flags[1])
        assert self.process.address, "the server did not start"

    def crash(self):
        self.process.kill()
        self.process.wait()
        self.start()


@pytest.fixture
def service(serve, tmp_path_factory):
    return Service(serve, tmp_path_factory.mktemp("data"))


@contextlib.contextmanager
def running(*args):
    with start(*args, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def await_true(client, condition):
    """Waits for a condition, or for the client's end, more closely than `wait_until`."""
    deadline = time.monotonic() + PATIENCE
    while client.poll() is None and not condition():
        assert time.monotonic() < deadline, "the client hangs"
        time.sleep(0.001)


def await_writing(client, file):
    before = file.stat().st_mtime_ns
    await_true(client, lambda: file.stat().st_mtime_ns != before)


@too_large_to_sanitize
def test_no_acknowledged_graph_is_lost(service, chance, tmp_path):
    graph, store = tmp_path / "graph.edges", service.folder / "pathlift.sqlite"
    # Long labels make a graph that is quick to read, and takes three transactions to write.
    bulk = "".join(f"hub {v}{'x' * 900}\n" for v in range(10_000))
    acknowledged, kills = set(), collections.Counter()
    moments = itertools.cycle(["answered", "writing", "any", "writing"])
    for turn, moment in enumerate(moments):
        if kills.total() >= KILLS:
            break
        graph.write_text(f"hub turn{turn}\n{bulk}")
        began = time.monotonic()
        with running("submit", graph, *service.flags) as client:
            if moment == "answered":
                await_writing(client, store)
                reading = time.monotonic() - began
                assert client.wait(PATIENCE) == 0, client.stderr.read()
                writing = time.monotonic() - began - reading
            elif moment == "writing":
                await_writing(client, store)
                time.sleep(chance.uniform(0, writing))
            else:
                time.sleep(chance.uniform(0, reading + writing))
            victim = "server"  # A kill just after the answer does not count.
            if client.poll() is None:
                victim = chance.choice(["server", "server", "client"])
                kills[victim] += 1
            service.crash() if victim == "server" else client.kill()
            acknowledged.update(client.communicate(timeout=PATIENCE)[0].split())

    service.crash()
    listed = {line.split()[0] for line in run("list", *service.flags).stdout.splitlines()}
    print(f"{dict(kills)}; {turn} submits, {len(acknowledged)} acknowledged, {len(listed)} stored")
    assert acknowledged
    assert acknowledged <= listed
    for stored in listed:
        assert run("count", stored, "-k", 2, *service.flags).stdout == "10001\n"
    with contextlib.closing(sqlite3.connect(store)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert {row[0] for row in database.execute("SELECT graph FROM chunks")} == listed
