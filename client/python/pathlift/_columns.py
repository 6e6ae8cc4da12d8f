"""Turns the attributes of a graph's edges and nodes into columns of text."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pathlift._errors import InvalidArgument
from pathlift.v1 import pathlift_pb2 as pb

Attributes = Mapping[Any, Any]
Table = Mapping[Any, Callable[[], Iterable[Any]]]
"""For each attribute's key, a function that gives its value for every edge, or for every node."""


@dataclass(frozen=True)
class Place:
    """The key of a value that has a place, from 1, in an edge's tuple or in a frame's row."""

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
    return (key.name, key.number) if isinstance(key, Place) else (str(key), 0)


def matches(wanted: str, keys: Iterable[Any]) -> list[Any]:
    """As on the server: by name, or else by number, or else by name but for case."""
    heads = {key: _head(key) for key in keys}
    return (
        [key for key, (name, _) in heads.items() if name == wanted]
        or [key for key, (_, number) in heads.items() if number and str(number) == wanted]
        or [key for key, (name, _) in heads.items() if name.lower() == wanted.lower()]
    )


def _text(value: Any) -> str:
    return "" if value is None else str(value).encode(errors="backslashreplace").decode()


def choose(keep: pb.Keep, tables: Sequence[Table], orders: Sequence[Sequence[int]]) -> list[Cells]:
    """The columns that `keep` asks for. A missing attribute is an empty cell.

    The edges' table comes before the nodes', and each has the order in which its rows are wanted.
    """
    # By whether they are of vertices, each key and whether it is chosen.
    keys = {kind: dict.fromkeys(tables[kind], keep.all) for kind in (False, True)}
    for names, kinds in [
        (keep.columns, [False, True]),
        (keep.edge_columns, [False]),
        (keep.vertex_columns, [True]),
    ]:
        for name in names:
            found = [(kind, key) for kind in kinds for key in matches(name, keys[kind])]
            # Where there is no edge, no edge lacks the attribute.
            found = found or [(kind, name) for kind in kinds if not orders[kind]]
            if not found:
                lists = "; ".join(
                    f"the {'nodes' if kind else 'edges'} have "
                    + (
                        ", ".join(str(_head(key)[0] or _head(key)[1]) for key in keys[kind])
                        or "none"
                    )
                    for kind in kinds
                )
                raise InvalidArgument(f"there is no attribute {name!r}; {lists:.1000}")
            for kind, key in found:
                keys[kind][key] = True

    def cells(kind: bool, key: Any) -> Cells:
        values = list(tables[kind][key]()) if orders[kind] else []
        return Cells(*_head(key), kind, [_text(values[row]) for row in orders[kind]])

    return [cells(kind, key) for kind in keys for key, chosen in keys[kind].items() if chosen]
