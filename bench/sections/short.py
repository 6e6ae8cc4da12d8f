"""Short paths and cycles in a million edges, longer cycles of a sparse graph, and cycles of 7."""

from fractions import Fraction
from functools import partial

import graphs
from harness import (
    BIN,
    SERVER,
    Context,
    TimedOut,
    against,
    against_first,
    duration,
    print_table,
    race,
    reported,
    serving,
)
from queries import Query, count

SHORT = [("cycles", 3), ("cycles", 4), ("paths", 4), ("paths", 5)]
PATIENCE = 4  # A count of long cycles gets so many times --cap.


def by_formula(context: Context) -> None:
    graph = graphs.write(context.scratch / "power-law.edges", graphs.power_law(1_000_000))
    rows = []
    for kind, k in SHORT:
        query = Query(graph, k, kind == "cycles")
        entrants = {
            "baseline": partial(reported, [BIN / "bench-short-baseline", kind, k, graph]),
            "one thread": partial(count, query, 1),
            "two threads": partial(count, query, 2),
        }
        rows.append([query.name, *against_first(race(entrants, context.repeats))])
    print_table(["job", "count", *entrants], rows)


def by_halves(context: Context) -> None:
    query = Query(context.graph("ldpc-wimax-576"), 12, cycles=True)
    entrants = {name: partial(count, query, 1, "--counter", name) for name in ("search", "halves")}
    best = race(entrants, context.repeats)
    search, halves = (figures["seconds"] for figures in best.values())
    row = [query.name, f"{best['search']['count']:,}", duration(search), against(halves, search)]
    print_table(["job, on one thread", "count", *entrants], [row])


def seven_cycles(context: Context) -> None:
    """Each table of counts by vertex must add up to seven times its graph's count."""
    rows = []
    patience = PATIENCE * context.cap
    for name in "yeast", "ca-grqc":
        cells, counts = [], set()
        for more, times in ([], 1), (["--by", "vertex"], 7):
            with serving([*SERVER, "--count-threads", 1]) as server:
                query = [server.submit(context.graph(name)), "--cycles", "-k", 7, *more]
                try:
                    text, seconds = server.ask("count", *query, "--timeout", patience)
                except TimedOut:
                    cells.append(f"over {patience:g} s")
                    continue
            counts.add(Fraction(sum(int(line.split()[-1]) for line in text.splitlines()), times))
            cells.append(duration(seconds))
        context.expect(f"{name}: different counts of 7-cycles", len(counts) > 1, False)
        rows.append([name, f"{int(min(counts)):,}" if counts else "", *cells])
    print_table(["cycles of 7, on one thread", "count", "in all", "by vertex"], rows)


def run(context: Context) -> None:
    for table in by_formula, by_halves, seven_cycles:
        if context.wants(table.__name__.replace("_", " ")):
            table(context)
            print()
