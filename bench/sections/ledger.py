"""Rings and typed paths in a million dated transfers, against Kuzu and DuckDB."""

import hashlib
import importlib
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from harness import Context, print_table, serving
from rivals import Outcome, compare, fastest

TRANSFERS, ACCOUNTS, DAYS = 1_000_000, 20_000, 365
KINDS = ["wire", "card", "cash", "cheque"]
LONGEST = 6
WEEK = 7 * 24 * 3600
SOURCE = 3000  # An account of middling rank.

Select = Callable[[str], Iterable[Iterable[object]]]
Answer = tuple[int, str]


def write_ledger(file: Path) -> None:
    """The account of rank r is drawn with a weight of 1 / sqrt(r); times are uniform."""
    dice = np.random.default_rng(1)
    ends = (dice.random((TRANSFERS * 11 // 10, 2)) ** 2 * ACCOUNTS).astype(int)
    ends = ends[ends[:, 0] != ends[:, 1]][:TRANSFERS]
    times = np.datetime64("2025-01-01") + dice.integers(DAYS * 86400, size=TRANSFERS).astype(
        "m8[s]"
    )
    rows = zip(ends.tolist(), dice.choice(KINDS, TRANSFERS), times.astype(str), strict=True)
    with file.open("w") as out:
        out.write("payer,payee,id,kind,paid\n")
        out.writelines(f"{a},{b},{i},{kind},{at}\n" for i, ((a, b), kind, at) in enumerate(rows, 1))


def digest(solutions: Iterable[Iterable[object]]) -> Answer:
    """Of solutions that are given by the ids of their transfers."""
    lines = sorted(" ".join(map(str, solution)) for solution in solutions)
    return len(lines), hashlib.sha256("\n".join(lines).encode()).hexdigest()


def distinct(accounts: list[str]) -> list[str]:
    return [f"{a} <> {b}" for i, a in enumerate(accounts) for b in accounts[i + 1 :]]


def sql(steps: int, ring: bool) -> str:
    names = [f"t{i}" for i in range(steps)]
    accounts = [f"{t}.payer" for t in names]
    tests = [f"{a}.payee = {b}.payer" for a, b in pairwise(names)]
    if ring:
        tests.append(f"{names[-1]}.payee = t0.payer")
        for a, b in pairwise(names):
            tests += [f"{a}.paid < {b}.paid", f"{b}.paid <= t0.paid + INTERVAL {WEEK} SECOND"]
    else:
        accounts.append(f"{names[-1]}.payee")
        tests.append(f"t0.payer = {SOURCE}")
        tests += [f"{t}.kind = '{kind}'" for t, kind in zip(names, KINDS, strict=True)]
    ids, tables = (", ".join(form.format(t) for t in names) for form in ("{}.id", "transfer {}"))
    return f"SELECT {ids} FROM {tables} WHERE {' AND '.join(tests + distinct(accounts))}"


def cypher(steps: int, ring: bool) -> str:
    accounts = [f"a{i}" for i in range(steps + (not ring))]
    shape = "(a0:Account)" + "".join(
        f"-[t{i}:Transfer]->({accounts[(i + 1) % len(accounts)]}:Account)" for i in range(steps)
    )
    tests = distinct([f"{a}.id" for a in accounts])
    if ring:
        for i in range(1, steps):
            tests += [f"t{i - 1}.paid < t{i}.paid", f"t{i}.paid <= t0.paid + INTERVAL('7 days')"]
    else:
        tests += [f"a0.id = {SOURCE}", *(f"t{i}.kind = '{k}'" for i, k in enumerate(KINDS))]
    ids = ", ".join(f"t{i}.id" for i in range(steps))
    return f"MATCH {shape} WHERE {' AND '.join(tests)} RETURN {ids}"


def open_duckdb(file: Path) -> Select:
    database = importlib.import_module("duckdb").connect(config={"memory_limit": "8GB"})
    database.execute("SET temp_directory = ?", [str(file.parent / "spill")])
    database.execute("CREATE TABLE transfer AS FROM read_csv(?)", [str(file)])
    return lambda query: database.execute(query).fetchall()


def open_kuzu(file: Path) -> Select:
    kuzu: Any = importlib.import_module("kuzu")
    connection = kuzu.Connection(kuzu.Database(":memory:", buffer_pool_size=8 << 30))
    for statement in (
        "CREATE NODE TABLE Account(id INT64 PRIMARY KEY)",
        "CREATE REL TABLE Transfer(FROM Account TO Account, id INT64, kind STRING, paid TIMESTAMP)",
        f"COPY Account FROM (UNWIND range(0, {ACCOUNTS}) AS id RETURN id)",
        f"COPY Transfer FROM '{file}' (header = true)",
    ):
        connection.execute(statement)
    return lambda query: connection.execute(query).get_all()


DATABASES = {"Kuzu": (open_kuzu, cypher), "DuckDB": (open_duckdb, sql)}


def by_database(name: str, file: Path, ring: bool) -> Callable[[], object]:
    """A query of its own for each length is faster in both than one recursive query."""
    connect, spell = DATABASES[name]
    select = connect(file)
    lengths = range(2, LONGEST + 1) if ring else [len(KINDS)]
    return lambda: Rows([row for steps in lengths for row in select(spell(steps, ring))])


class Rows:
    """Solutions as they were handed over. They are put in order only when they are compared."""

    def __init__(self, rows: Iterable[Iterable[object]]) -> None:
        self.rows = rows

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Rows) and repr(self) == repr(other)

    def __repr__(self) -> str:
        return repr(digest(self.rows))


def loading(name: str, file: Path) -> Callable[[], object]:
    importlib.import_module(name.lower())
    return lambda: bool(DATABASES[name][0](file))


def run(context: Context) -> None:
    file = context.scratch / "ledger.csv"
    write_ledger(file)
    rings: list[object] = ["cycles", "-k", f"2..{LONGEST}", "--time", "paid", "--within", "7d"]
    typed: list[object] = [
        "paths",
        "-k",
        5,
        "--from",
        SOURCE,
        "--pattern",
        f"kind: {' '.join(KINDS)}",
    ]
    jobs = [
        (f"rings of up to {LONGEST} within a week", rings, "Rings of payments in time"),
        ("4 typed steps from one account", [*typed, "--parallel", "each"], "A typed pattern"),
    ]
    with serving() as server:
        submit = ["submit", file, "--directed", "--columns", "payer,payee", "--keep", "kind,paid"]
        loaded = fastest(lambda: bool(server.ask(*submit)), 1)
        loaders = {name: partial(loading, name, file) for name in DATABASES}
        rows = [compare(context, "loading", loaded, loaders)]
        graph = server.ask(*submit)[0].strip()
        for name, (command, *options), question in jobs:
            ask = partial(server.ask, command, graph, *options)
            text, seconds = min((ask() for _ in range(context.repeats)), key=lambda run: run[1])
            found = [line.split()[1::2] for line in text.splitlines()]
            peers = {db: partial(by_database, db, file, command == "cycles") for db in DATABASES}
            ours = Outcome(seconds, Rows(found))
            rows.append(compare(context, f"{len(found):,} {name}", ours, peers, question))
    print_table(["job", "Pathlift", *DATABASES, "lead"], rows)
