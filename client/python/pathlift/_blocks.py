"""Spells out the blocks of a message. pathlift.proto says what they are."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pathlift._batch import Batch, Totals, malformed, numbers_in
from pathlift.v1 import pathlift_pb2 as pb

Indices = NDArray[np.int64]

# About so many slots are spelled at a time, which keeps them in the cache.
_SLOTS_AT_ONCE = 1 << 17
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


def _starts(sizes: Indices) -> Indices:
    return sizes.cumsum() - sizes


def _places(sizes: Indices) -> Indices:
    """0, 1, 2 and so on up to each size in turn."""
    return np.arange(sizes.sum()) - _starts(sizes).repeat(sizes)


class Blocks:
    """A *row* is a block's stem with one of its outer tuples, or alone if it has none."""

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
        rows = np.maximum(self._outer.size, 1)
        block, place = np.arange(len(rows)).repeat(rows), _places(rows)
        sizes = self._inner.size[block]
        # Each inner tuple of each row is a candidate, and a batch takes a stretch of those.
        ends = sizes.cumsum()
        starts = ends - sizes
        step, given = 1 + _SLOTS_AT_ONCE // int(self._length.max()), 0
        for first in range(0, int(ends[-1]), step):
            some = slice(ends.searchsorted(first, "right"), starts.searchsorted(first + step))
            skipped = np.maximum(first - starts[some], 0)
            taken = np.minimum(sizes[some], first + step - starts[some]) - skipped
            row = np.arange(len(taken)).repeat(taken)
            tuples = np.arange(first, first + len(row)) - starts[some][row]
            if batch := self._batch(block[some], place[some], row, tuples, given):
                given += batch.count
                if given > self._count:
                    break
                yield batch
        if given != self._count:
            raise malformed()

    def _batch(
        self, block: Indices, place: Indices, row: Indices, tuples: Indices, given: int
    ) -> Batch | None:
        """`block` and `place` are by row, and `row` and `tuples` by candidate."""
        outer, inner = (_Lists(*(x[block] for x in lists)) for lists in (self._outer, self._inner))
        slots, lengths, crossed = self._slots, self._length[block], outer.size > 0
        # A line for each row and then for each solution, all as long as the longest.
        columns = np.arange(lengths.max())
        lines = slots.take(self._start[block, None] + columns, mode="clip")
        at = inner.start[row] + tuples * inner.width[row]
        if crossed.any():
            outer_at = outer.start + place * outer.width
            self._put(lines, outer.hole, outer.width, outer_at)
            own = np.where(crossed, slots[outer_at + self._key(outer)].astype(np.int64), -1)
            kept = slots.take(at + self._key(inner)[row], mode="clip") != own[row]
            row, tuples, at = row[kept], tuples[kept], at[kept]
            if not len(row):
                return None
        lines = lines.take(row, axis=0)
        self._put(lines, inner.hole[row], inner.width[row], at)

        totals = None
        if self._texts:
            start, end = self._text_starts.take([given, given + len(row)], mode="clip")
            totals = Totals(texts=self._texts[start:end])
        if len(parts := self._parts):
            own = parts[self._first_part[block]] + crossed * parts[outer.first_part + place]
            totals = Totals(own[row] + parts[inner.first_part[row] + tuples], self._exponent)
        return self._cut(lines, lengths[row], totals)

    def _put(self, lines: NDArray[Any], holes: Indices, widths: Indices, at: Indices) -> None:
        """Puts the tuples that start `at` these slots into the holes of the lines."""
        places = np.arange(0, lines.size, lines.shape[1]) + holes
        for i in range(widths.max()):
            if i >= widths.min():
                places, widths, at = (x[widths > i] for x in (places, widths, at))
            lines.ravel()[i:][places] = self._slots[i:][at]

    def _cut(self, lines: NDArray[Any], lengths: Indices, totals: Totals | None) -> Batch:
        def take(first: int, stride: int) -> NDArray[Any]:
            if lengths.min() == lines.shape[1]:
                return lines[:, first::stride].ravel()
            filled = np.arange(first, lines.shape[1], stride) < lengths[:, None]
            return lines[:, first::stride][filled]

        if not self._first_edge:
            return Batch(take(0, 1), lengths, totals)
        edges = take(1, 2).astype(np.int64) - self._first_edge
        return Batch(take(0, 2), (lengths + 1) // 2, totals, edges)
