"""Kernels, first paths and counts on large graphs, against the time to load them."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, permutations
from pathlib import Path

import graphs
from harness import SLOW_SECONDS, Context, duration, print_table, serving

Row = list[str]


def measure(context: Context, graph: Path, command: str) -> tuple[str, float, float]:
    """The command's output, and the least times of loading and of the command, on new servers."""
    name, *options = command.split()
    loads, times = [], []
    for _ in range(context.repeats):
        with serving() as server:
            graph_id, load = server.ask("submit", graph)
            output, seconds = server.ask(name, graph_id.strip(), *options)
        loads.append(load)
        times.append(seconds)
        if load + seconds > SLOW_SECONDS:
            break
    return output, min(loads), min(times)


def cells(command: str, load: float, seconds: float) -> Row:
    return [f"`{command}`", duration(load), duration(seconds), f"{seconds / load:.2f}"]


def alternating_paths(graph: Path, hubs: int) -> int:
    """The paths that have all hubs, each between two other vertices; by inclusion and exclusion."""
    masks: dict[int, int] = defaultdict(int)
    for hub, other in graphs.read(graph):
        masks[other] |= 1 << hub
    sizes = Counter(masks.values())
    common = [sum(n for mask, n in sizes.items() if mask & want == want) for want in range(2**hubs)]

    @cache
    def fillings(slots: tuple[int, ...]) -> int:
        """The ways to give each slot a vertex of its own that is joined to the slot's hubs."""
        if not slots:
            return 1
        first, rest = slots[0], slots[1:]
        merged = ((*rest[:i], slot | first, *rest[i + 1 :]) for i, slot in enumerate(rest))
        return common[first] * fillings(rest) - sum(fillings(tuple(sorted(m))) for m in merged)

    orders = permutations(1 << hub for hub in range(hubs))
    return sum(fillings(tuple(a | b for a, b in pairwise((0, *o, 0)))) for o in orders) // 2


def kernel(context: Context, file: Path) -> Iterator[Row]:
    graphs.write(file, graphs.planted(10, 2_000_000, degrees=[5]))
    for command in ("kernel -k 7 --json", "kernel -k 7"):
        output, load, seconds = measure(context, file, command)
        if "--json" in command:
            context.expect("the hubs found", json.loads(output)["modulator_size"], 10)
        yield cells(command, load, seconds)


def first_path(context: Context, file: Path) -> Iterator[Row]:
    command = "paths -k 1500 --limit 1"
    graphs.write(file, graphs.planted(5, 2000, part=2000))
    output, load, seconds = measure(context, file, command)
    path = [int(label) for label in output.split()]
    steps = {(min(step), max(step)) for step in pairwise(path)}
    found = len(path), len(set(path)), len(steps.intersection(graphs.read(file)))
    context.expect("the path's vertices, distinct vertices and edges", found, (1500, 1500, 1499))
    yield cells(command, load, seconds)


def count(context: Context, file: Path) -> Iterator[Row]:
    command = "count -k 13"
    graphs.write(file, graphs.planted(6, 1_000_000))
    output, load, seconds = measure(context, file, command)
    context.expect("the count on 6 hubs", int(output), alternating_paths(file, 6))
    yield cells(command, load, seconds)


JOBS = {
    "10 hubs, 10 million edges": kernel,
    "clique of 2,000, 5 outsiders": first_path,
    "6 hubs, a million others": count,
}


def run(context: Context) -> None:
    rows = [
        [name, *row]
        for name, job in JOBS.items()
        if context.wants(name)
        for row in job(context, context.scratch / "large.edges")
    ]
    print_table(["graph", "command", "loading", "command's time", "over loading"], rows)
