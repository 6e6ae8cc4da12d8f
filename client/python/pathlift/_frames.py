"""Solutions that are Python's tuples already, as a table."""

import contextlib
import itertools
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from pathlift._details import Detailed
from pathlift._nodes import Solution
from pathlift._tabular import library
from pathlift._totals import table_name


def _totals(rows: list[Detailed]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    if rows and rows[0].total:
        columns["weight"] = [row.weight for row in rows]
    for column in rows[0].exact_totals if rows else ():
        columns[table_name(column)] = [row.totals[column] for row in rows]
    return columns


def _by_position(name: str, lists: Sequence[Sequence[Any]]) -> dict[str, Sequence[Any]]:
    """Short lists end in None."""
    return {f"{name}_{i}": cells for i, cells in enumerate(itertools.zip_longest(*lists), 1)}


def _lengths(rows: Sequence[Solution]) -> Any:
    return np.fromiter(map(len, rows), np.int64, len(rows))


def to_pandas(solutions: Iterable[Solution]) -> Any:
    """A DataFrame with a row for each solution.

    The columns are `weight` if there is one, `total_COLUMN` for each further sum, `length`,
    `node_1`, `node_2` and so on, and `edge_1` and so on if parallel edges are told apart. Short
    solutions end in missing values, and the nodes keep their types.
    """
    pandas = library("pandas")
    rows = list(solutions)
    detailed = [row for row in rows if isinstance(row, Detailed)]
    columns = {**_totals(detailed), "length": _lengths(rows)}
    for name, lists in (("node", rows), ("edge", [row.edges or () for row in detailed])):
        kinds = set(map(type, itertools.chain.from_iterable(lists)))
        for title, cells in _by_position(name, lists).items():
            columns[title] = _column(pandas, cells, kinds)
    return pandas.DataFrame(columns)


def _column(pandas: Any, cells: Sequence[Any], kinds: set[type]) -> Any:
    """Left to itself, pandas would turn whole numbers beside a missing value into floats."""
    objects = pandas.Series(np.fromiter(cells, object, len(cells)), dtype=object)
    if all(kind is int or issubclass(kind, np.signedinteger) for kind in kinds):
        with contextlib.suppress(OverflowError, TypeError):
            gaps = objects.isna().to_numpy()
            values = np.where(gaps, 0, objects.to_numpy()).astype(np.int64)
            return pandas.arrays.IntegerArray(values, gaps.copy())
    return objects.infer_objects() if kinds == {str} else objects


def to_arrow(rows: list[Detailed]) -> Any:
    """With the columns of `to_pandas`, for solutions whose nodes are strings."""
    import pyarrow as pa

    def numbers(cells: list[Any]) -> Any:
        with contextlib.suppress(OverflowError, pa.ArrowInvalid):
            return pa.array(cells)
        return pa.array([Decimal(str(cell)) for cell in cells])

    columns = {name: numbers(cells) for name, cells in _totals(rows).items()}
    columns["length"] = _lengths(rows)
    columns |= _by_position("node", rows) | _by_position("edge", [r.edges or () for r in rows])
    return pa.table(columns)
