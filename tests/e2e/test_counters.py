"""Counts by edge, forced counters and estimates, through the command line."""

import json
import math
from decimal import Decimal

import pytest
from programs import clique, run

KITE = "a b\nb c\nc a\nc d\n"


def grid(n):
    steps = ((x, y) for x in range(n - 1) for y in range(n))
    return "".join(f"{x}_{y} {x + 1}_{y}\n{y}_{x} {y}_{x + 1}\n" for x, y in steps)


@pytest.mark.parametrize("counter", ["search", "blocks", "merged", "sweep", "formula", "halves"])
def test_each_counter_counts_by_edge(ask, counter):
    rows = ask(KITE, f"count --cycles -k 3 --by edge --counter {counter}").stdout
    assert rows == "a\tb\t1\na\tc\t1\nb\tc\t1\nc\td\t0\n"


def test_arcs_keep_their_direction_in_each_format(ask):
    line = "count --directed -k 2 --to =a --by edge --output-format"
    assert ask("=a b\nb =a\n", f"{line} csv").stdout == "'=a,b,0\nb,'=a,1\n"
    last = ask("=a b\nb =a\n", f"{line} jsonl").stdout.splitlines()[-1]
    assert json.loads(last) == {"from": "b", "to": "=a", "count": "1"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("count -k 3 --counter abacus", "sweep"),
        ("count -k 3 --from a --counter formula", "cannot answer"),
        ("sample -k 3 -n 1 --counter halves", "cannot answer"),
    ],
)
def test_a_counter_that_cannot_answer_says_so(line, cause):
    command, *flags = line.split()
    result = run(command, "-", *flags, input=KITE, status=1)
    assert cause in result.stderr
    assert result.stdout == ""


def test_an_estimate_is_marked_and_holds_the_count(ask):
    word, *numbers = ask(
        clique(40), "count -k 9 --estimate --seed 1 --counter rejection"
    ).stdout.split("\t")
    value, low, high = map(Decimal, numbers)
    assert word == "estimate"
    assert low < value < high < low * Decimal("1.1")
    assert low <= math.perm(40, 9) // 2 <= high


def test_an_estimate_without_an_interval_says_so(ask):
    result = ask(grid(20), "count --cycles -k 400 --estimate --seed 1 --output-format jsonl")
    assert json.loads(result.stdout)["low"] is None
    assert "no interval" in result.stderr


def test_an_estimate_follows_rules(ask):
    """Of the paths of 12 vertices in a grid, most have a chord."""
    line = "count -k 12 --induced"
    count = int(ask(grid(6), line).stdout)
    estimate = ask(grid(6), f"{line} --estimate --seed 1 --counter search").stdout.split()
    assert Decimal(estimate[2]) <= count <= Decimal(estimate[3]) < count * Decimal("1.2")
