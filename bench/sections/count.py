"""Counting: against a hand-written search, and where no search would end."""

from functools import partial

from harness import (
    BIN,
    Context,
    Figures,
    against_first,
    duration,
    pathlift,
    print_table,
    race,
    reported,
)
from queries import Query, count

SEARCHES = [
    ("power-grid", "paths", 10),
    ("yeast", "paths", 5),
    ("power-grid", "cycles", 10),
    ("as-2000", "cycles", 5),
]
FORMULAS = [("divorce-laws", "15"), ("revere", "1..")]


def whole_command(query: Query) -> Figures:
    text, seconds = pathlift("count", query.graph, *query.options())
    return {"count": int(text), "seconds": seconds}


def against_baseline(context: Context) -> None:
    rows = []
    for name, kind, k in SEARCHES:
        query = Query(context.graph(name), k, kind == "cycles")
        entrants = {
            "baseline": partial(reported, [BIN / "bench-baseline", "count", kind, k, query.graph]),
            "one thread": partial(count, query, 1),
            "whole command": partial(whole_command, query),
        }
        rows.append([query.name, *against_first(race(entrants, context.repeats))])
    print_table(["job", "count", *entrants], rows)


def by_classes(context: Context) -> None:
    rows = []
    for name, k in FORMULAS:
        entrant = partial(whole_command, Query(context.graph(name), k))
        (figures,) = race({name: entrant}, context.repeats).values()
        rows.append([f"{name} k={k}", f"{figures['count']:,}", duration(figures["seconds"])])
    print_table(["job", "paths", "whole command"], rows)


def run(context: Context) -> None:
    against_baseline(context)
    print()
    by_classes(context)
