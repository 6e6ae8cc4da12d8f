"""What NetworkX calls. Each function gives NetworkX's answers, in an order of its own.

The server searches a simple graph. Loops and parallel edges are dealt with here, as NetworkX does.
A graph is read anew for every call, so no answer comes from a stale copy. A job is declined by
NotImplementedError, which must come before the function returns: only then can NetworkX take over.
"""

import contextlib
import functools
import inspect
import itertools
import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx

from pathlift_networkx import FUNCTIONS, worth

if TYPE_CHECKING:
    import pathlift

Nodes = list[Any]
_ROWS = 256  # Lists to make at once. Many more keep the garbage collector busy.
_EXACT_IN_A_FLOAT = 2**53


def convert_from_nx(graph: Any, **_: Any) -> Any:
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def can_run(name: str, args: Any, kwargs: Any) -> bool:
    return name in FUNCTIONS


def should_run(name: str, args: Any, kwargs: dict[str, Any]) -> bool | str:
    names = inspect.signature(globals()[name]).parameters
    try:
        steps = worth.steps_of(name, dict(zip(names, args, strict=False)) | kwargs)
    except (KeyError, TypeError):
        return "the arguments are wrong"
    return worth.gains(steps) or "the job is too small to gain"


def _uncached(graph: Any) -> Any:
    """NetworkX has cached the graph as its own conversion, and would warn of that next time."""
    (getattr(graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("pathlift", None)
    return graph


def _submit(edges: Iterable[Any], directed: bool, **rules: Any) -> "pathlift.Graph":
    from pathlift import _rules, _shared, _sources

    parts = _sources.of_edges(list(edges))
    return _shared.lend(parts, {"directed": directed}, _rules.needs(rules))


@contextlib.contextmanager
def _or_decline() -> Iterator[None]:
    import pathlift  # Only now, so that a job that is too small does not wait for gRPC.

    try:
        yield
    except (pathlift.Error, OSError) as error:
        raise NotImplementedError(f"Pathlift declines: {error}") from error


def _with_server(graph: Any) -> Any:
    """The graph, once a server has answered."""
    _uncached(graph)
    with _or_decline():
        from pathlift import _shared

        _shared.ping()
    return graph


def _lists(graph: "pathlift.Graph", k: "pathlift.Lengths", **options: Any) -> Iterator[Nodes]:
    nodes = graph.nodes
    with graph.arrays(k, **options) as arrays:
        for array in arrays:
            for start in range(0, len(array), _ROWS):
                yield from nodes.take(array[start : start + _ROWS]).tolist()


def _pairs(graph: Any, among: Any = None) -> Iterator[tuple[Any, Any]]:
    """The edges of the simple graph, or those among some of the nodes."""
    among, done = graph._adj if among is None else among, set()
    directed = graph.is_directed()
    for a in among:
        done.add(a)
        for b in graph._adj[a]:
            if b in among and (b is not a and b != a if directed else b not in done):
                yield a, b


def _within(graph: Any, source: Any, radius: int, targets: set[Any]) -> dict[Any, None]:
    """The nodes that a path of at most `radius` edges from `source` to a target may have."""
    reached, last = {source: None}, [source]
    for distance in range(1, radius + 1):
        around = dict.fromkeys(b for a in last for b in graph._adj[a] if b not in reached)
        if not (last := [b for b in around if distance < radius or b in targets]):
            break
        reached.update(dict.fromkeys(last))
    return reached


def _node_paths(graph: Any, source: Any, target: Any, cutoff: float | None) -> Iterator[Nodes]:
    if source not in graph:
        raise nx.NodeNotFound(f"source node {source} not in graph")
    try:
        targets = {target} if target in graph else set(target)
    except TypeError as error:
        raise nx.NodeNotFound(f"target node {target} not in graph") from error
    if cutoff is not None and not cutoff >= 0:
        return
    if source in targets:
        yield [source]
    most = len(graph) - 1 if cutoff is None else math.ceil(min(cutoff, len(graph) - 1))
    near = _within(graph, source, most, targets)
    if ends := [node for node in itertools.islice(near, 1, None) if node in targets]:
        held = _submit(_pairs(graph, near), graph.is_directed())
        yield from _lists(held, (2, most + 1), sources=[source], targets=ends)


def _keyed(graph: Any, path: Nodes) -> Iterator[tuple[Any, ...]]:
    """Each choice among a multigraph's parallel edges."""
    steps = ([(a, b, key) for key in graph._adj[a][b]] for a, b in itertools.pairwise(path))
    return itertools.product(*steps)


def all_simple_paths(G: Any, source: Any, target: Any, cutoff: Any = None) -> Iterator[Nodes]:
    paths = _node_paths(_with_server(G), source, target, cutoff)
    return (path[:] for path in paths for _ in _keyed(G, path)) if G.is_multigraph() else paths


def all_simple_edge_paths(G: Any, source: Any, target: Any, cutoff: Any = None) -> Iterator[Nodes]:
    paths = _node_paths(_with_server(G), source, target, cutoff)
    if G.is_multigraph():
        return (list(edges) for path in paths for edges in _keyed(G, path))
    return (list(itertools.pairwise(path)) for path in paths)


def _cycles(graph: Any, bound: float | None, chordless: bool) -> Iterator[Nodes]:
    if bound is not None and bound < 0:
        raise ValueError("length bound must be non-negative")
    if bound == 0:
        return
    most = len(graph) if bound is None else math.ceil(min(bound, len(graph)))
    directed, times = graph.is_directed(), graph.number_of_edges
    loops = dict.fromkeys(nx.nodes_with_selfloops(graph))
    yield from ([node] for node in loops if not chordless or times(node, node) == 1)
    if most < 2:
        return
    among = {node: None for node in graph if node not in loops} if chordless else None
    pairs = list(_pairs(graph, among))
    doubled = [pair for pair in pairs if times(*pair) > 1] if graph.is_multigraph() else []
    if not directed:
        yield from (list(pair) for pair in doubled if not chordless or times(*pair) == 2)
    cycles = _lists(_submit(pairs, directed), (2, most), cycles=True, induced=chordless)
    if chordless and doubled:  # The second of two parallel edges is a chord.
        banned = {*doubled, *(pair[::-1] for pair in doubled)}
        cycles = (c for c in cycles if banned.isdisjoint(itertools.pairwise([*c, c[0]])))
    yield from cycles


def simple_cycles(G: Any, length_bound: Any = None) -> Iterator[Nodes]:
    return _cycles(_with_server(G), length_bound, chordless=False)


def chordless_cycles(G: Any, length_bound: Any = None) -> Iterator[Nodes]:
    return _cycles(_with_server(G), length_bound, chordless=True)


def _weighed(graph: Any, weight: Any) -> list[tuple[Any, Any, int | float]]:
    """A function may weigh an edge's two directions differently, so it gives arcs."""

    def attribute(a: Any, b: Any, data: Any) -> Any:
        parallel = data.values() if graph.is_multigraph() else [data]
        return min(one.get(weight, 1) for one in parallel)

    weigh: Callable[..., Any] = weight if callable(weight) else attribute
    edges = []
    for a, b in _pairs(graph.to_directed(as_view=True) if callable(weight) else graph):
        if (value := weigh(a, b, graph._adj[a][b])) is None:
            continue
        if not isinstance(value, numbers.Real) or value < 0 or not value < math.inf:
            raise NotImplementedError(f"the weight {value!r} is not a finite number from 0 up")
        exact = int(value) if isinstance(value, numbers.Integral) else float(value)
        if exact != value:
            raise NotImplementedError(f"the weight {value!r} is no integer and no float")
        edges.append((a, b, exact))
    return edges


def _ranked(
    edges: Sequence[Any], directed: bool, source: Any, target: Any, **options: Any
) -> Iterator[Nodes]:
    """The paths between two different ends, best first. An edge's third entry is its weight."""
    if source == target or not all(any(end in e[:2] for e in edges) for end in (source, target)):
        return iter(())
    weighted = len(edges[0]) == 3
    rules: Any = {"order": "lightest", "weight": "weight"} if weighted else {"order": "shortest"}
    query: Any = {"sources": [source], "targets": [target], **rules}
    with _or_decline():
        held = _submit(edges, directed, **rules)
        if weighted:
            held.plan_id((2, None), **query)  # Fails if the totals cannot be exact.
    return _lists(held, (2, None), **query, **options)


def _at_least_one(paths: Iterator[Nodes], source: Any, target: Any) -> Iterator[Nodes]:
    if (first := [source] if source == target else next(paths, None)) is None:
        raise nx.NetworkXNoPath(f"No path between {source} and {target}.")
    yield first
    yield from paths


def shortest_simple_paths(G: Any, source: Any, target: Any, weight: Any = None) -> Iterator[Nodes]:
    edges = list(_pairs(_uncached(G))) if weight is None else _weighed(_uncached(G), weight)
    found = _ranked(edges, G.is_directed() or callable(weight), source, target)

    def paths() -> Iterator[Nodes]:
        for role, node in (("source", source), ("target", target)):
            if node not in G:
                raise nx.NodeNotFound(f"{role} node {node} not in graph")
        yield from _at_least_one(found, source, target)

    return paths()


def _in_whole_units(edges: list[tuple[Any, Any, int | float]]) -> list[tuple[Any, Any, int]]:
    """NetworkX finds ties by adding floats, so it agrees with exact sums only if none rounds."""
    ratios = [weight.as_integer_ratio() for _, _, weight in edges]
    scale = max((denominator for _, denominator in ratios), default=1)
    units = [numerator * (scale // denominator) for numerator, denominator in ratios]
    if sum(units) > _EXACT_IN_A_FLOAT and any(isinstance(edge[2], float) for edge in edges):
        raise NotImplementedError("sums of these floats round, which decides what ties")
    return [(a, b, unit) for (a, b, _), unit in zip(edges, units, strict=True)]


def all_shortest_paths(
    G: Any, source: Any, target: Any, weight: Any = None, method: str = "dijkstra"
) -> Iterator[Nodes]:
    _uncached(G)
    weight = None if method == "unweighted" else weight
    if weight is not None and method not in ("dijkstra", "bellman-ford"):
        raise ValueError(f"method not supported: {method}")
    if source not in G:
        raise nx.NodeNotFound(f"Source {source} not in G")
    if weight is not None and nx.number_of_selfloops(G):
        raise NotImplementedError("a loop with a weight may be a negative cycle")
    edges = list(_pairs(G)) if weight is None else _in_whole_units(_weighed(G, weight))
    found = _ranked(edges, G.is_directed() or callable(weight), source, target, limit=1, ties=True)
    return _at_least_one(found, source, target)


def _disjoint(
    kind: str,
    G: Any,
    s: Any,
    t: Any,
    flow_func: Any = None,
    cutoff: Any = None,
    auxiliary: Any = None,
    residual: Any = None,
) -> Iterator[Nodes]:
    """Every `flow_func` finds as many paths, so it is not called."""
    _uncached(G)
    if auxiliary is not None or residual is not None:
        raise NotImplementedError("an auxiliary or residual network is for NetworkX's own flows")
    if s == t or not (cutoff is None or (isinstance(cutoff, numbers.Integral) and int(cutoff) > 0)):
        raise NotImplementedError("the ends must differ, and a cutoff be a whole number from 1 up")
    limit = None if cutoff is None else min(cutoff, len(G))
    found = _ranked(list(_pairs(G)), G.is_directed(), s, t, disjoint=kind, limit=limit)

    def paths() -> Iterator[Nodes]:
        for node in (s, t):
            if node not in G:
                raise nx.NetworkXError(f"node {node} not in graph")
        yield from _at_least_one(found, s, t)

    return paths()


edge_disjoint_paths = functools.partial(_disjoint, "edges")
node_disjoint_paths = functools.partial(_disjoint, "vertices")
