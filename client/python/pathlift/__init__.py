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
from pathlift._feed import Closed
from pathlift._frames import to_pandas
from pathlift._graph import Graph
from pathlift._groups import Groups
from pathlift._listing import Position
from pathlift._nodes import Solution
from pathlift._query import Lengths, Options
from pathlift._reading import Reading, Source
from pathlift._rules import Column, make_keep, needs
from pathlift._shared import lend, submit, watch
from pathlift._streams import Arrays, Paths
from pathlift._views import Kernel, Picture

__all__ = [
    "Arrays",
    "Client",
    "Closed",
    "Detailed",
    "Error",
    "Estimate",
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
    "cycles",
    "paths",
    "sample",
    "submit",
    "to_pandas",
    "watch",
]


class _Arguments(Options, Reading, total=False):
    keep: Column | Sequence[Column]
    """Further columns for a table of hops, or "all"."""


def _open(source: Source, arguments: _Arguments) -> tuple[Graph, Any]:
    """The graph, and the arguments that are left for the query."""
    reading: Any = {
        name: value for name, value in arguments.items() if name in Reading.__annotations__
    }
    options = {name: value for name, value in arguments.items() if name not in reading}
    keep = needs(options)
    keep.MergeFrom(make_keep(arguments.get("keep", ()), parallel=False))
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


def sample(
    source: Source, k: Lengths, n: int, *, seed: int | None = None, **arguments: Unpack[_Arguments]
) -> list[Solution]:
    """`n` uniform and independent solutions. See `Graph.sample`."""
    graph, options = _open(source, arguments)
    return graph.sample(k, n, seed=seed, **options)
