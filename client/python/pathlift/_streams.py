"""Lazy iterators over a listing.

A stream is an `itertools.chain`, so that no Python runs between two solutions of one batch. Its
links are a batch's items and a reader in turn. The reader gives no item, but queues the next links.
"""

import contextlib
import itertools
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from pathlift._batch import Batch, Items
from pathlift._details import with_details
from pathlift._edge_names import EdgeNames
from pathlift._errors import InvalidArgument, error_for
from pathlift._listing import Listing, Position, counts_down, position_of, resume_point
from pathlift._node_table import NodeTable
from pathlift._nodes import Solution
from pathlift._tabular import Tabular
from pathlift.v1 import pathlift_pb2 as pb

if TYPE_CHECKING:
    from pathlift._arrow import Original

T = TypeVar("T")
Shape = Literal["solutions", "hops"]


class EdgeColumn(NamedTuple):
    name: str
    original: "Original | None"
    """Its values with their type, if it came from a frame."""


class GraphCells(NamedTuple):
    """What a table of solutions needs to know of their graph."""

    nodes: NodeTable
    edge_columns: tuple[EdgeColumn, ...] = ()


def _ask_for_none(request: pb.StreamPathBatchesRequest) -> None:
    """The place goes too, since it is of another plan if the limit is a part of the query."""
    request.limit = 0
    request.ClearField("resume_after")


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
        self.beside: set[Listing] = set()  # Those that are being read into tables.
        self.table_complete = False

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

    def is_used_up(self) -> bool:
        """Whether it had solutions, and has been read to its end."""
        return self._current is not None and self.listing.end is not None

    def rest(self) -> pb.StreamPathBatchesRequest:
        """The request for the solutions that have not been given out."""
        request = self.listing.request
        request.ClearField("resume_after")
        if position := self.position():
            request.resume_after.CopyFrom(resume_point(position))
        if self._closed:
            _ask_for_none(request)
        elif self._current and counts_down(request):
            request.limit += self._current[0].count - self._current[1].given()
        return request

    def close(self) -> None:
        self._closed = True
        for listing in list(self.beside):
            listing.cancel()
        if self._current:
            self._current[1].stop()
        self.listing.cancel()


@dataclass(frozen=True)
class Rest:
    """The solutions that a stream has yet to give. They can be read many times, beside it."""

    reader: _Reader
    request: pb.StreamPathBatchesRequest
    graph: GraphCells
    progress: bool | None
    find_total: Callable[[], int | None]

    @property
    def query(self) -> pb.Query:
        return self.request.query

    @contextlib.contextmanager
    def open(
        self, hops: bool, learn_edges: Callable[[pb.NewLabels], None], only_types: bool
    ) -> Iterator[Listing]:
        request = pb.StreamPathBatchesRequest(hops=hops, include_types=True)
        request.MergeFrom(self.request)
        if only_types:
            _ask_for_none(request)
        listing = self.reader.listing.beside(request)
        listing.learn_edges = learn_edges
        self.reader.beside.add(listing)
        try:
            yield listing
        finally:
            self.reader.beside.discard(listing)
            listing.cancel()
        if listing.end not in ("complete", "limit"):  # A part must not pass for the whole table.
            raise error_for("CANCELLED", "the iterator was closed while its table was being read")
        self.reader.table_complete |= listing.end == "complete"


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
        """Whether iteration or a table has ended with every solution, not by `limit` or `close`."""
        return self._reader.listing.end == "complete" or self._reader.table_complete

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
    """An iterator of tuples of nodes, which are `Detailed` if the query gives totals or edges.

    It is a table too, of the solutions that it has yet to give. DuckDB, Polars and pyarrow read
    that as it is. Each reading searches anew, and leaves the iterator where it is.
    """

    _graph: GraphCells
    _tables: dict[str, tuple[pb.StreamPathBatchesRequest, Tabular]]  # The last of each shape.
    _progress: bool | None
    _find_total: Callable[[], int | None]

    @classmethod
    def of(
        cls,
        listing: Listing,
        graph: GraphCells,
        progress: bool | None = None,
        find_total: Callable[[], int | None] = lambda: None,
    ) -> Self:
        names = EdgeNames(are_numbers=not listing.rules.edge_id)
        listing.learn_edges = names.learn

        def unpack(batch: Batch) -> Items:
            items = batch.solutions(graph.nodes.for_tuples(batch.vertices))
            if listing.detailed:
                items.iterator = with_details(items.iterator, batch, names, listing.rules)
            return items

        paths = cls._open(listing, unpack)
        paths._graph, paths._progress, paths._find_total = graph, progress, find_total
        paths._tables = {}
        return paths

    @property
    def position(self) -> Position | None:
        """Just after the last solution given out, also once the stream has failed or is closed."""
        return self._reader.position()

    def table(self, shape: Shape = "solutions") -> Tabular:
        """With a row for each solution, or for each hop from one of its nodes to the next."""
        from pathlift._listing_tables import Hops, Solutions

        if shape not in ("solutions", "hops"):
            raise InvalidArgument(f'shape is "solutions" or "hops", not {shape!r}')
        request = self._reader.rest()
        if self._reader.is_used_up():
            warnings.warn(
                "the table is empty, since this iterator has given all its solutions; "
                "ask the query again",
                stacklevel=3,
            )
        if shape not in self._tables or self._tables[shape][0] != request:
            rest = Rest(self._reader, request, self._graph, self._progress, self._find_total)
            self._tables[shape] = request, Hops(rest) if shape == "hops" else Solutions(rest)
        return self._tables[shape][1]

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self.table().__arrow_c_stream__(requested_schema)

    def to_arrow(self, shape: Shape = "solutions") -> Any:
        """A `pyarrow.Table`, in which nodes that are texts are dictionary-encoded."""
        return self.table(shape).to_arrow()

    def to_polars(self, shape: Shape = "solutions") -> Any:
        return self.table(shape).to_polars()

    def to_pandas(self, shape: Shape = "solutions") -> Any:
        return self.table(shape).to_pandas()


class Arrays(_Stream[NDArray[np.int64]]):
    """An iterator of arrays of vertex numbers, each with a row for each of its solutions."""

    @classmethod
    def of(cls, listing: Listing) -> Self:
        in_order = bool(listing.rules.order)
        return cls._open(listing, lambda batch: Items(list(batch.arrays(in_order))))
