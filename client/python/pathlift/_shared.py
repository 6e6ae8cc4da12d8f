"""The private server that the package's functions share, one for each process."""

import threading
import weakref
from collections.abc import Sequence
from typing import Any, Unpack

from pathlift._access import variable
from pathlift._aside import after_fork
from pathlift._attempts import Attempts
from pathlift._client import Client
from pathlift._feed import Feed, FeedOptions
from pathlift._graph import Graph, Remote
from pathlift._query import Lengths
from pathlift._reading import Reading, Source
from pathlift._rules import Column
from pathlift.v1 import pathlift_pb2 as pb


class _Shared:
    """Starts the server when it is first needed, and again if it has ended."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._client: Client | None = None
        self._users: list[tuple[str, weakref.ref[Remote]]] = []  # Of the graphs, by id.

    def client(self) -> Client:
        with self._lock:
            if self._client is None or not self._client._connection.usable:
                self._client, self._users = Client(), []
            return self._client

    def forget_unused(self, graph: Graph) -> None:
        """Notes a graph that was just submitted, and deletes those that were dropped."""
        with self._lock:
            users = [*self._users, (graph.id, weakref.ref(graph._remote))]
            self._users = [(id, user) for id, user in users if user() is not None]
            unused = {id for id, _ in users} - {id for id, _ in self._users}
        # If another thread has just submitted one of these, its next call sends it again.
        for id in unused:
            Remote(graph._remote.connection, id, None).delete(missing_ok=True)


_shared = [_Shared()]
# A child starts its own. It keeps its parents' too, since dropping them would touch their channels.
after_fork(lambda: _shared.append(_Shared()))


def _client() -> Client:
    return _shared[-1].client() if variable("server") is None else Client()


def submit(
    source: Source,
    *,
    keep: Column | Sequence[Column] = (),
    parallel: bool = False,
    **reading: Unpack[Reading],
) -> Graph:
    """As `Client.submit`, to PATHLIFT_SERVER or else to the shared private server.

    That server forgets a graph at the next submission after its `Graph` and iterators are dropped.
    """
    graph = _client().submit(source, keep=keep, parallel=parallel, **reading)
    if graph._remote.connection.private:
        _shared[-1].forget_unused(graph)
    return graph


def watch(
    source: Any, k: Lengths = None, *, count: bool = False, **options: Unpack[FeedOptions]
) -> Feed:
    """As `Client.watch`, on PATHLIFT_SERVER or else on the shared private server."""
    return _client().watch(source, k, count=count, **options)


def ping() -> None:
    """Raises what a call would if no server answers."""
    Attempts(_client()._connection).ask("ListGraphs", pb.ListGraphsRequest(page_size=1))


def lend(source: Source, reading: Reading, keep: pb.Keep) -> Graph:
    """A graph for one call. The server neither stores nor lists it, and soon drops it."""
    return _client()._upload(source, reading, keep, temporary=True)
