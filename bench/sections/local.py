"""Questions about a corner of a large graph, against a hand-written search."""

import statistics
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import large_graphs
import numpy as np
from harness import (
    BIN,
    Context,
    Figures,
    Server,
    duration,
    print_table,
    race,
    serving,
    words,
)

if TYPE_CHECKING:
    import pathlift

GRAPHS = {"10⁷ edges": (10**7, "undirected"), "10⁶ arcs": (10**6, "directed")}
MOST_SOLUTIONS = 10_000_000  # Queries with more are left out.
MANY_SOLUTIONS = 100_000
# Ends are drawn from these ranges of the vertices, ranked by falling degree.
DEGREES = {"low": (1 / 3, 1 / 2), "high": (1 / 500, 1 / 100)}
GRID_PATHS = 30  # Of at most 6 edges, to the vertex two rows and two columns further.
QUESTION = "Short paths between two vertices of 10 million edges"
CLIENTS = ["command line", "Python"]


@dataclass(frozen=True)
class Corner:
    """The paths between two vertices, or the cycles through one if they are the same."""

    source: int
    target: int
    edges: int  # At most.

    def command(self, graph: str) -> list[object]:
        if self.source == self.target:
            return ["cycles", graph, "-k", f"2..{self.edges}", "--through", self.source]
        ends = ["--from", self.source, "--to", self.target]
        return ["paths", graph, "-k", f"2..{self.edges + 1}", *ends]

    def count_rows(self, graph: "pathlift.Graph") -> int:
        source, target = str(self.source), str(self.target)
        if source == target:
            arrays = graph.arrays(range(2, self.edges + 1), cycles=True, through=source)
        else:
            arrays = graph.arrays(range(2, self.edges + 2), sources=source, targets=target)
        return sum(map(len, arrays))


Result = dict[str, Figures]  # For the baseline, and for each of CLIENTS.


def corners(edges: large_graphs.Edges) -> Iterator[Corner]:
    random = np.random.default_rng(1)
    ranked = np.argsort(-np.bincount(edges.ravel()), kind="stable")
    for length, (first, last) in product((4, 5, 6), DEGREES.values()):
        pool = ranked[int(first * len(ranked)) : int(last * len(ranked))]
        a, b, c, d, e = random.choice(pool, 5, replace=False).tolist()
        yield from (Corner(a, b, length), Corner(c, d, length), Corner(e, e, length))


@contextmanager
def baseline(file: Path, direction: str) -> Iterator[Callable[[Corner], Figures]]:
    command = words([BIN / "bench-local-baseline", file, direction, MOST_SOLUTIONS])
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as process:

        def search(corner: Corner) -> Figures:
            assert process.stdin is not None
            assert process.stdout is not None
            print(corner.source, corner.target, corner.edges, file=process.stdin, flush=True)
            count, seconds = process.stdout.readline().split()
            return {"count": int(count), "seconds": float(seconds)}

        yield search


def server_time(server: Server, ask: Callable[[], int]) -> Figures:
    before = server.processor_seconds()
    return {"count": ask(), "seconds": server.processor_seconds() - before}


def contest(
    context: Context,
    server: Server,
    graph_id: str,
    search: Callable[[Corner], Figures],
    asked: list[Corner],
) -> dict[Corner, Result]:
    import pathlift

    results = {}
    with pathlift.Client(server.address) as client:
        graph = client.graph(graph_id)
        for corner in asked:
            if search(corner)["count"] > MOST_SOLUTIONS:
                continue
            asks = (
                partial(server.lines, *corner.command(graph_id)),
                partial(corner.count_rows, graph),
            )
            entrants = {
                who: partial(server_time, server, ask)
                for who, ask in zip(CLIENTS, asks, strict=True)
            }
            results[corner] = race(
                {"baseline": partial(search, corner), **entrants}, context.repeats
            )
    return results


def row(name: str, results: list[Result]) -> list[str]:
    def ratio(who: str, some: list[Result]) -> str:
        spent, allowed = (sum(r[w]["seconds"] for r in some) for w in (who, "baseline"))
        return f"{spent / allowed:.2f}x" if some else ""

    large = [r for r in results if r["baseline"]["count"] >= MANY_SOLUTIONS]
    worst = max(
        r[who]["seconds"] - 2 * r["baseline"]["seconds"] for r in results for who in CLIENTS
    )
    times = [r["baseline"]["seconds"] for r in results]
    return [
        name,
        str(len(results)),
        f"{duration(min(times))} to {duration(max(times))}",
        *(ratio(who, results) for who in CLIENTS),
        *(ratio(who, large) for who in CLIENTS),
        f"{worst * 1e3:+.2f} ms",
    ]


def asked_again(context: Context, server: Server, graph: str, name: str) -> Iterator[list[str]]:
    for kind, k in ("paths", 6), ("cycles", 4):
        ask = partial(server.lines, kind, graph, "-k", k, "--limit", 1000)
        first, *later = (server_time(server, ask) for _ in range(4))
        context.expect(f"{name} {kind}", first["count"], 1000)
        again = statistics.median(run["seconds"] for run in later)
        times = [duration(first["seconds"]), duration(again)]
        yield [f"{name}, {kind} k={k}", *times]


def small_answers(context: Context) -> list[str]:
    """The median for the paths between two vertices of a grid, which are new each time."""
    medians = []
    for side in 100, 1000:
        file = large_graphs.write(context.scratch / "grid.edges", large_graphs.grid(side))
        starts = np.random.default_rng(1).integers(10, side - 10, (21, 2)) @ [side, 1]
        with serving() as server:
            graph = server.submit(file)
            commands = [Corner(v, v + 2 * side + 2, 6).command(graph) for v in starts.tolist()]
            runs = [server_time(server, partial(server.lines, *c)) for c in commands]
        context.expect("paths in a grid", {run["count"] for run in runs}, {GRID_PATHS})
        medians.append(statistics.median(run["seconds"] for run in runs))
    ratio = medians[1] / medians[0]
    return [*map(duration, medians), f"{ratio:.2f}x"]


def run(context: Context) -> None:
    rows: list[list[str]] = []
    again: list[list[str]] = []
    for name, (size, direction) in GRAPHS.items():
        if not context.wants(name):
            continue
        edges = large_graphs.power_law(size)
        text = large_graphs.write(context.scratch / "power-law.edges", edges)
        edges.astype("<u4").tofile(binary := context.scratch / "power-law.bin")
        with serving() as server, baseline(binary, direction) as search:
            graph = server.ask("submit", text, f"--{direction}")[0].strip()
            results = contest(context, server, graph, search, list(corners(edges)))
            again += asked_again(context, server, graph, name)
        for kind, closed in ("paths", False), ("cycles", True):
            some = [r for c, r in results.items() if (c.source == c.target) == closed]
            rows.append(row(f"{name}, {kind}", some))
            if direction == "undirected" and not closed:
                spent = [sum(r[w]["seconds"] for r in some) for w in ("baseline", CLIENTS[0])]
                context.headline(QUESTION, "a tuned C++ search", spent[0] / spent[1])
    large = [f"{who}, large answers" for who in CLIENTS]
    print_table(["job", "queries", "baseline", *CLIENTS, *large, "worst excess"], rows)
    print()
    print_table(["a grid of 10⁴ vertices", "of 10⁶", "ratio"], [small_answers(context)])
    print()
    print_table(["the first 1,000", "asked first", "asked again"], again)
