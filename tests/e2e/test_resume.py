"""--resume, and streams that outlive their server."""

import signal

import pytest
from programs import clique, edge_list, run, start, too_large_to_sanitize

KERNELS = ["none", "vertex-cover", "dissociation", "components:3", "clique"]


@pytest.fixture
def listing(server, hubs, tmp_path):
    """Runs a listing into `out`, and returns the result with what `out` then holds."""
    out = tmp_path / "out"

    def listing(*flags, graph=None, command="paths", k="3..6", status=0):
        arguments = [command, graph or hubs(3, 8), "-k", k, "--output", out, *flags]
        result = run(*arguments, "--server", server.address, status=status)
        result.file = out.read_bytes()
        return result

    listing.out = out
    return listing


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("paths", []),
        ("paths", ["--delivery", "each", "--output-format", "jsonl", "--shard", "1/3"]),
        ("cycles", ["--output-format", "csv"]),
    ],
)
def test_a_file_that_was_cut_anywhere_is_completed(listing, kernel, command, flags):
    flags = [*flags, "--kernel", kernel, "--resume"]
    whole = listing(*flags, command=command).file
    assert whole.count(b"\n") > 50
    for size in 1, whole.index(b"\n") + 1, len(whole) // 2, len(whole) - 1, len(whole):
        listing.out.write_bytes(whole[:size])
        assert listing(*flags, command=command).file == whole


def test_what_the_file_holds_is_not_written_again(listing):
    first, second, *rest = listing().file.splitlines(keepends=True)
    kept = first + b"a mark\n" + second
    listing.out.write_bytes(kept + b"\0" * 5000)
    assert listing("--resume").file == kept + b"".join(rest)


def test_a_limit_is_for_the_whole_file(listing):
    lines = listing().file.splitlines(keepends=True)
    listing("--limit", 10)
    for limit in 25, 25, 20:
        result = listing("--limit", limit, "--resume")
        assert result.file == b"".join(lines[:25])
    assert "already holds 25 paths" in result.stderr
    assert "complete" in listing("--limit", len(lines) + 1, "--resume").stderr


def test_a_file_from_anything_else_is_refused_and_kept(listing, hubs):
    torn = listing("--kernel", "none").file[:100]

    def refusal(*flags, holding=torn, **options):
        listing.out.write_bytes(holding)
        result = listing("--resume", "--kernel", *flags, status=1, **options)
        assert result.file == holding
        return result.stderr

    assert "another query" in refusal("none", k="3..7")
    assert "another query" in refusal("none", command="cycles")
    assert "another query" in refusal("none", "--avoid", "v7")
    assert "another query" in refusal("none", "--shard", "0/2")
    assert "another query" in refusal("vertex-cover")
    assert "another graph" in refusal("none", graph=hubs(3, 9))
    assert "--output-format tsv" in refusal("none", "--output-format", "csv")
    assert "not a path of this graph" in refusal("none", holding=b"v0\tnobody\n")
    assert "not a solution" in refusal("none", holding=b"v0\tv1\tv2\n")
    assert "does not begin" in refusal("none", holding=torn.split(b"\n", 1)[1])
    plan = listing.out.with_suffix(".plan")
    plan.write_text("pathlift-plan 2\n")
    assert "newer" in refusal("none")
    plan.unlink()
    assert "there is no" in refusal("none")


def test_samples_are_not_taken_for_the_listing_that_they_replaced(listing):
    listing()
    listing("-n", 3, command="sample")
    assert "there is no" in listing("--resume", status=1).stderr


@pytest.mark.parametrize(
    ("line", "how"),
    [
        ("paths --limit 5000", signal.SIGKILL),
        ("paths --limit 5000", signal.SIGTERM),
        ("paths --delivery each", signal.SIGKILL),
        ("sample -n 3000 --seed 1", signal.SIGTERM),
    ],
)
@too_large_to_sanitize
def test_a_stream_goes_on_when_its_server_is_back(serve, tmp_path, line, how):
    graph = tmp_path / "graph"
    # Its long paths outgrow all buffers.
    graph.write_text(edge_list((v, (v + 1) % 5500) for v in range(5500)))
    first = serve()
    command = [*line.split(), graph, "-k", 2000, "--kernel", "none", "--server", first.address]
    with start(*command) as client:
        output = client.stdout.read(1000)
        first.send_signal(how)
        first.wait()
        serve(listen=first.address)
        output += client.stdout.read()
        notes = client.stderr.read().decode()
    assert client.returncode == 0, notes
    assert "reconnecting" in notes
    assert hash(output.decode()) == hash(run(*command).stdout)


def test_a_server_that_stays_away_is_an_error(server, tmp_path):
    graph = tmp_path / "graph"
    graph.write_text(clique(30))
    flags = ["--server", server.address, "--reconnect-for", "200ms"]
    with start("paths", graph, "-k", 20, *flags) as client:
        output = client.stdout.read(1)
        server.kill()
        output += client.stdout.read()
        notes = client.stderr.read()
    assert client.returncode == 1
    assert output.endswith(b"\n")
    assert b"no server answers" in notes.splitlines()[-1]
