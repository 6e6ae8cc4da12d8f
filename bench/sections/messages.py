"""One message per path: the gaps between them as the graph grows."""

import charts
import graphs
from harness import BIN, Context, Figures, duration, print_table, reported, serving

PROGRAM = BIN / "bench-messages"
K = 7
HUBS = 5
MESSAGES = 200_000
SMALL, LARGE = 10**3, 10**6
# How many vertices outside the modulator form one clique; None is all of them.
PARTS = {"vertex-cover": 1, "dissociation": 2, "components:3": 3, "clique": None}
GAPS = {"median_gap": "median gap", "p999_gap": "99.9th percentile", "largest_gap": "largest gap"}


def read_planted(context: Context, kernel: str, n: int) -> Figures:
    part = PARTS[kernel]
    graph = graphs.write(context.scratch / "planted.edges", graphs.planted(HUBS, n, part or n))
    # More than n, or the stream might never leave its innermost loop. The two sizes that growth
    # compares read the same number.
    messages = LARGE + MESSAGES if part and n in (SMALL, LARGE) else MESSAGES
    with serving() as server:
        # Once only: a second run would find the kernel in the server's cache.
        job = [server.address, server.submit(graph), messages, f"k={K}", f"kernel={kernel}"]
        figures = reported([PROGRAM, *job])
    context.expect(f"messages of {kernel}, n={n}", figures["count"], messages)
    return figures


def run(context: Context) -> None:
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
