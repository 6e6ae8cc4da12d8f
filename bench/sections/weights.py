"""The lightest routes and chains, and the routes within a budget."""

import importlib
import random
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

import graphs
from harness import Context, duration, pathlift, print_table, serving
from rivals import Outcome, compare, fastest

ROUTES = 300
ENDS = [(20, 3055), (100, 4000)]
CHAIN, CHAINS = 100, 10
SIDE = 1000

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


def lightest(context: Context, file: Path, limit: int, *options: object) -> Outcome:
    command = ["paths", file, "--weight", 3, "--order", "lightest", "--limit", limit, *options]
    return fastest(
        lambda: [int(line.split()[0]) for line in pathlift(*command)[0].splitlines()],
        context.repeats,
    )


def routes(context: Context, file: Path) -> Iterator[list[str]]:
    weights = weigh(file, graphs.read(context.graph("power-grid")))
    for source, target in ENDS:
        ways = {"igraph": by_igraph, "NetworkX": by_networkx, "SciPy": by_scipy}
        peers = {name: partial(way, weights, source, target) for name, way in ways.items()}
        ours = lightest(context, file, ROUTES, "--from", source, "--to", target)
        question = "The lightest routes" if (source, target) == ENDS[0] else ""
        yield compare(context, f"power-grid from {source} to {target}", ours, peers, question)


def chains(context: Context, file: Path) -> list[str]:
    weights = weigh(file, graphs.heavy_hex(8, 16))
    ours = lightest(context, file, CHAINS, "-k", CHAIN)
    peers = {"Graphillion": partial(by_graphillion, weights, "greedy")}
    return compare(context, f"chip, k={CHAIN}", ours, peers, "The lightest chains of one length")


def budgets(context: Context, file: Path) -> Iterator[list[str]]:
    """Between two vertices near the middle of a grid, until a budget holds a million routes."""
    weigh(file, graphs.grid(SIDE))
    source = SIDE * SIDE // 2 + SIDE // 2
    query = ["--from", source, "--to", source + 20 * SIDE + 20, "--weight", 3]
    with serving() as server:
        graph = server.ask("submit", file, "--keep", 3)[0].strip()
        best = server.ask("paths", graph, *query, "--order", "lightest", "--limit", 1)[0]
        least = int(best.split()[0])
        for percent in range(0, 100, 5):
            budget = least * (100 + percent) // 100
            ask = partial(server.ask, "count", graph, *query, "--max-weight", budget)
            text, seconds = min((ask() for _ in range(context.repeats)), key=lambda run: run[1])
            yield [f"{percent}%", f"{int(text):,}", duration(seconds)]
            if int(text) > 1_000_000:
                return


def run(context: Context) -> None:
    file = context.scratch / "weighted.edges"
    header = [f"the {ROUTES} lightest routes", "Pathlift", "igraph", "NetworkX", "SciPy", "lead"]
    print_table(header, [*routes(context, file)])
    print()
    header = [f"the {CHAINS} lightest chains", "Pathlift", "Graphillion", "lead"]
    print_table(header, [chains(context, file)])
    print()
    print_table(["budget over the lightest", "routes", "counted in"], [*budgets(context, file)])
