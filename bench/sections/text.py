"""From a graph file to text, against a hand-written search, igraph and NetworkX."""

import subprocess
from functools import partial

from harness import (
    BIN,
    PEERS,
    Command,
    Context,
    Figures,
    against,
    duration,
    execute,
    print_table,
    printed,
    race,
)
from queries import Query, listing_jobs

from sections.peers import NAMES

QUESTIONS = {"revere": "Paths as text, among hubs", "c60": "Paths as text, without hubs"}
LIBRARY_CAPS = 4  # A library gets so many times --cap.


def discarded(command: Command) -> Figures:
    """Nobody sees these lines; the same command is checked in `piped`."""
    return {"count": 0, "seconds": execute(command, subprocess.DEVNULL)[1]}


def piped(command: Command) -> Figures:
    with subprocess.Popen(["wc", "-c"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as reader:
        _, seconds = execute(command, reader.stdin)
        return {"count": int(reader.communicate()[0]), "seconds": seconds}


def against_baseline(context: Context) -> None:
    rows = []
    for query in listing_jobs(context):
        commands: dict[str, Command] = {
            "baseline": [BIN / "bench-baseline", "print", query.kind, query.k, query.graph],
            "pathlift": [BIN / "pathlift", *query.listing(query.graph)],
        }
        null, pipe = (
            race({who: partial(sink, c) for who, c in commands.items()}, context.repeats)
            for sink in (discarded, piped)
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


def against_libraries(context: Context, query: Query) -> None:
    output = context.scratch / "paths.tsv"
    entrant = partial(printed, [BIN / "pathlift", *query.listing(query.graph)], output)
    (ours,) = race({"pathlift": entrant}, context.repeats).values()
    rows = [["Pathlift", duration(ours["seconds"]), ""]]
    for library in ("igraph", "networkx"):
        command = [*PEERS, "print", query.graph, "--library", library, *query.options()]
        seconds, bound = LIBRARY_CAPS * context.cap, "over "
        try:
            theirs = printed(command, output, seconds)
            context.expect(f"the lines of {library}", theirs["count"], ours["count"])
            seconds, bound = theirs["seconds"], ""
        except subprocess.TimeoutExpired:
            pass
        ratio = seconds / ours["seconds"]
        rows.append([NAMES[library], bound + duration(seconds), f"{bound}{ratio:.0f}x"])
    print_table([f"{query.name}, into a file", "time", "Pathlift's lead"], rows)


def run(context: Context) -> None:
    against_baseline(context)
    query = Query(context.graph("revere"), 7)
    if context.wants(query.name):
        print()
        against_libraries(context, query)
