"""Short paths and cycles in a million edges, and longer cycles of a sparse graph."""

from functools import partial

import graphs
from harness import BIN, Context, against, against_first, duration, print_table, race, reported
from queries import Query, count

SHORT = [("cycles", 3), ("cycles", 4), ("paths", 4), ("paths", 5)]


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


def run(context: Context) -> None:
    by_formula(context)
    print()
    by_halves(context)
