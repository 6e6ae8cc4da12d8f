"""The Python package's tuples and arrays against igraph's lists, and a tiny query."""

import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import graphs
from harness import BIN, Context, Figures, against, duration, print_table, race

if TYPE_CHECKING:
    import pathlift

# A graph, k, and the one source if there is one.
JOBS = [("divorce-laws", 5, None), ("power-grid", 7, None), ("yeast", 5, 0), ("c60", 24, 0)]
TINY_RUNS = 201


def timed(count: Callable[[], int]) -> Figures:
    start = time.perf_counter()
    return {"count": count(), "seconds": time.perf_counter() - start}


def by_igraph(graph: Any, k: int, source: int | None) -> int:
    search = partial(graph.get_all_simple_paths, minlen=k - 1, maxlen=k - 1)
    if source is not None:
        return len(search(source))
    size = graph.vcount()
    return sum(map(len, [search(v, range(v + 1, size)) for v in range(size - 1)]))


def as_tuples(graph: "pathlift.Graph", k: int, source: int | None) -> int:
    return len(list(graph.paths(k, sources=source)))


def as_arrays(graph: "pathlift.Graph", k: int, source: int | None) -> int:
    return sum(map(len, graph.arrays(k, sources=source)))


def listings(context: Context, client: "pathlift.Client") -> Iterator[list[str]]:
    import igraph

    for name, k, source in JOBS:
        edges = list(graphs.read(context.graph(name)))
        ours = client.submit(edges)
        ways = {
            "igraph": partial(by_igraph, igraph.Graph(edges), k, source),
            "tuples": partial(as_tuples, ours, k, source),
            "arrays": partial(as_arrays, ours, k, source),
        }
        best = race({who: partial(timed, way) for who, way in ways.items()}, context.repeats)
        theirs, *times = (run["seconds"] for run in best.values())
        if name == "yeast":
            context.headline("Paths from one vertex, as Python tuples", "igraph", theirs / times[0])
            context.headline("Paths from one vertex, as NumPy rows", "igraph", theirs / times[1])
        job = f"{name} k={k}" + f" from {source}" * (source is not None)
        count = f"{best['igraph']['count']:,}"
        yield [job, count, duration(theirs), *(against(seconds, theirs) for seconds in times)]


def tiny(context: Context, client: "pathlift.Client") -> list[str]:
    import networkx

    club = networkx.karate_club_graph()
    ours = client.submit(club)
    ways: list[Callable[[], int]] = [
        lambda: len(list(networkx.all_simple_paths(club, 0, 33, 3))),
        lambda: len(list(ours.paths((2, 4), sources=0, targets=33))),
    ]
    context.expect("the tiny query", ways[1](), ways[0]())
    theirs, mine = (
        statistics.median(timed(way)["seconds"] for _ in range(TINY_RUNS)) for way in ways
    )
    context.headline("A tiny question from Python", "NetworkX", theirs / mine)
    return ["karate from 0 to 33, k=2..4", duration(theirs), against(mine, theirs)]


def run(context: Context) -> None:
    import pathlift

    with pathlift.Client(program=BIN / "pathlift-server") as client:
        header = ["job", "paths", "igraph", "tuples", "NumPy rows"]
        print_table(header, [*listings(context, client)])
        print()
        print_table(["tiny query", "NetworkX", "Pathlift"], [tiny(context, client)])
