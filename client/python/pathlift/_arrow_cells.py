"""The nodes, edges and totals of a batch as arrays of Arrow, without a Python object for each."""

import contextlib
import numbers
import weakref
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pathlift._batch import Totals, malformed, numbers_in
from pathlift._cells import cell_text
from pathlift._node_table import NodeTable
from pathlift.v1 import pathlift_pb2 as pb

TYPES = {
    pb.CELL_TYPE_INTEGER: pa.int64(),
    pb.CELL_TYPE_WIDE_INTEGER: pa.decimal128(38, 0),
    pb.CELL_TYPE_NUMBER: pa.float64(),
    pb.CELL_TYPE_TEXT: pa.large_string(),
}
_EXACT_IN_A_FLOAT = 2**53
_LARGEST_EXACT_POWER = 22  # Of ten.


def number_array(values: NDArray[Any], present: NDArray[np.bool_] | None = None) -> Any:
    """Shares the memory of `values`, which is contiguous."""
    valid = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, len(values), [valid, pa.py_buffer(values)])


def _texts(offsets: NDArray[np.int64], data: NDArray[np.uint8]) -> Any:
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def _split(data: NDArray[np.uint8], is_end: NDArray[np.bool_]) -> tuple[Any, Any]:
    """Drops the bytes that end texts. Gives where each text ends then, and the other bytes."""
    ends = np.flatnonzero(is_end)
    return ends - np.arange(len(ends)), data[~is_end]


def parse(texts: Any, kind: Any) -> Any:
    """An empty text is a missing value."""
    return pc.if_else(pc.equal(texts, ""), None, texts).cast(kind)


def total_arrays(totals: Totals, kinds: list[Any]) -> list[Any]:
    """An array for each of the numbers that a solution's total has."""
    if totals.units is not None:
        return [_scaled(totals.units, totals.exponent, kinds[0])]
    data = np.frombuffer(totals.texts, np.uint8)
    ends, digits = _split(data, (data == ord(" ")) | (data == ord(",")))
    if len(ends) != len(kinds) * totals.texts.count(b" "):
        raise malformed()
    texts, firsts = _texts(np.append(0, ends), digits), np.arange(0, len(ends), len(kinds))
    return [texts.take(firsts + i).cast(kind) for i, kind in enumerate(kinds)]


def _scaled(units: NDArray[np.int64], exponent: int, kind: Any) -> Any:
    if kind == pa.int64():
        return number_array(units * 10**exponent)
    exact = -_LARGEST_EXACT_POWER <= exponent <= 0 and np.abs(units).max() <= _EXACT_IN_A_FLOAT
    if kind == pa.float64() and exact:  # One division rounds as reading the digits would.
        return number_array(units / 10.0**-exponent)
    texts = number_array(units).cast(pa.string())
    return pc.binary_join_element_wise(texts, str(exponent), "e").cast(kind)


class EdgeTexts:
    """What a listing has said of its edges: so many texts for each."""

    def __init__(self, edge_count: int, width: int) -> None:
        self._width = width
        self._first = np.zeros(edge_count + 1, np.int64)  # By edge: the place of its first text.
        self._offsets, self._data = np.zeros(2, np.int64), np.zeros(0, np.uint8)
        self._count = 1  # Of the texts. The first stands for an edge that was not named.

    def learn(self, new: pb.NewLabels) -> None:
        edges, data = numbers_in(new.edges, 4), np.frombuffer(new.edge_names, np.uint8)
        ends, data = _split(data, data >= 0xFE)
        if len(ends) != len(edges) * self._width or edges.max(initial=0) >= len(self._first):
            raise malformed()
        size = self._offsets[self._count]
        self._data = _put(self._data, size, data)
        self._offsets = _put(self._offsets, self._count + 1, size + ends)
        self._first[edges] = self._count + self._width * np.arange(len(edges))
        self._count += len(ends)

    def take(self, edges: NDArray[np.int64]) -> list[Any]:
        """An array for each of the texts."""
        first = self._first.take(edges, mode="clip")
        if not first.all():
            raise malformed()
        texts = _texts(self._offsets[: self._count + 1], self._data)
        return [texts.take(first + i) for i in range(self._width)]


def _put(array: NDArray[Any], start: int, items: NDArray[Any]) -> NDArray[Any]:
    """Doubles the array if it is too short."""
    if (end := start + len(items)) > len(array):
        array = np.concatenate([array[:start], np.empty(2 * end - start, array.dtype)])
    array[start:end] = items
    return array


_whole: weakref.WeakKeyDictionary[NodeTable, tuple[Any, bool]] = weakref.WeakKeyDictionary()


def _all_nodes(nodes: NodeTable) -> tuple[Any, bool]:
    """With whether they are texts in place of objects that Arrow has no one type for."""
    if nodes not in _whole:
        objects = nodes.whole()
        kinds = set(map(type, objects))
        whole = bool not in kinds and all(issubclass(kind, numbers.Integral) for kind in kinds)
        with contextlib.suppress(pa.ArrowException, OverflowError, UnicodeError):
            if whole or all(issubclass(kind, str) for kind in kinds):
                _whole[nodes] = pa.array(objects, pa.int64() if whole else pa.large_string()), False
        if nodes not in _whole:
            _whole[nodes] = pa.array(map(cell_text, objects), pa.large_string()), True
    return _whole[nodes]


class NodeArrays:
    """Turns vertex numbers into nodes. It fetches all labels only once that pays."""

    def __init__(self, nodes: NodeTable, coded: bool) -> None:
        """If `coded`, texts come as a dictionary and places in it."""
        self._nodes, self._looks = nodes, 0
        self._all: Any
        self._all, self.stand_ins = (None, False) if nodes.are_labels else _all_nodes(nodes)
        self.type = pa.large_string() if self._all is None else self._all.type
        self._places: Any = np.min_scalar_type(-max(nodes.size, 1)).type
        if self.type == pa.int64():
            self._places = np.int64
            self._own_numbers = np.array_equal(self._all, np.arange(nodes.size))
        elif coded or self.stand_ins:
            self.type = pa.dictionary(pa.from_numpy_dtype(self._places), self.type)

    def columns(self, rows: NDArray[Any], present: list[Any]) -> list[Any]:
        """An array for each row of vertex numbers. Each has its mask in `present`, or None."""
        self._looks += rows.size
        if self._all is None and self._looks > self._nodes.size:
            self._all = _all_nodes(self._nodes)[0]
        if (values := self._all) is None:
            distinct, places = np.unique(rows, return_inverse=True)
            values = pa.array(self._nodes.look_up(distinct), pa.large_string())
            rows = places.reshape(rows.shape)
        elif rows.max(initial=0) >= max(len(values), 1):
            raise malformed()
        block = np.frombuffer(pa.allocate_buffer(rows.size * self._places(0).nbytes), self._places)
        block = block.reshape(rows.shape)
        block[:] = rows
        arrays = list(map(number_array, block, present))
        if pa.types.is_dictionary(self.type):
            return [pa.DictionaryArray.from_arrays(one, values, safe=False) for one in arrays]
        if self.type == pa.int64() and self._own_numbers:
            return arrays
        return [pc.take(values, one, boundscheck=False) for one in arrays]
