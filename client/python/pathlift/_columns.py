"""Turns the attributes of a graph's edges and nodes into columns of text."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from google.protobuf.message import Message

from pathlift._cells import cell_text
from pathlift.v1 import pathlift_pb2 as pb

_MOST_LISTED = 100  # Columns in an error, and characters in their names.

Attributes = Mapping[Any, Any]
Table = Mapping[Any, Callable[[], Iterable[Any]]]
"""For each attribute's key, a function that gives its value for every edge, or for every node."""


@dataclass(frozen=True)
class Place:
    """The key of a value that has a place, from 1, in an edge's tuple."""

    number: int
    name: str


@dataclass(frozen=True)
class Cells:
    """A column."""

    name: str
    number: int
    of_vertices: bool
    texts: Sequence[str]

    def head(self) -> pb.ColumnHead:
        return pb.ColumnHead(name=self.name, number=self.number, of_vertices=self.of_vertices)


def attributes_of(rest: Sequence[Any]) -> Attributes:
    """For what follows an edge's ends: a weight, a dict, or as in NetworkX a key and a dict."""
    if not rest or not isinstance(rest[-1], Mapping):
        return {Place(i, "weight" if i == 3 else ""): value for i, value in enumerate(rest, 3)}
    return rest[-1] if len(rest) == 1 else {"key": rest[0], **rest[-1]}


def table_of(items: Sequence[Attributes]) -> Table:
    """A missing attribute is None."""

    def values(key: Any) -> list[Any]:
        return [item.get(key) for item in items]

    return {key: partial(values, key) for key in dict.fromkeys(k for item in items for k in item)}


def _head(key: Any) -> tuple[str, int]:
    return (key.name, key.number) if isinstance(key, Place) else (cell_text(key), 0)


def texts_of(message: Message) -> Iterator[str]:
    """All that its fields hold, at any depth."""
    for field, value in message.ListFields():
        if field.message_type:
            yield from texts_of(value)
        elif field.type == field.TYPE_STRING:
            yield from value if field.is_repeated else [value]


def offer(keep: pb.Keep, tables: Sequence[Table], orders: Sequence[Sequence[int]]) -> list[Cells]:
    """The columns for the server to choose from. A missing attribute is an empty cell.

    Only a column whose name or number occurs somewhere in `keep` can be chosen, so only those get
    their cells. Some others follow without any, for an error to list.

    The edges' table comes before the nodes', and each has the order in which its rows are wanted.
    """
    said = "\n".join(texts_of(keep)).lower()
    possible, others = [], []
    for of_vertices, table, order in zip((False, True), tables, orders, strict=True):
        for key, read in table.items():
            name, number = _head(key)
            if keep.all or (name and name.lower() in said) or (number and str(number) in said):
                values = list(read())
                texts = [cell_text(values[row]) for row in order]
                possible.append(Cells(name, number, of_vertices, texts))
            elif number or 0 < len(name) <= _MOST_LISTED:
                others.append(Cells(name, number, of_vertices, ()))
    return possible + others[:_MOST_LISTED]
