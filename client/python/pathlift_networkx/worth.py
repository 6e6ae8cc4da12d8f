"""Guesses in about a millisecond whether a job is large enough to gain.

The size of a search is estimated from random walks (Knuth, 1975): a walk that had d1, d2, ...
choices stands for d1 + d1 d2 + ... steps. The estimate is more often too low than too high, which
leaves the job to NetworkX. Walks are seeded, so a job is judged alike every time.
"""

import itertools
import math
import sys
from collections.abc import Sequence
from typing import Any

_LOOKS = 1500  # At a neighbour, over all walks.
_WALKS = 24
# In steps of NetworkX's search, which take about two microseconds each.
_CALL_STEPS = 5_000
_START_STEPS = 150_000  # Importing gRPC and starting the server.
_STEPS_PER_EDGE_IN_ORDER = 20  # Each further path in order takes NetworkX several searches.

_forgone = 0.0  # The steps of the jobs that were declined only because of the start.


def search_steps(graph: Any, starts: Sequence[Any], depth: float) -> float:
    """The mean number of simple paths from a start that have at most `depth` edges."""
    neighbours, state, looks, steps, walks = graph._adj, 1, 0, 0.0, 0
    for node in itertools.islice(itertools.cycle(starts), _WALKS):
        if looks >= _LOOKS:
            break
        walks, seen, width = walks + 1, {node}, 1.0
        while len(seen) <= depth and looks < _LOOKS:
            around = neighbours[node]
            steps += width * len(around)
            some = list(itertools.islice(around, _LOOKS // 8))
            looks += len(some) + 8
            if not (free := [other for other in some if other not in seen]):
                break
            width *= len(free) * len(around) / len(some)
            state = state * 48271 % 2147483647
            node = free[state % len(free)]
            seen.add(node)
    return steps / max(walks, 1)


def steps_of(name: str, arguments: dict[str, Any]) -> float:
    """About how long NetworkX would work."""
    graph = arguments["G"]
    if name.startswith("all_simple"):
        source, cutoff = arguments["source"], arguments.get("cutoff")
        depth = math.inf if cutoff is None else cutoff
        return search_steps(graph, [source], depth) if source in graph else 0
    starts = list(itertools.islice(graph, _WALKS))
    if name == "shortest_simple_paths":
        return _STEPS_PER_EDGE_IN_ORDER * len(graph) * search_steps(graph, starts, 1)
    bound = arguments.get("length_bound")
    # A cycle is found from just one of its nodes.
    length = max(1, len(graph) if bound is None else min(bound, len(graph)))
    return len(graph) * search_steps(graph, starts, length - 1) / length


def gains(steps: float) -> bool:
    """The server starts for one large job, or once the smaller ones would have paid for it."""
    global _forgone
    if steps < _CALL_STEPS:
        return False
    _forgone += steps
    return "pathlift" in sys.modules or _forgone >= _START_STEPS
