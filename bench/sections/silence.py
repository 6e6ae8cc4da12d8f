"""A hunt for silence: how soon random queries under rules and orders give a first answer or end."""

import random
import time
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import graphs
import pathlift
from harness import Context, print_table, serving
from queries import Options, flags

QUERIES = 500
PATIENCE = 1.0  # Seconds.
REAL = ["yeast", "power-grid", "revere", "as-2000", "airlines-airports", "ca-grqc"]
PATTERNS = ["(a|b)+", ".* c .*", "a b c", "a+ b+", "(a|b)* c (a|b)*", ". . c?", "!c+ c"]


def million_edges() -> list[tuple[int, int]]:
    """Of 200,000 vertices, the first have a few hundred edges and most have ten."""
    dice = random.Random(1)
    edges: set[tuple[int, int]] = set()
    while len(edges) < 1_000_000:
        a, b = sorted((int(200_000 * dice.random() ** 1.5), dice.randrange(200_000)))
        if a != b:
            edges.add((a, b))
    return dice.sample(sorted(edges), len(edges))


class Ground(NamedTuple):
    name: str
    graph: pathlift.Graph
    edges: list[tuple[int, int]]
    directed: bool
    acyclic: bool


def grounds(context: Context) -> Iterable[tuple[str, list[tuple[int, int]], bool, bool]]:
    dice = random.Random(1)
    for name in REAL:
        yield name, list(graphs.read(context.graph(name))), False, False
    for name in REAL[:2]:
        edges = list(graphs.read(context.graph(name)))
        yield f"{name} as a DAG", [(min(edge), max(edge)) for edge in edges], True, True
        yield (
            f"{name} as arcs",
            [(a, b) if dice.random() < 0.5 else (b, a) for a, b in edges],
            True,
            False,
        )
    yield "grid", list(graphs.grid(100)), False, False
    yield "grid as a DAG", list(graphs.grid(60)), True, True
    yield "a million edges", million_edges(), False, False


def random_query(dice: random.Random, ground: Ground) -> tuple[bool, Options]:
    """Whether it asks for cycles, and its options. At least one is a rule or an order."""
    cycles = not ground.acyclic and dice.random() < 0.2
    options: Options = {}
    ends = (
        [["through"], []]
        if cycles
        else [["sources", "targets"]] * 2 + [["sources"], ["targets"], []]
    )
    for end in dice.choice(ends):
        options[end] = str(dice.choice(dice.choice(ground.edges)))
    if dice.random() < 0.5:
        options["k"] = (3 if cycles else 2, dice.randint(4, 12))
    rules: list[Options] = [
        {"time": "t"},
        {"time": "t", "within": dice.choice([10_000, 50_000])},
        {"weight": "w", "max_weight": dice.choice([100, 300, 1000])},
        {"where": ["kind!=c"]},
        {"induced": True},
        {"parallel": "each"},
    ]
    if not cycles or options.get("through"):
        rules += [{"pattern": "kind: " + dice.choice(PATTERNS)} for _ in range(2)]
    if not cycles:
        rules.append({"maximal": True})
    orders: list[Options] = [{"weight": "w", "order": "lightest"}, {"order": "shortest"}] * 2
    # The heaviest and the longest path are hard, unless they are short or cannot circle.
    chosen = dice.sample(rules, dice.choice([0, 1, 1, 2]))
    if (
        ground.acyclic
        or any("time" in rule for rule in chosen)
        or options.get("k", (0, 99))[1] <= 6
    ):
        orders += [{"weight": "w", "order": "heaviest"}, {"order": "longest"}]
    if not chosen or dice.random() < 0.5:
        chosen.append(dice.choice(orders))
    for rule in chosen:
        options |= rule
    return cycles, options


def is_hard_in_itself(ground: Ground, options: Options) -> bool:
    """A maximal path that must also be short, light, chordless or the like must close on itself."""
    others = options.keys() - {"maximal", "sources", "targets", "where"}
    return "maximal" in options and bool(others) and not ground.acyclic


def answers_soon(ground: Ground, cycles: bool, options: Options) -> bool:
    ask = ground.graph.cycles if cycles else ground.graph.paths
    start = time.perf_counter()
    try:
        list(ask(limit=1, timeout=PATIENCE, undirected=not ground.directed, **options))
    except pathlift.Timeout:
        return False
    return time.perf_counter() - start < PATIENCE


def run(context: Context) -> None:
    asked: Counter[str] = Counter()
    silent: list[tuple[str, str]] = []
    with serving() as server, pathlift.Client(server.address) as client:
        places = []
        for name, edges, directed, acyclic in grounds(context):
            file = graphs.write_with_columns(context.scratch / "ground.csv", edges)
            direction = "--directed" if directed else "--undirected"
            graph = server.ask("submit", file, direction, "--keep", "w,kind,t")[0].strip()
            places.append(Ground(name, client.graph(graph), edges, directed, acyclic))
        dice = random.Random(1)
        while asked.total() < QUERIES:
            ground = dice.choice(places)
            cycles, options = random_query(dice, ground)
            if is_hard_in_itself(ground, options):
                continue
            asked[ground.name] += 1
            if context.wants(ground.name) and not answers_soon(ground, cycles, options):
                words = ["cycles" if cycles else "paths", *flags(options)]
                silent.append((ground.name, " ".join(map(str, words))))
    slow = Counter(name for name, _ in silent)
    rows = [[name, str(asked[name]), str(slow[name])] for name in sorted(slow)]
    rows.append(["the others", str(QUERIES - sum(asked[name] for name in slow)), "0"])
    print_table(
        ["graph", "queries", "silent for a second"],
        [*rows, ["all", str(QUERIES), str(len(silent))]],
    )
    print()
    for name, query in silent:
        print(f"{name}: {query}")
