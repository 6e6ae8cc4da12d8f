"""A listing as a table, with a row for each solution or for each hop.

A hop is a step from one node of a solution to the next. This file is imported only once a table is
asked for, since pyarrow is slow to load.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from pathlift._arrow_cells import TYPES, EdgeCells, NodeArrays, number_array, total_arrays
from pathlift._batch import Batch
from pathlift._details import gives_edges
from pathlift._errors import malformed
from pathlift._meter import meter
from pathlift._tabular import Tabular, library, pandas_frame
from pathlift._totals import TotalParts, table_name
from pathlift.v1 import pathlift_pb2 as pb

if TYPE_CHECKING:
    from pathlift._streams import Rest

_MOST_UNCHECKED_WIDTH = 100


class _ListingTable(Tabular):
    _hops: bool

    def __init__(self, rest: "Rest") -> None:
        self._rest, self._graph, self._query = rest, rest.graph, rest.query

    def _fields(self, types: pb.TableTypes, node: Any, longest: int) -> list[tuple[str, Any]]:
        """The names and types of the columns, if no solution has more than `longest` nodes."""
        raise NotImplementedError

    def _columns(self, batch: Batch, run: "_Run") -> dict[str, Any]:
        """Those that are left out are missing values."""
        raise NotImplementedError

    def _longest(self) -> int:
        return 0

    def _total_types(self, types: pb.TableTypes) -> dict[str, Any]:
        """By name: the type of any weight's total, and of each further sum."""
        kinds = {"total" if self._hops else "weight": TYPES[types.total]} if types.total else {}
        sums = zip(TotalParts.of(self._query.rules).columns, types.further_totals, strict=True)
        return kinds | {table_name(column): TYPES[kind] for column, kind in sums}

    def _totals(self, batch: Batch, run: "_Run") -> dict[str, Any]:
        if not (kinds := self._total_types(run.types)):
            return {}
        if batch.totals is None:
            raise malformed()
        return dict(zip(kinds, total_arrays(batch.totals, list(kinds.values())), strict=True))

    @cached_property
    def _schema(self) -> Any:
        """DuckDB asks for it several times before it reads a row."""
        run = _Run(self, coded=False, only_types=True)
        list(run.batches())
        kind = pa.large_string() if run.nodes.stand_ins else run.nodes.type
        return pa.schema(self._fields(run.types, kind, self._longest()))

    def _batches(self) -> Any:
        run = _Run(self, coded=False)
        parts = (self._columns(batch, run) for batch in run.batches())
        return pa.RecordBatchReader.from_batches(self._schema, _record_batches(parts, self._schema))

    def _gather(self, coded: bool) -> Any:
        run, parts, longest = _Run(self, coded), [], 0
        with meter(self._rest.progress, "searching", lambda: run.count, self._rest.find_total):
            for batch in run.batches():
                parts.append(self._columns(batch, run))
                longest = max(longest, batch.longest)
        schema = pa.schema(self._fields(run.types, run.nodes.type, longest))
        return pa.Table.from_batches(_record_batches(parts, schema), schema)

    def to_arrow(self) -> Any:
        return self._gather(coded=True)

    def to_polars(self) -> Any:
        polars = library("polars")
        return polars.from_arrow(self._gather(coded=False))

    def to_pandas(self) -> Any:
        pandas, table = library("pandas"), self._gather(coded=False)
        objects = {}
        for place, (name, column) in enumerate(zip(table.column_names, table.columns, strict=True)):
            if pa.types.is_dictionary(column.type) and self._holds_nodes(name):
                # The dictionary has texts for nodes that only pandas can hold.
                chunks = [chunk.indices.cast(pa.int64()).fill_null(-1) for chunk in column.chunks]
                vertices = pa.chunked_array(chunks, pa.int64())
                table = table.set_column(place, name, vertices)
                nodes = np.append(self._graph.nodes.whole(), np.empty(1, object))
                objects[name] = pandas.Series(nodes[vertices.to_numpy()], dtype=object)
        return pandas_frame(table).assign(**objects)

    def _holds_nodes(self, name: str) -> bool:
        return name in ("from", "to") if self._hops else name.startswith("node_")


class _Run:
    """One pass over the listing."""

    def __init__(self, table: _ListingTable, coded: bool, only_types: bool = False) -> None:
        graph = table._graph
        self.nodes = NodeArrays(graph.nodes, coded)
        numbered = table._hops or not table._query.rules.edge_id
        self.edges = EdgeCells(numbered, table._hops * len(graph.edge_columns))
        self.types = pb.TableTypes()
        self.count = 0  # The solutions before the current batch.
        self._rest, self._hops, self._only_types = table._rest, table._hops, only_types

    def batches(self) -> Iterator[Batch]:
        with self._rest.open(self._hops, self.edges.learn, self._only_types) as listing:
            while True:
                batch = listing.read()
                self.types = listing.types
                if batch is None:
                    return
                yield batch
                self.count += batch.count


def _record_batches(parts: Iterable[dict[str, Any]], schema: Any) -> Iterator[Any]:
    """A column that a part lacks is of missing values."""
    fields = list(zip(schema.names, schema.types, strict=True))
    for columns in parts:
        rows = len(next(iter(columns.values())))
        arrays = [columns[name] if name in columns else pa.nulls(rows, t) for name, t in fields]
        yield pa.RecordBatch.from_arrays(arrays, schema=schema)


def _numbered(name: str, array: Any, size: int) -> dict[str, Any]:
    """Cuts the array into columns of this size: name_1, name_2 and so on."""
    return {f"{name}_{i + 1}": array.slice(i * size, size) for i in range(len(array) // size)}


class Solutions(_ListingTable):
    """`weight`, any `total_COLUMN`, `length`, `node_1` and so on, and `edge_1` and so on."""

    _hops = False

    def _fields(self, types: pb.TableTypes, node: Any, longest: int) -> list[tuple[str, Any]]:
        fields = list(self._total_types(types).items())
        fields += [("length", pa.int64()), *((f"node_{i + 1}", node) for i in range(longest))]
        if gives_edges(self._query.rules):
            edges = longest if self._query.cycles else longest - 1
            fields += [(f"edge_{i + 1}", self._edge_type) for i in range(edges)]
        return fields

    @property
    def _edge_type(self) -> Any:
        return pa.large_string() if self._query.rules.edge_id else pa.int64()

    def _longest(self) -> int:
        """A stream needs its columns in advance. Without a small bound, that takes a first pass."""
        lengths, size = self._query.lengths, self._graph.nodes.size
        most = min(lengths.max, size) if lengths.HasField("max") else size
        if most <= _MOST_UNCHECKED_WIDTH or most == lengths.min:
            return most
        return max((batch.longest for batch in _Run(self, coded=False).batches()), default=0)

    def _columns(self, batch: Batch, run: _Run) -> dict[str, Any]:
        columns = {"length": number_array(batch.lengths()), **self._totals(batch, run)}
        nodes = run.nodes.take(*batch.by_position(batch.vertices))
        columns |= _numbered("node", nodes, batch.count)
        if batch.edges is not None and len(batch.edges):
            names = run.edges.names(*batch.by_position(batch.edges))
            columns |= _numbered("edge", names, batch.count)
        return columns


class Hops(_ListingTable):
    """`solution`, `hop`, `from`, `to`, `edge`, `total`, any `total_COLUMN`, and kept columns."""

    _hops = True

    def _fields(self, types: pb.TableTypes, node: Any, longest: int) -> list[tuple[str, Any]]:
        number = pa.int64()
        fields = {"solution": number, "hop": number, "from": node, "to": node, "edge": number}
        fields |= self._total_types(types)
        for column, kind in zip(self._graph.edge_columns, types.edge_columns, strict=True):
            name, own = column.name, column.original
            while name in fields:
                name = f"edge_{name}"
            fields[name] = TYPES[kind] if own is None else own.type
        return list(fields.items())

    def _columns(self, batch: Batch, run: _Run) -> dict[str, Any]:
        if batch.edges is None:
            raise malformed()
        # By hop: its solution, its place in that, and the places of its ends among the vertices.
        cycles, lengths = self._query.cycles, batch.lengths()
        counts = lengths if cycles else lengths - 1
        solution, ends = np.arange(batch.count).repeat(counts), counts.cumsum()
        hop = np.arange(len(solution)) - (ends - counts).take(solution)
        tails = (lengths.cumsum() - lengths).take(solution) + hop
        heads = tails + 1
        if cycles:
            heads[ends - 1] -= lengths
        numbers = run.edges.names(batch.edges)
        arrays = [number_array(run.count + 1 + solution), number_array(hop + 1)]
        arrays += [*(run.nodes.take(batch.vertices.take(at)) for at in (tails, heads)), numbers]
        arrays += [totals.take(solution) for totals in self._totals(batch, run).values()]
        originals = [column.original for column in self._graph.edge_columns]
        kinds = enumerate(zip(originals, run.types.edge_columns, strict=True))
        cells = run.edges.cells(
            batch.edges, {i: TYPES[kind] for i, (own, kind) in kinds if not own}
        )
        arrays += [own.rows(numbers) if own else cells[i] for i, own in enumerate(originals)]
        names = (name for name, _ in self._fields(run.types, run.nodes.type, 0))
        return dict(zip(names, arrays, strict=True))
