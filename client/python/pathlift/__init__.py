"""Lists, counts and samples the simple paths and cycles of a graph.

    for path in pathlift.paths(networkx.karate_club_graph(), 5, sources=0):
        ...

Lengths count vertices, not edges. In an undirected graph a path and its reverse are one solution.
The functions here submit their graph anew on every call, to `Client()`, with the attributes that
the options name. To ask more than once, keep the `Graph` that `Client.submit` returns.
"""

from typing import Unpack

from pathlift._client import Client
from pathlift._details import Detailed
from pathlift._errors import Error, InputWarning, InvalidArgument, Timeout, Unavailable
from pathlift._graph import Graph
from pathlift._listing import Arrays, Paths, Position
from pathlift._nodes import Solution
from pathlift._query import Lengths, Options
from pathlift._rules import needs
from pathlift._uploads import Source

__all__ = [
    "Arrays",
    "Client",
    "Detailed",
    "Error",
    "Graph",
    "InputWarning",
    "InvalidArgument",
    "Lengths",
    "Options",
    "Paths",
    "Position",
    "Solution",
    "Source",
    "Timeout",
    "Unavailable",
    "count",
    "cycles",
    "paths",
    "sample",
]


def paths(
    source: Source,
    k: Lengths,
    *,
    directed: bool | None = None,
    limit: int | None = None,
    **options: Unpack[Options],
) -> Paths:
    """Every simple path of `k` vertices. See `Graph.paths`."""
    return (
        Client()
        .submit(source, directed=directed, keep=needs(options))
        .paths(k, limit=limit, **options)
    )


def cycles(
    source: Source,
    k: Lengths,
    *,
    directed: bool | None = None,
    limit: int | None = None,
    **options: Unpack[Options],
) -> Paths:
    """Every simple cycle of `k` vertices. See `Graph.cycles`."""
    return (
        Client()
        .submit(source, directed=directed, keep=needs(options))
        .cycles(k, limit=limit, **options)
    )


def count(
    source: Source, k: Lengths, *, directed: bool | None = None, **options: Unpack[Options]
) -> int:
    """The exact number of solutions. See `Graph.count`."""
    with Client() as client:
        return client.submit(source, directed=directed, keep=needs(options)).count(k, **options)


def sample(
    source: Source,
    k: Lengths,
    n: int,
    *,
    directed: bool | None = None,
    seed: int | None = None,
    **options: Unpack[Options],
) -> list[Solution]:
    """`n` uniform and independent solutions. See `Graph.sample`."""
    with Client() as client:
        return client.submit(source, directed=directed, keep=needs(options)).sample(
            k, n, seed=seed, **options
        )
