"""The batches of a listing, and places in it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pathlift._attempts import Attempts
from pathlift._batch import Batch, malformed, numbers_in
from pathlift._blocks import Blocks
from pathlift._details import gives_details
from pathlift._node_table import NodeTable
from pathlift.v1 import pathlift_pb2 as pb


class Position(NamedTuple):
    """A place in a listing, for `resume_after`. It survives a trip through JSON."""

    plan: str
    vertices: Sequence[int]
    """Of the last solution. Any edges follow, each as -1 - its place among the kept edges."""


def position_of(plan: str, vertices: Sequence[int], edges: Sequence[int]) -> Position:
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
        self._nodes = nodes
        self.rules = request.query.rules
        self.detailed = gives_details(self.rules)
        # Bare vertices are spelled out faster by the server than by NumPy.
        request.encoding = pb.BATCH_ENCODING_BLOCKS if self.detailed else pb.BATCH_ENCODING_PLAIN
        self.edge_names: dict[int, int | str] = {}
        self._unread: Iterator[Batch] = iter(())  # Of the last message.
        self.end: str | None = None

    @property
    def position(self) -> Position | None:
        point = self._request.resume_after
        return position_of(point.plan_id, point.vertices, point.edges) if point.plan_id else None

    def read(self) -> Batch | None:
        while (batch := next(self._unread, None)) is None:
            message = self._attempts.run(self._receive)
            if isinstance(message, str):
                self.end = message
                return None
            blocks = message.HasField("blocks")
            self._unread = Blocks(message).batches() if blocks else iter([Batch.of_plain(message)])
        point = self._request.resume_after
        point.vertices[:], point.edges[:] = batch.place(batch.count - 1)
        if self._request.HasField("limit"):
            self._request.limit -= batch.count
        return batch

    def cancel(self) -> None:
        if not self.end:
            self._attempts.cancel()

    def _receive(self) -> pb.StreamPathBatchesResponse | str:
        """The next solutions, or else how the listing has ended."""
        attempts, request, nodes = self._attempts, self._request, self._nodes
        if (call := attempts.call) is None:
            request.include_new_labels = nodes is not None and not nodes.complete
            call = attempts.start("StreamPathBatches", request)
            if plan := attempts.plan(call):
                request.resume_after.plan_id = plan
        message: pb.StreamPathBatchesResponse
        for message in call:
            if not message.HasField("new_labels"):
                return message
            if nodes is not None:
                nodes.learn(message.new_labels)
            self._learn_edge_names(message.new_labels)
            if message.path_count:
                return message
        return attempts.ending(call)

    def _learn_edge_names(self, new: pb.NewLabels) -> None:
        edges, names = numbers_in(new.edges, 4).tolist(), new.edge_names.split(b"\xff")[:-1]
        read: Callable[[bytes], int | str] = bytes.decode if self.rules.edge_id else int
        try:
            self.edge_names.update(zip(edges, map(read, names), strict=True))
        except ValueError:
            raise malformed() from None
