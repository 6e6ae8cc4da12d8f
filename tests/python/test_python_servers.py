"""Private servers, lost servers, cancelling, TLS and tokens."""

import gc
import itertools
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pathlift
import pytest
from programs import PATIENCE, TOKEN, wait_until, wait_until_busy

ENDLESS = nx.complete_graph(30)
LIMIT = 3_000_000  # Far more than fits into the buffers between server and client.


@pytest.fixture
def sockets(monkeypatch):
    """Lists the folders of the private servers that this test starts."""
    with tempfile.TemporaryDirectory() as folder:
        monkeypatch.setenv("TMPDIR", folder)
        yield lambda: list(Path(folder).iterdir())


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


def kill(server):
    server.kill()
    server.wait()


def assert_rest_is_exact(client, first, rest):
    found = np.concatenate([array.astype(np.uint8) for array in itertools.chain([first], rest)])
    at = 0
    for array in client.submit(ENDLESS).arrays(12, limit=LIMIT):
        assert np.array_equal(found[at : at + len(array)], array)
        at += len(array)
    assert at == len(found) == LIMIT


def test_a_private_server_lives_as_long_as_it_is_needed(sockets, no_collector):
    paths = pathlift.Client().submit(ENDLESS).paths(12)
    assert len(next(paths)) == 12
    assert len(sockets()) == 1
    del paths
    assert sockets() == []


@pytest.mark.parametrize("ending", ["pass", "os.kill(os.getpid(), 9)"])
def test_a_private_server_ends_with_its_owner(sockets, ending):
    program = f"import os, pathlift; p = pathlift.paths([(0, 1)], 2); print(len(next(p))); {ending}"
    command = [sys.executable, "-u", "-c", program]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (result.stdout, result.stderr) == ("2\n", "")
    wait_until(lambda: not sockets())


def test_a_missing_program_or_server_is_named_at_once(tmp_path, monkeypatch):
    with pytest.raises(pathlift.Unavailable, match="cannot find.*PATHLIFT_SERVER"):
        pathlift.Client(program=tmp_path / "none")
    monkeypatch.setenv("PATHLIFT_SERVER", f"unix:{tmp_path}/none")
    with pytest.raises(pathlift.Unavailable, match="no server answers at unix:"):
        pathlift.count([(0, 1)], 2)


def test_a_listing_survives_a_restart_that_loses_the_graph(client, serve):
    server = serve()
    arrays = pathlift.Client(server.address).submit(ENDLESS).arrays(12, limit=LIMIT)
    first = next(arrays)
    kill(server)
    serve(listen=server.address)
    assert_rest_is_exact(client, first, arrays)


def test_a_listing_survives_being_dropped_as_stalled(client, watched):
    server = watched("--stall-timeout", "200ms")
    arrays = pathlift.Client(server.address).submit(ENDLESS).arrays(12, limit=LIMIT)
    first = next(arrays)
    wait_until(lambda: server.calls("StreamPathBatches"))
    assert server.calls("StreamPathBatches")[0]["code"] != "OK"
    assert_rest_is_exact(client, first, arrays)


def test_another_server_takes_over_and_dropping_cancels(serve, watched, no_collector):
    first, second = serve(), watched()
    graph = pathlift.Client([first.address, second.address]).submit(ENDLESS)
    arrays = graph.arrays(12)
    next(arrays)
    kill(first)
    wait_until(lambda stream=arrays: len(next(stream)) and second.metrics()["pathlift_streams"])
    next(arrays)
    del arrays
    second.wait_for("pathlift_streams", 0)
    assert graph.count(2) == 435


def test_a_server_that_stays_away_is_an_error(server):
    graph = pathlift.Client(server.address, reconnect_for=0.2).submit(ENDLESS)
    arrays = graph.arrays(12)
    next(arrays)
    kill(server)
    with pytest.raises(pathlift.Unavailable, match=server.address):
        sum(map(len, arrays))
    assert not arrays.complete


def test_a_changed_file_does_not_stand_in_for_the_graph(server, tmp_path):
    file = tmp_path / "graph.edges"
    file.write_text("a b\n")
    graph = pathlift.Client(server.address).submit(file)
    graph.delete()
    assert graph.count(2) == 1
    graph.delete()
    file.write_text("a b\nb c\n")
    with pytest.raises(pathlift.Error, match="has changed"):
        graph.count(2)
    file.unlink()
    with pytest.raises(FileNotFoundError):
        graph.count(2)


def test_a_silent_search_ends_by_timeout_or_close(server, maze):
    client = pathlift.Client(server.address)
    graph = client.submit(maze)
    with pytest.raises(pathlift.Timeout):
        graph.count(75, kernel="none", timeout=0.1)
    paths, others = graph.paths(75, kernel="none"), graph.paths(75, kernel="none")
    for stream, closed in ((paths, paths), (others, client)):
        with ThreadPoolExecutor() as pool:
            reading = pool.submit(list, stream)
            wait_until_busy(server.pid)
            closed.close()
            with pytest.raises(pathlift.Error, match="is closed"):
                reading.result(PATIENCE)


def test_a_client_waits_for_a_busy_server_and_says_so(watched, caplog):
    server = watched("--max-streams", 1)
    patient = pathlift.Client(server.address)
    graph = patient.submit(ENDLESS)
    with ThreadPoolExecutor() as pool, graph.arrays(12) as arrays:
        next(arrays)
        with pytest.raises(pathlift.Error, match="--max-streams"):
            pathlift.Client(server.address, busy_for=0).graph(graph.id).count(2)
        counting = pool.submit(graph.count, 2)
        wait_until(lambda: len(server.calls("CountPaths")) >= 3)
    assert counting.result() == 435
    assert "(--max-streams); waiting" in caplog.messages[-1]


def test_tls_certificates_and_tokens(serve, keys, monkeypatch):
    monkeypatch.chdir(keys)
    flags = "--tls-cert server.pem --tls-key server.key --tls-client-ca ca.pem --token-file token"
    address = serve(*flags.split()).address
    right = {"tls_ca": "ca.pem", "client_cert": "client.pem", "client_key": "client.key"}

    def count(**settings):
        return pathlift.Client(address, **settings).submit([(0, 1)]).count(2)

    assert count(**right, token=TOKEN) == 1
    assert count(**right, token_file="token", tls_server_name="pathlift.test") == 1
    for wrong in (right, {**right, "token_file": "wrong"}, {"tls_ca": "ca.pem", "token": TOKEN}):
        with pytest.raises(pathlift.Error) as failure:
            count(**wrong)
        assert failure.value.code == "UNAUTHENTICATED"
    for wrong in ({}, {**right, "tls_ca": "stranger.pem"}, {**right, "tls_server_name": "x.test"}):
        with pytest.raises(pathlift.Unavailable, match="TLS"):
            count(**wrong, token=TOKEN)
    for name, value in {**right, "token_file": "token"}.items():
        monkeypatch.setenv(f"PATHLIFT_{name.upper()}", value)
    assert count() == 1


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"token": f"{TOKEN}\r\nx: y"}, "one word"),
        ({"token_file": TOKEN}, "cannot read the file of token_file"),
        ({"tls_ca": "token"}, "no certificate"),
        ({"client_cert": "client.pem"}, "need each other"),
        ({"client_cert": "client.pem", "client_key": "token"}, "no private key"),
    ],
)
def test_bad_settings_are_refused_without_showing_a_secret(keys, monkeypatch, settings, cause):
    monkeypatch.chdir(keys)
    with pytest.raises(pathlift.InvalidArgument, match=cause) as failure:
        pathlift.Client(f"unix:{keys}/none", **settings)
    assert TOKEN not in str(failure.value)


def test_a_token_goes_in_clear_only_to_what_is_known_as_loopback(serve, keys):
    # This spelling reaches the same server, but the client does not know it for loopback.
    address = "ipv4:" + serve("--token-file", keys / "token").address
    with pytest.raises(pathlift.InvalidArgument, match="in clear"):
        pathlift.Client(address, token=TOKEN)
    assert pathlift.Client(address.removeprefix("ipv4:"), token=TOKEN).submit([(0, 1)]).count(2)


INTERRUPTED = """
import faulthandler, itertools, random, signal, sys, pathlift
faulthandler.dump_traceback_later(20, exit=True)
signal.signal(signal.SIGALRM, signal.default_int_handler)
graph = pathlift.Client().submit(itertools.combinations(range(12), 2))
chance = random.Random(1)
for _ in range(150):
    try:
        signal.setitimer(signal.ITIMER_REAL, chance.uniform(0.0001, 0.008), 0.5)
        while True:
            for _ in graph.arrays(8, limit=600):
                pass
    except KeyboardInterrupt:
        signal.setitimer(signal.ITIMER_REAL, 0)
    assert graph.count(2) == 66
"""


def test_the_client_works_after_any_ctrl_c():
    command = [sys.executable, "-c", INTERRUPTED]
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert result.returncode == 0, result.stderr


def test_the_main_thread_never_runs_a_call_of_grpc(server, tmp_path):
    (tmp_path / "graph").write_text("a b\nb c\n")
    client, entered = pathlift.Client(server.address), set()
    sys.setprofile(lambda frame, *_: entered.add(frame.f_globals.get("__name__")))
    try:
        graph = client.submit(tmp_path / "graph")
        assert len(list(graph.paths(2))) == graph.count(2) == len(graph.sample(2, 2)) == 2
        with client.submit(ENDLESS).arrays(12) as arrays:
            next(arrays)
        graph.delete()
        client.close()
    finally:
        sys.setprofile(None)
    assert "pathlift._graph" in entered
    assert "grpc._channel" not in entered
