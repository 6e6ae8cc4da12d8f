"""From what users hold, and the arguments on how to read it, to an upload."""

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from pathlift import _tables
from pathlift._cells import cell_text
from pathlift._columns import offer, texts_of
from pathlift._errors import InvalidArgument
from pathlift._fields import fill, refuse_unknown
from pathlift._nodes import Nodes
from pathlift._sources import Parts, is_labelled_matrix, take_apart
from pathlift._uploads import Upload, edge_requests, file_requests, vertex_file_requests
from pathlift.v1 import pathlift_pb2 as pb

if TYPE_CHECKING:
    from pathlift._arrow import Original

Source = Any
"""A file's name, an open file, or a graph in memory; see `Client.submit`."""


class Reading(TypedDict, total=False):
    """How to read a graph. Each is the command line's option of that name; see docs/cli.md."""

    directed: bool | None
    """True reads every edge as an arc. False is the same as undirected=True."""
    undirected: bool
    """Reads every arc as an edge."""
    format: str
    """For a graph in memory, "edge-list" or "adjacency-matrix"."""
    columns: Sequence[str | int]
    """The two columns of a table that have the ends."""
    header: bool | None
    two_sided: bool
    missing: str | None
    encoding: str
    graph_index: int | None
    sheet: str | int
    member: str
    vertices: Source
    """For a file or a frame: a file or a frame with a row of columns for each node."""


@dataclass(frozen=True)
class Prepared:
    """`upload` gets the server's last report, which is empty at first and may want more columns.

    `nodes` gets the final one, and a way to fetch the labels. None means those labels. It may
    refuse the graph if `may_refuse` says so of the last report. `original` gives the values of a
    kept column, by its number, if a frame has a row for each edge.
    """

    upload: Callable[[pb.ReadReport], Upload]
    file_names: tuple[str, str] = ("", "")  # Of the graph, and of the table of vertices.
    nodes: Callable[[pb.ReadReport, Callable[[], list[str]]], Nodes | None] = lambda *_: None
    may_refuse: Callable[[pb.ReadReport], bool] = lambda _: False
    original: Callable[[pb.ReadReport, int], "Original | None"] = lambda *_: None


def prepare(source: Source, reading: Reading, keep: pb.Keep) -> Prepared:
    refuse_unknown(reading, Reading.__annotations__, "a graph")
    request = fill(pb.SubmitGraphRequest(), reading)
    request.undirected |= reading.get("directed") is not None and not request.directed
    if request.directed and request.undirected:
        raise InvalidArgument("directed and undirected exclude each other")
    options, vertices = fill(request.read_options, reading), reading.get("vertices")
    given = {field.name for field, _ in options.ListFields()} - {"format"}
    given |= set() if vertices is None else {"vertices"}
    options.keep.CopyFrom(keep)

    is_table = _tables.is_table(source)
    if not is_table and _is_file(source):
        return _prepare_file(source, request, vertices)
    if for_files := given & {"graph_index", "sheet", "member"}:
        raise InvalidArgument(f"{min(for_files)} is only for files")
    if is_table and (given or not is_labelled_matrix(source, options.format)):
        return _prepare_table(source, request, vertices)
    if given:
        raise InvalidArgument(f"{min(given)} is only for files and data frames")
    directed = request.directed if request.directed or request.undirected else None
    return _prepare_edges(take_apart(source, directed, options.format), directed, keep)


def _is_file(source: Source) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "read", None))


def _read_file(source: Source) -> tuple[str, Path | bytes]:
    """Its name, and its content or the place where that can be read again."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).absolute()  # A pipe can be read only once.
        return cell_text(os.fspath(source)), path if path.is_file() else path.read_bytes()
    if isinstance(data := source.read(), str):
        # The byte-order mark overrules any encoding that the text declares.
        data = data.removeprefix("\ufeff").encode("utf-8-sig")
    return cell_text(getattr(source, "name", "")), data


def _vertex_requests(vertices: Source) -> tuple[str, list[bytes]]:
    """With the table's name."""
    if vertices is None:
        return "", []
    if _tables.is_table(vertices):
        return "vertices", _tables.Table(vertices).requests(of_vertices=True)
    if not _is_file(vertices):
        raise InvalidArgument(f"vertices is a file or a data frame, not {type(vertices).__name__}")
    name, content = _read_file(vertices)
    data = content if isinstance(content, bytes) else content.read_bytes()
    return name, vertex_file_requests(name, data)


def _prepare_file(source: Source, request: pb.SubmitGraphRequest, vertices: Source) -> Prepared:
    (name, content), (vertex_name, beside) = _read_file(source), _vertex_requests(vertices)
    upload = Upload.of(request, [*file_requests(name, content), *beside])
    return Prepared(lambda _: upload, (name, vertex_name))


def _prepare_table(source: Source, request: pb.SubmitGraphRequest, vertices: Source) -> Prepared:
    options = request.read_options
    table, (vertex_name, beside) = _tables.Table(source, options.format), _vertex_requests(vertices)
    if not options.HasField("header") and not all(isinstance(name, str) for name in table.names):
        options.header = True  # Such names, as pandas' 0 and 1, were never a file's first edge.
    # To the server a number is a column's place, but a frame may have it as a name.
    places = {str(name): str(place) for place, name in enumerate(table.names, 1)}
    options.columns[:] = [places.get(c, c) if c.isdigit() else c for c in options.columns]

    def upload(report: pb.ReadReport) -> Upload:
        return Upload.of(request, table.requests(report.wanted_columns, report.columns) + beside)

    def nodes(report: pb.ReadReport, fetch: Callable[[], list[str]]) -> Nodes | None:
        if options.two_sided:
            return None
        labels = fetch()
        return Nodes(table.nodes(labels, report.columns), labels)

    def original(report: pb.ReadReport, number: int) -> "Original | None":
        return table.original(number) if report.columns and number else None

    names = "table", vertex_name
    return Prepared(upload, names, nodes, lambda last: table.may_refuse(last.columns), original)


def _prepare_edges(parts: Parts, directed: bool | None, keep: pb.Keep) -> Prepared:
    nodes, ends = parts.nodes, parts.ends
    keeps = keep.all or keep.parallel or any(texts_of(keep))
    node_order: Sequence[int] = range(len(nodes))
    edge_order: Sequence[int] = range(len(ends) // 2)
    if all(isinstance(node, int | np.integer) and 0 <= node < len(nodes) for node in nodes):
        # Users will take these nodes for their vertex numbers, so make them that.
        node_order = np.argsort(nodes).tolist()
        nodes, ends = sorted(nodes), np.array(nodes, np.uint32)[ends]
    numbers = None
    if directed is None:
        directed = parts.directed
    elif directed and parts.directed is False:
        # Each edge but a loop becomes two arcs, which share its number and its attributes.
        pairs = ends.reshape(-1, 2)
        edges = np.arange(len(pairs)).repeat(1 + (pairs[:, 0] != pairs[:, 1]))
        second = np.diff(edges, prepend=-1) == 0
        ends = np.where(second[:, None], pairs[edges, ::-1], pairs[edges]).ravel()
        if keeps:
            numbers, edge_order = (edges + 1).astype(np.uint32), edges.tolist()
    known, columns = Nodes(nodes), []
    if keeps:
        columns = offer(keep, (parts.of_edges(), parts.of_nodes()), (edge_order, node_order))
    first = pb.EdgeChunk(possible_header=parts.possible_header)
    request = pb.SubmitGraphRequest(
        directed=directed is True, undirected=directed is False, edges=first
    )
    if keeps:
        request.read_options.keep.CopyFrom(keep)
    upload = Upload.of(request, edge_requests(known.labels, ends, numbers, columns))
    return Prepared(lambda _: upload, nodes=lambda *_: known)
