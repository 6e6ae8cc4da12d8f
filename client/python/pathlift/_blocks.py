"""Spells out the blocks of a message. pathlift.proto says what they are."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathlift._batch import Batch, Totals, numbers_in
from pathlift._errors import malformed
from pathlift.v1 import pathlift_pb2 as pb

Indices = NDArray[np.int64]

# About so many slots are spelled at a time, which keeps them in the cache.
_SLOTS_AT_ONCE = 1 << 18
_MOST_EXPONENT = 20_000


class _Lists(NamedTuple):
    """The outer or the inner list of every block."""

    hole: Indices
    width: Indices
    size: Indices
    """In tuples."""
    start: Indices
    """Of its tuples among the slots."""
    first_part: Indices

    def moved(self, tuples: Indices) -> "_Lists":
        """Each list, as if it started so many tuples later."""
        start = self.start + tuples * self.width
        return self._replace(start=start, first_part=self.first_part + tuples)


class _Rows(NamedTuple):
    """The rows of one batch. Its candidates are numbered from 0, and that number is their *turn*.

    `outer` starts at each row's own tuple. `inner` is moved so that a candidate's tuple is the one
    whose place in it is the candidate's turn.
    """

    block: Indices
    outer: _Lists
    inner: _Lists


def _starts(sizes: Indices) -> Indices:
    return sizes.cumsum() - sizes


def _places(sizes: Indices) -> Indices:
    """0, 1, 2 and so on up to each size in turn."""
    return np.arange(sizes.sum()) - _starts(sizes).repeat(sizes)


def _spread(values: Indices, row: Indices) -> Indices | int:
    """`values[row]`, or one number if they are all the same, which is usual and much faster."""
    return int(values[0]) if (values == values[0]).all() else values.take(row)


class Blocks:
    """A *row* is a block's stem with one of its outer tuples, or alone if it has none.

    A *candidate* is a row with one of the block's inner tuples. It is a solution unless the two
    tuples have the same first vertex.
    """

    def __init__(self, message: pb.StreamPathBatchesResponse) -> None:
        blocks = message.blocks
        self._count, self._first_edge = message.path_count, blocks.first_edge
        self._exponent = blocks.exponent
        self._slots = numbers_in(message.vertices, message.vertex_width)
        self._parts = numbers_in(blocks.parts, blocks.part_width, signed=True).astype(np.int64)
        self._texts = message.totals
        spaces = np.flatnonzero(np.frombuffer(self._texts, np.uint8) == ord(" "))
        self._text_starts = np.append(0, spaces + 1)
        shapes = numbers_in(blocks.shapes, blocks.shape_width).astype(np.int64)
        if not len(shapes) or len(shapes) % 7 or shapes.max() > len(self._slots):
            raise malformed()
        columns = np.ascontiguousarray(shapes.reshape(-1, 7).T)
        self._length, outer, inner = columns[0], columns[1:4], columns[4:7]
        slots = self._length + outer[1] * outer[2] + inner[1] * inner[2]
        parts = 1 + outer[2] + inner[2]
        self._start, self._first_part = _starts(slots), _starts(parts)
        start, part = self._start + self._length, self._first_part + 1
        self._outer = _Lists(outer[0], outer[1], outer[2], start, part)
        start, part = start + outer[1] * outer[2], part + outer[2]
        self._inner = _Lists(inner[0], inner[1], inner[2], start, part)
        if slots.sum() != len(self._slots) or len(self._parts) not in (0, parts.sum()):
            raise malformed()
        if len(spaces) != self._count * bool(self._texts) or not self._lists_fit():
            raise malformed()
        if abs(self._exponent) > _MOST_EXPONENT:
            raise malformed()

    def _key(self, lists: _Lists) -> Indices:
        """Where the first vertex stands in a tuple."""
        return lists.hole & bool(self._first_edge)

    def _lists_fit(self) -> bool:
        outer, inner = self._outer, self._inner
        inside = np.maximum(outer.hole + outer.width, inner.hole + inner.width) <= self._length
        keyed = (self._key(outer) < outer.width) & (self._key(inner) < inner.width)
        filled = (inner.size > 0) & (inner.width > 0)
        return bool((inside & filled & np.where(outer.size > 0, keyed, outer.width == 0)).all())

    def batches(self) -> Iterator[Batch]:
        counts = np.maximum(self._outer.size, 1)
        block, place = np.arange(len(counts)).repeat(counts), _places(counts)
        sizes = self._inner.size[block]
        # A batch takes a stretch of the candidates.
        ends = sizes.cumsum()
        starts = ends - sizes
        step, given = 1 + _SLOTS_AT_ONCE // int(self._length.max()), 0
        for first in range(0, int(ends[-1]), step):
            some = slice(ends.searchsorted(first, "right"), starts.searchsorted(first + step))
            taken = np.minimum(ends[some], first + step) - np.maximum(starts[some], first)
            rows = self._rows(block[some], place[some], first - starts[some])
            row, turn = self._solutions(rows, taken)
            if given + len(row) > self._count:
                raise malformed()
            if len(row):
                yield self._batch(rows, row, turn, given)
            given += len(row)
        if given != self._count:
            raise malformed()

    def _rows(self, block: Indices, place: Indices, shift: Indices) -> _Rows:
        """By row: its block, the place of its outer tuple, and how far its inner list is moved."""
        outer, inner = (_Lists(*(x[block] for x in lists)) for lists in (self._outer, self._inner))
        return _Rows(block, outer.moved(place), inner.moved(shift))

    def _solutions(self, rows: _Rows, taken: Indices) -> tuple[Indices, Indices]:
        """The row and the turn of each solution. Each row has so many candidates `taken`."""
        row, (_, outer, inner) = np.arange(len(taken)).repeat(taken), rows
        turn = np.arange(len(row))
        if not outer.size.any():
            return row, turn
        own = self._slots.take(outer.start + self._key(outer)).astype(np.int64)
        own[outer.size == 0] = -1
        at = (inner.start + self._key(inner)).take(row) + turn * _spread(inner.width, row)
        turn = np.flatnonzero(self._slots.take(at, mode="clip") != own.take(row))
        return row.take(turn), turn

    def _batch(self, rows: _Rows, row: Indices, turn: Indices, given: int) -> Batch:
        """`given` solutions come before it in the message."""
        at = rows.inner.start.take(row) + turn * _spread(rows.inner.width, row)
        totals, stride = self._totals(rows, row, turn, given), 2 if self._first_edge else 1
        vertices, lengths = self._spell(rows, row, at, 0, stride)
        if not self._first_edge:
            return Batch(vertices, lengths, totals)
        edges, _ = self._spell(rows, row, at, 1, stride)
        if len(edges) and int(edges.min()) < self._first_edge:
            raise malformed()
        return Batch(vertices, lengths, totals, edges.astype(np.int64) - self._first_edge)

    def _totals(self, rows: _Rows, row: Indices, turn: Indices, given: int) -> Totals | None:
        if self._texts:
            start, end = self._text_starts[[given, given + len(row)]]
            return Totals(texts=self._texts[start:end])
        if not len(parts := self._parts):
            return None
        block, outer, inner = rows
        own = parts[self._first_part[block]] + (outer.size > 0) * parts[outer.first_part]
        return Totals(own.take(row) + parts.take(inner.first_part.take(row) + turn), self._exponent)

    def _spell(
        self, rows: _Rows, row: Indices, at: Indices, first: int, stride: int
    ) -> tuple[NDArray[Any], Indices | int]:
        """The slots `[first::stride]` of one solution after another, and how many each has.

        The solutions' inner tuples start `at` these slots.
        """

        def count(slots: Any) -> Any:
            """How many of a solution's first so many slots are wanted."""
            return (slots - first + stride - 1) // stride

        def put(lists: _Lists, row: Indices, at: Indices) -> None:
            """Line i is of row `row[i]`, and gets the tuple that starts at slot `at[i]`."""
            holes = count(lists.hole)
            widths = count(lists.hole + lists.width) - holes
            at = at + _spread((first - lists.hole) % stride, row)
            places = np.arange(len(row)) * lines.shape[1] + _spread(holes, row)
            for i in range(widths.max()):
                if i >= widths.min():
                    wide = np.flatnonzero(widths.take(row) > i)
                    places, at, row = places.take(wide), at.take(wide), row.take(wide)
                lines.ravel()[i:][places] = self._slots[i * stride :].take(at)

        # A line for each row and then for each solution, all as long as the longest.
        counts = count(self._length[rows.block])
        columns = np.arange(counts.max())
        stems = self._start[rows.block, None] + (first + stride * columns)
        lines = self._slots.take(stems, mode="clip")
        put(rows.outer, np.arange(len(lines)), rows.outer.start)
        lines = lines.take(row, axis=0)
        put(rows.inner, row, at)
        if isinstance(lengths := _spread(counts, row), int):
            return lines.ravel(), lengths
        return lines[(columns < counts[:, None]).take(row, axis=0)], lengths
