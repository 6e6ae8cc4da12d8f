"""Solutions as arrays, and the tuples that are made of them."""

import operator
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import malformed
from pathlift.v1 import pathlift_pb2 as pb


def numbers_in(data: bytes, width: int, signed: bool = False) -> NDArray[Any]:
    if width not in (1, 2, 4, 8 if signed else 4) or len(data) % width:
        raise malformed()
    return np.frombuffer(data, f"<{'i' if signed else 'u'}{width}")


def _spell_total(units: int, exponent: int) -> str:
    if exponent >= 0:
        return f"{units}{'0' * exponent}" if units else "0"
    digits = str(abs(units)).zfill(1 - exponent)
    text = f"{'-' * (units < 0)}{digits[:exponent]}.{digits[exponent:]}"
    return text.rstrip("0").removesuffix(".")


class Totals(NamedTuple):
    """So many `units` of ten to the `exponent`, or else `texts` that each end with a space."""

    units: NDArray[np.int64] | None = None
    exponent: int = 0
    texts: bytes = b""

    def spell(self, parts: int = 1) -> list[list[str]]:
        """A solution's total has so many numbers. This gives a list for each of those."""
        if self.units is None:
            numbers = self.texts.decode(errors="replace").replace(",", " ").split()
            if len(numbers) != parts * self.texts.count(b" "):
                raise malformed()
            return [numbers[i::parts] for i in range(parts)]
        distinct, which = np.unique(self.units, return_inverse=True)
        texts = [_spell_total(units, self.exponent) for units in distinct.tolist()]
        return [np.array(texts, object)[which].tolist()]


Entries = NDArray[np.object_] | bytes
"""What tuples are made of. Bytes stand for small integers, of which tuples come faster."""


class Items:
    """An iterator that runs no Python, so that no interrupt can end it early.

    `make` makes each item from the next `stride` entries of `source`.
    """

    def __init__(
        self,
        source: Entries | list[Any],
        make: Callable[[Iterator[Any]], Iterator[Any]] = iter,
        stride: int = 1,
    ) -> None:
        self._rest: Iterator[Any] = source.flat if isinstance(source, np.ndarray) else iter(source)
        self._size, self._stride = len(source), stride
        self._dropped = 0
        self.iterator = make(self._rest)

    def _left(self) -> int:
        if isinstance(self._rest, np.flatiter):
            return self._size - self._rest.index
        return operator.length_hint(self._rest)

    def given(self) -> int:
        return (self._size - self._dropped - self._left()) // self._stride

    def stop(self) -> None:
        self._dropped += self._left()
        deque(self._rest, maxlen=0)


class Batch:
    """One or more solutions."""

    def __init__(
        self,
        vertices: NDArray[Any],
        lengths: NDArray[np.int64] | int,
        totals: Totals | None = None,
        edges: NDArray[np.int64] | None = None,
    ) -> None:
        """`lengths` has one for each solution, or is that of all."""
        self.vertices, self.totals, self.edges = vertices, totals, edges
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

    @property
    def longest(self) -> int:
        return self._length or int(self._lengths.max())

    def lengths(self) -> NDArray[np.int64]:
        return np.full(self.count, self._length, np.int64) if self._length else self._lengths

    def by_position(self, flat: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
        """`flat` has an entry for each vertex, or for each edge. Row i has every solution's i-th.

        With the rows comes a mask of the entries that exist, or None if all do.
        """
        if self._length:
            return flat.reshape(self.count, -1).T, None
        lengths = self._lengths - (len(flat) != len(self.vertices))
        positions = np.arange(lengths.max())[:, None]
        return flat.take(lengths.cumsum() - lengths + positions, mode="clip"), positions < lengths

    def place(self, i: int) -> tuple[list[int], list[int]]:
        """The vertices and the edges of a solution."""
        length = self._length or self._lengths[i]
        end = (i + 1) * length if self._length else self._ends[i]
        vertices = self.vertices[end - length : end].tolist()
        if self.edges is None:
            return vertices, []
        edges = self.edges[end - length - self._short * i : end - self._short * (i + 1)]
        return vertices, edges.tolist()

    def edge_tuples(self, names: Entries) -> list[tuple[Any, ...]]:
        """`names` stand for `edges`.

        The tuples are made at once, so that the garbage collector has learnt that they hold no
        container by the time they become attributes. It then skips those attributes too.
        """
        return list(self._tuples(names, self._short).iterator)

    def solutions(self, nodes: Entries) -> Items:
        """`nodes` stand for `vertices`.

        Makes each tuple when it is asked for: many at once keep the garbage collector busy.
        """
        return self._tuples(nodes, 0)

    def _tuples(self, flat: Entries, short: int) -> Items:
        """A tuple for each solution, which is `short` entries shorter than it."""
        if not len(flat):
            return Items([()] * self.count)
        if self._length:
            length = self._length - short
            return Items(flat, lambda rest: zip(*[rest] * length, strict=True), length)
        cut = tuple(flat if isinstance(flat, bytes) else flat.tolist()).__getitem__
        ends = (self._lengths - short).cumsum().tolist()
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
