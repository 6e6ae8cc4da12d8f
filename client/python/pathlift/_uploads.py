"""Turns what users hold into uploads that can be sent any number of times."""

import io
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._access import File
from pathlift._attempts import Attempts
from pathlift._columns import Cells, choose
from pathlift._errors import InvalidArgument, error_for, in_python, warn
from pathlift._frames import read_parquet
from pathlift._nodes import Nodes
from pathlift._sources import Parts, take_apart
from pathlift.v1 import pathlift_pb2 as pb

_CHUNK_BYTES = 1 << 20
_CHUNK_ENDS = 1 << 18


Source = Any
"""A file's name, an open file, or a graph in memory; see `Client.submit`."""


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
    if isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".parquet":
        source = read_parquet(source)
    if not isinstance(source, str | os.PathLike) and not callable(getattr(source, "read", None)):
        given = {field.name for field, _ in read_options.ListFields()} - {"format", "columns"}
        if given or vertices is not None:
            raise InvalidArgument(f"{min(given, default='vertices')} is only for files")
        parts = take_apart(source, directed, read_options.format, read_options.columns)
        return _prepare_edges(parts, directed, keep)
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


def _prepare_edges(parts: Parts, directed: bool | None, keep: pb.Keep) -> tuple[Upload, Nodes]:
    nodes, ends, keeps = parts.nodes, parts.ends, keep.ByteSize() > 0
    node_order: Sequence[int] = range(len(nodes))
    edge_order: Sequence[int] = range(len(ends) // 2)
    if all(isinstance(node, int | np.integer) and 0 <= node < len(nodes) for node in nodes):
        # Users will take these nodes for their vertex numbers, so make them that.
        node_order = np.argsort(nodes).tolist()
        nodes, ends = sorted(nodes), np.array(nodes, np.uint32)[ends]
    numbers = None
    if directed is None:
        directed = bool(parts.directed)
    elif directed and parts.directed is False:
        # Each edge but a loop becomes two arcs, which share its number and its attributes.
        pairs = ends.reshape(-1, 2)
        edges = np.arange(len(pairs)).repeat(1 + (pairs[:, 0] != pairs[:, 1]))
        second = np.diff(edges, prepend=-1) == 0
        ends = np.where(second[:, None], pairs[edges, ::-1], pairs[edges]).ravel()
        if keeps:
            numbers, edge_order = (edges + 1).astype(np.uint32), edges.tolist()
    known, columns = Nodes(nodes), None
    if keeps:
        columns = choose(keep, (parts.of_edges(), parts.of_nodes()), (edge_order, node_order))
    return EdgeUpload(known.labels, ends, directed, columns, numbers), known


def warn_of_changes(report: pb.ReadReport) -> None:
    changes = [in_python(note) for note in report.notes]
    if report.dropped_loops:
        changes.append(f"self-loops dropped: {report.dropped_loops}")
    if report.merged_edges:
        changes.append(f"parallel edges merged: {report.merged_edges}")
    if changes:
        warn("; ".join(changes))
