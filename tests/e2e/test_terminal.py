"""What the command does for a person at a terminal."""

import pytest
from programs import clique, run, running
from test_processes import terminal_until

TRIANGLE = "a b\nb c\nc a\n"


@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("count", "2 3 3 3"),
        ("count -k ..2", "2 3"),
        ("count --cycles", "3 1"),
        ("count -k ..3 --cycles", "3 1"),
    ],
)
def test_lengths_start_at_the_shortest(ask, line, counts):
    assert ask(TRIANGLE, line + " --by length").stdout.split() == counts.split()


def test_short_forms(ask, tmp_path):
    ask("a b\nb a\n", f"cycles --directed -o {tmp_path / 'out'}")
    assert sorted((tmp_path / "out").read_text().split()) == ["a", "b"]
    assert run("help").stdout == run("--help").stdout
    assert run("help", "count").stdout == run("count", "--help").stdout != run("help").stdout


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("cylces g", "cycles"),
        ("paths g --limt 3", "--limit"),
        ("count g --source a", "--from"),
        ("paths g --outptu x", "--output"),
        ("banana", None),
    ],
)
def test_a_slip_gets_a_suggestion(line, meant):
    cause = run(*line.split(), status=2).stderr
    assert f"did you mean {meant}?" in cause if meant else "did you mean" not in cause


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("paths -k 9", "no paths: the graph has only 5 vertices"),
        ("paths -k 2 --from a --to c", "no paths: -k counts vertices, and there is one of 3"),
        ("paths --from a --to c --avoid b", "--avoid excludes"),
        ("paths --from a --to c --through x", "--through"),
        ("count --from c --to a --directed", "only the other way"),
        ("paths --from a --to x", "nothing joins"),
        ("cycles", "no cycles: the graph has none"),
    ],
)
def test_no_solution_gets_its_reason(ask, line, reason):
    assert reason in ask("a b\nb c\nx y\n", line + " -v").stderr


def test_equal_times_are_named_as_the_reason(ask):
    ledger = "from,to,day\na,b,1\nb,a,1\n"
    assert "--same-time" in ask(ledger, "cycles --directed --time day -v").stderr


def test_a_long_listing_shows_its_total_and_warns_of_the_disk(tmp_path):
    graph = tmp_path / "clique.edges"
    graph.write_text(clique(30))
    assert b" of 54,513,675,216,000, " in terminal_until(b" left", ["paths", graph, "-k", 10])
    flags = ["-k", 25, "-v", "--delivery", "each", "--timeout", 30, "-o", tmp_path / "out"]
    with running("paths", graph, *flags) as process:
        assert any(b"will not fit" in line for line in process.stderr)
