"""A server that runs short of memory, files or address space, or meets another on its socket."""

import contextlib
import math
import resource
import signal
import socket
from pathlib import Path

import pytest
from programs import (
    PATIENCE,
    SANITIZED,
    clique,
    edge_list,
    limited,
    refusal,
    run,
    running,
    too_large_to_sanitize,
    wait_until,
)

real_memory = pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")


def answers(server):
    flags = ["--server", server.address, "--timeout", 20]
    return run("count", "-", "-k", 2, *flags, input="a b\n").stdout == "1\n"


def bulky(name, megabytes):
    """A star whose labels are long, so that it is large and yet quick to read."""
    return "".join(f"{name} {v}{'x' * 9990}\n" for v in range(100 * megabytes))


@real_memory
@pytest.mark.parametrize("flags", [[], ["--graph-memory", 0]], ids=["shares", "no-budget"])
def test_idle_graphs_make_room(watched, tmp_path, flags):
    server = watched("--data-dir", tmp_path / "data", "--max-memory", "80MiB", *flags)
    on = ["--server", server.address]
    graphs = [run("submit", "-", *on, input=bulky(i, 4)).stdout.strip() for i in range(20)]
    assert answers(server)
    graphs.append(run("submit", "-", *on, input=bulky("large", 10)).stdout.strip())
    counts = [int(run("count", graph, "-k", 2, *on).stdout) for graph in graphs]
    assert counts == [400] * 20 + [1000]
    assert server.metrics()["process_resident_memory_bytes"] < 96 << 20


@real_memory
@pytest.mark.parametrize("flags", [[], ["--graph-memory", "1GiB"]], ids=["shares", "too-large"])
def test_graphs_that_cannot_leave_memory_never_fill_it(serve, flags):
    server = serve("--max-memory", "80MiB", *flags)
    on = ["--server", server.address]
    first = run("submit", "-", *on, input=bulky("first", 3)).stdout.strip()
    with pytest.raises(AssertionError, match="delete some"):
        for i in range(30):
            run("submit", "-", *on, input=bulky(i, 3))
    assert run("count", first, "-k", 2, *on).stdout == "300\n"


@real_memory
def test_a_call_that_memory_runs_out_on_is_tried_again_only_beside_others(watched, tmp_path):
    server = watched("--max-memory", "64MiB")
    (tmp_path / "large").write_text(bulky("hub", 40))
    (tmp_path / "k30").write_text(clique(30))
    on = ["--server", server.address]
    with running("paths", tmp_path / "k30", "-k", 20, *on) as other:
        other.stdout.readline()
        with running("submit", tmp_path / "large", *on) as command:
            assert command.stderr.readline().endswith(b"have ended; waiting\n")
            other.kill()
            assert command.wait(PATIENCE) == 1
            assert command.stderr.read().endswith(b"(--max-memory)\n")


def test_the_limit_on_open_files_passes(watched, tmp_path):
    few_files = limited(resource.RLIMIT_NOFILE, 128)
    server = watched("--data-dir", tmp_path / "data", preexec_fn=few_files)
    host, port = server.address.split(":")
    with contextlib.ExitStack() as stack:
        for _ in range(140):
            stack.enter_context(socket.create_connection((host, int(port))))
        wait_until(lambda: "open files" in server.log.read_text())
    assert answers(server)


@real_memory
@pytest.mark.parametrize("megabytes", [300, 500, 600, 700])
def test_a_limit_on_address_space_is_one_on_memory(serve, tmp_path, megabytes):
    small_space = limited(resource.RLIMIT_AS, megabytes << 20)
    server = serve(preexec_fn=small_space)
    (tmp_path / "graph").write_text(clique(8))
    query = ["paths", tmp_path / "graph", "-k", 6]
    named = run(*query, "--jobs", 40, "--server", server.address)
    private = run(*query, "--jobs", 4, preexec_fn=small_space)
    assert named.stdout.count("\n") == private.stdout.count("\n") == math.perm(8, 6) // 2
    assert server.poll() is None


def test_a_unix_socket_has_one_server(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("s")
    address = f"unix:{folder}/socket"
    first = serve(listen=address)
    assert "it is in use" in refusal("--listen", address, status=1)
    assert answers(first)

    (folder / "socket").unlink()
    second = serve(listen=address)
    first.terminate()
    assert first.wait(PATIENCE) == 0
    assert answers(second)

    second.send_signal(signal.SIGKILL)
    second.wait()
    third = serve(listen=address)
    assert answers(third)
    third.terminate()
    third.wait()
    assert list(folder.iterdir()) == []


def test_a_file_in_the_place_of_the_socket_is_kept(tmp_path_factory):
    path = Path(tmp_path_factory.mktemp("s"), "notes")
    path.write_text("precious")
    assert "it is in use" in refusal("--listen", f"unix:{path}", status=1)
    assert path.read_text() == "precious"


@too_large_to_sanitize
def test_a_modulator_over_4_mib_is_taken_or_refused_in_plain_words(serve, tmp_path):
    hubs = [f"{h:0440}" for h in range(10_000)]
    (tmp_path / "graph").write_text(edge_list((hub, f"v{i}") for i, hub in enumerate(hubs)))
    (tmp_path / "hubs").write_text("\n".join(hubs))
    query = ["count", tmp_path / "graph", "-k", 2, "--kernel", "vertex-cover"]
    query += ["--modulator", tmp_path / "hubs"]
    assert run(*query).stdout == "10000\n"
    small = serve("--max-memory", "128MiB")
    assert "name fewer vertices" in run(*query, "--server", small.address, status=1).stderr
