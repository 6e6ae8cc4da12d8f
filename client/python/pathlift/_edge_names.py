"""The names that a listing gives its edges, each before it is first needed."""

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._batch import numbers_in
from pathlift._errors import malformed
from pathlift._nodes import object_array
from pathlift.v1 import pathlift_pb2 as pb


def put(array: NDArray[Any], start: int, items: NDArray[Any]) -> NDArray[Any]:
    """The array with `items` from `start` on. If it is too short, a longer one takes its place."""
    if (end := start + len(items)) > len(array):
        array = np.concatenate([array[:start], np.empty(2 * end - start, array.dtype)])
    array[start:end] = items
    return array


class EdgePlaces:
    """Gives each edge that is named the next place, from 0.

    Arrays by those places grow with the answer, and not with the graph.
    """

    def __init__(self) -> None:
        self.count = 0
        # By edge: one more than its place, so that zeros, which take no memory, mean none.
        self._ranks = np.zeros(0, np.uint32)

    def add(self, new: pb.NewLabels, count: int) -> int:
        """There must be so many new edges. Returns the place of the first."""
        edges = numbers_in(new.edges, 4)
        if len(edges) != count:
            raise malformed()
        if (most := int(edges.max(initial=0))) >= len(old := self._ranks):
            self._ranks = np.zeros(2 * most + 1, np.uint32)
            self._ranks[: len(old)] = old
        first, self.count = self.count, self.count + count
        self._ranks[edges] = np.arange(first, self.count) + 1
        return first

    def of(self, edges: NDArray[np.int64]) -> NDArray[np.int64]:
        with contextlib.suppress(IndexError):
            if (ranks := self._ranks.take(edges)).all():
                return ranks.astype(np.int64) - 1
        raise malformed()


class EdgeNames:
    """For tuples: each edge's number, or else its `edge_id`."""

    def __init__(self, are_numbers: bool) -> None:
        self._places, self._names = EdgePlaces(), np.empty(0, object)
        self._read: Callable[[bytes], int | str] = int if are_numbers else bytes.decode

    def learn(self, new: pb.NewLabels) -> None:
        try:
            names = object_array(list(map(self._read, new.edge_names.split(b"\xff")[:-1])))
        except ValueError:
            raise malformed() from None
        self._names = put(self._names, self._places.add(new, len(names)), names)

    def look_up(self, edges: NDArray[np.int64]) -> NDArray[np.object_]:
        return self._names.take(self._places.of(edges))
