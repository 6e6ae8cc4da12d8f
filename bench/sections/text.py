"""From a graph file to text, against a hand-written search."""

import subprocess
from functools import partial

from harness import (
    BIN,
    Command,
    Context,
    Figures,
    against,
    duration,
    execute,
    print_table,
    race,
)
from queries import Query, listing_jobs

QUESTIONS = {"revere": "Paths as text, among hubs", "c60": "Paths as text, without hubs"}


def discarded(command: Command) -> Figures:
    """Nobody sees these lines; the same command is checked in `piped`."""
    return {"count": 0, "seconds": execute(command, subprocess.DEVNULL)[1]}


def piped(command: Command) -> Figures:
    with subprocess.Popen(["wc", "-c"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
        _, seconds = execute(command, reader.stdin)
        return {"count": int(reader.communicate()[0]), "seconds": seconds}


def run(context: Context) -> None:
    rows = []
    for query in listing_jobs(context, Query(context.graph("yeast"), 5, cycles=True)):
        commands: dict[str, Command] = {
            "baseline": [BIN / "bench-baseline", "print", query.kind, query.k, query.graph],
            "pathlift": [BIN / "pathlift", *query.listing(query.graph)],
        }
        null, pipe = (
            race({who: partial(sink, c) for who, c in commands.items()}, repeats)
            for sink, repeats in ((discarded, context.repeats), (piped, 1))
        )
        theirs, ours = (figures["seconds"] for figures in null.values())
        their_pipe, our_pipe = (figures["seconds"] for figures in pipe.values())
        if query.graph.stem in QUESTIONS:
            context.headline(QUESTIONS[query.graph.stem], "a tuned C++ search", theirs / ours)
        rows.append(
            [query.name, f"{pipe['pathlift']['count'] / 1e6:,.0f} MB", duration(theirs)]
            + [against(ours, theirs), duration(their_pipe), against(our_pipe, their_pipe)]
        )
    header = ["job", "text", "baseline", "Pathlift"]
    print_table([*header, "baseline, into a pipe", "Pathlift, into a pipe"], rows)
