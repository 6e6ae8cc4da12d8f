"""All cycles of sparse directed graphs, and chordless cycles."""

import importlib
import random
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import graphs
from harness import Context, pathlift, print_table
from rivals import Outcome, compare, fastest


def johnson(k: int) -> graphs.Edges:
    """The worst case of Tarjan's search, from Johnson (1975). It has 3k cycles."""
    fan, chain, second_fan = (range(1 + i * k + i // 2, 1 + (i + 1) * k + i // 2) for i in range(3))
    gate, sink = chain.stop, second_fan.stop
    for v in fan:
        yield from ((0, v), (v, chain[0]))
    for v in chain:
        yield from {(v, v + 1), (v, gate)}
    for v in second_fan:
        yield from ((gate, v), (v, sink))
    yield from ((chain[-1], 0), (second_fan[0], chain[0]), (sink, gate))


def chained_pairs(count: int) -> graphs.Edges:
    """Cycles of two, each with an arc to the one before."""
    for v in range(0, 2 * count, 2):
        yield from ((v, v + 1), (v + 1, v), *[(v, v - 2)] * (v > 0))


def sparse_digraph(size: int, arcs: int) -> graphs.Edges:
    dice = random.Random(1)
    pairs = ((dice.randrange(size), dice.randrange(size)) for _ in range(arcs))
    return iter(dict.fromkeys((a, b) for a, b in pairs if a != b))


def by_networkx(file: Path) -> Callable[[], int]:
    import networkx

    graph = networkx.DiGraph(graphs.read(file))
    return lambda: sum(1 for _ in networkx.simple_cycles(graph))


def by_rustworkx(file: Path) -> Callable[[], int]:
    rustworkx = importlib.import_module("rustworkx")
    graph = rustworkx.PyDiGraph.read_edge_list(str(file))
    return lambda: sum(1 for _ in rustworkx.simple_cycles(graph))


def chordless_by_networkx(file: Path, longest: int) -> Callable[[], int]:
    import networkx

    graph = networkx.Graph(graphs.read(file))
    return lambda: sum(1 for _ in networkx.chordless_cycles(graph, longest))


def ours(context: Context, *arguments: object) -> Outcome:
    return fastest(lambda: pathlift("cycles", *arguments)[0].count("\n"), context.repeats)


def directed(context: Context) -> Iterator[list[str]]:
    jobs = [
        ("Johnson's worst case, 1,500 cycles", johnson(500), ""),
        ("10,000 cycles of two, chained", chained_pairs(10_000), ""),
        ("100 vertices, 200 random arcs", sparse_digraph(100, 200), "All cycles of a digraph"),
    ]
    for name, arcs, question in jobs:
        file = graphs.write(context.scratch / "arcs.edges", arcs)
        peers = {"NetworkX": partial(by_networkx, file), "rustworkx": partial(by_rustworkx, file)}
        yield compare(context, name, ours(context, file, "--directed"), peers, question)


def chordless(context: Context) -> Iterator[list[str]]:
    for name, longest, question in ("power-grid", 12, "Chordless cycles"), ("c60", 22, ""):
        file = context.graph(name)
        outcome = ours(context, file, "-k", f"3..{longest}", "--induced")
        job = f"{name}: {outcome.answer:,} of up to {longest} vertices"
        peers = {"NetworkX": partial(chordless_by_networkx, file, longest)}
        yield compare(context, job, outcome, peers, question)


def run(context: Context) -> None:
    print_table(["all cycles", "Pathlift", "NetworkX", "rustworkx", "lead"], [*directed(context)])
    print()
    print_table(["chordless cycles", "Pathlift", "NetworkX", "lead"], [*chordless(context)])
