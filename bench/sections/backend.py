"""NetworkX's all_simple_paths by itself and with Pathlift as its backend, once the server runs."""

import os
import time
from functools import partial

from harness import BIN, Context, Figures, duration, print_table, race


def timed(priority: list[str], cutoff: int) -> Figures:
    import networkx

    club = networkx.karate_club_graph()
    with networkx.config.backend_priority(algos=priority):
        start = time.perf_counter()
        paths = list(networkx.all_simple_paths(club, 0, 33, cutoff))
        return {"count": len(paths), "seconds": time.perf_counter() - start}


def run(context: Context) -> None:
    os.environ["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    timed(["pathlift"], 12)  # Starts the server.
    rows = []
    for cutoff in (3, 6, 12):
        ways = {
            "NetworkX": partial(timed, [], cutoff),
            "backend": partial(timed, ["pathlift"], cutoff),
        }
        best = race(ways, context.repeats)
        theirs, ours = (best[who]["seconds"] for who in ways)
        count = f"{best['backend']['count']:,.0f}"
        rows.append([str(cutoff), count, duration(theirs), duration(ours), f"{theirs / ours:.1f}x"])
    print_table(["karate from 0 to 33: cutoff", "paths", "NetworkX", "backend", "speed-up"], rows)
