"""The way to a server."""

import os
from collections.abc import Sequence
from functools import partial
from typing import Any, Self, Unpack

from pathlift import _feed
from pathlift._access import Access, File, read_secret, switch, variable
from pathlift._attempts import Attempts
from pathlift._connection import Connection, Settings
from pathlift._errors import InvalidArgument, warn
from pathlift._feed import Feed, FeedOptions
from pathlift._graph import Graph, Remote
from pathlift._query import Lengths
from pathlift._reading import Reading, Source, prepare
from pathlift._rules import Column, make_keep
from pathlift.v1 import pathlift_pb2 as pb


class Client:
    """A connection to a server, or to several that stand in for each other.

    Without `server` or PATHLIFT_SERVER, it starts `program` as a private server. That ends on
    `close`, or once the client and all its graphs and iterators are dropped.

    The options for TLS and tokens are the command line's, and default to its environment variables.
    `token` is the token itself. A server that goes away gets `reconnect_for` seconds to come back.
    With `wait`, so does one that has never answered. One that is busy gets `busy_for` seconds, by
    default as long as it takes. Each wait is a warning of the logger "pathlift".
    """

    def __init__(
        self,
        server: str | Sequence[str] | None = None,
        *,
        tls: bool | None = None,
        tls_ca: File | None = None,
        tls_server_name: str | None = None,
        client_cert: File | None = None,
        client_key: File | None = None,
        token: str | None = None,
        token_file: File | None = None,
        token_in_clear: bool | None = None,
        keepalive: float = 30,
        reconnect_for: float = 60,
        wait: bool = False,
        busy_for: float | None = None,
        program: File = "pathlift-server",
    ) -> None:
        server = variable("server") if server is None else server
        if server is None:
            self._connection = Connection(Settings((), os.fspath(program), Access(), 0, False))
            return
        addresses = (server,) if isinstance(server, str) else tuple(server)
        if not addresses or not all(isinstance(one, str) and ":" in one for one in addresses):
            raise InvalidArgument(f"a server is HOST:PORT or unix:PATH, not {server!r}")
        if token is None and (content := read_secret(token_file, "token_file")) is not None:
            token = content.decode(errors="replace")
        access = Access(
            tls=switch(tls, "tls"),
            tls_ca=read_secret(tls_ca, "tls_ca"),
            tls_server_name=tls_server_name or variable("tls_server_name"),
            client_cert=read_secret(client_cert, "client_cert"),
            client_key=read_secret(client_key, "client_key"),
            token=None if token is None else token.strip(),
            token_in_clear=switch(token_in_clear, "token_in_clear"),
            keepalive=keepalive,
        )
        self._connection = Connection(
            Settings(addresses, "", access, reconnect_for, wait, busy_for)
        )

    def submit(
        self,
        source: Source,
        *,
        keep: Column | Sequence[Column] = (),
        parallel: bool = False,
        **reading: Unpack[Reading],
    ) -> Graph:
        """Uploads a graph as it is now. The server stores it until it is deleted.

        `source` is a file, a data frame, a dense or sparse matrix, a dict of neighbours, an
        iterable of edges, or a graph of NetworkX, igraph or rustworkx. See `Reading` for the
        arguments on how to read it.

        `keep` names the columns or attributes that later queries need, or is "all". An edge's third
        value is its "weight", and a multigraph's keys are the column "key". Self-loops are dropped
        and parallel edges merged, with an `InputWarning`, unless `parallel` or a column keeps them.
        """
        return self._upload(source, reading, make_keep(keep, parallel), temporary=False)

    def _upload(self, source: Source, reading: Reading, keep: pb.Keep, temporary: bool) -> Graph:
        prepared, attempts = prepare(source, reading, keep), Attempts(self._connection)
        response = pb.SubmitGraphResponse()
        while True:
            upload = prepared.upload(response.report)
            # A graph that may yet be refused is not stored until it has passed.
            on_trial = not temporary and prepared.may_refuse(response.report)
            response = attempts.run(partial(upload.send, attempts, temporary or on_trial))
            if not response.report.wanted_columns:
                break
        remote = Remote(self._connection, response.graph.id, upload)
        nodes = prepared.nodes(response.report, remote.labels)
        if on_trial:
            response = attempts.run(partial(upload.send, attempts, False))
        _warn_of_changes(response.report, attempts.in_python("; ".join(response.report.notes)))
        name, vertex_name = prepared.file_names
        undirected = response.report.direction_known and not response.graph.directed
        facts = pb.Query(undirected=undirected, file_name=name, vertex_file_name=vertex_name)
        return Graph(
            remote, response.graph, nodes, facts, partial(prepared.original, response.report)
        )

    def watch(
        self, source: Any, k: Lengths = None, *, count: bool = False, **options: Unpack[FeedOptions]
    ) -> Feed:
        """Each cycle of a feed of edges, as soon as its last row has come.

        `source` is a CSV or TSV file, a frame, or an iterable of frames, dicts or named tuples.
        Plain tuples follow one with the columns' names. Another thread reads it. `time` and
        `within` are required. A cycle is a `Detailed` of labels, which are texts. With `count`, a
        `Closed` for each edge and length takes the place of the cycles.
        """
        return _feed.watch(self._connection, source, k, count, options)

    def graph(self, id: str) -> Graph:
        """A graph that the server holds already. Its nodes are its labels."""
        [response] = Attempts(self._connection).ask("GetGraph", pb.GetGraphRequest(graph_id=id))
        return Graph(Remote(self._connection, response.graph.id, None), response.graph, None)

    def graphs(self) -> list[Graph]:
        """All that the server holds, without the names of their columns."""
        request, graphs = pb.ListGraphsRequest(page_size=1000), []
        while True:
            [page] = Attempts(self._connection).ask("ListGraphs", request)
            graphs += [Graph(Remote(self._connection, g.id, None), g, None) for g in page.graphs]
            if not page.next_page_token:
                return graphs
            request.page_token = page.next_page_token

    def close(self) -> None:
        """Ends all calls, and a private server."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _warn_of_changes(report: pb.ReadReport, notes: str) -> None:
    changes = [notes] if notes else []
    if report.dropped_loops:
        changes.append(f"self-loops dropped: {report.dropped_loops}")
    if report.merged_edges:
        changes.append(f"parallel edges merged: {report.merged_edges}")
    if changes:
        warn("; ".join(changes))
