"""Each rule, and totals, on a stored graph: listed and counted, beside a hand-written search."""

import json
import random
import subprocess
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import graphs
import pathlift
from harness import (
    BIN,
    SERVER,
    Context,
    Figures,
    Server,
    against,
    duration,
    execute,
    print_table,
    race,
    serving,
)

Options = dict[str, Any]


class Job(NamedTuple):
    graph: str
    k: int
    rule: str
    argument: object

    def __str__(self) -> str:
        return f"{self.graph}, k = {self.k}, {self.rule} {self.argument}"

    def options(self) -> Options:
        if self.rule == "budget":
            return {"weight": "w", "max_weight": self.argument}
        if self.rule == "pattern":
            return {"pattern": "kind: " + " ".join(str(self.argument))}
        return {"time": "t", "within": self.argument}


JOBS = [
    Job("yeast", 5, "budget", 70),
    Job("yeast", 5, "pattern", "acbc"),
    Job("yeast", 5, "time", 40_000),
    Job("power-grid", 10, "budget", 340),
    Job("power-grid", 17, "pattern", "abababababababaa"),
    Job("revere", 9, "budget", 340),
    Job("million", 4, "budget", 70),
    Job("million", 4, "pattern", "abc"),
    Job("million", 4, "time", 35_000),
]
HEADLINE = Job("yeast", 5, "budget", 70)
PLAIN_JOBS = {"yeast": 4, "power-grid": 9, "revere": 7}
EXTRAS: dict[str, Options] = {
    "`--weight`": {"weight": "w"},
    "`--parallel each`": {"parallel": "each"},
    "a budget that never binds": {"weight": "w", "max_weight": 10_000},
    "the pattern `.+`": {"pattern": "kind: .+"},
}


def write_with_columns(file: Path, edges: Iterable[tuple[int, int]]) -> Path:
    """Each edge gets a random weight up to 100, one of three kinds, and a time up to 100,000."""
    dice = random.Random(1)
    with file.open("w") as table:
        table.write("from,to,w,kind,t\n")
        for a, b in edges:
            kind = dice.choice("aabbc")
            table.write(f"{a},{b},{dice.randint(1, 100)},{kind},{dice.randint(1, 100_000)}\n")
    return file


def million_edges() -> list[tuple[int, int]]:
    """Of 200,000 vertices, the first have a few hundred edges and most have ten."""
    dice = random.Random(1)
    edges: set[tuple[int, int]] = set()
    while len(edges) < 1_000_000:
        a, b = sorted((int(200_000 * dice.random() ** 1.5), dice.randrange(200_000)))
        if a != b:
            edges.add((a, b))
    return dice.sample(sorted(edges), len(edges))


def flags(options: Options) -> list[object]:
    pairs = [("--" + name.replace("_", "-"), value) for name, value in options.items()]
    return [word for pair in pairs for word in pair if word is not True]


def by_hand(task: str, file: Path, job: Job) -> Figures:
    command = [BIN / "bench-rules-baseline", task, file, job.k, job.rule, job.argument]
    figures: Figures = json.loads(execute(command, subprocess.DEVNULL)[0].stderr)
    return figures


def counted(server: Server, query: list[object]) -> Figures:
    text, seconds = server.ask("count", *query)
    return {"count": int(text), "seconds": seconds}


def listed(server: Server, query: list[object], count: float) -> Figures:
    """Nobody sees these lines; Python's listing of the same query is checked."""
    command = [BIN / "pathlift", "paths", *query, "--server", server.address]
    return {"count": count, "seconds": execute(command, subprocess.DEVNULL)[1]}


def timed(ask: Callable[[], int]) -> Figures:
    start = time.perf_counter()
    return {"count": ask(), "seconds": time.perf_counter() - start}


def against_baseline(
    context: Context, server: Server, job: Job, file: Path, graph: str
) -> list[str]:
    options = {"undirected": True, **job.options()}
    query = [graph, "-k", job.k, *flags(options)]
    with pathlift.Client(server.address) as client:
        stored = client.graph(graph)
        counts = race(
            {
                "by hand": partial(by_hand, "count", file, job),
                "command": partial(counted, server, query),
                "Python": lambda: timed(lambda: stored.count(job.k, **options)),
            },
            context.repeats,
        )
        count = counts["by hand"]["count"]
        listings = race(
            {
                "by hand": partial(by_hand, "print", file, job),
                "command": partial(listed, server, query, count),
                "Python": lambda: timed(lambda: sum(map(len, stored.arrays(job.k, **options)))),
            },
            context.repeats,
        )
    cells = [str(job), f"{count:,.0f}"]
    for task, best in (("Counting", counts), ("Listing", listings)):
        baseline, *ours = (figures["seconds"] for figures in best.values())
        cells += [duration(baseline), *(against(seconds, baseline) for seconds in ours)]
        if job == HEADLINE:
            context.headline(f"{task} within a budget", "a tuned C++ search", baseline / ours[0])
    return cells


def against_plain(context: Context, server: Server, name: str, graph: str) -> list[list[str]]:
    query: list[object] = [graph, "-k", PLAIN_JOBS[name]]
    queries = {"plain": query} | {title: query + flags(more) for title, more in EXTRAS.items()}
    searched = {title: [*query, "--counter", "search"] for title, query in queries.items()}
    counts = race({t: partial(counted, server, q) for t, q in searched.items()}, context.repeats)
    count = counts["plain"]["count"]
    listings = race(
        {t: partial(listed, server, q, count) for t, q in queries.items()}, context.repeats
    )
    rows = []
    for task, best in (("listed", listings), ("counted", counts)):
        plain, *others = (figures["seconds"] for figures in best.values())
        costs = [f"{seconds / plain:.1f} times" for seconds in others]
        rows.append([f"{name}, k = {PLAIN_JOBS[name]}, {task}", duration(plain), *costs])
    return rows


def run(context: Context) -> None:
    ruled, plain = [], []
    with serving([*SERVER, "--count-threads", 1]) as server:
        for name in dict.fromkeys(job.graph for job in JOBS if context.wants(str(job))):
            edges = million_edges() if name == "million" else graphs.read(context.graph(name))
            file = write_with_columns(context.scratch / f"{name}.csv", edges)
            graph = server.ask("submit", file, "--keep", "w,kind,t")[0].strip()
            for job in JOBS:
                if job.graph == name and context.wants(str(job)):
                    ruled.append(against_baseline(context, server, job, file, graph))
            if name in PLAIN_JOBS:
                plain += against_plain(context, server, name, graph)
    header = ["count by hand", "`count`", "`count()`", "text by hand", "`paths`", "`arrays()`"]
    print_table(["job", "paths", *header], ruled)
    print()
    print_table(["job", "plain", *EXTRAS], plain)
