"""Solutions as arrays, and the tuples that are made of them."""

import itertools
import operator
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from pathlift._details import Detailed
from pathlift._errors import error_for
from pathlift._totals import TotalParts
from pathlift.v1 import pathlift_pb2 as pb


def malformed() -> Exception:
    return error_for("DATA_LOSS", "the server sent a malformed message")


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

    def spell(self) -> list[str]:
        if self.units is None:
            return self.texts.decode(errors="replace").split()
        distinct, which = np.unique(self.units, return_inverse=True)
        texts = [_spell_total(units, self.exponent) for units in distinct.tolist()]
        spelled: list[str] = np.array(texts, object)[which].tolist()
        return spelled


class Items:
    """An iterator that runs no Python, so that no interrupt can end it early.

    `make` makes each item from the next `stride` entries of `source`.
    """

    def __init__(
        self,
        source: list[Any] | bytearray,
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

    def by_position(self, flat: NDArray[Any]) -> tuple[NDArray[Any], list[Any]]:
        """`flat` has an entry for each vertex, or for each edge. Row i has every solution's i-th.

        With each row comes a mask of the solutions that are long enough, or None if all are.
        """
        short = 0 if len(flat) == len(self.vertices) else 1
        if self._length:
            return flat.reshape(self.count, -1).T, [None] * (self._length - short)
        lengths = self._lengths - short
        positions, shortest = np.arange(lengths.max()), lengths.min()
        rows = flat.take(lengths.cumsum() - lengths + positions[:, None], mode="clip")
        return rows, [None if i < shortest else i < lengths for i in positions]

    def place(self, i: int) -> tuple[list[int], list[int]]:
        """The vertices and the edges of a solution."""
        length = self._length or self._lengths[i]
        end = (i + 1) * length if self._length else self._ends[i]
        vertices = self.vertices[end - length : end].tolist()
        if self.edges is None:
            return vertices, []
        edges = self.edges[end - length - self._short * i : end - self._short * (i + 1)]
        return vertices, edges.tolist()

    def detailed(
        self, solutions: Items, edge_names: Mapping[int, int | str], rules: pb.Rules
    ) -> Items:
        """Adds the totals and the edges to `solutions`."""
        detailed = list(map(Detailed, solutions.iterator))
        if self.totals is not None and rules.total:
            split = TotalParts.of(rules).split
            for solution, text in zip(detailed, self.totals.spell(), strict=True):
                solution.total, solution.exact_totals = split(text)
        elif self.totals is not None:
            deque(map(setattr, detailed, itertools.repeat("total"), self.totals.spell()), 0)
        if self.edges is not None:
            try:
                names = list(map(edge_names.__getitem__, self.edges.tolist()))
            except KeyError:
                raise malformed() from None
            edges = self._tuples(names, self._short).iterator
            deque(map(setattr, detailed, itertools.repeat("edges"), edges), 0)
            if edge_id := rules.edge_id:
                for solution in detailed:
                    solution.edge_id = edge_id
        return Items(detailed)

    def solutions(self, nodes: list[Any] | bytearray) -> Items:
        """`nodes` stand for `vertices`.

        Makes each tuple when it is asked for: many at once keep the garbage collector busy.
        """
        return self._tuples(nodes, 0)

    def _tuples(self, flat: list[Any] | bytearray, short: int) -> Items:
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
