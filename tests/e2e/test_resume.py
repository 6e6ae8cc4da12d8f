"""--resume."""

import signal

import pytest
from programs import clique, edge_list, run, running, start, too_large_to_sanitize, wait_until

KERNELS = ["none", "vertex-cover", "dissociation", "components:3", "clique"]


@pytest.fixture
def listing(watched, hubs, tmp_path):
    """Runs a listing into `out`, and returns the result with what `out` then holds."""
    server, out = watched("--max-streams", 1), tmp_path / "out"

    def listing(*flags, graph=None, command="paths", k="3..6", status=0):
        arguments = [command, graph or hubs(3, 8), "-k", k, "--output", out, *flags]
        result = run(*arguments, "--server", server.address, status=status)
        result.file = out.read_bytes()
        return result

    listing.out, listing.plan, listing.server = out, out.with_suffix(".plan"), server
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


def paths_sent(listing):
    return listing.server.calls("StreamPathBatches")[-1].get("paths", 0)


def as_version_1(plan):
    plan.write_text("pathlift-plan 1\n" + "".join(plan.read_text().splitlines(True)[1:4]))


def test_a_listing_goes_on_at_the_last_mark_that_its_file_reaches(listing):
    lines = listing().file.splitlines(keepends=True)
    listing("--limit", 100)
    listing("--limit", 200, "--resume")
    listing("--limit", 300, "--resume")
    plan = listing.plan.read_bytes()
    reached = b"".join(lines[:300])
    hole = reached[:-5].ljust(-(-len(reached) // 512) * 512, b"\0")
    for holding, marks, kept in [
        (reached, plan, 300),
        (b"".join(lines[:350]) + b"torn", plan, 300),
        (reached[:-1], plan, 200),
        (reached, plan[:-3], 200),
        (reached + bytes(5000), plan + bytes(50), 300),
        (hole + b"after a loss of power\n", plan, 200),
    ]:
        listing.out.write_bytes(holding)
        listing.plan.write_bytes(marks)
        assert listing("--resume").file == b"".join(lines)
        assert paths_sent(listing) == len(lines) - kept


@pytest.mark.parametrize("marked", [200, 50, 0])
def test_an_edit_anywhere_is_noticed(listing, marked):
    whole = listing().file
    lines = whole.splitlines(keepends=True)[:200]
    listing("--limit", marked)
    plan = listing.plan.read_bytes()
    for edited in (
        lines[1:],
        [*lines[:100], lines[101], lines[100], *lines[102:]],
        [*lines[:100], lines[100].replace(b"h", b"\0"), *lines[101:]],
        [*lines, lines[-1]],
        [whole, lines[0]],
    ):
        listing.out.write_bytes(b"".join(edited))
        result = listing("--resume", status=1)
        assert "something else has" in result.stderr
        assert (result.file, listing.plan.read_bytes()) == (b"".join(edited), plan)


def test_a_plan_file_of_version_1_goes_on_after_the_last_line(listing):
    whole = listing().file
    as_version_1(listing.plan)
    torn = whole[: len(whole) // 2]
    for holding, cause in [
        (torn.split(b"\n", 1)[1], "does not begin"),
        (torn + b"\nv0\tnobody\n", "not a path of this graph"),
        (torn + b"\nv0\tv1\tv2\n", "not a solution"),
    ]:
        listing.out.write_bytes(holding)
        result = listing("--resume", status=1)
        assert cause in result.stderr and result.file == holding
    listing.out.write_bytes(torn)
    assert listing("--resume").file == whole
    assert paths_sent(listing) == whole.count(b"\n") - torn.count(b"\n")
    assert listing.plan.read_text().startswith("pathlift-plan 2\n")
    assert listing("--resume").file == whole and paths_sent(listing) == 0


def test_a_running_listing_sets_marks(listing, tmp_path):
    (tmp_path / "k30").write_text(clique(30))
    query = [tmp_path / "k30", "-k", 20, "--delivery", "each", "--output", listing.out]
    with running("paths", *query, "--server", listing.server.address):
        wait_until(lambda: listing.plan.exists() and "\nmark " in listing.plan.read_text())
    held = listing.out.read_bytes().count(b"\n")
    resumed = listing("--resume", "--limit", held + 10, graph=tmp_path / "k30", k=20).file
    assert paths_sent(listing) < held
    assert hash(resumed) == hash(listing("--limit", held + 10, graph=tmp_path / "k30", k=20).file)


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
    assert "something else has written it" in refusal("none", holding=b"v0\tnobody\n")
    plan = listing.out.with_suffix(".plan")
    plan.write_text("pathlift-plan 4\n")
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
        ("paths", signal.SIGKILL),
        ("paths", signal.SIGTERM),
        ("paths --delivery each", signal.SIGKILL),
        ("sample -n 6000 --seed 1", signal.SIGTERM),
    ],
)
@too_large_to_sanitize
def test_a_stream_goes_on_when_its_server_is_back(serve, tmp_path, line, how):
    graph = tmp_path / "graph"
    # Its long paths outgrow all buffers.
    graph.write_text(edge_list((v, v + 1) for v in range(1010)))
    first = serve()
    command = [
        *line.split(),
        graph,
        "-k",
        "900..1000",
        "--kernel",
        "none",
        "--server",
        first.address,
    ]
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
