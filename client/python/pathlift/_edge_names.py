"""The names that a listing gives its edges, each before it is first needed."""

from collections.abc import Callable

from pathlift._batch import malformed, numbers_in
from pathlift.v1 import pathlift_pb2 as pb


class EdgeNames(dict[int, int | str]):
    """By the edge's place among the kept ones: its `edge_id`, or else its number."""

    def __init__(self, rules: pb.Rules) -> None:
        self._read: Callable[[bytes], int | str] = bytes.decode if rules.edge_id else int

    def learn(self, new: pb.NewLabels) -> None:
        edges, names = numbers_in(new.edges, 4).tolist(), new.edge_names.split(b"\xff")[:-1]
        try:
            self.update(zip(edges, map(self._read, names), strict=True))
        except ValueError:
            raise malformed() from None
