"""Health, reflection, the log, metrics, variables, cancelling and stopping."""

import gzip
import json
import os
import queue
import random
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from calls import (
    HEALTH,
    METHODS,
    NOT_SERVING,
    SERVICE,
    SERVING,
    call,
    connect,
    ending,
    field,
)
from programs import (
    PATIENCE,
    ROOT,
    SERVER,
    edge_list,
    refusal,
    run,
    running,
    wait_until,
    wait_until_busy,
    wait_until_idle,
)

PAGE = (ROOT / "docs" / "server.md").read_text()
CLUBS = ROOT / "examples" / "clubs.edges"
LAST = b"\x18\x01"  # Of an upload.


def test_health(server):
    assert run("health", "--server", server.address).stdout == "SERVING\n"
    with connect(server.address) as channel:
        assert list(call(channel, HEALTH + "Check", [field(1, SERVICE[1:-1].encode())])) == [
            SERVING
        ]
        assert ending(call(channel, HEALTH + "Check", [field(1, b"other")])) == "NOT_FOUND"
    server.send_signal(signal.SIGSTOP)
    flags = ["--server", server.address, "--timeout", "200ms"]
    assert "timed out" in run("health", *flags, status=1).stderr


def test_the_example_with_buf_curl(server):
    tools = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

    def shell(script):
        script = script.replace("127.0.0.1:7461", server.address)
        command = ["bash", "-eo", "pipefail", "-c", script]
        return subprocess.check_output(command, text=True, timeout=PATIENCE, env={"PATH": tools})

    script, shown = re.search(r"```sh\n(call\(\).*?)```.*?```json\n(.*?)```", PAGE, re.S).groups()
    methods, _, paths = shell(script).partition("{")
    assert {SERVICE[1:] + method for method in METHODS} | {HEALTH[1:] + "Check"} < set(
        methods.split()
    )
    assert "".join(("{" + paths).split()) == "".join(shown.split())


def test_the_older_reflection_describes_a_method(server):
    reflection = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    symbols = [field(4, b"grpc.health.v1.Health.Check"), field(4, b"nothing")]
    with connect(server.address) as channel:
        known, unknown = call(channel, reflection, symbols)
    assert b"HealthCheckResponse" in known
    assert b"no such" in unknown


@pytest.mark.parametrize("form", ["text", "json"])
def test_each_call_is_one_line_whatever_its_labels(serve, form):
    server = serve("--log-format", form, "--log-level", "debug", stderr=subprocess.PIPE)
    label = 'x" code="OK\n2030-01-01 info rpc\r\x1b[2J\u2028{}%v'
    run("paths", CLUBS, "-k", 2, "--from", label, "--server", server.address, status=1)
    run("paths", CLUBS, "-k", 2, "--server", server.address)
    server.terminate()
    lines = server.stderr.read().splitlines()
    assert all(line.isascii() and line.isprintable() for line in lines)
    if form == "json":
        records = [json.loads(line) for line in lines]
    else:
        fields = (re.findall(r' (\w+)=("(?:\\.|[^"\\])*"|\S+)', line) for line in lines)
        records = [{name: json.loads(value) for name, value in line} for line in fields]
    calls = [record for record in records if "method" in record]
    assert [c["method"] for c in calls] == ["SubmitGraph", "StreamPathBatches"] * 2
    assert len(lines) == len(calls) + 2
    assert calls[1]["code"] == "INVALID_ARGUMENT"
    assert 'x" code="OK' in calls[1]["error"]
    assert (calls[3]["code"], calls[3]["paths"], calls[3]["graph"][:7]) == ("OK", 15, "graphs/")


def test_metrics(watched):
    server = watched()
    for command in ("paths --delivery each", "paths --delivery batch", "sample -n 7"):
        name, *flags = command.split()
        run(name, CLUBS, "-k", 2, *flags, "--server", server.address)
    run("delete", "graphs/" + "0" * 32, "--server", server.address, status=1)
    metrics = server.metrics()
    assert metrics["pathlift_paths_sent_total"] == 15 + 15 + 7
    assert metrics["pathlift_first_path_seconds_count"] == 3
    run("paths", CLUBS, "-k", "2..", "--delivery", "each", "--server", server.address)
    assert server.metrics()["pathlift_path_gap_seconds_count"] >= 1
    labels = f'grpc_method="DeleteGraph",grpc_service="{SERVICE[1:-1]}",grpc_type="unary"'
    assert metrics[f'grpc_server_handled_total{{grpc_code="NotFound",{labels}}}'] == 1
    for name in metrics:
        assert "`" + re.sub(r"(_bucket|_count|_sum)?(\{.*)?$", "", name) + "`" in PAGE


def test_every_flag_has_a_variable_and_is_documented():
    usage = subprocess.check_output([SERVER, "--help"], text=True)
    for flag in set(re.findall(r"^  (--[\w-]+)", usage, re.M)) - {"--version", "--private"}:
        assert f"Env:PATHLIFT_{flag[2:].upper().replace('-', '_')})" in usage
        assert f"`{flag}" in PAGE


def test_a_flag_overrides_its_variable(serve, monkeypatch):
    monkeypatch.setenv("PATHLIFT_MAX_UPLOAD", "10")
    run("submit", CLUBS, "--server", serve().address, status=1)
    run("submit", CLUBS, "--server", serve("--max-upload", "1KiB").address)
    monkeypatch.setenv("PATHLIFT_STALL_TIMEOUT", "soon")
    assert "--stall-timeout" in refusal("--listen", "127.0.0.1:0")


@pytest.fixture(scope="module")
def tangle(tmp_path_factory):
    """A random graph, on which finding a small cover takes a while."""
    rng = random.Random(1)
    path = tmp_path_factory.mktemp("tangle") / "tangle.edges"
    path.write_text(edge_list(rng.sample(range(100_000), 2) for _ in range(400_000)))
    return path


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        ("parsing", "SubmitGraph"),
        ("kernel", "BuildKernel"),
        ("precompute", "BuildKernel"),
        ("paths", "StreamPathBatches"),
        ("lift", "LiftSolution"),
        ("count", "CountPaths"),
        ("sample", "SamplePaths"),
    ],
)
def test_work_ends_unfinished_when_its_client_vanishes(watched, maze, hubs, tangle, kind, method):
    server = watched()
    lifted = maze.with_name("solution")
    lifted.touch()
    packed = maze.with_name("packed.gz")
    if kind == "parsing":
        packed.write_bytes(gzip.compress(tangle.read_bytes(), 1) * 20)
    silent = [maze, "-k", 76, "--kernel", "none"]
    command = {
        "parsing": ["submit", packed],
        "kernel": ["kernel", tangle, "-k", 7, "--kernel", "components:8"],
        "precompute": ["kernel", *silent[:-1], "dissociation", "--precompute"],
        "paths": ["paths", *silent],
        "lift": ["lift", hubs(6, 200), "-k", 12, "--kernel", "vertex-cover"],
        "count": ["count", *silent],
        "sample": ["sample", *silent, "-n", 1],
    }[kind]
    if method != "SubmitGraph":
        command[1] = run("submit", command[1], "--server", server.address).stdout.strip()
    if kind == "lift":
        kernel = run("kernel", *command[1:], "--output", "-", "--server", server.address).stdout
        lifted.write_text(run("paths", "-", "-k", 12, "--limit", 1000, input=kernel).stdout)
    with (
        lifted.open() as solutions,
        running(*command, "--server", server.address, stdin=solutions, stdout=subprocess.DEVNULL),
    ):
        if method in ("SubmitGraph", "BuildKernel"):
            server.wait_for("pathlift_builds", 1)
        else:
            wait_until_busy(server.pid)
    wait_until_idle(server.pid)
    assert server.calls(method)[-1]["code"] == "CANCELLED"


def test_keepalive_frees_what_a_frozen_client_holds_and_spares_a_silent_search(watched, maze):
    server = watched("--keepalive", "1s")
    silent = ["paths", maze, "-k", 76, "--kernel", "none", "--keepalive", "1s"]
    with running(*silent, "--server", server.address) as frozen:
        wait_until_busy(server.pid)
        with running(*silent, "--server", server.address, "--timeout", 4.5) as waiting:
            frozen.send_signal(signal.SIGSTOP)
            wait_until(lambda: server.calls("StreamPathBatches"))
            assert waiting.stderr.read().startswith(b"pathlift: timed out")
        server.wait_for("pathlift_streams", 0)
    assert len(server.calls("StreamPathBatches")) == 2


def test_sigterm_ends_streams_lets_an_upload_finish_and_exits(watched, hubs):
    server = watched("--grace-period", PATIENCE)
    graph = run("submit", hubs(6, 200), "--server", server.address).stdout.strip()
    query = field(1, graph.encode()) + field(2, field(1, b"\x08\x0b"))
    chunks = queue.Queue()
    with connect(server.address) as channel, connect(server.address) as other:
        stalled = call(other, SERVICE + "StreamPathBatches", [query])
        upload = call(channel, SERVICE + "SubmitGraph", iter(chunks.get, None))
        watch = call(channel, HEALTH + "Watch")
        assert next(watch) == SERVING
        server.wait_for("pathlift_streams", 2)
        wait_until_idle(server.pid)
        server.process.terminate()
        assert next(watch) == NOT_SERVING
        server.wait_for("pathlift_streams", 1)
        assert ending(stalled) == "UNAVAILABLE"
        assert "NOT_SERVING" in run("health", "--server", server.address, status=1).stderr
        assert ending(call(channel, SERVICE + "ListGraphs")) == "UNAVAILABLE"
        chunks.put(field(1, field(2, b"a b\n")) + LAST)
        chunks.put(None)
        assert ending(upload) == "OK"
        assert server.process.wait(PATIENCE / 2) == 0


def test_the_grace_period_ends_what_is_left(watched, maze):
    server = watched("--grace-period", "3s")
    graph = run("submit", maze, "--server", server.address).stdout.strip()
    endless = ["kernel", graph, "-k", 76, "--kernel", "dissociation", "--precompute"]
    with running(*endless, "--server", server.address, "--reconnect-for", 0) as process:
        server.wait_for("pathlift_builds", 1)
        server.process.terminate()
        assert server.process.wait(PATIENCE) == 0
        assert process.wait(PATIENCE) == 1
    assert server.calls("BuildKernel")[0]["code"] == "UNAVAILABLE"
