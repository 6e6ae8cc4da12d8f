"""Lists, counts and samples the simple paths and cycles of a graph.

    for path in pathlift.paths(networkx.karate_club_graph(), 5, sources=0):
        ...

Lengths count vertices, not edges. In an undirected graph a path and its reverse are one solution.
The functions here share one server. They upload their graph anew on every call, and the server
does not store it. To ask more than once, keep the `Graph` that `submit` returns.
"""

from collections.abc import Sequence
from typing import Any, Unpack

from pathlift._client import Client
from pathlift._details import Detailed
from pathlift._errors import Error, InputWarning, InvalidArgument, Timeout, Unavailable
from pathlift._estimate import Estimate
from pathlift._feed import Closed, Feed
from pathlift._fields import one_or_several
from pathlift._frames import to_pandas
from pathlift._graph import Graph
from pathlift._groups import Groups
from pathlift._listing import Position
from pathlift._nodes import Solution
from pathlift._query import Lengths, Options, keep_for_keys
from pathlift._reading import Reading, Source
from pathlift._rules import Column, make_keep, needs
from pathlift._shared import lend, submit, watch
from pathlift._streams import Arrays, Paths
from pathlift._views import Kernel, Picture
from pathlift.v1 import pathlift_pb2 as pb

# `sum` is left out, since `import *` would put it in the place of Python's own.
__all__ = [
    "Arrays",
    "Client",
    "Closed",
    "Detailed",
    "Error",
    "Estimate",
    "Feed",
    "Graph",
    "Groups",
    "InputWarning",
    "InvalidArgument",
    "Kernel",
    "Lengths",
    "Options",
    "Paths",
    "Picture",
    "Position",
    "Reading",
    "Solution",
    "Source",
    "Timeout",
    "Unavailable",
    "count",
    "count_by",
    "cycles",
    "draw",
    "paths",
    "sample",
    "submit",
    "to_pandas",
    "watch",
]


class _Arguments(Options, Reading, total=False):
    keep: Column | Sequence[Column]
    """Further columns for a table of hops, or "all"."""


def _open(source: Source, arguments: _Arguments, also: pb.Keep | None = None) -> tuple[Graph, Any]:
    """The graph, and the arguments that are left for the query. The graph keeps `also` too."""
    reading: Any = {
        name: value for name, value in arguments.items() if name in Reading.__annotations__
    }
    options = {name: value for name, value in arguments.items() if name not in reading}
    keep = needs(options)
    keep.MergeFrom(make_keep(arguments.get("keep", ()), parallel=False))
    keep.MergeFrom(also or pb.Keep())
    options.pop("keep", None)
    return lend(source, reading, keep), options


def paths(
    source: Source, k: Lengths = None, *, limit: int | None = None, **arguments: Unpack[_Arguments]
) -> Paths:
    """Every simple path of `k` vertices, or of any length. See `Graph.paths`."""
    graph, options = _open(source, arguments)
    return graph.paths(k, limit=limit, **options)


def cycles(
    source: Source, k: Lengths = None, *, limit: int | None = None, **arguments: Unpack[_Arguments]
) -> Paths:
    """Every simple cycle of `k` vertices, or of any length. See `Graph.cycles`."""
    graph, options = _open(source, arguments)
    return graph.cycles(k, limit=limit, **options)


def count(source: Source, k: Lengths = None, **arguments: Unpack[_Arguments]) -> Any:
    """The exact number of solutions. See `Graph.count`."""
    graph, options = _open(source, arguments)
    return graph.count(k, **options)


def count_by(
    source: Source, keys: str | Sequence[str], k: Lengths = None, **arguments: Unpack[_Arguments]
) -> Groups:
    """The number of solutions for each group that has any. See `Graph.count_by`."""
    graph, options = _open(source, arguments, keep_for_keys(keys))
    return graph.count_by(keys, k, **options)


def sum(
    source: Source,
    k: Lengths = None,
    *,
    by: str | Sequence[str] = (),
    **arguments: Unpack[_Arguments],
) -> Groups:
    """As `count_by`, with the sum of the totals of each group's solutions. See `Graph.sum`."""
    graph, options = _open(source, arguments, keep_for_keys(by))
    return graph.sum(k, by=by, **options)


def draw(
    source: Source,
    k: Lengths = None,
    *,
    path: Sequence[Any] = (),
    edge_label: Column | Sequence[Column] = (),
    context: int | None = None,
    kernel_only: bool = False,
    **arguments: Unpack[_Arguments],
) -> Picture:
    """A picture of a solution, or of the graph. See `Graph.draw`."""
    columns = [str(column) for column in one_or_several(edge_label)]
    if isinstance(path, Detailed) and path.edge_id:
        columns.append(path.edge_id)
    graph, options = _open(source, arguments, pb.Keep(edge_columns=columns, parallel=len(path) > 0))
    return graph.draw(
        k, path=path, edge_label=edge_label, context=context, kernel_only=kernel_only, **options
    )


def sample(
    source: Source, k: Lengths, n: int, *, seed: int | None = None, **arguments: Unpack[_Arguments]
) -> list[Solution]:
    """`n` uniform and independent solutions. See `Graph.sample`."""
    graph, options = _open(source, arguments)
    return graph.sample(k, n, seed=seed, **options)
