"""Turns what users hold into uploads that can be sent any number of times."""

import io
import itertools
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np
from numpy.typing import NDArray

from pathlift._access import File
from pathlift._attempts import Attempts
from pathlift._columns import Attributes, Cells, attributes_of, choose
from pathlift._errors import InvalidArgument, error_for, warn
from pathlift._nodes import Nodes
from pathlift.v1 import pathlift_pb2 as pb

_CHUNK_BYTES = 1 << 20
_CHUNK_ENDS = 1 << 18


class _GraphObject(Protocol):
    def is_directed(self) -> bool: ...


Source = str | os.PathLike[str] | IO[bytes] | _GraphObject | Iterable[Any]
"""A file's name, an open file, a NetworkX or igraph graph, or pairs of nodes."""


def _text_chunks(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """At least one."""
    start = size = 0
    for end, text in enumerate(texts, 1):
        size += 4 * len(text) + 4
        if size >= _CHUNK_BYTES:
            yield texts[start:end]
            start, size = end, 0
    yield texts[start:]


def _number_chunks(numbers: NDArray[np.uint32]) -> Iterator[list[int]]:
    for start in range(0, len(numbers), _CHUNK_ENDS):
        yield numbers[start : start + _CHUNK_ENDS].tolist()


def _edge_requests(
    chunks: Iterable[pb.EdgeChunk], directed: bool
) -> Iterator[pb.SubmitGraphRequest]:
    yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(), directed=directed)
    yield from (pb.SubmitGraphRequest(edges=chunk) for chunk in chunks)
    yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(), last=True)


@dataclass(frozen=True)
class EdgeUpload:
    labels: Sequence[str]
    ends: NDArray[np.uint32]  # Two for each edge.
    directed: bool
    columns: Sequence[Cells] | None = None  # None unless the edges are kept as they are.
    edge_numbers: NDArray[np.uint32] | None = None

    def requests(self) -> Iterator[pb.SubmitGraphRequest]:
        return _edge_requests(self._chunks(), self.directed)

    def _chunks(self) -> Iterator[pb.EdgeChunk]:
        for labels in _text_chunks(self.labels):
            yield pb.EdgeChunk(labels=labels, keep_rows=self.columns is not None)
        for ends in _number_chunks(self.ends):
            yield pb.EdgeChunk(ends=ends)
        if self.edge_numbers is not None:
            yield from (
                pb.EdgeChunk(edge_numbers=some) for some in _number_chunks(self.edge_numbers)
            )
        for column in self.columns or ():
            for cells in _text_chunks(column.texts):
                yield pb.EdgeChunk(columns=[pb.ColumnChunk(head=column.head(), cells=cells)])

    def portable(self) -> "EdgeUpload":
        return self


@dataclass(frozen=True)
class ExportedUpload:
    chunks: Sequence[bytes]  # Serialized.
    directed: bool

    def requests(self) -> Iterator[pb.SubmitGraphRequest]:
        return _edge_requests(map(pb.EdgeChunk.FromString, self.chunks), self.directed)

    def portable(self) -> "ExportedUpload":
        return self


@dataclass(frozen=True)
class FileUpload:
    name: str
    content: Path | bytes
    directed: bool
    read_options: bytes  # Serialized.
    vertex_table: tuple[str, bytes] | None = None  # Its name and content.

    def requests(self) -> Iterator[pb.SubmitGraphRequest]:
        content = self.content
        with io.BytesIO(content) if isinstance(content, bytes) else content.open("rb") as file:
            yield pb.SubmitGraphRequest(
                file=pb.FileChunk(name=self.name.encode(errors="replace").decode()),
                directed=self.directed,
                read_options=pb.ReadOptions.FromString(self.read_options),
            )
            while data := file.read(_CHUNK_BYTES):
                yield pb.SubmitGraphRequest(file=pb.FileChunk(data=data))
        if self.vertex_table:
            name, table = self.vertex_table
            for start in range(0, len(table) + 1, _CHUNK_BYTES):
                chunk = pb.FileChunk(name=name, data=table[start : start + _CHUNK_BYTES])
                yield pb.SubmitGraphRequest(vertex_table=chunk)
        yield pb.SubmitGraphRequest(file=pb.FileChunk(), last=True)

    def portable(self) -> "FileUpload":
        """The same upload, for a machine that lacks the file."""
        content = self.content
        return self if isinstance(content, bytes) else replace(self, content=content.read_bytes())


Upload = EdgeUpload | ExportedUpload | FileUpload


def send(upload: Upload, attempts: Attempts) -> pb.SubmitGraphResponse:
    """One attempt."""
    failures: list[OSError] = []
    keeps = False

    def requests() -> Iterator[pb.SubmitGraphRequest]:
        nonlocal keeps
        # gRPC would hide the cause. An upload that ends early stores nothing.
        try:
            for request in upload.requests():
                keeps |= request.edges.keep_rows or request.HasField("vertex_table")
                keeps |= request.read_options.keep.ByteSize() > 0
                yield request
        except OSError as error:
            failures.append(error)

    try:
        responses: list[pb.SubmitGraphResponse]
        responses = attempts.read_all(attempts.start("SubmitGraph", requests()))
    finally:
        if failures:
            raise failures[0] from None
    if keeps and not responses[0].graph.HasField("kept"):
        cause = "the server is too old to keep columns and parallel edges; upgrade it"
        raise error_for("UNIMPLEMENTED", cause)
    return responses[0]


def prepare(
    source: Any,
    directed: bool | None,
    read_options: pb.ReadOptions,
    keep: pb.Keep,
    vertices: File | None,
) -> tuple[Upload, Nodes | None]:
    """The nodes are None for a file, whose labels only the server knows."""
    if not isinstance(source, str | os.PathLike) and not hasattr(source, "read"):
        if read_options.ByteSize() or vertices is not None:
            raise InvalidArgument("options such as format and columns are only for files")
        return _prepare_edges(source, directed, keep)
    if keep.ByteSize():
        read_options.keep.CopyFrom(keep)
    content: Path | bytes
    if isinstance(source, str | os.PathLike):
        name, path = os.fspath(source), Path(source).absolute()
        content = path if path.is_file() else path.read_bytes()  # A pipe can be read only once.
    else:
        name, data = str(getattr(source, "name", "")), source.read()
        content = data.encode() if isinstance(data, str) else data
    table = None
    if vertices is not None:
        table = os.fspath(vertices).encode(errors="replace").decode(), Path(vertices).read_bytes()
    return FileUpload(name, content, bool(directed), read_options.SerializeToString(), table), None


def _prepare_edges(source: Any, directed: bool | None, keep: pb.Keep) -> tuple[Upload, Nodes]:
    keeps = keep.ByteSize() > 0
    nodes, ends, of_edges, of_nodes = _take_apart(source, keeps)
    if all(isinstance(node, int | np.integer) and 0 <= node < len(nodes) for node in nodes):
        # Users will take these nodes for their vertex numbers, so make them that.
        of_nodes = [of_nodes[i] for i in np.argsort(nodes)] if keeps else []
        nodes, ends = sorted(nodes), np.array(nodes, np.uint32)[ends]
    numbers = None
    if hasattr(source, "is_directed"):
        if directed is None:
            directed = source.is_directed()
        elif directed and not source.is_directed():
            # Each edge but a loop becomes two arcs, which share its number and its attributes.
            pairs = ends.reshape(-1, 2)
            edges = np.arange(len(pairs)).repeat(1 + (pairs[:, 0] != pairs[:, 1]))
            second = np.diff(edges, prepend=-1) == 0
            ends = np.where(second[:, None], pairs[edges, ::-1], pairs[edges]).ravel()
            if keeps:
                numbers, of_edges = (edges + 1).astype(np.uint32), [of_edges[i] for i in edges]
    known = Nodes(nodes)
    columns = choose(keep, of_edges, of_nodes) if keeps else None
    return EdgeUpload(known.labels, ends, bool(directed), columns, numbers), known


def _take_apart(
    source: Any, keeps: bool
) -> tuple[list[Any], NDArray[np.uint32], list[Attributes], list[Attributes]]:
    """The nodes, the ends of the edges, and with `keeps` the attributes of edges and nodes."""
    # A library that is not loaded cannot have made the graph.
    networkx, igraph = sys.modules.get("networkx"), sys.modules.get("igraph")
    if igraph and isinstance(source, igraph.Graph):
        of_edges, of_nodes = (
            [item.attributes() for item in items] if keeps else []
            for items in (source.es, source.vs)
        )
        ends = np.array(source.get_edgelist(), np.uint32).ravel()
        return _igraph_nodes(source), ends, of_edges, of_nodes
    is_networkx = networkx and isinstance(source, networkx.Graph)
    if not keeps:
        pairs = source.edges() if is_networkx else (edge[:2] for edge in _tuples(source))
        return *_number(source if is_networkx else (), pairs), [], []
    if is_networkx:
        keys = {"keys": True} if source.is_multigraph() else {}
        edges, data = list(source.edges(data=True, **keys)), dict(source.nodes(data=True))
    else:
        edges, data = list(_tuples(source)), {}
    nodes, ends = _number(data, (edge[:2] for edge in edges))
    return (
        nodes,
        ends,
        [attributes_of(edge[2:]) for edge in edges],
        [data.get(node, {}) for node in nodes],
    )


def _tuples(edges: Any) -> Iterator[tuple[Any, ...]]:
    if isinstance(edges, np.ndarray):
        if edges.ndim != 2 or edges.shape[1] != 2:
            raise InvalidArgument(f"an array of edges has the shape (m, 2), not {edges.shape}")
        edges = edges.tolist()
    if isinstance(edges, dict | bytes) or not isinstance(edges, Iterable):
        raise InvalidArgument(
            "a graph is a NetworkX or igraph graph, an iterable of edges, or a file, "
            f"not {type(edges).__name__}"
        )
    for i, edge in enumerate(edges):
        listed = isinstance(edge, Iterable) and not isinstance(edge, str | bytes | dict)
        items = tuple(edge) if listed else ()
        if not 2 <= len(items) <= 4:  # NetworkX adds a key and data.
            raise InvalidArgument(f"edge {i} is not a pair of nodes: {edge!r:.80}")
        yield items


def _number(
    nodes: Iterable[Any], edges: Iterable[tuple[Any, ...]]
) -> tuple[list[Any], NDArray[np.uint32]]:
    """Numbers the nodes in order of appearance."""
    numbers = {node: i for i, node in enumerate(nodes)}
    flat = itertools.chain.from_iterable(edges)
    ends = np.fromiter((numbers.setdefault(node, len(numbers)) for node in flat), np.uint32)
    return list(numbers), ends


def _igraph_nodes(graph: Any) -> list[Any]:
    if "name" in graph.vs.attributes():
        names: list[Any] = graph.vs["name"]
        if len(set(names)) == len(names):
            return names
        warn("the vertices' names repeat, so their indices are the nodes")
    return list(range(graph.vcount()))


def warn_of_changes(report: pb.ReadReport) -> None:
    changes = [note.replace("--directed", "directed=True") for note in report.notes]
    if report.dropped_loops:
        changes.append(f"self-loops dropped: {report.dropped_loops}")
    if report.merged_edges:
        changes.append(f"parallel edges merged: {report.merged_edges}")
    if changes:
        warn("; ".join(changes))
