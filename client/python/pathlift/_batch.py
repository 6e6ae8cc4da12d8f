"""Reads a message of solutions in the plain encoding, or as wide runs."""

import itertools
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._details import Detailed
from pathlift._errors import error_for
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


class Items:
    """An iterator that runs no Python, so that no interrupt can end it early.

    `make` makes each item from the next `stride` entries of `source`.
    """

    def __init__(
        self,
        source: list[Any],
        make: Callable[[Iterator[Any]], Iterator[Any]] = iter,
        stride: int = 1,
    ) -> None:
        self._source, self._rest, self._stride = source, iter(source), stride
        self._size = len(source)
        self.iterator = make(self._rest)

    def given(self) -> int:
        return (self._size - operator.length_hint(self._rest)) // self._stride

    def stop(self) -> None:
        self._size -= operator.length_hint(self._rest)
        self._source.clear()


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
        self._read_details(message)

    def _read_details(self, message: pb.StreamPathBatchesResponse) -> None:
        self._totals = message.totals.decode(errors="replace").split()
        self._names = message.edge_names.split(b"\xff")[:-1]
        edges = message.edges
        # A cycle has as many edges as vertices, and a path one less.
        self._short = 0 if len(self._names) == len(self.vertices) else 1
        counts = (0, len(self.vertices) - self._short * self.count)
        if len(self._totals) not in (0, self.count) or len(self._names) not in counts:
            raise _malformed()
        if len(edges) != 4 * len(self._names):
            raise _malformed()
        self._edges = np.frombuffer(edges, "<u4")

    def place(self, i: int) -> tuple[list[int], list[int]]:
        """The vertices and the edges of a solution."""
        length = self._length or self._lengths[i]
        end = (i + 1) * length if self._length else self._ends[i]
        edges = self._edges[end - length - self._short * i : end - self._short * (i + 1)]
        return self.vertices[end - length : end].tolist(), edges.tolist()

    def detailed(self, solutions: Items, rules: pb.Rules) -> Items:
        """Adds the details to each of `solutions`."""
        names = map(bytes.decode, self._names)
        totals = self._totals or itertools.repeat("")
        return Items(
            [
                Detailed.of(
                    nodes, total, [*itertools.islice(names, len(nodes) - self._short)], rules
                )
                for nodes, total in zip(solutions.iterator, totals, strict=False)
            ]
        )

    def solutions(self, nodes: list[Any]) -> Items:
        """`nodes` stand for `vertices`.

        Makes each tuple when it is asked for: many at once keep the garbage collector busy.
        """
        if length := self._length:
            return Items(nodes, lambda rest: zip(*[rest] * length, strict=True), length)
        cut, ends = tuple(nodes).__getitem__, self._ends.tolist()
        return Items([0, *ends[:-1]], lambda starts: map(cut, map(slice, starts, ends)))

    def arrays(self, in_order: bool) -> Iterator[NDArray[np.int64]]:
        """An array for each length, or `in_order` for each stretch of one length."""
        vertices = self.vertices.astype(np.int64)  # Narrow types overflow in users' arithmetic.
        if self._length:
            yield vertices.reshape(self.count, self._length)
            return
        if in_order:
            lasts = np.flatnonzero(np.diff(self._lengths, append=0))
            stretches = np.split(vertices, self._ends[lasts[:-1]])
            for stretch, length in zip(stretches, self._lengths[lasts], strict=True):
                yield stretch.reshape(-1, length)
            return
        for length in np.unique(self._lengths).tolist():
            ends = self._ends[self._lengths == length]
            yield vertices[ends[:, None] + np.arange(-length, 0)]
