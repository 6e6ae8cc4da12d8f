"""One message per path: against a producer that does no work, and as the graph grows."""

import random
from functools import partial
from pathlib import Path

import charts
import graphs
from harness import BIN, Context, Figures, duration, print_table, race, reported, serving

PROGRAM = BIN / "bench-messages"
K = 7
HUBS = 5
MESSAGES = 200_000
SMALL, LARGE = 10**3, 10**6
# How many vertices outside the modulator form one clique; None is all of them.
PARTS = {"vertex-cover": 1, "dissociation": 2, "components:3": 3, "clique": None}
STREAMS = {"plain": [], "with totals": ["weight"], "with rising times": ["time"]}
GAPS = {"median_gap": "median gap", "p999_gap": "99.9th percentile", "largest_gap": "largest gap"}


def with_columns(context: Context) -> Path:
    """The same graph with each edge three times, each with a random weight and time."""
    dice, file = random.Random(1), context.scratch / "columns.csv"
    rows = (
        f"{a},{b},{dice.randint(1, 1000)},{dice.randint(1, 1000)}\n"
        for a, b in graphs.read(context.graph("revere"))
        for _ in range(3)
    )
    file.write_text("source,target,weight,time\n" + "".join(rows))
    return file


def against_no_work(context: Context) -> None:
    rows = []
    with serving() as real, serving([PROGRAM, "serve"]) as idle:
        plain = real.submit(context.graph("revere"))
        kept = real.ask("submit", with_columns(context), "--keep", "all")[0].strip()
        for name, rule in STREAMS.items():
            job = [kept if rule else plain, K, "auto", MESSAGES, *rule]
            entrants = {
                who: partial(reported, [PROGRAM, "read", server.address, *job])
                for who, server in (("Pathlift", real), ("no work", idle))
            }
            ours, theirs = race(entrants, 2 * context.repeats).values()
            rates = (f"{round(run['count'] / run['seconds'], -3):,.0f}" for run in (theirs, ours))
            share = f"{theirs['seconds'] / ours['seconds']:.0%}"
            rows.append([name, *rates, share, *(duration(ours[gap]) for gap in GAPS)])
    header = [f"revere paths k={K}", "no work, paths/s", "Pathlift", "share"]
    print_table([*header, *GAPS.values()], rows)


def read_planted(context: Context, kernel: str, n: int) -> Figures:
    part = PARTS[kernel]
    graph = graphs.write(context.scratch / "planted.edges", graphs.planted(HUBS, n, part or n))
    # More than n, or the stream might never leave its innermost loop. The two sizes that growth
    # compares read the same number.
    messages = LARGE + MESSAGES if part and n in (SMALL, LARGE) else MESSAGES
    with serving() as server:
        # Once only: a second run would find the kernel in the server's cache.
        job = [server.address, server.submit(graph), K, kernel, messages]
        figures = reported([PROGRAM, "read", *job])
    context.expect(f"messages of {kernel}, n={n}", figures["count"], messages)
    return figures


def as_graphs_grow(context: Context) -> None:
    series = {}
    rows = []
    for kernel in filter(context.wants, PARTS):
        sizes = (SMALL, 10**4, 10**5, LARGE) if PARTS[kernel] else (300, 1000, 2000)
        runs = series[kernel] = {n: read_planted(context, kernel, n) for n in sizes}
        for n, run in runs.items():
            row = [kernel, f"{n:,}", *(duration(run[name]) for name in ("first", *GAPS))]
            if n == LARGE:
                growth = run["p999_gap"] / runs[SMALL]["p999_gap"]
                rows.append([*row, f"{growth:.2f}x"])
            else:
                rows.append([*row, ""])
    print_table(["kernel", "n", "first path", *GAPS.values(), "growth"], rows)
    if series:
        panels = [("first", "first path"), ("p999_gap", "99.9th percentile gap")]
        charts.delays(
            context.scratch / "delay.svg", series, [*panels, ("median_gap", "median gap")]
        )


def run(context: Context) -> None:
    against_no_work(context)
    print()
    as_graphs_grow(context)
