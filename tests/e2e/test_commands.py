"""What the commands print."""

import hashlib
import itertools
import json
import random
import socket
import struct

import pytest
from programs import run, unoriented


@pytest.mark.parametrize("kernel", ["auto", "none", "vertex-cover"])
@pytest.mark.parametrize(("k", "lengths"), [("1", [1]), ("5", [5]), ("2..4", [2, 3, 4])])
def test_paths_equal_brute_force(kernel, k, lengths):
    names = ["ann", "01", "1", "zoë", "x" * 40, "b", "c", "d", "e"]
    pairs = [pair for pair in itertools.combinations(names, 2) if pair[0] in names[:3]]
    edges = random.Random(1).sample(pairs, 17)
    joined = {frozenset(edge) for edge in edges}
    expected = sorted(
        path
        for length in lengths
        for path in itertools.permutations(set().union(*joined), length)
        if path <= path[::-1] and all(frozenset(e) in joined for e in itertools.pairwise(path))
    )
    text = "".join(f"{a} {b}\n" for a, b in edges)
    each, batch = (
        run("paths", "-", "-k", k, "--kernel", kernel, "--delivery", delivery, input=text)
        for delivery in ("each", "batch")
    )
    assert expected
    assert unoriented(batch.stdout) == expected
    assert (each.stdout, each.stderr) == (batch.stdout, "")


@pytest.mark.parametrize("others", [300, 70_000])
def test_a_limit_gives_the_same_prefix_by_every_delivery(hubs, others):
    command = ["paths", hubs(2, others), "-k", 4, "--limit"]
    lines = run(*command, 3000, "--delivery", "batch").stdout.splitlines()
    assert len(set(lines)) == 3000
    assert run(*command, 3000, "--delivery", "each").stdout.splitlines() == lines
    assert run(*command, "010").stdout.splitlines() == lines[:10]
    assert run(*command, 0).stdout == ""


def test_no_solution_is_no_error(hubs):
    result = run("paths", hubs(2, 5), "-k", 4_000_000_000)
    assert (result.stdout, result.stderr) == ("", "")


def test_verbose_names_the_choice(hubs):
    result = run("paths", hubs(3, 200), "-k", 7, "--limit", 1, "--verbose")
    choice, end = result.stderr.splitlines()
    assert choice.startswith("pathlift: chose --kernel ")
    assert end == "pathlift: reached the limit of 1 path; there may be more"


def test_changes_to_the_graph_are_told():
    text = "a b\nb a\nb c\nc c\n"
    info = json.loads(run("info", "-", "--json", input=text).stdout)
    assert [info[key] for key in ("vertices", "edges", "dropped_loops", "merged_edges")] == [
        3,
        2,
        1,
        1,
    ]
    note = run("paths", "-", "-k", 3, input=text).stderr
    assert note == "pathlift: dropped 1 loop; merged 1 repeated edge\n"


def test_the_id_is_as_documented():
    content = struct.pack("<II I1s II I2s I", 0, 2, 1, b"a", 1, 1, 2, b"bc", 0)
    expected = "graphs/" + hashlib.sha256(content).hexdigest()[:32]
    assert run("submit", "-", input="a bc\n").stdout == expected + "\n"


def test_a_graph_stays_on_a_server_until_deleted(server, hubs, monkeypatch):
    graph = hubs(2, 3)
    graph_id = run("submit", graph, "--server", server.address).stdout.strip()
    monkeypatch.setenv("PATHLIFT_SERVER", server.address)
    assert run("submit", graph).stdout.strip() == graph_id
    assert run("list").stdout == f"{graph_id}\t5\t6\n"
    assert json.loads(run("info", graph_id, "--json").stdout)["edges"] == 6
    assert len(run("paths", graph_id, "-k", 5).stdout.splitlines()) == 6
    run("delete", graph_id)
    assert run("list").stdout == ""
    assert f"no graph {graph_id}" in run("paths", graph_id, "-k", 5, status=1).stderr
    assert f"no graph {graph_id}" in run("delete", graph_id, status=1).stderr


@pytest.mark.parametrize(
    ("command", "status", "cause"),
    [
        ("paths missing.edges -k 3", 1, "missing.edges: No such file"),
        ("paths graphs/missing.edges -k 3", 1, "No such file"),
        ("paths . -k 3", 1, "Is a directory"),
        ("paths broken.edges -k 3", 1, "broken.edges:3"),
        ("paths graphs/00ff -k 3", 1, "--server"),
        ("paths g -k 0", 2, "at least 1"),
        ("paths g -k 5..3", 2, "5..3"),
        ("paths g -k six", 2, "'six'"),
        ("paths g -k 99999999999", 2, "99999999999"),
        ("paths g -k ..1", 2, "starts at 2 vertices"),
        ("paths g -k 3 --limit=-1", 2, "--limit"),
        ("paths g -k 3 --kernel magic", 2, "magic"),
        ("paths g -k 3 --delivery post", 2, "'post'"),
        ("paths g -k 3 --kernel components:9", 2, "from 1 to 8"),
        ("paths g -k 3 --modulator m", 2, "needs --kernel"),
        ("paths g -k 3 --modulator m --kernel clique", 1, "m: No such file"),
        ("paths g -k 3 --precompute --kernel none", 2, "needs a kernel"),
        ("paths g -k 3 --timeout soon", 2, "'soon'"),
        ("paths g -k 3 --timeout 0", 2, "above zero"),
        ("cycles g -k 3 --from a", 2, "--through"),
        ("count g -k 3 --by face", 2, "'face'"),
        ("count g -k 3 --estimate --by edge", 2, "--estimate"),
        ("count g -k 3 --seed 1", 2, "--estimate"),
        ("sample g -k 3", 2, "-n is required"),
        ("lift g -k 3", 2, "--kernel is required"),
        ("lift g -k 3 --kernel none", 2, "needs a kernel"),
        ("lift - -k 3 --kernel clique", 2, "stdin"),
        ("walks g", 2, "walks"),
        ("", 2, "command"),
    ],
)
def test_bad_input_gets_one_clear_line(tmp_path, command, status, cause):
    (tmp_path / "broken.edges").write_bytes(b"a b\nb c\nc \0\n")
    result = run(*command.split(), status=status, cwd=tmp_path)
    (line,) = result.stderr.splitlines()
    assert cause in line
    assert result.stdout == ""


def test_no_server_at_the_address(hubs):
    with socket.socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unlistening.getsockname()[1]}"
        result = run("paths", hubs(1, 2), "-k", 2, "--server", address, status=1)
    assert result.stderr == f"pathlift: no server answers at {address}: Connection refused\n"


@pytest.mark.parametrize("delivery", ["each", "batch"])
def test_a_full_disk_is_a_failure(hubs, delivery):
    with open("/dev/full", "wb") as full:
        result = run("paths", hubs(1, 2), "-k", 2, "--delivery", delivery, stdout=full, status=1)
    assert "No space left" in result.stderr
