"""Reads a message of solutions in the plain encoding."""

import itertools
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import error_for
from pathlift._nodes import Solution
from pathlift.v1 import pathlift_pb2 as pb


class Batch:
    """One or more solutions."""

    def __init__(self, message: pb.StreamPathBatchesResponse) -> None:
        self.count = message.path_count
        self._length = message.length  # 0 if they differ.
        data, lengths, width = message.vertices, message.lengths, message.vertex_width
        size = self.count * self._length
        if self.count and not self._length and len(lengths) == 4 * self.count:
            self._lengths = np.frombuffer(lengths, "<u4").astype(np.int64)
            self._ends = self._lengths.cumsum()
            size = int(self._ends[-1])
        if not size or width not in (1, 2, 4) or len(data) != size * width:
            raise error_for("DATA_LOSS", "the server sent a malformed message")
        self.vertices = np.frombuffer(data, f"<u{width}")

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
