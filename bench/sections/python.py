"""The Python package: tuples, arrays and frames out, frames in, and a tiny query."""

import importlib
import random
import statistics
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import graphs
from harness import Context, Figures, Server, against, duration, print_table, race, serving

from sections.ledger import write_ledger

if TYPE_CHECKING:
    import pathlift

# A graph, k, and the one source if there is one.
JOBS = [("divorce-laws", 5, None), ("power-grid", 7, None), ("yeast", 5, 0), ("c60", 24, 0)]
DETAILED_JOBS = [("power-grid", 6, None), ("yeast", 5, 0)]
DETAILS: dict[str, dict[str, str]] = {
    "totals": {"weight": "weight", "parallel": "min"},
    "totals and edges": {"weight": "weight", "parallel": "each"},
}
FRAMES = {"pandas": "pandas", "Polars": "polars", "Arrow": "pyarrow.csv"}  # Each has read_csv.
TINY_RUNS = 201


def timed(count: Callable[[], int]) -> Figures:
    start = time.perf_counter()
    return {"count": count(), "seconds": time.perf_counter() - start}


def fastest(context: Context, ways: Mapping[str, Callable[[], int]]) -> tuple[str, list[float]]:
    """The count on which all ways agree, and each one's seconds."""
    runs = race({who: partial(timed, way) for who, way in ways.items()}, context.repeats).values()
    return f"{next(iter(runs))['count']:,}", [run["seconds"] for run in runs]


def cost(seconds: float, baseline: float) -> str:
    return f"{duration(seconds)} ({seconds / baseline:.2f} times as long)"


def job_name(name: str, k: int, source: int | None) -> str:
    return f"{name} k={k}" + f" from {source}" * (source is not None)


def by_igraph(graph: Any, k: int, source: int | None) -> int:
    search = partial(graph.get_all_simple_paths, minlen=k - 1, maxlen=k - 1)
    if source is not None:
        return len(search(source))
    size = graph.vcount()
    return sum(map(len, [search(v, range(v + 1, size)) for v in range(size - 1)]))


def in_python(graph: "pathlift.Graph", k: int, **options: Any) -> dict[str, Callable[[], int]]:
    paths = partial(graph.paths, k, **options)
    return {
        "tuples": lambda: len(list(paths())),
        "arrays": lambda: sum(map(len, graph.arrays(k, **options))),
        "Arrow": lambda: len(paths().to_arrow()),
        "pandas": lambda: len(paths().to_pandas()),
    }


def listings(context: Context, client: "pathlift.Client") -> Iterator[list[str]]:
    import igraph

    for name, k, source in JOBS:
        edges = list(graphs.read(context.graph(name)))
        ways = {"igraph": partial(by_igraph, igraph.Graph(edges), k, source)}
        ours = in_python(client.submit(edges), k, sources=source, progress=False)
        count, (theirs, tuples, arrays, *frames) = fastest(context, {**ways, **ours})
        if name == "yeast":
            context.headline("Paths from one vertex, as Python tuples", "igraph", theirs / tuples)
            context.headline("Paths from one vertex, as NumPy rows", "igraph", theirs / arrays)
        row = [job_name(name, k, source), count, duration(theirs)]
        row += [against(tuples, theirs), against(arrays, theirs)]
        yield row + [cost(seconds, arrays) for seconds in frames]


def one_by_one(graph: "pathlift.Graph", k: int, **options: Any) -> int:
    """No tuple is kept."""
    return deque(enumerate(graph.paths(k, **options), 1), maxlen=1)[0][0]


def detailed(context: Context, client: "pathlift.Client", server: Server) -> Iterator[list[str]]:
    dice = random.Random(1)
    for name, k, source in DETAILED_JOBS:
        edges = [(*edge, dice.randint(1, 100)) for edge in graphs.read(context.graph(name))]
        graph = client.submit(edges, keep="weight")
        for what, rules in DETAILS.items():
            flags = [f"--{rule}={value}" for rule, value in rules.items()]
            flags += [f"--from={source}"] * (source is not None)
            options = {**rules, "sources": source, "progress": False}
            ways: dict[str, Callable[[], int]] = {
                "text": partial(server.lines, "paths", graph.id, "-k", k, *flags),
                "one by one": partial(one_by_one, graph, k, **options),
            }
            count, (text, *times) = fastest(context, ways | in_python(graph, k, **options))
            job = f"{job_name(name, k, source)}, {what}"
            yield [job, count, duration(text), *(cost(seconds, text) for seconds in times)]


def loads(context: Context, client: "pathlift.Client") -> Iterator[list[str]]:
    def load(source: object, keep: list[str]) -> int:
        graph = client.submit(source, directed=True, columns=("payer", "payee"), keep=keep)
        graph.delete()  # Or the next load would find it there.
        return graph.edge_count

    write_ledger(file := context.scratch / "ledger.csv")
    frames = {name: importlib.import_module(where).read_csv(file) for name, where in FRAMES.items()}
    for keep in ([], ["id", "kind", "paid"]):
        sources = {"file": file, **frames}.items()
        with warnings.catch_warnings(action="ignore"):  # Of merged edges.
            _, (its, *times) = fastest(context, {who: partial(load, s, keep) for who, s in sources})
        job = f"keeping {', '.join(keep) or 'no column'}"
        yield [job, duration(its), *(cost(seconds, its) for seconds in times)]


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

    for module in FRAMES.values():  # No timed run should have to.
        importlib.import_module(module)
    with serving() as server, pathlift.Client(server.address) as client:
        header = ["job", "paths", "igraph", "tuples", "NumPy rows"]
        header += ["Arrow, against NumPy", "pandas, against NumPy"]
        print_table(header, [*listings(context, client)])
        print()
        header = ["job", "paths", "the command's text", "tuples, one by one", "a list of tuples"]
        header += ["NumPy rows", "Arrow", "pandas"]
        print_table(header, [*detailed(context, client, server)])
        print()
        print_table(["a million transfers", "CSV file", *FRAMES], [*loads(context, client)])
        print()
        print_table(["tiny query", "NetworkX", "Pathlift"], [tiny(context, client)])
