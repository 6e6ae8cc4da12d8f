"""Each limit refuses by the name of its flag, within a cap on memory, and the server goes on."""

import gzip
import os
import resource
import subprocess
import threading
from pathlib import Path

import pytest
from calls import SERVICE, call, connect, ending, field
from programs import PATIENCE, SANITIZED, edge_list, run, running, stat, wait_until

CAP_BYTES = 768 << 20  # Of address space for data, which counts each thread's whole stack.
SMALL = {"input": "a b\nb c\n"}
IMPATIENT = ["--busy-for", 0]
PRECOMPUTE = ["-k", 76, "--kernel", "dissociation", "--precompute"]


@pytest.fixture
def capped(watched):
    """Starts a server under the cap, unless a sanitizer's own memory rules that out."""

    def start(*flags):
        server = watched(*flags)
        if not SANITIZED:
            resource.prlimit(server.pid, resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
        return server

    return start


def on(server):
    return ["--server", server.address]


def answers(server):
    return run("count", "-", "-k", 3, *on(server), **SMALL).stdout == "1\n"


def test_an_upload_without_end_is_refused(capped):
    server = capped("--max-upload", "4MiB")
    with subprocess.Popen(["yes", "a b"], stdout=subprocess.PIPE) as lines:
        result = run("submit", "-", *on(server), stdin=lines.stdout, status=1)
        lines.kill()
    assert "--max-upload" in result.stderr
    assert server.calls("SubmitGraph")[0]["code"] == "RESOURCE_EXHAUSTED"
    assert answers(server)


def test_the_upload_limit_is_exact_and_covers_edges_and_compression(capped, tmp_path):
    server = capped("--max-upload", "2MiB")
    run("submit", "-", *on(server), input="a b\n" * (1 << 19))
    run("submit", "-", *on(server), input="a b\n" * (1 << 19) + "\n", status=1)
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"a b\n" * (1 << 18)) * 1000)
    assert "--max-upload" in run("submit", tmp_path / "big.gz", *on(server), status=1).stderr
    chunks = [field(2, field(1, b"a") + field(1, b"b"))] + [field(2, field(2, b"\0\1" * 9999))] * 99
    with connect(server.address) as channel:
        upload = call(channel, SERVICE + "SubmitGraph", chunks)
        assert ending(upload) == "RESOURCE_EXHAUSTED"
        assert "--max-upload" in upload.details()


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")
def test_a_graph_too_large_for_the_memory_is_refused(capped):
    server = capped("--max-memory", "64MiB")
    large = edge_list((v, v + 1) for v in range(2_000_000))
    assert "--max-memory" in run("submit", "-", *on(server), input=large, status=1).stderr
    status = Path(f"/proc/{server.pid}/status").read_text().split()
    assert int(status[status.index("VmHWM:") + 1]) < 80 << 10
    assert answers(server)


@pytest.mark.parametrize("flag", ["--max-stored", "--graph-memory"])
def test_a_graph_too_large_for_the_store_is_refused(capped, flag):
    server = capped(flag, "1MiB")
    large = edge_list((v, v + 1) for v in range(100_000))
    assert flag in run("submit", "-", *on(server), input=large, status=1).stderr
    assert answers(server)


def test_a_full_server_refuses_streams_but_not_health_or_listing(capped, hubs):
    server = capped("--max-streams", "2")
    endless = ["paths", run("submit", hubs(6, 200), *on(server)).stdout.strip(), "-k", 11]
    with running(*endless, "--jobs", 2, *on(server)) as process:
        process.stdout.readline()
        assert "--max-streams" in run(*endless, *on(server), *IMPATIENT, status=1).stderr
        assert run("health", *on(server)).stdout == "SERVING\n"
        assert run("list", *on(server)).stdout.startswith("graphs/")
    server.wait_for("pathlift_streams", 0)
    assert answers(server)


def test_a_heavy_query_gives_way_on_all_its_threads(capped, maze):
    server = capped("--count-threads", "3")
    usual = int(stat(server.pid)[16])

    def lowered():
        threads = (stat(f"{server.pid}/task/{t}") for t in os.listdir(f"/proc/{server.pid}/task"))
        return sum(int(fields[16]) > usual for fields in threads if fields)

    with running("count", maze, "-k", 76, "--kernel", "none", *on(server)):
        wait_until(lambda: lowered() >= 3)
        assert answers(server)
    wait_until(lambda: lowered() == 0)


def test_long_builds_are_limited_and_short_ones_pass(capped, maze):
    server = capped("--max-builds", "1")
    with running("kernel", maze, *PRECOMPUTE, *on(server)):
        server.wait_for("pathlift_builds", 1)
        assert (
            "--max-builds"
            in run("kernel", maze, *PRECOMPUTE, *on(server), *IMPATIENT, status=1).stderr
        )
        run("paths", "-", "-k", 3, "--kernel", "clique", "--precompute", *on(server), **SMALL)
    server.wait_for("pathlift_builds", 0)


def test_precomputing_is_limited(capped, hubs):
    server = capped("--precompute-memory", "100")
    query = ["paths", hubs(6, 200), "-k", 11, "--kernel", "vertex-cover", "--precompute"]
    assert "--precompute-memory" in run(*query, *on(server), status=1).stderr


@pytest.mark.parametrize("delivery", ["each", "batch"])
def test_a_stalled_reader_that_may_not_reconnect_has_a_whole_prefix(capped, hubs, delivery):
    server = capped("--stall-timeout", "300ms")
    query = ["paths", hubs(14, 14), "-k", 20, "--kernel", "none", *on(server)]
    with running(*query, "--delivery", delivery, "--reconnect-for", 0) as process:
        process.stdout.peek(1)
        server.wait_for("pathlift_streams", 0)
        output = process.stdout.read().decode()
        assert process.wait(PATIENCE) == 1
        assert b"--stall-timeout" in process.stderr.read()
    assert output == run(*query, "--limit", output.count("\n")).stdout


def test_a_stalled_upload_is_ended_but_a_silent_search_is_not(capped, maze):
    server = capped("--stall-timeout", "200ms")
    over = threading.Event()
    with connect(server.address) as channel:
        upload = call(channel, SERVICE + "SubmitGraph", iter(over.wait, True))
        assert ending(upload) == "RESOURCE_EXHAUSTED"
        over.set()
        assert "--stall-timeout" in upload.details()
    silent = ["paths", maze, "-k", 76, "--kernel", "none", "--timeout", "600ms"]
    assert "timed out" in run(*silent, *on(server), status=1).stderr


def test_a_private_server_has_no_limits_and_ignores_a_named_one_s_variables(hubs, tmp_path):
    variables = {"MAX_STREAMS": "1", "LISTEN": "x", "TOKEN_FILE": "x", "TLS": "1"}
    variables |= {"DATA_DIR": str(tmp_path / "data"), "METRICS_LISTEN": "x", "LOG_LEVEL": "debug"}
    environment = {f"PATHLIFT_{name}": value for name, value in variables.items()}
    result = run("paths", hubs(3, 20), "-k", 3, "--jobs", 256, env=environment)
    assert (result.stdout.count("\n"), result.stderr) == (3 * 190 + 20 * 3, "")
    assert not (tmp_path / "data").exists()
