"""Lists paths or cycles with a Python library, as its documentation advises.

`hold` only takes the solutions, within a cap on time and memory, and reports how far it got.
`load` and `load-names` time igraph's readers. Labels are the numbers from 0,
and a library is imported only when it is the one being timed.
"""

import argparse
import importlib
import json
import mmap
import os
import random
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import graphs
from queries import Query

MEMORY_BYTES = 4 << 30

Batches = Iterable[Sequence[Any]]  # What each call to the library hands over.


def searches(query: Query, n: int) -> Iterator[tuple[Any, Any]]:
    """Sources and their targets, which give each path once.

    The order is random, so that a run that is cut off has seen a fair sample.
    """
    if query.ends:
        yield query.ends
        return
    for source in random.Random(1).sample(range(n - 1), n - 1):
        yield source, range(source + 1, n)


def by_igraph(query: Query) -> Batches:
    import igraph

    k = int(query.k)
    graph = igraph.Graph.Read_Edgelist(str(query.graph), directed=False)
    if query.cycles:
        yield graph.simple_cycles(min=k, max=k)
        return
    for source, targets in searches(query, graph.vcount()):
        yield graph.get_all_simple_paths(source, targets, minlen=k - 1, maxlen=k - 1)


def networkx_solutions(query: Query) -> Iterator[list[int]]:
    import networkx

    k = int(query.k)
    graph = networkx.read_edgelist(query.graph, nodetype=int)
    if query.cycles:
        yield from (c for c in networkx.simple_cycles(graph, length_bound=k) if len(c) == k)
        return
    for source, targets in searches(query, len(graph)):
        for path in networkx.all_simple_paths(graph, source, targets, cutoff=k - 1):
            if len(path) == k:
                yield path


def by_networkx(query: Query) -> Batches:
    return zip(networkx_solutions(query))


def by_rustworkx(query: Query) -> Batches:
    rustworkx = importlib.import_module("rustworkx")
    k = int(query.k)
    graph = rustworkx.PyGraph.read_edge_list(str(query.graph))
    if query.cycles:
        # Its simple_cycles is for directed graphs and has no bound, so close each edge in turn.
        for a, b in list(graph.edge_list()):
            graph.remove_edge(a, b)
            yield rustworkx.all_simple_paths(graph, a, b, min_depth=k, cutoff=k)
        return
    for source, targets in searches(query, graph.num_nodes()):
        # The cutoff counts vertices for one target, but edges for several.
        cutoff = k if query.ends else k - 1
        yield rustworkx.all_simple_paths(graph, source, targets, min_depth=k, cutoff=cutoff)


def diagram(query: Query, edges: list[tuple[int, int]], order: str = "greedy") -> Any:
    """Graphillion's set of the solutions. k is one number, or 2.. for all."""
    from graphillion import GraphSet, Universe

    Universe.set_universe(edges, traversal=order)
    found = GraphSet.cycles() if query.cycles else GraphSet.paths(*query.ends or ())
    if query.k == "2..":
        return found
    return found.graph_size(int(query.k) if query.cycles else int(query.k) - 1)


def by_graphillion(query: Query) -> Batches:
    return zip(diagram(query, list(graphs.read(query.graph))))


LIBRARIES: dict[str, Callable[[Query], Batches]] = {
    "networkx": by_networkx,
    "igraph": by_igraph,
    "rustworkx": by_rustworkx,
    "graphillion": by_graphillion,
}


def limit_memory() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def hold(library: str, query: Query, cap: float) -> dict[str, float]:
    """Lists in a child, which can be stopped inside a library's call and leaves its tally."""
    count, first, last = range(3)
    tally = memoryview(mmap.mmap(-1, 24)).cast("d")
    if (child := os.fork()) == 0:
        importlib.import_module(library)
        limit_memory()
        signal.setitimer(signal.ITIMER_REAL, cap)
        start = time.perf_counter()
        try:
            for batch in LIBRARIES[library](query):
                if batch:
                    tally[last] = time.perf_counter() - start
                    tally[first] = tally[first] or tally[last]
                    tally[count] += len(batch)
        except MemoryError:
            os.abort()  # As the libraries' own code does.
        tally[last] = time.perf_counter() - start
        os._exit(0)
    _, status, usage = os.wait4(child, 0)
    code = os.waitstatus_to_exitcode(status)
    if code not in (0, -signal.SIGALRM, -signal.SIGABRT):
        sys.exit(f"{library} ended with status {code}")
    return {
        "count": int(tally[count]),
        "seconds": tally[last] or cap,
        "first": tally[first],
        "peak_bytes": usage.ru_maxrss * 1024,
        "out_of_time": code == -signal.SIGALRM,
        "out_of_memory": code == -signal.SIGABRT,
    }


def igraph_load(file: Path, names: bool) -> dict[str, float]:
    import igraph

    read = igraph.Graph.Read_Ncol if names else igraph.Graph.Read_Edgelist
    start = time.perf_counter()
    graph = read(str(file), directed=False)
    return {"count": graph.ecount(), "seconds": time.perf_counter() - start}


def parse_query(parser: argparse.ArgumentParser) -> tuple[argparse.Namespace, Query]:
    """Adds GRAPH and the options of Query.options() to the parser's own."""
    parser.add_argument("graph", type=Path)
    parser.add_argument("-k", help="the number of vertices")
    parser.add_argument("--cycles", action="store_true")
    parser.add_argument("--from", dest="source", type=int)
    parser.add_argument("--to", dest="target", type=int)
    args = parser.parse_args()
    ends = None if args.source is None else (args.source, args.target)
    return args, Query(args.graph, args.k, args.cycles, ends)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=["hold", "load", "load-names"])
    parser.add_argument("--library", choices=LIBRARIES, default="igraph")
    parser.add_argument("--cap", type=float, default=3, help="seconds for hold")
    args, query = parse_query(parser)
    # igraph would import it, which only the charts need, and be charged the time and the memory.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]
    if args.mode == "hold":
        print(json.dumps(hold(args.library, query, args.cap)), file=sys.stderr)
    else:
        print(json.dumps(igraph_load(query.graph, args.mode == "load-names")), file=sys.stderr)


if __name__ == "__main__":
    main()
