"""Lazy iterators over a listing.

A stream is an `itertools.chain`, so that no Python runs between two solutions of one batch. Its
links are a batch's items and a reader in turn. The reader gives no item, but queues the next links.
"""

import itertools
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from pathlift._batch import Batch, Items
from pathlift._errors import error_for
from pathlift._frames import to_pandas
from pathlift._listing import Listing, Position, position_of
from pathlift._meter import meter
from pathlift._node_table import NodeTable
from pathlift._nodes import Solution

T = TypeVar("T")


class _Reader:
    """It does not refer to its stream, so that dropping the stream stops the search at once."""

    def __init__(self, listing: Listing, unpack: Callable[[Batch], Items]) -> None:
        self.listing = listing
        self.links: deque[Iterator[Any] | None] = deque()
        self._unpack = unpack
        self._start = listing.position
        self._current: tuple[Batch, Items] | None = None
        self._closed = False
        self._broken = False

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        if self._broken and not self._closed:
            # To end quietly, as a generator would, would pass for the whole answer.
            raise error_for("ABORTED", "the stream has failed or was interrupted")
        if not self.links:
            self._broken = True
            self.links.extend(self._load())
            self._broken = False
        raise StopIteration

    def _load(self) -> list[Iterator[Any] | None]:
        batch = None if self._closed else self.listing.read()
        if batch is None:
            return [None]
        items = self._unpack(batch)
        self._start, self._current = self.position(), (batch, items)
        return [None] if self._closed else [items.iterator, self]

    def position(self) -> Position | None:
        received = self.listing.position
        if received and self._current:
            batch, items = self._current
            if given := items.given():
                return position_of(received.plan, *batch.place(given - 1))
        return self._start

    def close(self) -> None:
        self._closed = True
        if self._current:
            self._current[1].stop()
        self.listing.cancel()


class _Stream(itertools.chain[T]):
    _reader: _Reader

    @classmethod
    def _open(cls, listing: Listing, unpack: Callable[[Batch], Items]) -> Self:
        reader = _Reader(listing, unpack)
        links: Any = itertools.chain([reader], iter(reader.links.popleft, None))
        stream: Any = cls.from_iterable(links)
        stream._reader = reader
        result: Self = stream
        return result

    @property
    def complete(self) -> bool:
        """Whether iteration has ended with every solution, and not at a `limit` or by `close`."""
        return self._reader.listing.end == "complete"

    def close(self) -> None:
        """Stops the search, as dropping the iterator does. Any thread may call it."""
        self._reader.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self._reader.links.clear()
        self._reader.listing.cancel()


class Paths(_Stream[Solution]):
    """An iterator of tuples of nodes, which are `Detailed` if the query gives totals or edges."""

    _progress: bool | None
    _find_total: Callable[[], int | None]

    @classmethod
    def of(
        cls,
        listing: Listing,
        nodes: NodeTable,
        progress: bool | None = None,
        find_total: Callable[[], int | None] = lambda: None,
    ) -> Self:
        def unpack(batch: Batch) -> Items:
            items = batch.solutions(nodes.look_up(batch.vertices))
            return batch.detailed(items, listing.edge_names) if listing.detailed else items

        paths = cls._open(listing, unpack)
        paths._progress, paths._find_total = progress, find_total
        return paths

    @property
    def position(self) -> Position | None:
        """Just after the last solution given out, also once the stream has failed or is closed."""
        return self._reader.position()

    def to_pandas(self) -> Any:
        """The remaining solutions as a DataFrame. See `pathlift.to_pandas`."""
        rows: list[Solution] = []
        with meter(self._progress, "searching", rows.__len__, self._find_total):
            rows.extend(self)
        frame, rules = to_pandas(rows), self._reader.listing.rules
        if not rows and (rules.weight or rules.vertex_weight):
            frame.insert(0, "weight", np.zeros(0))
        return frame


class Arrays(_Stream[NDArray[np.int64]]):
    """An iterator of arrays of vertex numbers, each with a row for each of its solutions."""

    @classmethod
    def of(cls, listing: Listing) -> Self:
        in_order = bool(listing.rules.order)
        return cls._open(listing, lambda batch: Items(list(batch.arrays(in_order))))
