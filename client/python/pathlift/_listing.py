"""Lazy iterators over a listing."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from pathlift._attempts import Attempts
from pathlift._batch import Batch
from pathlift._details import gives_details
from pathlift._errors import error_for
from pathlift._frames import to_pandas
from pathlift._meter import meter
from pathlift._node_table import NodeTable
from pathlift._nodes import Solution
from pathlift.v1 import pathlift_pb2 as pb

T = TypeVar("T")


class Position(NamedTuple):
    """A place in a listing, for `resume_after`. It survives a trip through JSON."""

    plan: str
    vertices: Sequence[int]
    """Of the last solution. Any edges follow, each as -1 - its place among the kept edges."""


def _position(plan: str, vertices: Sequence[int], edges: Sequence[int]) -> Position:
    return Position(plan, (*vertices, *(~edge for edge in edges)))


def resume_point(position: Position) -> pb.ResumePoint:
    plan, numbers = position
    return pb.ResumePoint(
        plan_id=plan,
        vertices=[number for number in numbers if number >= 0],
        edges=[~number for number in numbers if number < 0],
    )


class Listing:
    """The batches of one listing. After a loss it resumes behind the last that it gave out.

    `nodes`, if given, learns the labels that the batches need.
    """

    def __init__(
        self, attempts: Attempts, request: pb.StreamPathBatchesRequest, nodes: NodeTable | None
    ) -> None:
        self._attempts = attempts
        self._request = request  # Always asks for the rest.
        request.allow_wide_runs = True
        self._nodes = nodes
        self.rules = request.query.rules
        self.end: str | None = None

    @property
    def position(self) -> Position | None:
        point = self._request.resume_after
        return _position(point.plan_id, point.vertices, point.edges) if point.plan_id else None

    def read(self) -> Batch | None:
        message = self._attempts.run(self._receive)
        if isinstance(message, str):
            self.end = message
            return None
        batch = Batch(message)
        point = self._request.resume_after
        point.vertices[:], point.edges[:] = batch.place(batch.count - 1)
        if self._request.HasField("limit"):
            self._request.limit -= batch.count
        return batch

    def suspend(self) -> None:
        """Gives up the place on the server until the next `read`."""
        self._attempts.run(self._attempts.drop_call)

    def cancel(self) -> None:
        if not self.end:
            self._attempts.cancel()

    def _receive(self) -> pb.StreamPathBatchesResponse | str:
        """The next solutions, or else how the listing has ended."""
        attempts, request, nodes = self._attempts, self._request, self._nodes
        if (call := attempts.call) is None:
            request.include_new_labels = nodes is not None and not nodes.complete
            call = attempts.start("StreamPathBatches", request)
            if plan := attempts.plan(call, request.query):
                request.resume_after.plan_id = plan
        message: pb.StreamPathBatchesResponse
        for message in call:
            if nodes is None or not message.HasField("new_labels"):
                return message
            nodes.learn(message.new_labels)
            if message.path_count:
                return message
        return attempts.ending(call)


class _Stream(Generic[T]):
    def __init__(self, listing: Listing) -> None:
        self._listing = listing
        self._items: Iterator[T] = iter(())
        self._closed = False
        self._broken = False

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> T:
        for item in self._items:
            return item
        if self._closed or self._listing.end:
            raise StopIteration
        if self._broken:
            # To end quietly, as a generator would, would pass for the whole answer.
            raise error_for("ABORTED", "the stream has failed or was interrupted")
        self._broken = True
        batch = self._listing.read()
        if batch is None:
            raise StopIteration
        self._load(batch)
        self._broken = False
        return next(self._items)

    @property
    def complete(self) -> bool:
        """Whether iteration has ended with every solution, and not at a `limit` or by `close`."""
        return self._listing.end == "complete"

    def close(self) -> None:
        """Stops the search, as dropping the iterator does. Any thread may call it."""
        self._closed = True
        self._items = iter(())
        self._listing.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        self._listing.cancel()

    def _load(self, batch: Batch) -> None:
        raise NotImplementedError


class Paths(_Stream[Solution]):
    """An iterator of tuples of nodes, which are `Detailed` if the query gives totals or edges."""

    def __init__(
        self,
        listing: Listing,
        nodes: NodeTable,
        progress: bool | None = None,
        find_total: Callable[[], int | None] = lambda: None,
    ) -> None:
        super().__init__(listing)
        self._progress, self._find_total = progress, find_total
        self._nodes = nodes
        self._start = listing.position
        self._current: Batch | None = None

    @property
    def position(self) -> Position | None:
        """Just after the last solution given out, also once the stream has failed or is closed."""
        received = self._listing.position
        last = self._current.last_given() if self._current else None
        return _position(received.plan, *last) if received and last else self._start

    def to_pandas(self) -> Any:
        """The remaining solutions as a DataFrame. See `pathlift.to_pandas`."""
        rows: list[Solution] = []
        with meter(self._progress, "searching", rows.__len__, self._find_total):
            rows.extend(self)
        return to_pandas(rows)

    def _load(self, batch: Batch) -> None:
        self._start = self.position
        items = batch.solutions(self._nodes.look_up(batch.vertices, self._listing.suspend))
        if gives_details(self._listing.rules):
            items = batch.detailed(items, self._listing.rules)
        self._current, self._items = batch, items


class Arrays(_Stream[NDArray[np.int64]]):
    """An iterator of arrays of vertex numbers, each with a row for each of its solutions."""

    def _load(self, batch: Batch) -> None:
        self._items = iter(list(batch.arrays(in_order=bool(self._listing.rules.order))))
