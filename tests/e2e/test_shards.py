"""--shard, --pin and --jobs."""

import pytest
from programs import GRAPHS, clique, edge_list, needs_data, run

TWO_HUBS = edge_list((hub, v) for hub in "ab" for v in range(500))


def test_shards_and_jobs_give_every_line_once(ask):
    graph = clique(7)
    whole = sorted(ask(graph, "paths -k 2..5").stdout.splitlines())
    shards = [ask(graph, f"paths -k 2..5 --shard {i}/3").stdout.splitlines() for i in range(3)]
    assert sorted(line for shard in shards for line in shard) == whole
    for i, shard in enumerate(shards):
        assert int(ask(graph, f"count -k 2..5 --shard {i}/3 --jobs 1").stdout) == len(shard) > 0
    for delivery in "each", "batch":
        jobs = ask(graph, f"paths -k 2..5 --jobs 4 --delivery {delivery}")
        assert sorted(jobs.stdout.splitlines()) == whole


def test_jobs_yield_to_a_limit(ask):
    result = ask(clique(7), "paths -k 4 --jobs 4 --limit 9")
    assert result.stdout == ask(clique(7), "paths -k 4 --limit 9").stdout
    assert "one stream" in result.stderr


@pytest.mark.parametrize("shard", ["3/3", "0/0", "1", "-1/2", "a/b"])
def test_a_shard_that_is_none_is_wrong_usage(ask, shard):
    assert "I/N" in ask(clique(3), f"paths -k 2 --shard={shard}", status=2).stderr


@pytest.mark.parametrize(
    ("graph", "query"),
    [
        pytest.param(TWO_HUBS, "-k 5", id="one-class"),
        pytest.param(clique(12), "-k 8", id="clique"),
        pytest.param(clique(12), "-k 8 --from 0", id="one-start"),
        pytest.param(GRAPHS / "revere.edges", "-k 7", marks=needs_data, id="revere"),
        pytest.param(GRAPHS / "power-grid.edges", "-k 9", marks=needs_data, id="power-grid"),
    ],
)
def test_twelve_shards_are_even(server, graph, query):
    flags = ["--server", server.address]
    text = graph if isinstance(graph, str) else graph.read_text()
    graph_id = run("submit", "-", *flags, input=text).stdout.strip()
    command = ["count", graph_id, *query.split(), *flags]
    sizes = [int(run(*command, "--shard", f"{i}/12").stdout) for i in range(12)]
    assert sum(sizes) == int(run(*command).stdout)
    assert max(sizes) <= 1.5 * sum(sizes) / 12


@pytest.mark.parametrize("command", ["paths", "count"])
def test_all_shards_follow_the_pinned_plan(ask, tmp_path, command):
    pin = tmp_path / "job.pin"

    def shard(index, flags="", status=0):
        line = f"{command} -k 3 --shard {index}/3 {flags}"
        return ask(TWO_HUBS, line, status=status)

    assert shard(1, f"--pin {pin}").stdout == shard(1).stdout
    chosen = pin.read_text()
    assert shard(2, f"--pin {pin}").stdout == shard(2).stdout
    assert "another query" in shard(0, f"--pin {pin} --avoid 7", status=1).stderr
    assert pin.read_text() == chosen
    pin.write_text("precious notes")
    assert "other than a plan" in shard(0, f"--pin {pin}", status=1).stderr


def test_a_pin_overrules_what_auto_would_choose(ask, tmp_path):
    outputs = set()
    for kernel in "none", "vertex-cover":
        line = f"paths -k 3 --pin {tmp_path / kernel} --shard"
        ask(TWO_HUBS, f"{line} 0/2 --kernel {kernel}")
        pinned = ask(TWO_HUBS, f"{line} 1/2").stdout
        assert hash(pinned) == hash(
            ask(TWO_HUBS, f"paths -k 3 --shard 1/2 --kernel {kernel}").stdout
        )
        outputs.add(pinned)
    assert len(outputs) == 2


def test_a_resumed_shard_must_have_the_pinned_plan(server, tmp_path):
    (tmp_path / "graph").write_text(clique(6))
    shard = ["paths", tmp_path / "graph", "-k", 4, "--shard", "1/2", "--server", server.address]
    run(*shard, "-o", tmp_path / "part", "--limit", 5)
    (tmp_path / "pin").write_text("2/search/0123456789abcdef/0\n")
    refused = run(*shard, "-o", tmp_path / "part", "--resume", "--pin", tmp_path / "pin", status=1)
    assert "is pinned to the plan" in refused.stderr
