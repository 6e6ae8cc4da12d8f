"""The lightest routes and chains, against libraries."""

import importlib
import random
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

import graphs
from harness import Context, against, duration, pathlift, print_table
from rivals import Outcome, compare, fastest

ROUTES = 300
SOURCE, TARGET = 20, 3055
CHAIN, CHAINS = 100, 10
LONG, LONG_PATHS = 20, 1000

Weights = dict[tuple[int, int], int]
Totals = Callable[[], list[int]]


def weigh(file: Path, edges: Iterable[tuple[int, int]]) -> Weights:
    dice = random.Random(1)
    weights = {edge: dice.randint(1, 1000) for edge in edges}
    file.write_text("".join(f"{a} {b} {weight}\n" for (a, b), weight in weights.items()))
    return weights


def by_igraph(weights: Weights, source: int, target: int) -> Totals:
    import igraph

    graph, values = igraph.Graph(list(weights)), list(weights.values())
    routes = partial(
        graph.get_k_shortest_paths, source, target, ROUTES, weights=values, output="epath"
    )
    return lambda: [sum(values[edge] for edge in route) for route in routes()]


def by_networkx(weights: Weights, source: int, target: int) -> Totals:
    import networkx

    graph = networkx.Graph((*edge, {"weight": weight}) for edge, weight in weights.items())
    routes = partial(networkx.shortest_simple_paths, graph, source, target, "weight")
    return lambda: [
        sum(graph.edges[step]["weight"] for step in pairwise(route))
        for route in islice(routes(), ROUTES)
    ]


def by_scipy(weights: Weights, source: int, target: int) -> Totals:
    sparse = importlib.import_module("scipy.sparse")
    size = max(map(max, weights)) + 1
    places = tuple(zip(*weights, strict=True))
    matrix = sparse.csr_matrix((list(map(float, weights.values())), places), (size, size))
    yen = importlib.import_module("scipy.sparse.csgraph").yen
    return lambda: [round(total) for total in yen(matrix, source, target, ROUTES, directed=False)]


def by_graphillion(weights: Weights, order: str) -> Totals:
    from graphillion import GraphSet, Universe

    Universe.set_universe([(*edge, weight) for edge, weight in weights.items()], traversal=order)

    def totals() -> list[int]:
        chains = islice(GraphSet.paths().graph_size(CHAIN - 1).min_iter(), CHAINS)
        return [sum(weights[edge] for edge in chain) for chain in chains]

    return totals


def totals(context: Context, file: Path, *options: object) -> Outcome:
    command = ["paths", file, "--weight", 3, *options]
    return fastest(
        lambda: [int(line.split()[0]) for line in pathlift(*command)[0].splitlines()],
        context.repeats,
    )


def lightest(context: Context, file: Path, limit: int, *options: object) -> Outcome:
    return totals(context, file, "--order", "lightest", "--limit", limit, *options)


def routes(context: Context, file: Path) -> list[str]:
    weights = weigh(file, graphs.read(context.graph("power-grid")))
    ways = {"igraph": by_igraph, "NetworkX": by_networkx, "SciPy": by_scipy}
    peers = {name: partial(way, weights, SOURCE, TARGET) for name, way in ways.items()}
    ours = lightest(context, file, ROUTES, "--from", SOURCE, "--to", TARGET)
    job = f"power-grid from {SOURCE} to {TARGET}"
    return compare(context, job, ours, peers, "The lightest routes", patience=2)


def chains(context: Context, file: Path) -> list[str]:
    weights = weigh(file, graphs.heavy_hex(8, 16))
    ours = lightest(context, file, CHAINS, "-k", CHAIN)
    peers = {"Graphillion": partial(by_graphillion, weights, "greedy")}
    return compare(context, f"chip, k={CHAIN}", ours, peers, "The lightest chains of one length")


def long_paths(context: Context, file: Path) -> list[str]:
    """Against listing them under a bound, which is given the last one's total."""
    weigh(file, graphs.read(context.graph("power-grid")))
    ours = lightest(context, file, LONG_PATHS, "-k", LONG)
    assert isinstance(ours.answer, list)
    bounded = totals(context, file, "-k", LONG, "--max-weight", ours.answer[-1])
    assert isinstance(bounded.answer, list)
    context.expect("the lightest long paths", ours.answer, sorted(bounded.answer)[:LONG_PATHS])
    return [
        f"power-grid, k={LONG}",
        duration(bounded.seconds),
        against(ours.seconds, bounded.seconds),
    ]


def run(context: Context) -> None:
    tables = {
        f"the {ROUTES} lightest routes": (
            routes,
            ["Pathlift", "igraph", "NetworkX", "SciPy", "lead"],
        ),
        f"the {CHAINS} lightest chains": (chains, ["Pathlift", "Graphillion", "lead"]),
        f"the {LONG_PATHS:,} lightest paths": (long_paths, ["given the bound", "in order"]),
    }
    for title, (row, header) in tables.items():
        if context.wants(title):
            print_table([title, *header], [row(context, context.scratch / "weighted.edges")])
            print()
