"""Solutions as arrays, and the tuples that are made of them."""

import itertools
import operator
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pathlift._details import Detailed
from pathlift._errors import error_for
from pathlift.v1 import pathlift_pb2 as pb


def malformed() -> Exception:
    return error_for("DATA_LOSS", "the server sent a malformed message")


def numbers_in(data: bytes, width: int, signed: bool = False) -> NDArray[Any]:
    if width not in (1, 2, 4, 8 if signed else 4) or len(data) % width:
        raise malformed()
    return np.frombuffer(data, f"<{'i' if signed else 'u'}{width}")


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

    def __init__(
        self,
        vertices: NDArray[Any],
        lengths: NDArray[np.int64] | int,
        totals: Sequence[str] = (),
        edges: NDArray[np.int64] | None = None,
    ) -> None:
        """`lengths` has one for each solution, or is that of all."""
        self.vertices, self._totals, self._edges = vertices, totals, edges
        if not isinstance(lengths, int) and lengths.min() == lengths.max():
            lengths = int(lengths[0])
        if isinstance(lengths, int):
            self._length, self.count = lengths, len(vertices) // lengths
        else:
            self._length, self.count = 0, len(lengths)
            self._lengths, self._ends = lengths, lengths.cumsum()
        # A cycle has as many edges as vertices, and a path one less.
        self._short = 0 if edges is None or len(edges) == len(vertices) else 1

    @classmethod
    def of_plain(cls, message: pb.StreamPathBatchesResponse) -> Self:
        vertices = numbers_in(message.vertices, message.vertex_width)
        count, length = message.path_count, message.length
        lengths = numbers_in(message.lengths, 4).astype(np.int64)
        if not count or len(vertices) != (count * length or lengths.sum()):
            raise malformed()
        if not length and (len(lengths) != count or not lengths.all()):
            raise malformed()
        return cls(vertices, length or lengths)

    def place(self, i: int) -> tuple[list[int], list[int]]:
        """The vertices and the edges of a solution."""
        length = self._length or self._lengths[i]
        end = (i + 1) * length if self._length else self._ends[i]
        vertices = self.vertices[end - length : end].tolist()
        if self._edges is None:
            return vertices, []
        edges = self._edges[end - length - self._short * i : end - self._short * (i + 1)]
        return vertices, edges.tolist()

    def detailed(self, solutions: Items, edge_names: Mapping[int, int | str]) -> Items:
        """Adds the totals and the edges to `solutions`."""
        detailed = list(map(Detailed, solutions.iterator))
        deque(map(setattr, detailed, itertools.repeat("total"), self._totals), 0)
        if self._edges is not None:
            try:
                names = list(map(edge_names.__getitem__, self._edges.tolist()))
            except KeyError:
                raise malformed() from None
            edges = self._tuples(names, self._short).iterator
            deque(map(setattr, detailed, itertools.repeat("edges"), edges), 0)
        return Items(detailed)

    def solutions(self, nodes: list[Any]) -> Items:
        """`nodes` stand for `vertices`.

        Makes each tuple when it is asked for: many at once keep the garbage collector busy.
        """
        return self._tuples(nodes, 0)

    def _tuples(self, flat: list[Any], short: int) -> Items:
        """A tuple for each solution, which is `short` entries shorter than it."""
        if not flat:
            return Items([()] * self.count)
        if self._length:
            length = self._length - short
            return Items(flat, lambda rest: zip(*[rest] * length, strict=True), length)
        cut, ends = tuple(flat).__getitem__, (self._lengths - short).cumsum().tolist()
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
