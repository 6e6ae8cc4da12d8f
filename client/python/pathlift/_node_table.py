"""From vertex numbers to nodes, at a cost that follows the answers and not the graph."""

import contextlib
import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import error_for, malformed
from pathlift._nodes import object_array
from pathlift.v1 import pathlift_pb2 as pb

LookUp = Callable[[NDArray[Any]], NDArray[np.object_]]
"""From vertex numbers to nodes."""


class NodeTable:
    """A graph's nodes by vertex number. Safe to share between threads.

    The nodes of a file are its labels, which the table learns as answers bring them. It keeps them
    in a dictionary until it has looked up as many numbers as the graph has vertices. That pays for
    an array, which is faster. `fetch` gives all labels.
    """

    def __init__(self, size: int, fetch: Callable[[], list[str]]) -> None:
        self.size = size
        self.are_labels = True
        self._are_bytes = False  # The nodes are their vertex numbers, and below 256.
        self._fetch = fetch
        self._lock = threading.Lock()
        self._few: dict[int, str] = {}
        self._looks = 0
        self._array: NDArray[np.object_] | None = None
        self._known = np.zeros(0, bool)  # By vertex, once there is an array.
        self._missing = size  # From the array.

    @classmethod
    def of(cls, nodes: NDArray[np.object_]) -> "NodeTable":
        table = cls(len(nodes), list)
        table._array, table._missing, table.are_labels = nodes, 0, False
        own = (type(node) is int and node == vertex for vertex, node in enumerate(nodes))
        table._are_bytes = len(nodes) <= 256 and all(own)
        return table

    @property
    def complete(self) -> bool:
        return self._missing == 0

    def whole(self) -> NDArray[np.object_]:
        if self._array is None or not self.complete:
            nodes = object_array(self._fetch())
            with self._lock:
                self._array, self._missing, self._few = nodes, 0, {}
        self._array.flags.writeable = False
        return self._array

    def learn(self, new: pb.NewLabels) -> None:
        vertices, labels = new.vertices[:], new.labels[:]
        if len(vertices) != len(labels) or max(vertices, default=-1) >= self.size:
            raise malformed()
        with self._lock:
            if self._array is None:
                self._few.update(zip(vertices, labels, strict=True))
            elif vertices and not self.complete:
                at = np.array(vertices)
                fresh = len(at) - int(np.count_nonzero(self._known[at]))
                self._array[at] = object_array(labels)
                self._known[at] = True
                self._missing -= fresh

    def for_tuples(self, vertices: NDArray[Any]) -> NDArray[np.object_] | bytes:
        """As `look_up`, but as bytes where that is the same: tuples of those come much faster."""
        if self._are_bytes and vertices.max(initial=0) < self.size:
            return vertices.astype(np.uint8).tobytes()
        return self.look_up(vertices)

    def look_up(self, vertices: NDArray[Any]) -> NDArray[np.object_]:
        with self._lock, contextlib.suppress(LookupError):
            self._looks += len(vertices)
            if self._array is None and self._looks > self.size:
                self._make_array()
            if self._array is None:
                return object_array(list(map(self._few.__getitem__, vertices.tolist())))
            if self.complete or self._known.take(vertices).all():
                return self._array.take(vertices)
        raise error_for("DATA_LOSS", "the server sent a vertex without its label")

    def _make_array(self) -> None:
        array, known = np.empty(self.size, object), np.zeros(self.size, bool)
        at = np.fromiter(self._few, np.int64, len(self._few))
        array[at], known[at] = object_array(list(self._few.values())), True
        self._known, self._array, self._missing, self._few = known, array, self.size - len(at), {}
