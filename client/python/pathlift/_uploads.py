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

from pathlift._attempts import Attempts
from pathlift._errors import InvalidArgument, warn
from pathlift._nodes import Nodes
from pathlift.v1 import pathlift_pb2 as pb

_CHUNK_BYTES = 1 << 20
_CHUNK_ENDS = 1 << 18


class _GraphObject(Protocol):
    def is_directed(self) -> bool: ...


Source = str | os.PathLike[str] | IO[bytes] | _GraphObject | Iterable[Any]
"""A file's name, an open file, a NetworkX or igraph graph, or pairs of nodes."""


@dataclass(frozen=True)
class EdgeUpload:
    labels: Sequence[str]
    ends: NDArray[np.uint32]  # Two for each edge.
    directed: bool

    def requests(self) -> Iterator[pb.SubmitGraphRequest]:
        yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(), directed=self.directed)
        start = size = 0
        for end, label in enumerate(self.labels, 1):
            size += 4 * len(label) + 4
            if size >= _CHUNK_BYTES or end == len(self.labels):
                yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(labels=self.labels[start:end]))
                start, size = end, 0
        for start in range(0, len(self.ends), _CHUNK_ENDS):
            ends = self.ends[start : start + _CHUNK_ENDS].tolist()
            yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(ends=ends))
        yield pb.SubmitGraphRequest(edges=pb.EdgeChunk(), last=True)

    def portable(self) -> "EdgeUpload":
        return self


@dataclass(frozen=True)
class FileUpload:
    name: str
    content: Path | bytes
    directed: bool
    read_options: bytes  # Serialized.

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
        yield pb.SubmitGraphRequest(file=pb.FileChunk(), last=True)

    def portable(self) -> "FileUpload":
        """The same upload, for a machine that lacks the file."""
        content = self.content
        return self if isinstance(content, bytes) else replace(self, content=content.read_bytes())


Upload = EdgeUpload | FileUpload


def send(upload: Upload, attempts: Attempts) -> pb.SubmitGraphResponse:
    """One attempt."""
    failures: list[OSError] = []

    def requests() -> Iterator[pb.SubmitGraphRequest]:
        # gRPC would hide the cause. An upload that ends early stores nothing.
        try:
            yield from upload.requests()
        except OSError as error:
            failures.append(error)

    try:
        responses: list[pb.SubmitGraphResponse]
        responses = attempts.read_all(attempts.start("SubmitGraph", requests()))
    finally:
        if failures:
            raise failures[0] from None
    return responses[0]


def prepare(
    source: Any, directed: bool | None, read_options: pb.ReadOptions
) -> tuple[Upload, Nodes | None]:
    """The nodes are None for a file, whose labels only the server knows."""
    options = read_options.SerializeToString()
    if isinstance(source, str | os.PathLike):
        path = Path(source).absolute()
        content = path if path.is_file() else path.read_bytes()  # A pipe can be read only once.
        return FileUpload(os.fspath(source), content, bool(directed), options), None
    if hasattr(source, "read"):
        data = source.read()
        data = data.encode() if isinstance(data, str) else data
        return FileUpload(str(getattr(source, "name", "")), data, bool(directed), options), None
    if options:
        raise InvalidArgument("options such as format and columns are only for files")

    # A library that is not loaded cannot have made the graph.
    networkx, igraph = sys.modules.get("networkx"), sys.modules.get("igraph")
    if networkx and isinstance(source, networkx.Graph):
        nodes, ends = _number(source, source.edges())
    elif igraph and isinstance(source, igraph.Graph):
        nodes, ends = _igraph_nodes(source), np.array(source.get_edgelist(), np.uint32).ravel()
    else:
        nodes, ends = _number((), _pairs(source))
    if all(isinstance(node, int | np.integer) and 0 <= node < len(nodes) for node in nodes):
        # Users will take these nodes for their vertex numbers, so make them that.
        nodes, ends = sorted(nodes), np.array(nodes, np.uint32)[ends]
    if hasattr(source, "is_directed"):
        if directed is None:
            directed = source.is_directed()
        elif directed and not source.is_directed():
            ends = np.concatenate([ends, ends[::-1]])
    known = Nodes(nodes)
    return EdgeUpload(known.labels, ends, bool(directed)), known


def _pairs(edges: Any) -> Iterator[tuple[Any, Any]]:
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
        yield items[0], items[1]


def _number(
    nodes: Iterable[Any], edges: Iterable[tuple[Any, Any]]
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
