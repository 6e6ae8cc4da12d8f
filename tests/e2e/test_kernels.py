"""Kernels: choosing, exporting and lifting them."""

import itertools
import json
import random

import pytest
from programs import clique, edge_list, run, unoriented

# Two hubs, joined to 14 pairs or to 40 single vertices; a clique with one outsider.
PAIRS = edge_list([*itertools.product("xy", range(28)), *((v, v + 1) for v in range(0, 28, 2))])
SINGLES = edge_list(itertools.product("xy", range(40)))
NEAR_CLIQUE = clique(8) + "x 0\nx 1\n"


def canonical(output, cycles):
    if not cycles:
        return unoriented(output)
    rings = [line.split("\t") for line in output.splitlines()]
    return sorted(min(r[i:] + r[:i] for r in (c, c[::-1]) for i in range(len(c))) for c in rings)


@pytest.mark.parametrize("command", ["paths", "cycles"])
@pytest.mark.parametrize(
    ("text", "kernel", "k"),
    [
        (SINGLES, "vertex-cover", "3..4"),
        (SINGLES, "components:1", "4"),
        (PAIRS, "dissociation", "4"),
        (PAIRS, "components:2", "3..4"),
        (NEAR_CLIQUE, "clique", "8.."),
    ],
    ids=["cover", "singles", "pairs", "pairs-range", "clique"],
)
def test_lifting_an_exported_kernels_solutions_gives_all(
    server, tmp_path, monkeypatch, command, text, kernel, k
):
    monkeypatch.setenv("PATHLIFT_SERVER", server.address)
    graph, small = tmp_path / "graph", tmp_path / "kernel"
    graph.write_text(text)
    cycles = ["--cycles"] if command == "cycles" else []
    query = [graph, "-k", k, "--kernel", kernel]
    built = json.loads(run("kernel", *query, *cycles, "--output", small, "--json").stdout)
    assert built["edges"] == len(small.read_text().splitlines()) < len(text.splitlines())

    solved = run(command, small, "-k", built["k"], "--kernel", "none").stdout
    lifted = run("lift", *query, *cycles, input=solved).stdout
    expected = canonical(run(command, graph, "-k", k, "--kernel", "none").stdout, cycles)
    assert 0 < len(solved.splitlines()) < len(expected)
    assert canonical(lifted, cycles) == expected
    assert canonical(run(command, *query, "--precompute").stdout, cycles) == expected


def test_lift_reads_other_spellings_and_refuses_a_bad_line_by_number(hubs):
    query = ["lift", hubs(1, 30), "-k", 2, "--kernel", "vertex-cover"]
    kept = run("kernel", *query[1:], "--output", "-").stdout
    first = kept.split("\n")[0].split("\t")
    everything = run(*query, input=kept).stdout
    assert len(everything.splitlines()) == 30
    respelled = "".join(" ".join(line.split()[::-1]) + "\r\n\n" for line in kept.splitlines())
    assert run(*query, input=respelled.rstrip()).stdout == everything

    number = len(kept.splitlines()) + 2
    for line, cause in [(first[0], "1 vertices"), ("h0 vv1", "no vertex 'vv1'")]:
        result = run(*query, input=f"{kept}\n{line}\n{kept}", status=1)
        assert result.stdout == everything
        assert result.stderr.startswith(f"pathlift: line {number}: ")
        assert cause in result.stderr

    cut = run(*query, "--limit", 7, input=kept)
    assert cut.stdout.splitlines() == everything.splitlines()[:7]
    assert "reached the limit" in cut.stderr


def test_a_lifts_limit_and_line_numbers_span_its_calls(hubs):
    query = ["lift", hubs(1, 1), "-k", 2, "--kernel", "vertex-cover"]
    lines = ("h0 v0" + " " * 200 + "\n") * 2000
    assert run(*query, "--limit", 1999, input=lines).stdout.count("\n") == 1999
    assert "line 2001: " in run(*query, input=lines + "h0\n", status=1).stderr


def test_the_table_compares_the_kernels(ask):
    table, reason = ask(SINGLES, "kernel -k 5").stdout.split("\n\n")
    rows = [line[2:].split() for line in table.splitlines()[1:]]
    names = "none vertex-cover clique dissociation components:3 components:4 components:8"
    assert [row[0] for row in rows] == names.split()
    assert rows[0] == ["none", "-", "42", "80", "5"]
    chosen = json.loads(ask(SINGLES, "kernel -k 5 --json").stdout)
    keys = ("kernel", "modulator_size", "vertices", "edges", "k")
    assert rows[1] == [str(chosen[key]) for key in keys]
    assert (table.count("*"), "* vertex-cover" in table, chosen["modulator_size"]) == (1, True, 2)
    assert reason == f"chose vertex-cover: {chosen['reason']}\n"

    ring = edge_list((v, (v + 1) % 500) for v in range(500))
    assert "chose none: the job is short" in ask(ring, "kernel -k 5").stdout


def test_an_own_modulator_is_used_or_refused_with_a_witness(ask, tmp_path):
    (tmp_path / "good").write_text("# The hubs, and one more\nx\r\ny\n\n7")
    (tmp_path / "bad").write_text("x\n")
    (tmp_path / "none").write_text("")

    def kernel(text, flags, status=0):
        return ask(text, f"kernel --json --kernel {flags}", cwd=tmp_path, status=status)

    assert json.loads(kernel(SINGLES, "vertex-cover").stdout)["modulator_size"] == 2
    assert (
        json.loads(kernel(SINGLES, "vertex-cover --modulator good").stdout)["modulator_size"] == 3
    )
    assert json.loads(kernel(clique(5), "clique --modulator none").stdout)["modulator_size"] == 0
    assert "'y'" in kernel(SINGLES, "vertex-cover --modulator bad", 1).stderr
    assert "is missing" in kernel(SINGLES, "clique --modulator none", 1).stderr
    assert "no vertex 'x'" in kernel(clique(5), "clique --modulator bad", 1).stderr


def test_the_servers_budgets_hold(serve):
    edges = random.Random(1).sample(list(itertools.product("abcdef", range(30))), 150)
    tight = serve("--precompute-memory", "1KiB", "--kernel-cache", "0")
    query = ["paths", "-", "-k", 7, "--kernel", "vertex-cover", "--limit", 100]
    query += ["--server", tight.address]
    assert run(*query, input=edge_list(edges)).stdout.count("\n") == 100
    assert "precomput" in run(*query, "--precompute", input=edge_list(edges), status=1).stderr
