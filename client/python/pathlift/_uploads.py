"""The messages of an upload, which can be sent any number of times."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pathlift._attempts import Attempts
from pathlift._columns import Cells
from pathlift.v1 import pathlift_pb2 as pb

CHUNK_BYTES = 1 << 20
_CHUNK_ENDS = 1 << 18

Content = bytes | Path
"""A serialized SubmitGraphRequest, or a file that is read whenever it is sent."""


@dataclass(frozen=True)
class Upload:
    opening: bytes  # The first request, which has the options.
    contents: Sequence[Content]

    @classmethod
    def of(cls, opening: pb.SubmitGraphRequest, contents: Iterable[Content]) -> Self:
        return cls(opening.SerializeToString(), list(contents))

    def portable(self) -> "Upload":
        """The same upload, for a machine that lacks the file."""
        return Upload(self.opening, list(self._middle()))

    def send(self, attempts: Attempts, temporary: bool) -> pb.SubmitGraphResponse:
        """One attempt. The server neither stores nor lists a temporary graph."""
        failures: list[OSError] = []

        def requests() -> Iterator[bytes]:
            # Joining two serialized messages merges them.
            yield self.opening + pb.SubmitGraphRequest(temporary=temporary).SerializeToString()
            try:
                yield from self._middle()
            except OSError as error:
                failures.append(error)  # gRPC would hide it. An unfinished upload stores nothing.
            else:
                yield pb.SubmitGraphRequest(last=True).SerializeToString()

        try:
            response: pb.SubmitGraphResponse
            [response] = attempts.read_all(attempts.start("SubmitGraph", requests()))
        finally:
            if failures:
                raise failures[0] from None
        return response

    def _middle(self) -> Iterator[bytes]:
        for content in self.contents:
            if isinstance(content, bytes):
                yield content
                continue
            with content.open("rb") as file:
                while data := file.read(CHUNK_BYTES):
                    yield _file_request(data=data)


def cut(data: bytes | memoryview) -> Iterator[bytes]:
    return (bytes(data[start : start + CHUNK_BYTES]) for start in range(0, len(data), CHUNK_BYTES))


def _file_request(name: str = "", data: bytes = b"", field: str = "file") -> bytes:
    request = pb.SubmitGraphRequest()
    chunk = pb.FileChunk(name=name, data=data)
    getattr(request, field).CopyFrom(chunk)
    return request.SerializeToString()


def file_requests(name: str, content: Path | bytes) -> list[Content]:
    if isinstance(content, Path):
        return [_file_request(name), content]
    return [_file_request(name), *(_file_request(data=data) for data in cut(content))]


def vertex_file_requests(name: str, content: bytes) -> list[bytes]:
    return [_file_request(name, data, "vertex_table") for data in (b"", *cut(content))]


def edge_request(chunk: pb.EdgeChunk) -> bytes:
    return pb.SubmitGraphRequest(edges=chunk).SerializeToString()


def edge_requests(
    labels: Sequence[str],
    ends: NDArray[np.uint32],
    edge_numbers: NDArray[np.uint32] | None,
    columns: Sequence[Cells],
) -> Iterator[bytes]:
    """`ends` has two vertex numbers for each edge."""
    for texts in _text_chunks(labels):
        yield edge_request(pb.EdgeChunk(labels=texts))
    for numbers in _number_chunks(ends):
        yield edge_request(pb.EdgeChunk(ends=numbers))
    for numbers in () if edge_numbers is None else _number_chunks(edge_numbers):
        yield edge_request(pb.EdgeChunk(edge_numbers=numbers))
    for column in columns:
        for texts in _text_chunks(column.texts):
            part = pb.ColumnChunk(head=column.head(), cells=texts)
            yield edge_request(pb.EdgeChunk(columns=[part]))


def _text_chunks(texts: Sequence[str]) -> Iterator[Sequence[str]]:
    """At least one."""
    start = size = 0
    for end, text in enumerate(texts, 1):
        size += 4 * len(text) + 4
        if size >= CHUNK_BYTES:
            yield texts[start:end]
            start, size = end, 0
    yield texts[start:]


def _number_chunks(numbers: NDArray[np.uint32]) -> Iterator[list[int]]:
    for start in range(0, len(numbers), _CHUNK_ENDS):
        yield numbers[start : start + _CHUNK_ENDS].tolist()
