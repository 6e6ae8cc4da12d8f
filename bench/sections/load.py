"""Loading edge lists of one and ten million lines, against igraph."""

import subprocess
from functools import partial
from pathlib import Path

import numpy as np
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
    dice = np.random.default_rng(1)
    names = np.strings.add(prefix.encode(), dice.permutation(vertices).astype("S7"))
    firsts, seconds = np.strings.add(names, b" "), np.strings.add(names, b"\n")
    with path.open("wb") as file:
        for shift in 1 + dice.choice(vertices // 2 - 1, ROUNDS, replace=False):
            lines = np.column_stack([firsts, np.roll(seconds, shift)])[dice.permutation(vertices)]
            file.write(lines.tobytes().replace(b"\0", b""))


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
