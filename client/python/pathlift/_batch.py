"""Reads a message of solutions in the plain encoding, or as wide runs."""

import itertools
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import error_for
from pathlift._nodes import Solution
from pathlift.v1 import pathlift_pb2 as pb


def _malformed() -> Exception:
    return error_for("DATA_LOSS", "the server sent a malformed message")


def _spell_out(
    runs: bytes, packed: NDArray[Any], count: int
) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """The vertices and the lengths of the `count` solutions of wide runs."""
    if len(runs) % 12:
        raise _malformed()
    table = np.frombuffer(runs, "<u4").astype(np.int64).reshape(-1, 3)
    lengths, holes, counts = table.T
    if counts.sum() != count or lengths.sum() + 2 * count != len(packed):
        raise _malformed()
    if (holes + 2 > lengths).any():
        raise _malformed()
    is_value = np.tile([False, True], len(table)).repeat(
        np.column_stack([lengths, 2 * counts]).ravel()
    )
    # A row for each run and then for each solution, all as long as the longest.
    filled = np.arange(lengths.max()) < lengths[:, None]
    patterns = np.zeros(filled.shape, packed.dtype)
    patterns[filled] = packed[~is_value]
    vertices = patterns.repeat(counts, axis=0).ravel()
    places = np.arange(0, len(vertices), filled.shape[1]) + holes.repeat(counts)
    values = packed[is_value]
    vertices[places], vertices[1:][places] = values[0::2], values[1::2]
    if not filled.all():
        vertices = vertices[filled.repeat(counts, axis=0).ravel()]
    return vertices, lengths.repeat(counts)


class Batch:
    """One or more solutions."""

    def __init__(self, message: pb.StreamPathBatchesResponse) -> None:
        self.count = message.path_count
        self._length = message.length  # 0 if they differ.
        data, lengths, width = message.vertices, message.lengths, message.vertex_width
        if not self.count or not data or width not in (1, 2, 4) or len(data) % width:
            raise _malformed()
        self.vertices = np.frombuffer(data, f"<u{width}")
        if message.wide_runs:
            self.vertices, self._lengths = _spell_out(message.runs, self.vertices, self.count)
            first = int(self._lengths[0])
            self._length = first if (self._lengths == first).all() else 0
        elif not self._length:
            if len(lengths) != 4 * self.count:
                raise _malformed()
            self._lengths = np.frombuffer(lengths, "<u4").astype(np.int64)
        if not self._length:
            self._ends = self._lengths.cumsum()
        if len(self.vertices) != (self.count * self._length or self._ends[-1]):
            raise _malformed()

    def row(self, i: int) -> tuple[int, ...]:
        length = self._length or self._lengths[i]
        end = (i + 1) * length if self._length else self._ends[i]
        return tuple(self.vertices[end - length : end].tolist())

    def solutions(self, nodes: list[Any]) -> Iterator[Solution]:
        """`nodes` stand for `vertices`.

        Makes each tuple when it is asked for: many at once keep the garbage collector busy.
        """
        self._rest = rest = iter(nodes)
        if self._length:
            return zip(*[rest] * self._length, strict=True)
        return map(tuple, map(itertools.islice, itertools.repeat(rest), self._lengths.tolist()))

    def last_given(self) -> tuple[int, ...] | None:
        """The vertices of the last solution that was taken from `solutions`."""
        used = len(self.vertices) - operator.length_hint(self._rest)
        given = used // self._length if self._length else self._ends.searchsorted(used, "right")
        return self.row(int(given) - 1) if given else None

    def arrays(self) -> Iterator[NDArray[np.int64]]:
        """An array for each length, with a row for each solution."""
        vertices = self.vertices.astype(np.int64)  # Narrow types overflow in users' arithmetic.
        if self._length:
            yield vertices.reshape(self.count, self._length)
            return
        for length in np.unique(self._lengths).tolist():
            ends = self._ends[self._lengths == length]
            yield vertices[ends[:, None] + np.arange(-length, 0)]
