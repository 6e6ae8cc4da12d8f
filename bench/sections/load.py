"""Loading edge lists of one and ten million lines, against igraph."""

import random
import subprocess
from functools import partial
from pathlib import Path

from harness import (
    BIN,
    PEERS,
    Command,
    Context,
    Figures,
    duration,
    print_table,
    race,
    reported,
)

ROUNDS = 10
PATIENCE = 3  # igraph is cut off at so many times Pathlift's time, plus --cap.
SIZES = (100_000, 1_000_000)  # Vertices.
# What stands before each vertex's number, and igraph's reader for such labels.
LABELS = {"numbers": ("", "load"), "names": ("v", "load-names")}


def write_graph(path: Path, vertices: int, prefix: str) -> None:
    """Ten distinct edges for each vertex, in an order that gives the cache no help."""
    rng = random.Random(1)
    names = [f"{prefix}{v}" for v in range(vertices)]
    rng.shuffle(names)
    with path.open("w") as file:
        for shift in rng.sample(range(1, vertices // 2), ROUNDS):
            pairs = zip(names, names[shift:] + names[:shift], strict=True)
            lines = [f"{a} {b}\n" for a, b in pairs]
            rng.shuffle(lines)
            file.write("".join(lines))


def igraph_time(context: Context, command: Command, ours: Figures) -> tuple[float, str]:
    """The seconds, and "over " if it was cut off. A second is allowed for starting Python."""
    cap = PATIENCE * ours["seconds"] + context.cap
    try:
        (theirs,) = race({"igraph": partial(reported, command, cap + 1)}, context.repeats).values()
    except subprocess.TimeoutExpired:
        return cap, "over "
    context.expect("the edges that igraph read", theirs["count"], ours["count"])
    return theirs["seconds"], ""


def run(context: Context) -> None:
    graph = context.scratch / "large.edges"
    rows = []
    for labels, (prefix, peer) in LABELS.items():
        times = []
        for vertices in SIZES:
            write_graph(graph, vertices, prefix)
            entrant = partial(reported, [BIN / "bench-load", graph])
            (ours,) = race({"pathlift": entrant}, context.repeats).values()
            times.append(ours["seconds"])
            theirs, bound = igraph_time(context, [*PEERS, peer, graph], ours)
            growth, ratio = times[-1] / times[0], theirs / times[-1]
            size = ours["peak_bytes"] / ours["count"]
            if labels == "numbers":
                context.headline("Reading an edge list", "igraph", ratio, at_least=bool(bound))
            rows.append(
                [labels, f"{ours['count']:,}", duration(times[-1])]
                + [f"{growth:.1f}x" if len(times) > 1 else ""]
                + [bound + duration(theirs), f"{bound}{ratio:.1f}x"]
                + [f"{size:.0f}", duration(ours["longest_gap"])]
            )
    header = ["labels", "edges", "pathlift", "growth", "igraph", "ratio"]
    print_table([*header, "peak bytes per edge", "longest gap"], rows)
