"""The nodes, edges and totals of an answer as arrays of Arrow, without a Python object for each."""

import contextlib
import math
import numbers
import weakref
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pathlift._batch import Totals
from pathlift._cells import cell_text
from pathlift._edge_names import EdgePlaces, put
from pathlift._errors import malformed
from pathlift._node_table import LookUp, NodeTable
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
    """Row after row. It shares the memory of `values`, which is contiguous."""
    valid = None if present is None else pa.py_buffer(np.packbits(present, bitorder="little"))
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, values.size, [valid, pa.py_buffer(values)])


def _pooled(shape: tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """An empty array in Arrow's memory, which is faster to get in bulk than NumPy's."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    return np.frombuffer(pa.allocate_buffer(size), dtype).reshape(shape)


def text_array(offsets: NDArray[np.int64], data: NDArray[np.uint8] | bytes) -> Any:
    """Text i runs from offset i to the next."""
    buffers = [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    return pa.Array.from_buffers(pa.large_string(), len(offsets) - 1, buffers)


def _split(data: NDArray[np.uint8], is_end: NDArray[np.bool_]) -> tuple[Any, Any]:
    """Drops the bytes that end texts. Gives where each text ends then, and the other bytes."""
    ends = np.flatnonzero(is_end)
    return ends - np.arange(len(ends)), data[~is_end]


def _parse(texts: Any, kind: Any) -> Any:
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
    texts, firsts = text_array(np.append(0, ends), digits), np.arange(0, len(ends), len(kinds))
    return [texts.take(firsts + i).cast(kind) for i, kind in enumerate(kinds)]


def _scaled(units: NDArray[np.int64], exponent: int, kind: Any) -> Any:
    if kind == pa.int64():
        return number_array(units * 10**exponent)
    exact = -_LARGEST_EXACT_POWER <= exponent <= 0 and np.abs(units).max() <= _EXACT_IN_A_FLOAT
    if kind == pa.float64() and exact:  # One division rounds as reading the digits would.
        return number_array(units / 10.0**-exponent)
    texts = number_array(units).cast(pa.string())
    return pc.binary_join_element_wise(texts, str(exponent), "e").cast(kind)


class EdgeCells:
    """What a listing has said of its edges: a name for each, and then so many cells."""

    def __init__(self, are_numbers: bool, cells: int) -> None:
        """`are_numbers` is about the names."""
        self._places, self._width = EdgePlaces(), 1 + cells
        self._numbers = np.zeros(0, np.int64) if are_numbers else None  # 0 is a missing one.
        self._offsets, self._data = np.zeros(1, np.int64), np.zeros(0, np.uint8)  # Of all texts.

    def learn(self, new: pb.NewLabels) -> None:
        if not new.edges:
            return
        data = np.frombuffer(new.edge_names, np.uint8)
        ends, data = _split(data, data >= 0xFE)
        if len(ends) % self._width:
            raise malformed()
        place = self._places.add(new, len(ends) // self._width)
        size = self._offsets[place * self._width]
        self._data = put(self._data, size, data)
        self._offsets = put(self._offsets, place * self._width + 1, size + ends)
        if self._numbers is not None:
            names = self._texts(np.arange(place, self._places.count), 0)
            numbers = _parse(names, pa.int64()).fill_null(0).to_numpy()
            self._numbers = put(self._numbers, place, numbers)

    def names(self, edges: NDArray[np.int64], present: NDArray[np.bool_] | None = None) -> Any:
        """Row after row. Those that are not `present` are missing values."""
        places = self._places.of(edges)
        if self._numbers is None:
            return self._texts(places, 0, present)
        numbers = self._numbers.take(places, out=_pooled(places.shape, np.int64), mode="clip")
        if not numbers.all():
            present = (numbers != 0) & (True if present is None else present)
        return number_array(numbers, present)

    def cells(self, edges: NDArray[np.int64], kinds: dict[int, Any]) -> dict[int, Any]:
        """`kinds` has the type of each wanted column, by its place among the kept ones."""
        if not kinds:
            return {}
        coded = number_array(edges).dictionary_encode()  # Each edge's cells are parsed once.
        places = self._places.of(coded.dictionary.to_numpy())
        return {
            i: _parse(self._texts(places, 1 + i), kind).take(coded.indices)
            for i, kind in kinds.items()
        }

    def _texts(self, places: NDArray[np.int64], part: int, present: Any = None) -> Any:
        texts = text_array(self._offsets[: self._places.count * self._width + 1], self._data)
        return texts.take(number_array(places * self._width + part, present))


def typed_nodes(nodes: NDArray[np.object_]) -> Any | None:
    """As integers or as strings, if Arrow can hold them all as one of those."""
    kinds = set(map(type, nodes))
    with contextlib.suppress(pa.ArrowException, OverflowError, UnicodeError):
        if all(issubclass(kind, str) for kind in kinds):
            return pa.array(nodes, pa.large_string())
        if bool not in kinds and all(issubclass(kind, numbers.Integral) for kind in kinds):
            return pa.array(nodes, pa.int64())
    return None


def node_texts(nodes: NDArray[np.object_]) -> Any:
    """They stand in for nodes that have no type in Arrow."""
    return pa.array(map(cell_text, nodes), pa.large_string())


def distinct_nodes(
    vertices: NDArray[Any], look_up: LookUp
) -> tuple[NDArray[np.object_], NDArray[Any]]:
    """Each node once, and for each of `vertices` the place of its own among them."""
    coded = number_array(np.ravel(vertices)).dictionary_encode()
    return look_up(coded.dictionary.to_numpy()), coded.indices.to_numpy().reshape(vertices.shape)


_whole: weakref.WeakKeyDictionary[NodeTable, tuple[Any, bool]] = weakref.WeakKeyDictionary()


def _all_nodes(nodes: NodeTable) -> tuple[Any, bool]:
    """With whether they are texts that stand in for them."""
    if nodes not in _whole:
        typed = typed_nodes(nodes.whole())
        _whole[nodes] = (node_texts(nodes.whole()), True) if typed is None else (typed, False)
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

    def take(self, vertices: NDArray[Any], present: NDArray[np.bool_] | None = None) -> Any:
        """Their nodes, row after row. Those that are not `present` are missing values."""
        self._looks += vertices.size
        if self._all is None and self._looks > self._nodes.size:
            self._all = _all_nodes(self._nodes)[0]
        values: Any = self._all
        if values is None:
            labels, vertices = distinct_nodes(vertices, self._nodes.look_up)
            values = typed_nodes(labels)
        elif vertices.max(initial=0) >= max(len(values), 1):
            raise malformed()
        block = _pooled(vertices.shape, self._places)
        block[:] = vertices
        places = number_array(block, present)
        if pa.types.is_dictionary(self.type):
            return pa.DictionaryArray.from_arrays(places, values, safe=False)
        if self.type == pa.int64() and self._own_numbers:
            return places
        return pc.take(values, places, boundscheck=False)
