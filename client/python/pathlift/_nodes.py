"""The user's node objects, and the labels and numbers that stand for them on a server."""

import numbers
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import InvalidArgument
from pathlift._fields import one_or_several

Solution = tuple[Any, ...]
"""The nodes of a path or cycle, in order."""

_LONGEST_LABEL = 1000
_NO_LABEL = "\0"  # That of no vertex.


def object_array(items: Sequence[Any]) -> NDArray[np.object_]:
    """One-dimensional even if the items are tuples."""
    array = np.fromiter(items, dtype=object, count=len(items))
    array.flags.writeable = False
    return array


def _labels_for(nodes: Sequence[Any]) -> list[str]:
    """The nodes as text if that tells them apart in every process, and else their numbers."""
    if all(isinstance(node, str | numbers.Integral) for node in nodes):
        labels = [str(node) for node in nodes]
        fit = all(0 < len(label) <= _LONGEST_LABEL and label.isprintable() for label in labels)
        if fit and len(set(labels)) == len(labels):
            return labels
    return [str(number) for number in range(len(nodes))]


class Nodes:
    """Distinct hashable objects, by vertex number."""

    def __init__(self, nodes: Sequence[Any], labels: list[str] | None = None) -> None:
        self.objects = object_array(nodes)
        self.labels = _labels_for(nodes) if labels is None else labels

    @cached_property
    def _label_of(self) -> dict[Any, str]:
        return dict(zip(self.objects, self.labels, strict=True))

    def has(self, node: Any) -> bool:
        try:
            return node in self._label_of
        except TypeError:
            return False

    def name(self, given: Any, option: str, allow_unknown: bool = False) -> list[str]:
        """The labels of one node or of several. As in NetworkX, what is a node means that node."""
        nodes = [given] if self.has(given) else one_or_several(given)
        labels = [self._label_of[node] if self.has(node) else _NO_LABEL for node in nodes]
        if _NO_LABEL in labels and not allow_unknown:
            node = nodes[labels.index(_NO_LABEL)]
            raise InvalidArgument(f"{option}: the graph has no node {node!r}")
        return list(dict.fromkeys(labels))


def name_labels(given: Any, option: str, allow_unknown: bool = False) -> list[str]:
    """As `Nodes.name`, for a graph whose nodes are its labels. The server checks them."""
    labels = one_or_several(given)
    for label in labels:
        if not isinstance(label, str):
            raise InvalidArgument(f"{option}: this graph's nodes are strings, and {label!r} is not")
    return labels
