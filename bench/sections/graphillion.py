"""Counting, against Graphillion's decision diagrams."""

import math
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

import graphs
from harness import BENCH, Context, Failed, Figures, duration, print_table, reported
from queries import Query, count_within

START = 0.5  # Seconds that are allowed for starting Python.
QUESTIONS = {
    "grid 11x11: corner to corner": "Counting the routes through a grid",
    "chip: paths, k=100": "Counting long chains",
    "grid 6x6: corner to corner": "A tiny count",
}

Outcome = Figures | str  # Or the cap that was reached.


def jobs(context: Context) -> Iterator[tuple[str, Query]]:
    """Each file's order of edges keeps the diagram narrow."""
    file = context.scratch / "job.edges"
    graphs.write(file, graphs.planted(5, 1000))
    yield "hubs: 5 and 1,000 others, k=11", Query(file, 11)
    for name, k in (("revere", 13), ("divorce-laws", 15)):
        # Their hubs come first, so this groups the edges by their other end.
        graphs.write(file, sorted(graphs.read(context.graph(name)), key=lambda edge: edge[::-1]))
        yield f"hubs: {name}, k={k}", Query(file, k)
    for n in (6, 10, 11):
        graphs.write(file, graphs.grid(n))
        yield f"grid {n}x{n}: corner to corner", Query(file, "2..", ends=(0, n * n - 1))
    graphs.write(file, graphs.grid(8))
    yield "grid 8x8: all cycles", Query(file, "2..", cycles=True)
    graphs.write(file, graphs.grid(20))
    yield "grid 20x20: paths, k=10", Query(file, 10)
    graphs.write(file, graphs.heavy_hex(8, 16))
    yield "chip: paths, k=100", Query(file, 100)


def shuffled(context: Context, query: Query) -> Query:
    """Pathlift gets no help from the order of the file or from the labels."""
    edges, numbers = graphs.shuffled(graphs.read(query.graph))
    graph = graphs.write(context.scratch / "shuffled.edges", edges)
    if query.ends is None:
        return replace(query, graph=graph)
    source, target = (numbers[int(str(end))] for end in query.ends)
    return replace(query, graph=graph, ends=(source, target))


def over(context: Context) -> str:
    return f"over {context.cap:g} s"


def theirs(context: Context, query: Query, order: str) -> Outcome:
    program = [sys.executable, BENCH / "diagrams.py"]
    try:
        return reported([*program, order, query.graph, *query.options()], context.cap + START)
    except subprocess.TimeoutExpired:
        return over(context)
    except Failed as failure:
        if re.search("bad_alloc|memory", str(failure), re.IGNORECASE):
            return "out of memory"
        raise


def cell(outcome: Outcome) -> str:
    if isinstance(outcome, str):
        return outcome
    return f"{duration(outcome['seconds'])}, {outcome['peak_bytes'] / 1e6:,.0f} MB"


def run(context: Context) -> None:
    rows = []
    for name, query in jobs(context):
        if not context.wants(name):
            continue
        blind = shuffled(context, query)
        outcomes = [count_within(blind, context.threads, context.cap) or over(context)]
        outcomes += [theirs(context, query, order) for order in ("greedy", "as-is")]
        counts = [outcome["count"] for outcome in outcomes if not isinstance(outcome, str)]
        for count in counts[1:]:
            context.expect(name, counts[0], count)
        ours, *others = (math.inf if isinstance(o, str) else o["seconds"] for o in outcomes)
        if name in QUESTIONS and counts:
            ratio = min(*others, context.cap) / ours
            context.headline(QUESTIONS[name], "Graphillion", ratio, min(others) == math.inf)
        faster = "Pathlift" if ours < min(others) else "**Graphillion**" if counts else ""
        rows.append([name, f"{counts[0]:.3g}" if counts else "", *map(cell, outcomes), faster])
    print_table(
        [
            context.on_threads("job"),
            "count",
            "Pathlift",
            "Graphillion",
            "Graphillion, given an order",
            "faster",
        ],
        rows,
    )
