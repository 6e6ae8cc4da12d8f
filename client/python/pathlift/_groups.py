"""The table of a count or a sum by group. It stays by columns, and pyarrow is loaded on demand."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Decimal, localcontext
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pathlift._errors import error_for
from pathlift._nodes import object_array
from pathlift._tabular import Tabular, library
from pathlift.v1 import pathlift_pb2 as pb

LookUp = Callable[[NDArray[Any]], list[Any]]
"""From vertex numbers to nodes."""


def _joined(pieces: Sequence[pb.Groups], place: int) -> Any:
    """One column of all pieces: vertex numbers for NumPy, or texts for Arrow."""
    import pyarrow as pa

    parts = []
    for piece in pieces:
        column = piece.columns[place]
        numbers = np.frombuffer(column.numbers, "<u4")
        if len(numbers) != piece.size:
            raise error_for("DATA_LOSS", "the server sent a malformed message")
        if column.of_vertices:
            parts.append(numbers)
            continue
        offsets = pa.py_buffer(np.concatenate([np.zeros(1, np.int64), numbers]))
        texts = pa.LargeStringArray.from_buffers(piece.size, offsets, pa.py_buffer(column.texts))
        texts.validate(full=True)
        parts.append(texts)
    return (np.concatenate if pieces[0].columns[place].of_vertices else pa.chunked_array)(parts)


def _exact(digits: str) -> int | Decimal:
    number = Decimal(digits)  # int() alone refuses over 4,300 digits.
    return int(number) if digits.lstrip("-").isdigit() else number


def _merged(columns: dict[str, Any], rounded: bool) -> dict[str, Any]:
    """Adds up the rows that agree in all keys."""
    import pyarrow as pa

    lists = {
        n: c.tolist() if isinstance(c, np.ndarray) else c.to_pylist() for n, c in columns.items()
    }
    amounts = {name: lists.pop(name) for name in ("count", "sum") if name in lists}
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row in range(len(amounts["count"])):
        groups.setdefault(tuple(cells[row] for cells in lists.values()), []).append(row)
    firsts = np.array([rows[0] for rows in groups.values()], np.int64)
    merged = {name: columns[name].take(firsts) for name in lists}
    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN):
        for name, texts in amounts.items():
            sums = (
                sum((Decimal(texts[row]) for row in rows), Decimal()) for rows in groups.values()
            )
            form = ".15g" if rounded and name == "sum" else "f"
            merged[name] = pa.array([format(s.normalize(), form) for s in sums], pa.large_string())
    return merged


class Groups(Tabular):
    """A row for each group: its keys, its `count`, and perhaps the `sum` of its totals.

    Iterating gives tuples, in which every number is exact: an int, or else a Decimal. In a frame a
    sum is a float, unless all are whole and no products.
    """

    def __init__(self, columns: dict[str, Any], look_up: LookUp, rules: pb.Rules) -> None:
        self._columns = columns
        self._look_up = look_up
        self._rules = rules

    @classmethod
    def of(cls, pieces: Sequence[pb.Groups], look_up: LookUp, rules: pb.Rules) -> Self:
        if not pieces:
            raise error_for("DATA_LOSS", "the server sent no table")
        names = [column.name for column in pieces[0].columns]
        return cls({name: _joined(pieces, i) for i, name in enumerate(names)}, look_up, rules)

    @classmethod
    def added(cls, parts: Sequence[Self]) -> Self:
        """The table of a job, from those of its shards. A group stays where it first comes."""
        import pyarrow as pa

        columns = {
            name: np.concatenate([part._columns[name] for part in parts])
            if isinstance(column, np.ndarray)
            else pa.chunked_array([c for part in parts for c in part._columns[name].chunks])
            for name, column in parts[0]._columns.items()
        }
        if "source" not in columns:  # Otherwise no two shards share a group.
            columns = _merged(columns, rounded=parts[0]._rules.combine == "product")
        return cls(columns, parts[0]._look_up, parts[0]._rules)

    @property
    def columns(self) -> list[str]:
        return list(self._columns)

    def __len__(self) -> int:
        return len(self._columns["count"])

    def __repr__(self) -> str:
        return f"<Groups: {len(self)} rows of {', '.join(self.columns)}>"

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        def cells(name: str, column: Any) -> Any:
            if isinstance(column, np.ndarray):
                return self._look_up(column)
            texts = column.to_pylist()
            return map(_exact, texts) if self._has_numbers(name) else texts

        return zip(*(cells(*item) for item in self._columns.items()), strict=True)

    def _batches(self) -> Any:
        """Nodes that are not all strings or all integers, and counts beyond 63 bits, are texts."""
        import pyarrow as pa

        typed = self._typed()
        for name, column in typed.items():
            if isinstance(column, np.ndarray):
                texts = self._columns[name] if name == "count" else None
                typed[name] = pa.array(map(str, column)) if texts is None else texts
        return pa.table(typed).to_reader()

    def to_pandas(self) -> Any:
        """The nodes keep their types, and counts beyond 63 bits are Python's integers."""
        columns = {
            name: column if isinstance(column, np.ndarray) else column.to_pandas()
            for name, column in self._typed().items()
        }
        for name, column in columns.items():
            if column.dtype.kind in "if":  # Arrow's memory is read-only.
                columns[name] = column.copy()
        return library("pandas").DataFrame(columns, copy=False)

    def _has_numbers(self, name: str) -> bool:
        numbered = name in ("edge", "last-edge") and not self._rules.edge_id
        return numbered or name in ("length", "count", "sum")

    def _typed(self) -> dict[str, Any]:
        """Arrays of Arrow, or of objects where Arrow has no type."""
        return {
            name: self._nodes(column)
            if isinstance(column, np.ndarray)
            else self._numbers(name, column)
            if self._has_numbers(name)
            else column
            for name, column in self._columns.items()
        }

    def _numbers(self, name: str, texts: Any) -> Any:
        import pyarrow as pa

        if name != "sum" or self._rules.combine != "product":
            with contextlib.suppress(pa.ArrowInvalid):
                return texts.cast(pa.int64())
        if name == "sum":
            return texts.cast(pa.float64())
        return object_array([_exact(text) for text in texts.to_pylist()])

    def _nodes(self, vertices: NDArray[Any]) -> Any:
        import pyarrow as pa

        used = np.zeros(int(vertices.max(initial=0)) + 1, bool)
        used[vertices] = True
        nodes = self._look_up(np.flatnonzero(used))
        places = (np.cumsum(used, dtype=np.uint32) - 1)[vertices]
        kinds = set(map(type, nodes))
        with contextlib.suppress(OverflowError, UnicodeError):
            if kinds <= {str}:
                return pa.array(nodes, pa.large_string()).take(places)
            if all(kind is int or issubclass(kind, np.signedinteger) for kind in kinds):
                return pa.array(nodes, pa.int64()).take(places)
        return object_array(nodes)[places]
