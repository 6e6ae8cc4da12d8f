"""Ends, direction, counts and samples, and inputs on which such queries tend to go wrong."""

import collections
import itertools
import json
import math
import re

import pytest
from programs import clique, edge_list, run, unoriented


def digits(edges):
    return edge_list(edges.split())


LOOPED = digits("01 12 20 03 34 45 50 11")
ARCS = digits("01 10 12 20 23")


@pytest.mark.parametrize(
    ("text", "query", "expected"),
    [
        (digits("01 12"), "paths -k 1", 3),
        (digits("01 12"), "paths -k 2", 2),
        (digits("01 12"), "paths -k 1..", 6),
        (clique(3), "paths -k 1 --from 0 --to 0", 1),
        (digits("12 13"), "paths -k 2 --from 1 --to 1 --to 2 --to 3", 2),
        (clique(4), "paths -k 4 --from 0 --to 2 --to 3", 4),
        (digits("01 10 12"), "paths -k 3", 1),
        (digits("01 10 12"), "cycles -k 1..", 0),
        (LOOPED, "cycles -k 3", 1),
        (LOOPED, "cycles -k 4", 1),
        (LOOPED, "paths -k 2", 7),
        (clique(4), "paths -k 4", 12),
        (clique(4), "cycles -k 4", 3),
        (clique(5), "cycles -k 3.. --through 0 --through 1 --avoid 2", 5),
        (clique(20) + "20\n", "paths -k 15 --from 0 --to 20", 0),
        (clique(20) + "0 20\n", "paths -k 2.. --from 0 --to 20", 1),
        (ARCS, "cycles -k 2.. --directed", 2),
        (ARCS, "paths -k 2 --directed", 5),
    ],
    ids=lambda value: None if isinstance(value, int) or "\n" not in value else "graph",
)
def test_the_list_and_the_count_agree_on_known_values(ask, text, query, expected):
    lines = ask(text, query).stdout.splitlines()
    assert len(lines) == len(set(lines)) == expected
    counting = query.replace("paths", "count").replace("cycles", "count --cycles")
    assert ask(text, counting).stdout == f"{expected}\n"


def test_a_path_is_printed_from_its_source(ask):
    square = digits("01 12 23 30")
    assert ask(square, "paths -k 4 --from 0 --to 1").stdout == "0\t3\t2\t1\n"
    assert ask(square, "paths -k 4 --from 1 --to 0").stdout == "1\t2\t3\t0\n"
    assert ask(ARCS, "paths -k 4 --directed --to 3").stdout == "0\t1\t2\t3\n"


def test_equal_ends_hint_at_cycles(ask):
    for command in ("paths", "count", "sample -n 1"):
        assert "cycles --through 0" in ask(clique(3), f"{command} -k 3 --from 0 --to 0").stderr
    assert ask(clique(3), "paths -k 1 --from 0 --to 0").stderr == ""


def test_labels_are_never_bent(ask):
    text = "1 01\n01 9007199254740993\n[a,b] -5\n-5 Alice\n"
    path = ask(text, "paths -k 3 --from 1 --to 9007199254740993").stdout
    assert path == "1\t01\t9007199254740993\n"
    assert ask(text, "paths -k 2 --from [a,b] --to -5").stdout == "[a,b]\t-5\n"
    for flag, label, nearest in [
        ("--to", "9007199254740992", "9007199254740993"),
        ("--from", "ALICE", "Alice"),
        ("--through", "Alcie", "Alice"),
        ("--avoid", "001", "01"),
    ]:
        error = ask(text, f"paths -k 3 {flag} {label}", status=1).stderr
        assert error == f"pathlift: the graph has no vertex '{label}'; the nearest is '{nearest}'\n"


@pytest.mark.parametrize("delivery", ["each", "batch"])
def test_a_cut_result_does_not_look_whole(ask, delivery):
    query = f"paths -k 4 --delivery {delivery} --limit"
    assert "reached the limit of 5 paths" in ask(clique(4), f"{query} 5").stderr
    assert ask(clique(4), f"{query} 13").stderr == "pathlift: complete: 12 paths\n"


def test_there_is_no_hidden_cap_on_length(ask):
    ring = edge_list((v, (v + 1) % 100_000) for v in range(100_000))
    (cycle,) = ask(ring, "cycles -k 100000").stdout.splitlines()
    assert len(set(cycle.split("\t"))) == 100_000


def test_counts_do_not_overflow(ask):
    assert ask(clique(30), "count -k 10").stdout == "54513675216000\n"
    for size in (21, 35):
        assert ask(clique(size), f"count -k {size}").stdout == f"{math.factorial(size) // 2}\n"


def test_counts_by_length_and_by_vertex(ask):
    text = digits("01 02 03 04 06 12 13 14 15 16 23 24 26 34 35 46 56") + "alone\n"
    by_length = ask(text, "count --cycles -k 1.. --by length").stdout
    assert by_length == "3\t18\n4\t43\n5\t78\n6\t96\n7\t60\n"
    visits = collections.Counter(ask(text, "paths -k 3..4").stdout.split())
    rows = ask(text, "count -k 3..4 --by vertex").stdout.splitlines()
    assert rows == [f"{v}\t{visits[v]}" for v in [*"0123465", "alone"]]


def test_direction_is_part_of_a_graph(server, ask, monkeypatch):
    monkeypatch.setenv("PATHLIFT_SERVER", server.address)
    plain, directed = (
        ask("a b\n", line).stdout.strip() for line in ("submit", "submit --directed")
    )
    assert json.loads(run("info", plain, "--json").stdout)["directed"] is False
    assert json.loads(run("info", directed, "--json").stdout)["directed"] is True
    assert run("paths", directed, "-k", 2, "--from", "b").stdout == ""
    assert "is undirected" in run("paths", plain, "-k", 2, "--directed", status=1).stderr
    assert "undirected" in run("paths", directed, "-k", 2, "--kernel", "clique", status=1).stderr
    table = run("kernel", directed).stdout
    assert "vertex-cover" in table and "clique" not in table


def test_samples_are_solutions_and_follow_their_seed(ask):
    text = edge_list(itertools.product("xy", range(4)))
    query = "-k 3..4 --avoid 3"
    first = ask(text, f"sample {query} -n 2000 --verbose")
    assert first.stdout.count("\n") == 2000
    assert set(unoriented(first.stdout)) == set(unoriented(ask(text, f"paths {query}").stdout))
    seed = re.search(r"drew --seed (\d+)", first.stderr)[1]
    assert ask(text, f"sample {query} -n 2000 --seed {seed}").stdout == first.stdout
    another = ask(text, f"sample {query} -n 2000")
    assert (another.stdout != first.stdout, another.stderr) == (True, "")
    assert ask(text, f"sample {query} -n 0").stdout == ""
    assert "no solution" in ask(text, "sample --cycles -k 3 -n 5").stderr
