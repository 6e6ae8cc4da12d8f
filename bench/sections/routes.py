"""The lightest routes between two ends of a stored graph, beside a hand-written search."""

import random
import statistics
import subprocess
from pathlib import Path
from typing import NamedTuple

import graphs
from harness import BIN, Context, Server, against, duration, print_table, serving, words

from sections.weights import weigh

SIDE = 500
NO_STOP = -1


class Trip(NamedTuple):
    source: int
    target: int
    routes: int
    stop: int = NO_STOP


def jobs() -> dict[str, list[Trip]]:
    dice = random.Random(1)
    draws = [dice.sample(range(SIDE * (SIDE - 10)), 3) for _ in range(11)]
    return {
        "10 routes, near ends": [Trip(a, a + 10 * SIDE, 10) for a, _, _ in draws],
        "1,000 routes": [Trip(a, b, 1000) for a, b, _ in draws],
        "100,000 routes": [Trip(a, b, 100_000) for a, b, _ in draws[:3]],
        "1 route by way of a stop": [Trip(a, b, 1, stop) for a, b, stop in draws],
    }


def by_hand(file: Path, trips: list[Trip]) -> list[tuple[int, float]]:
    """For each trip the sum of its totals, and the seconds."""
    lines = "".join(" ".join(words(trip)) + "\n" for trip in trips)
    command = [BIN / "bench-routes-baseline", file]
    answers = subprocess.check_output(command, input=lines, text=True).splitlines()
    return [(int(total), float(seconds)) for total, seconds in map(str.split, answers)]


def by_pathlift(server: Server, graph: str, trip: Trip) -> tuple[int, float]:
    ends = ["--from", trip.source, "--to", trip.target]
    stop = [] if trip.stop == NO_STOP else ["--through", trip.stop]
    order = ["--weight", 3, "--order", "lightest", "--limit", trip.routes]
    text, seconds = server.ask("paths", graph, *ends, *stop, *order)
    return sum(int(line[: line.index("\t")]) for line in text.splitlines()), seconds


def run(context: Context) -> None:
    file = context.scratch / "streets.edges"
    weigh(file, graphs.grid(SIDE))
    rows = []
    with serving() as server:
        graph = server.ask("submit", file, "--keep", 3)[0].strip()
        by_pathlift(server, graph, Trip(0, 1, 1))
        for job, trips in jobs().items():
            if not context.wants(job):
                continue
            sums, seconds = zip(*by_hand(file, trips), strict=True)
            ours, our_seconds = zip(*(by_pathlift(server, graph, t) for t in trips), strict=True)
            context.expect(job, ours, sums)
            baseline = statistics.median(seconds)
            rows.append(
                [job, duration(baseline), against(statistics.median(our_seconds), baseline)]
            )
    heading = f"grid of {SIDE * SIDE:,} vertices, median"
    print_table([heading, "by hand, unprinted", "`pathlift paths`, whole command"], rows)
