"""Steps, --since and --parallel any, as a user spells them."""

import datetime

import pathlift
import pytest
from programs import BIN, run

LEDGER = """payer,payee,at,amount,desk
a,b,2024-01-30 09:00,100,1
b,c,2024-01-30 10:00,80,1.0
b,c,2024-01-30 11:00,79.99,2
c,a,2024-02-01 09:00,64,3
"""
KEEPS = ["amount <= prev.amount", "amount >= 0.8 * prev.amount"]


def rings(*options, text=LEDGER, **more):
    return run("cycles", "-", "--directed", *options, input=text, **more)


@pytest.mark.parametrize(
    ("options", "edges"),
    [
        (["--step", KEEPS[0], "--step", KEEPS[1]], ["124"]),
        (["--step", "amount > 0.8 * prev.amount", "--time", "at"], []),
        (["--step", "amount>=prev.amount-20.005", "--time", "at"], ["124"]),
        (["--step", "desk != prev.desk", "--time", "at"], ["134"]),
        (["--step", "at >= prev.at + 90m"], ["134"]),
        (["--time", "at", "--since", "2024-02-01 09:00"], ["124", "134"]),
        (["--time", "at", "--since", "2024-02-01 09:00:00.5"], []),
    ],
)
def test_steps_and_since_are_exact(options, edges):
    lines = rings(*options).stdout.splitlines()
    assert sorted("".join(line.split("\t")[1::2]) for line in lines) == edges


def test_any_gives_the_vertices_once_with_their_best_total():
    options = ["--parallel", "any", "--weight", "amount", "--order", "lightest"]
    assert rings("--time", "at", *options).stdout == "243.99\ta\tb\tc\n"
    assert rings("--time", "at", "--step", KEEPS[1], *options).stdout == "244\ta\tb\tc\n"


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--step", "amount"], "must follow the column"),
        (["--step", "amount < 5"], "prev.COLUMN must come here"),
        (["--step", "prev.amount < amount"], "own column must come first"),
        (["--step", "amount < prev.amount * 2"], "a factor goes before"),
        (["--step", "amount < prev.amuont"], "amuont"),
        (["--step", "amount < prev.at"], "alike"),
        (["--step", "at < 2 * prev.at"], "cannot be multiplied"),
        (["--step", "at < prev.at + 5"], "no duration"),
        (["--step", KEEPS[0], "--parallel", "sum"], "each or any"),
        (["--since", "5"], "--since needs --time"),
        (["--time", "at", "--since", "soon"], "--since"),
        (["--time", "at", "--parallel", "any", "--weight", "amount"], "only light or only heavy"),
    ],
)
def test_what_has_no_meaning_is_refused(options, reason):
    assert reason in rings(*options, status=1).stderr


def test_a_step_needs_a_direction():
    text = "from,to,n\na,b,1\nb,c,2\n"
    query = ["paths", "-", "-k", 3, "--step", "n < prev.n"]
    assert "--undirected" in run(*query, input=text, status=1).stderr
    assert run(*query, "--undirected", input=text).stdout == "c\t2\tb\t1\ta\n"


def test_python_has_the_same_options(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(BIN))
    file = tmp_path / "ledger.csv"
    file.write_text(LEDGER)
    options = {"directed": True, "time": "at", "since": datetime.date(2024, 2, 1), "step": KEEPS}
    assert [ring.edges for ring in pathlift.cycles(file, **options)] == [(1, 2, 4)]
    assert list(pathlift.cycles(file, parallel="any", **options)) == [("a", "b", "c")]
