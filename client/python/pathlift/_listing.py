"""The batches of a listing, and places in it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from pathlift._attempts import Attempts
from pathlift._batch import Batch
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


def owns_limit(rules: pb.Rules) -> bool:
    """Whether the limit is a part of the query, which leaves it to the server where to stop."""
    return rules.ties or bool(rules.disjoint)


def counts_down(request: pb.StreamPathBatchesRequest) -> bool:
    """Whether the request for the rest of a listing has a lower limit."""
    return request.HasField("limit") and not owns_limit(request.query.rules)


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
        if request.hops:
            request.encoding = pb.BATCH_ENCODING_BLOCKS
        self.learn_edges: Callable[[pb.NewLabels], None] = lambda new: None
        self.types = pb.TableTypes()  # If asked for, from the first read on.
        self._unread: Iterator[Batch] = iter(())  # Of the last message.
        self.end: str | None = None

    @property
    def position(self) -> Position | None:
        point = self._request.resume_after
        return position_of(point.plan_id, point.vertices, point.edges) if point.plan_id else None

    @property
    def request(self) -> pb.StreamPathBatchesRequest:
        """A copy of the request for what has not been read."""
        return pb.StreamPathBatchesRequest.FromString(self._request.SerializeToString())

    def beside(self, request: pb.StreamPathBatchesRequest) -> "Listing":
        """Another listing with the same deadline. This one frees its place on the server."""
        self._attempts.drop_call()
        return Listing(self._attempts.anew(), request, self._nodes)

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
        if counts_down(self._request):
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
                if message.HasField("types"):
                    self.types = message.types
                    continue
                return message
            if nodes is not None:
                nodes.learn(message.new_labels)
            self.learn_edges(message.new_labels)
            if message.path_count:
                return message
        return attempts.ending(call)
