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
_STEPS_PER_ARC_OF_FLOW = 6  # NetworkX builds two networks, less what an upload takes.
_STEPS_PER_ARC_SENT = 1
_NODES_PER_STEP = 8  # Of a path that NetworkX only has to spell out.
_LOOKS_FOR_TIES = 10_000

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


def tie_steps(graph: Any, source: Any, target: Any) -> float:
    """The steps to spell out all paths with the fewest edges. 0 unless the target is near."""
    seen, layer, length, looks = {source}, {source: 1}, 1, 0
    while layer and target not in layer:
        counts: dict[Any, int] = {}  # Of the shortest paths to each node of the next layer.
        for node, count in layer.items():
            if (looks := looks + len(graph._adj[node])) > _LOOKS_FOR_TIES:
                return 0
            for other in graph._adj[node]:
                if other not in seen:
                    counts[other] = counts.get(other, 0) + count
        seen.update(counts)
        layer, length = counts, length + 1
    return min(layer.get(target, 0), sys.maxsize) * length / _NODES_PER_STEP


def steps_of(name: str, arguments: dict[str, Any]) -> float:
    """About how long NetworkX would work."""
    graph = arguments["G"]
    if name.startswith("all_simple"):
        source, cutoff = arguments["source"], arguments.get("cutoff")
        depth = math.inf if cutoff is None else cutoff
        return search_steps(graph, [source], depth) if source in graph else 0
    starts = list(itertools.islice(graph, _WALKS))
    if "cycles" not in name:
        arcs = len(graph) * search_steps(graph, starts, 1)
        if name == "shortest_simple_paths":
            return _STEPS_PER_EDGE_IN_ORDER * arcs
        if name != "all_shortest_paths":
            return _STEPS_PER_ARC_OF_FLOW * arcs
        # One search takes NetworkX no longer than an upload, so only many ties gain. Weights
        # seldom tie.
        if arguments.get("weight") is not None or arguments["source"] not in graph:
            return 0
        ties = tie_steps(graph, arguments["source"], arguments["target"])
        return ties - _STEPS_PER_ARC_SENT * arcs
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
