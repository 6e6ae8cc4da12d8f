"""The questions that can be put to a graph."""

import itertools
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import NDArray

from pathlift._attempts import Attempts
from pathlift._connection import Connection
from pathlift._details import Detailed, gives_details
from pathlift._errors import Error, InvalidArgument, error_for
from pathlift._estimate import Estimate
from pathlift._fields import one_or_several, whole
from pathlift._groups import Groups
from pathlift._listing import Listing, Position, owns_limit, resume_point
from pathlift._meter import meter
from pathlift._node_table import NodeTable
from pathlift._nodes import Nodes, Solution, name_labels
from pathlift._query import Lengths, Options, make_query, with_keys
from pathlift._rules import Column
from pathlift._streams import Arrays, EdgeColumn, GraphCells, Paths
from pathlift._uploads import Upload, edge_request
from pathlift._views import Kernel, KernelSize, Picture
from pathlift.v1 import pathlift_pb2 as pb

if TYPE_CHECKING:
    from pathlift._arrow import Original

_CHEAP_SECONDS = 0.5  # For a count that only serves a progress bar.


def _integer(digits: str) -> int:
    return int(Decimal(digits))  # int() alone refuses over 4,300 digits.


def _seed(seed: int | None) -> int:
    return secrets.randbits(64) if seed is None else whole(seed, "seed")


@dataclass(frozen=True)
class Remote:
    """A graph on servers, in the API's terms. With an `upload`, it returns where it is missing."""

    connection: Connection
    id: str
    upload: Upload | None

    def attempts(self, timeout: float | None = None) -> Attempts:
        return Attempts(self.connection, timeout, self._restore if self.upload else None)

    def listing(
        self,
        query: pb.Query,
        timeout: float | None,
        limit: int | None = None,
        after: Position | None = None,
        nodes: NodeTable | None = None,
    ) -> Listing:
        request = pb.StreamPathBatchesRequest(graph_id=self.id, query=query)
        if limit is not None:
            limited = request.query.grouping if query.HasField("grouping") else request
            limited.limit = whole(limit, "limit")
        if after is not None:
            request.resume_after.CopyFrom(resume_point(after))
        return Listing(self.attempts(timeout), request, nodes)

    def answer(self, method: str, request: Any, timeout: float | None) -> list[Any]:
        """All responses to a query that is asked anew after a loss."""
        attempts = self.attempts(timeout)

        def attempt() -> list[Any]:
            call = attempts.start(method, request)
            attempts.plan(call)
            responses = list(call)
            attempts.ending(call)
            return responses

        return attempts.run(attempt)

    def plan_id(self, query: pb.Query, counting: bool, timeout: float | None) -> str:
        attempts = self.attempts(timeout)
        method = "CountPaths" if counting else "StreamPathBatches"
        request = getattr(pb, f"{method}Request")(graph_id=self.id, query=query)
        if not counting:
            request.limit = 0

        def attempt() -> str:
            call = attempts.start(method, request)
            if not (plan := attempts.plan(call)):
                attempts.read_all(call)  # Raises the cause.
                raise error_for("DATA_LOSS", "the server named no plan")
            attempts.drop_call()
            return plan

        return attempts.run(attempt)

    def count(self, query: pb.Query, timeout: float | None) -> int:
        request = pb.CountPathsRequest(graph_id=self.id, query=query)
        return _integer(self.answer("CountPaths", request, timeout)[-1].total)

    def count_by(self, by: pb.CountBy, query: pb.Query, timeout: float | None) -> list[pb.CountRow]:
        request = pb.CountPathsRequest(graph_id=self.id, query=query, by=by)
        responses = self.answer("CountPaths", request, timeout)
        return [row for response in responses for row in response.rows]

    def table(self, query: pb.Query, timeout: float | None, nodes: NodeTable) -> list[pb.Groups]:
        """A table of groups, some rows in each message. `nodes` learns the labels in them."""
        wanted = pb.TableOptions(include_new_labels=not nodes.complete)
        request = pb.CountPathsRequest(graph_id=self.id, query=query, table=wanted)
        responses = self.answer("CountPaths", request, timeout)
        for response in responses:
            if response.HasField("new_labels"):
                nodes.learn(response.new_labels)
        return [response.groups for response in responses if response.HasField("groups")]

    def export(self, edges: bool) -> list[pb.EdgeChunk]:
        """The labels, and the edges with any columns if asked for."""
        request = pb.ExportGraphRequest(graph_id=self.id, include_edges=edges)
        return [response.chunk for response in self.attempts().ask("ExportGraph", request)]

    def labels(self) -> list[str]:
        return [label for chunk in self.export(edges=False) for label in chunk.labels]

    def delete(self, missing_ok: bool = False) -> None:
        attempts = Attempts(self.connection)
        try:
            attempts.ask("DeleteGraph", pb.DeleteGraphRequest(graph_id=self.id))
        except Error as error:
            if error.code != "NOT_FOUND" or not (missing_ok or attempts.repeated):
                raise

    def _restore(self, attempts: Attempts) -> None:
        # Nobody has asked this server to store it, and it may have been deleted there.
        if self.upload and self.upload.send(attempts, temporary=True).graph.id != self.id:
            raise error_for("NOT_FOUND", f"the server lacks {self.id}, and its file has changed")


class Graph:
    """A graph that a server holds. Get one from `Client.submit` or `Client.graph`.

    `k` counts vertices, not edges. Each solution comes once: in an undirected graph a path and its
    reverse are one, as are all rotations and reflections of a cycle. See `Options` for the rest of
    a query. Threads may share a graph.
    """

    def __init__(
        self,
        remote: Remote,
        stored: pb.Graph,
        nodes: Nodes | None,
        facts: pb.Query | None = None,
        original: Callable[[int], "Original | None"] = lambda number: None,
    ) -> None:
        self._remote = remote
        self._known = nodes
        self._facts = facts or pb.Query()  # What only the upload knew. Every query repeats it.
        self._table = (
            NodeTable(stored.vertex_count, lambda: remote.labels())
            if nodes is None
            else NodeTable.of(nodes.objects)
        )
        self.id: str = stored.id
        self.vertex_count: int = stored.vertex_count
        self.edge_count: int = stored.edge_count
        self.directed: bool = stored.directed
        heads = [(head.name or str(head.number), head.of_vertices) for head in stored.kept.columns]
        self.edge_columns: list[str] = [name for name, of_vertices in heads if not of_vertices]
        self.vertex_columns: list[str] = [name for name, of_vertices in heads if of_vertices]
        numbers = [head.number for head in stored.kept.columns if not head.of_vertices]
        columns = tuple(map(EdgeColumn, self.edge_columns, map(original, numbers)))
        self._cells = GraphCells(self._table, columns)

    def __repr__(self) -> str:
        edges = "arcs" if self.directed else "edges"
        return f"<Graph {self.id}: {self.vertex_count} vertices, {self.edge_count} {edges}>"

    @property
    def nodes(self) -> NDArray[np.object_]:
        """The nodes by vertex number, so `nodes[array]` translates an array. A file has strings."""
        return self._table.whole()

    def paths(
        self,
        k: Lengths = None,
        *,
        limit: int | None = None,
        resume_after: Position | None = None,
        **options: Unpack[Options],
    ) -> Paths:
        """Lazily, every simple path as a tuple of nodes, in the same order on every run.

        `resume_after` takes the `position` of an earlier iterator, and `limit` counts from there.
        With `ties` or `disjoint`, give the same `limit` as before.
        """
        query, timeout = self._query(k, options), options.get("timeout")
        listing = self._remote.listing(query, timeout, limit, resume_after, self._table)

        def find_total() -> int | None:
            if query.HasField("grouping") or owns_limit(query.rules) or query.rules.max_overlap:
                return None
            unordered = pb.Query.FromString(query.SerializeToString())
            if query.rules.order:
                unordered.rules.order = ""
            try:
                total = None if resume_after else self._remote.count(unordered, _CHEAP_SECONDS)
            except Error:
                total = None
            return min((bound for bound in (total, limit) if bound is not None), default=None)

        return Paths.of(listing, self._cells, options.get("progress"), find_total)

    def cycles(
        self,
        k: Lengths = None,
        *,
        limit: int | None = None,
        resume_after: Position | None = None,
        **options: Unpack[Options],
    ) -> Paths:
        """As `paths`, for simple cycles. A cycle does not repeat its first node."""
        options["cycles"] = True
        return self.paths(k, limit=limit, resume_after=resume_after, **options)

    def arrays(
        self, k: Lengths = None, *, limit: int | None = None, **options: Unpack[Options]
    ) -> Arrays:
        """Lazily, every solution as a row of vertex numbers. One array has one length of row."""
        return Arrays.of(
            self._remote.listing(self._query(k, options), options.get("timeout"), limit)
        )

    def count(self, k: Lengths = None, **options: Unpack[Options]) -> Any:
        """The exact number of solutions, an int. With `per` or `pairs`, as `count_by`."""
        if options.get("per") is not None or options.get("pairs") is not None:
            return self.count_by([], k, **options)
        with meter(options.get("progress"), "counting"):
            return self._remote.count(self._query(k, options), options.get("timeout"))

    def count_by(
        self, keys: str | Sequence[str], k: Lengths = None, **options: Unpack[Options]
    ) -> Groups:
        """The number of solutions for each group that has any.

        A key is length, source, target, vertex, edge, last-edge, component or cells:COLUMN.
        """
        return self._groups(k, keys, False, options)

    def sum(
        self, k: Lengths = None, *, by: str | Sequence[str] = (), **options: Unpack[Options]
    ) -> Groups:
        """As `count_by`, with the sum of the totals of each group's solutions."""
        return self._groups(k, by, True, options)

    def count_by_length(self, k: Lengths = None, **options: Unpack[Options]) -> dict[int, int]:
        """The number of solutions for each number of vertices that has any."""
        return {row.key: _integer(row.count) for row in self._rows(pb.COUNT_BY_LENGTH, k, options)}

    def count_by_node(self, k: Lengths = None, **options: Unpack[Options]) -> dict[Any, int]:
        """For every node, the number of solutions that it is on."""
        rows = self._rows(pb.COUNT_BY_VERTEX, k, options)
        nodes = self.nodes
        return {nodes[row.key]: _integer(row.count) for row in rows}

    def count_by_edge(self, k: Lengths = None, **options: Unpack[Options]) -> dict[Any, int]:
        """For every edge, the number of solutions that use it. An undirected one comes once.

        An edge is a pair of nodes or, where solutions have `edges`, its name among those.
        """
        rows = self._rows(pb.COUNT_BY_EDGE, k, options)
        if not (rows and rows[0].HasField("edge_name")):
            nodes = self.nodes
            return {(nodes[row.key], nodes[row.second_key]): _integer(row.count) for row in rows}
        read = int if options.get("edge_id") is None else str
        counts = {read(row.edge_name): _integer(row.count) for row in rows}
        if len(counts) < len(rows):
            raise InvalidArgument("edges share an edge_id; leave it out to count by their numbers")
        return counts

    def estimate(
        self,
        k: Lengths = None,
        *,
        seed: int | None = None,
        effort: int = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """For what cannot be counted. Four times the `effort` halves the interval."""
        request = pb.CountPathsRequest(
            graph_id=self.id,
            query=self._query(k, options),
            estimate=pb.EstimateOptions(seed=_seed(seed), effort=whole(effort, "effort", 1, 32)),
        )
        with meter(options.get("progress"), "estimating"):
            last = self._remote.answer("CountPaths", request, options.get("timeout"))[-1]
        return Estimate.of(last.estimate)

    def sample(
        self, k: Lengths, n: int, *, seed: int | None = None, **options: Unpack[Options]
    ) -> list[Solution]:
        """`n` solutions, drawn uniformly with replacement, or none if there is none."""
        request = pb.SamplePathsRequest(
            graph_id=self.id,
            query=self._query(k, options),
            size=whole(n, "n"),
            seed=_seed(seed),
            include_new_labels=not self._table.complete,
        )
        with meter(options.get("progress"), "sampling"):
            responses = self._remote.answer("SamplePaths", request, options.get("timeout"))
        for response in responses:
            if response.HasField("new_labels"):
                self._table.learn(response.new_labels)
        responses = [response for response in responses if response.vertices]
        rows = [response.vertices for response in responses]
        vertices = np.fromiter(itertools.chain.from_iterable(rows), np.uint32)
        nodes = iter(self._table.look_up(vertices))
        solutions = [tuple(itertools.islice(nodes, len(row))) for row in rows]
        if not gives_details(rules := request.query.rules):
            return solutions
        return [
            Detailed.of(solution, response.total, response.edge_names, rules)
            for solution, response in zip(solutions, responses, strict=True)
        ]

    def components(self) -> dict[str, int]:
        """Their `count`, the vertices of the `largest`, and how many are `isolated` vertices."""
        request = pb.GetGraphRequest(graph_id=self.id, include_components=True)
        [response] = self._remote.attempts().ask("GetGraph", request)
        return {
            name: getattr(response.components, name) for name in ("count", "largest", "isolated")
        }

    def kernel(self, k: Lengths = None, **options: Unpack[Options]) -> Kernel:
        """How far each kernel shrinks the graph for this query, and which is chosen."""
        query, timeout = self._query(k, options), options.get("timeout")
        compare = query.kernel in ("", "auto")
        request = pb.BuildKernelRequest(graph_id=self.id, query=query, include_candidates=compare)
        attempts = self._remote.attempts(timeout)
        [built] = attempts.ask("BuildKernel", request)

        def export(format: str) -> bytes:
            request = pb.ExportGraphRequest(graph_id=self.id, kernel_query=query, format=format)
            chunks = self._remote.attempts(timeout).ask("ExportGraph", request)
            return b"".join(chunk.data for chunk in chunks)

        candidates = [KernelSize.of(size) for size in built.candidates]
        return Kernel(KernelSize.of(built), attempts.in_python(built.reason), candidates, export)

    def lift(
        self,
        solutions: Iterable[Sequence[Any]],
        k: Lengths = None,
        *,
        limit: int | None = None,
        **options: Unpack[Options],
    ) -> Iterator[Solution]:
        """The graph's solutions that a named kernel's stand for, up to `limit` for each.

        The lifts of one solution are all fetched before the first is given.
        """
        query = self._query(k, options)
        for number, solution in enumerate(solutions, 1):
            given = pb.KernelSolution(labels=self._labels(solution), name=f"solution {number}")
            request = pb.LiftSolutionRequest(graph_id=self.id, query=query, solutions=[given])
            if limit is not None:
                request.limit = whole(limit, "limit")
            for response in self._remote.answer("LiftSolution", request, options.get("timeout")):
                yield tuple(self.nodes[response.vertices[:]])

    def draw(
        self,
        k: Lengths = None,
        *,
        path: Sequence[Any] = (),
        edge_label: Column | Sequence[Column] = (),
        context: int | None = None,
        kernel_only: bool = False,
        **options: Unpack[Options],
    ) -> Picture:
        """A solution, or the graph with its nodes' roles in the query's kernel.

        `path` is shown by itself, with any total and edges, unless a kernel is asked for. `context`
        adds so many of the nearest nodes, and `edge_label` writes these columns on the edges.
        """
        query, fields = self._query(k, options), self._labels(path)
        total, edges = (path.total, path.edges) if isinstance(path, Detailed) else ("", None)
        if edges:
            query.rules.edge_id = getattr(path, "edge_id", "")
            pairs = itertools.zip_longest(fields, map(str, edges))
            fields = [field for pair in pairs for field in pair if field is not None]
        request = pb.DrawGraphRequest(
            graph_id=self.id,
            kernel_only=kernel_only,
            path=[total, *fields] if total else fields,
            path_has_total=bool(total),
            path_has_edges=bool(edges),
            cycle=query.cycles,
            rules=query.rules,
            context=None if context is None else whole(context, "context", bits=32),
            edge_labels=map(str, one_or_several(edge_label)),
        )
        if not fields or kernel_only or query.kernel not in ("", "auto"):
            query.rules.CopyFrom(pb.Rules(allow_unknown=query.rules.allow_unknown))
            request.kernel_query.CopyFrom(query)
        elif context is None:
            request.context = 0
        [response] = self._remote.attempts(options.get("timeout")).ask("DrawGraph", request)
        return Picture(response.dot)

    def plan_id(self, k: Lengths, *, counting: bool = False, **options: Unpack[Options]) -> str:
        """The id of the plan for listing, or for `counting`. That of one shard pins all others."""
        return self._remote.plan_id(self._query(k, options), counting, options.get("timeout"))

    def delete(self) -> None:
        """Has the server that answered last forget the graph. Running listings go on."""
        self._remote.delete()

    def _labels(self, path: Sequence[Any]) -> list[str]:
        name = name_labels if self._known is None else self._known.name
        return [name([node], "path")[0] for node in path]

    def _groups(self, k: Lengths, keys: Any, sums: bool, options: Options) -> Groups:
        query = with_keys(self._query(k, options), keys, sums)
        with meter(options.get("progress"), "counting"):
            messages = self._remote.table(query, options.get("timeout"), self._table)
        return Groups.of(messages, self._table.look_up, query.rules)

    def _rows(self, by: pb.CountBy, k: Lengths, options: Options) -> list[pb.CountRow]:
        query = self._query(k, options)
        with meter(options.get("progress"), "counting"):
            return self._remote.count_by(by, query, options.get("timeout"))

    def _query(self, k: Lengths, options: Options) -> pb.Query:
        query = make_query(k, options, self._known, self.vertex_count)
        if query.undirected and self.directed:
            raise InvalidArgument("this graph has arcs; submit it again with undirected=True")
        query.MergeFrom(self._facts)
        return query

    def _portable(self) -> Upload:
        """An upload of this graph that works on any machine."""
        if self._remote.upload:
            return self._remote.upload.portable()
        opening = pb.SubmitGraphRequest(edges=pb.EdgeChunk(), directed=self.directed)
        return Upload.of(opening, map(edge_request, self._remote.export(edges=True)))
