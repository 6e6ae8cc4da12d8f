"""The way to a server."""

import os
from collections.abc import Sequence
from typing import Self

from pathlift._access import Access, File, read_secret, switch, variable
from pathlift._attempts import Attempts
from pathlift._connection import Connection, Settings
from pathlift._errors import InvalidArgument
from pathlift._graph import Graph, Remote
from pathlift._rules import Column, make_keep
from pathlift._uploads import Source, prepare, send, warn_of_changes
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
        directed: bool | None = None,
        format: str = "",
        columns: Sequence[str | int] = (),
        header: bool | None = None,
        graph_index: int | None = None,
        two_sided: bool = False,
        sheet: str | int = "",
        member: str = "",
        missing: str | None = None,
        keep: Column | Sequence[Column] | pb.Keep = (),
        parallel: bool = False,
        vertices: File | None = None,
    ) -> Graph:
        """Uploads a graph as it is now.

        `source` is a file, a frame of pandas or Polars, a dense or sparse matrix, a dict of
        neighbours, an iterable of edges, or a graph of NetworkX, igraph or rustworkx.

        A graph object has its own direction unless `directed` says otherwise; edges and files are
        undirected. `columns` names the two with the ends. `format` settles what is ambiguous in
        memory: "edge-list" or "adjacency-matrix". The other options are for files.
        Self-loops are dropped and parallel
        edges merged, with an `InputWarning`, unless `parallel` or a column keeps them.

        `keep` names the columns or attributes that later queries need, or is "all". An edge's third
        value is its "weight", and a multigraph's keys are the column "key". `vertices` adds a table
        of vertex columns to a file.
        """
        read_options = pb.ReadOptions(
            format=format,
            columns=map(str, columns),
            header=header,
            graph_index=graph_index,
            two_sided=two_sided,
            sheet=str(sheet),
            member=member,
            missing=missing,
        )
        upload, nodes = prepare(source, directed, read_options, make_keep(keep, parallel), vertices)
        attempts = Attempts(self._connection)
        response = attempts.run(lambda: send(upload, attempts))
        warn_of_changes(response.report)
        return Graph(Remote(self._connection, response.graph.id, upload), response.graph, nodes)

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
