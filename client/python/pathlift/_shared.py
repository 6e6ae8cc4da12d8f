"""The private server that the package's functions share, one for each process."""

import os
import threading
import weakref
from typing import Any

from pathlift._access import variable
from pathlift._client import Client
from pathlift._graph import Graph, Remote
from pathlift._uploads import Source


class _Shared:
    """Starts the server when it is first needed, and again if it has ended."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._client: Client | None = None
        self._users: list[tuple[str, weakref.ref[Remote]]] = []  # Of the graphs, by id.

    def submit(self, source: Source, options: dict[str, Any]) -> Graph:
        with self._lock:
            if self._client is None or not self._client._connection.usable:
                self._client, self._users = Client(), []
            client = self._client
        graph = client.submit(source, **options)
        with self._lock:
            users = [*self._users, (graph.id, weakref.ref(graph._remote))]
            self._users = [(id, user) for id, user in users if user() is not None]
            unused = {id for id, _ in users} - {id for id, _ in self._users}
        # If another thread has just submitted one of these, its next call sends it again.
        for id in unused:
            Remote(client._connection, id, None).delete(missing_ok=True)
        return graph


_shared = [_Shared()]
# A child starts its own. It keeps its parents' too, since dropping them would touch their channels.
os.register_at_fork(after_in_child=lambda: _shared.append(_Shared()))


def submit(source: Source, **options: Any) -> Graph:
    """As `Client.submit`, to PATHLIFT_SERVER or else to the shared private server.

    That server forgets a graph at the next submission after its `Graph` and iterators are dropped.
    """
    if variable("server") is not None:
        return Client().submit(source, **options)
    return _shared[-1].submit(source, options)
