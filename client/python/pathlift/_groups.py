"""The table of a count or a sum by group. It stays by columns, and pyarrow is loaded on demand."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np

from pathlift._errors import error_for
from pathlift._node_table import LookUp
from pathlift._tabular import Tabular, library
from pathlift._totals import exact_number
from pathlift.v1 import pathlift_pb2 as pb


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
    def of(cls, messages: Sequence[pb.Groups], look_up: LookUp, rules: pb.Rules) -> Self:
        from pathlift._group_columns import joined, read

        if not messages:
            raise error_for("DATA_LOSS", "the server sent no table")
        return cls(joined(list(map(read, messages))), look_up, rules)

    @classmethod
    def added(cls, shards: Sequence[Self]) -> Self:
        """The table of a job, from those of its shards. A group stays where it first comes."""
        from pathlift._group_columns import joined, merged

        columns, rules = joined([shard._columns for shard in shards]), shards[0]._rules
        if "source" not in columns:  # Otherwise no two shards share a group.
            columns = merged(columns, rounded=rules.combine == "product")
        return cls(columns, shards[0]._look_up, rules)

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
            return map(exact_number, texts) if self._has_numbers(name) else texts

        return zip(*(cells(*item) for item in self._columns.items()), strict=True)

    def _batches(self) -> Any:
        """Nodes that are not all strings or all integers, and counts beyond 63 bits, are texts."""
        import pyarrow as pa

        return pa.table(self._typed(objects=False)).to_reader()

    def to_pandas(self) -> Any:
        """The nodes keep their types, and counts beyond 63 bits are Python's integers."""
        columns = {
            name: column if isinstance(column, np.ndarray) else column.to_pandas()
            for name, column in self._typed(objects=True).items()
        }
        for name, column in columns.items():
            if column.dtype.kind in "if":  # Arrow's memory is read-only.
                columns[name] = column.copy()
        return library("pandas").DataFrame(columns, copy=False)

    def _has_numbers(self, name: str) -> bool:
        numbered = name in ("edge", "last-edge") and not self._rules.edge_id
        return numbered or name in ("length", "count", "sum")

    def _typed(self, objects: bool) -> dict[str, Any]:
        """Arrays of Arrow. Where that has no type, they are of `objects`, or else of texts."""
        from pathlift._group_columns import integers, nodes, sums

        def typed(name: str, column: Any) -> Any:
            if isinstance(column, np.ndarray):
                return nodes(column, self._look_up, objects)
            if name == "sum":
                return sums(column, of_products=self._rules.combine == "product")
            return integers(column, objects) if self._has_numbers(name) else column

        return {name: typed(name, column) for name, column in self._columns.items()}
