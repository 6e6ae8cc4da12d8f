"""The columns of a table of groups: vertex numbers for NumPy, and all else as texts for Arrow.

This file is imported only once there is such a table, since pyarrow is slow to load.
"""

import contextlib
from collections.abc import Sequence
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Decimal, localcontext
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pathlift._arrow_cells import distinct_nodes, node_texts, text_array, typed_nodes
from pathlift._batch import numbers_in
from pathlift._errors import malformed
from pathlift._node_table import LookUp
from pathlift._nodes import object_array
from pathlift._totals import exact_number
from pathlift.v1 import pathlift_pb2 as pb


def read(message: pb.Groups) -> dict[str, Any]:
    columns = {}
    for column in message.columns:
        cells = numbers_in(column.numbers, 4)
        if len(cells) != message.size:
            raise malformed()
        if not column.of_vertices:
            cells = texts = text_array(np.append(np.int64(0), cells), column.texts)
            texts.validate(full=True)
        columns[column.name] = cells
    return columns


def joined(tables: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The rows of one table after another."""

    def join(columns: list[Any]) -> Any:
        return (np.concatenate if isinstance(columns[0], np.ndarray) else pa.concat_arrays)(columns)

    return {name: join([table[name] for table in tables]) for name in tables[0]}


def merged(columns: dict[str, Any], rounded: bool) -> dict[str, Any]:
    """Adds up the rows that agree in all keys."""
    keys = {name: column.tolist() for name, column in columns.items()}
    amounts = {name: keys.pop(name) for name in ("count", "sum") if name in keys}
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row in range(len(amounts["count"])):
        groups.setdefault(tuple(cells[row] for cells in keys.values()), []).append(row)
    firsts = np.array([rows[0] for rows in groups.values()], np.int64)
    table = {name: columns[name].take(firsts) for name in keys}
    with localcontext(prec=MAX_PREC, Emax=MAX_EMAX, Emin=MIN_EMIN):
        for name, texts in amounts.items():
            sums = (
                sum((Decimal(texts[row]) for row in rows), Decimal()) for rows in groups.values()
            )
            form = ".15g" if rounded and name == "sum" else "f"
            table[name] = pa.array([format(s.normalize(), form) for s in sums], pa.large_string())
    return table


def nodes(vertices: NDArray[Any], look_up: LookUp, objects: bool) -> Any:
    """Nodes that have no type in Arrow come as `objects` for NumPy, or else as texts."""
    distinct, places = distinct_nodes(vertices, look_up)
    if (values := typed_nodes(distinct)) is None:
        values = distinct if objects else node_texts(distinct)
    return values.take(places)


def integers(texts: Any, objects: bool) -> Any:
    """If one has over 63 bits, they come as `objects` for NumPy, or else stay texts."""
    with contextlib.suppress(pa.ArrowInvalid):
        return texts.cast(pa.int64())
    return object_array(list(map(exact_number, texts.to_pylist()))) if objects else texts


def sums(texts: Any, of_products: bool) -> Any:
    """Floats, unless all are whole and no products."""
    if not of_products:
        with contextlib.suppress(pa.ArrowInvalid):
            return texts.cast(pa.int64())
    return texts.cast(pa.float64())
