"""The table of retries in docs/api.md, as the command line follows it."""

import contextlib
import os
import signal
import subprocess
import time

import pytest
from programs import (
    PATIENCE,
    clique,
    edge_list,
    run,
    running,
    too_large_to_sanitize,
    wait_until,
    wait_until_busy,
)

LONG_PATHS = ["-k", "900..1000", "--kernel", "none"]
ENDLESS_BUILD = ["-k", 76, "--kernel", "dissociation", "--precompute"]


@pytest.fixture
def address(tmp_path_factory):
    return f"unix:{tmp_path_factory.mktemp('s')}/socket"


@pytest.fixture
def k30(tmp_path):
    (tmp_path / "k30").write_text(clique(30))
    return tmp_path / "k30"


@pytest.fixture
def chain(tmp_path):
    """Its LONG_PATHS outgrow all buffers."""
    (tmp_path / "chain").write_text(edge_list((v, v + 1) for v in range(1100)))
    return tmp_path / "chain"


def restart(serve, server, how, *flags):
    server.send_signal(how)
    server.wait(PATIENCE)
    return serve(*flags, listen=server.address)


@too_large_to_sanitize
def test_commands_ride_out_graceful_restarts(serve, address, maze, tmp_path):
    flags = ["--data-dir", tmp_path / "data", "--log-level", "off"]
    server = serve(*flags, listen=address)
    graph = run("submit", maze, "--server", address).stdout.strip()
    silent = [graph, "-k", 76, "--kernel", "none", "--server", address]
    with contextlib.ExitStack() as stack:
        commands = [stack.enter_context(running(name, *silent)) for name in ["paths", "count"] * 3]
        for _ in range(4):
            for _ in range(3):
                wait_until_busy(server.pid)
            server = restart(serve, server, signal.SIGTERM, *flags)
            assert [command.stderr.read() for command in commands if command.poll()] == []


@pytest.mark.parametrize("source", ["file", "pipe"])
def test_a_server_without_a_store_is_given_the_graph_again(serve, address, chain, source):
    server = serve(listen=address)
    name = chain if source == "file" else "-"
    with running("paths", name, *LONG_PATHS, "--server", address, stdin=subprocess.PIPE) as command:
        command.stdin.write(chain.read_bytes())
        command.stdin.close()
        output = command.stdout.read(1000)
        restart(serve, server, signal.SIGKILL)
        output += command.stdout.read()
        assert command.wait(PATIENCE) == 0, command.stderr.read()
        assert b"reconnecting" in command.stderr.read()
    assert hash(output.decode()) == hash(run("paths", chain, *LONG_PATHS).stdout)


def test_a_restart_during_an_upload_from_a_pipe_loses_nothing(watched, serve, address):
    server = watched(listen=address)
    with running("count", "-", "-k", 4, "--server", address, stdin=subprocess.PIPE) as command:
        command.stdin.write(b"a b\nb c\n")
        command.stdin.flush()
        server.wait_for("pathlift_streams", 1)
        restart(serve, server.process, signal.SIGKILL)
        assert command.communicate(b"c d\n", PATIENCE)[0] == b"1\n"


def test_a_graph_that_goes_between_upload_and_query_is_given_again(server, hubs):
    on = ["--server", server.address]
    query = [hubs(1, 2), "-k", 3, "--kernel", "vertex-cover", *on]
    with running("lift", *query, stdin=subprocess.PIPE) as command:
        command.stdin.write(b"v0 h0 v1\n")
        command.stdin.flush()
        first = command.stdout.readline()
        run("delete", run("submit", query[0], *on).stdout.strip(), *on)
        assert command.communicate(b"v0 h0 v1\n", PATIENCE) == (first, b"")


def test_a_file_that_has_changed_does_not_stand_in_for_the_graph(serve, address, maze):
    server = serve(listen=address)
    with running("count", maze, "-k", 76, "--kernel", "none", "--server", address) as command:
        wait_until_busy(server.pid)
        maze.write_text("a b\n")
        restart(serve, server, signal.SIGKILL)
        assert command.wait(PATIENCE) == 1
        assert b"its file has changed" in command.stderr.read()


def test_only_wait_waits_for_a_server_that_has_never_answered(serve, address):
    assert "reconnecting" not in run("list", "--server", address, status=1).stderr
    with running("list", "--server", address, "--wait") as command:
        assert b"reconnecting" in command.stderr.readline()
        serve(listen=address)
        assert command.wait(PATIENCE) == 0


@pytest.mark.parametrize("line", ["paths", "sample -n 15000 --seed 1"])
@too_large_to_sanitize
def test_a_slow_reader_goes_on_after_the_stall_timeout(watched, chain, line):
    server = watched("--stall-timeout", "200ms")
    query = [*line.split(), chain, *LONG_PATHS]
    with running(*query, "--server", server.address) as command:
        lines = [command.stdout.readline()]
        wait_until(lambda: "--stall" in server.log.read_text())
        lines.append(command.stdout.read())
        assert command.wait(PATIENCE) == 0, command.stderr.read()
    assert hash(b"".join(lines).decode()) == hash(run(*query).stdout)


def test_a_command_waits_for_a_place_for_its_build_and_says_so(watched, maze):
    server = watched("--max-builds", 1)
    build = ["kernel", maze, *ENDLESS_BUILD, "--server", server.address]
    with running(*build) as first:
        server.wait_for("pathlift_builds", 1)
        with running(*build) as second:
            assert second.stderr.readline().endswith(b"(--max-builds); waiting\n")
            assert "--max-builds" in run(*build, "--busy-for", "100ms", status=1).stderr
            assert "timed out" in run(*build, "--timeout", "300ms", status=1).stderr
            seen = len(server.calls("BuildKernel"))
            first.kill()
            # Other calls may be logged after the end of the first.
            wait_until(
                lambda: "CANCELLED" in [call["code"] for call in server.calls("BuildKernel")[seen:]]
            )
            server.wait_for("pathlift_builds", 1)
            assert second.poll() is None


def test_more_shards_and_jobs_than_places_all_finish(serve, tmp_path):
    (tmp_path / "graph").write_text(clique(9))
    query = ["paths", tmp_path / "graph", "-k", 7, "--server", serve("--max-streams", 2).address]
    whole = sorted(run(*query).stdout.splitlines())
    with contextlib.ExitStack() as stack:
        flags = (["--shard", f"{i}/12", "--output", tmp_path / f"{i}"] for i in range(12))
        shards = [stack.enter_context(running(*query, *own)) for own in flags]
        assert [shard.wait(PATIENCE) for shard in shards] == [0] * 12
    parts = "".join((tmp_path / f"{i}").read_text() for i in range(12))
    assert sorted(parts.splitlines()) == whole
    assert sorted(run(*query, "--jobs", 12).stdout.splitlines()) == whole


def test_pings_are_answered_while_an_upload_waits_for_its_input(watched):
    server = watched("--keepalive", "1s")
    with running(
        "count", "-", "-k", 3, "--server", server.address, stdin=subprocess.PIPE
    ) as command:
        command.stdin.write(b"a b\n")
        command.stdin.flush()
        time.sleep(3)  # The pause is the fault: a ping, and all the time for its answer.
        assert command.communicate(b"b c\n", PATIENCE) == (b"1\n", b"")
    assert [call["code"] for call in server.calls("SubmitGraph")] == ["OK"]


@pytest.mark.parametrize("flags", ["--delivery batch", "--delivery each", "--jobs 3"])
@pytest.mark.parametrize("stderr", [subprocess.PIPE, subprocess.STDOUT])
def test_a_timeout_holds_while_nobody_reads_and_leaves_whole_lines(k30, flags, stderr):
    with running("paths", k30, "-k", 20, *flags.split(), "--timeout", 1, stderr=stderr) as command:
        assert command.wait(10) == 1
        lines = command.stdout.read().splitlines(keepends=True)
        assert stderr == subprocess.STDOUT or b"timed out" in command.stderr.read()
    paths = [line for line in lines if not line.startswith(b"pathlift: timed out")]
    assert all(line.count(b"\t") == 19 and line.endswith(b"\n") for line in paths)


def test_a_timeout_holds_for_a_named_pipe_without_another_end(k30, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with running("paths", k30, "-k", 2, "--output", tmp_path / "pipe", "--timeout", 0.1) as command:
        assert command.wait(10) == 1
        assert b"timed out" in command.stderr.read()
