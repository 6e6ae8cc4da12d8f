"""Solutions as a data frame."""

import contextlib
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from pathlift._details import Detailed
from pathlift._nodes import Solution
from pathlift._tabular import library
from pathlift._totals import table_name


def to_pandas(solutions: Iterable[Solution]) -> Any:
    """A DataFrame with a row for each solution.

    The columns are `weight` if there is one, `total_COLUMN` for each further sum, `length`,
    `node_1`, `node_2` and so on, and `edge_1` and so on if parallel edges are told apart. Short
    solutions end in missing values, and the nodes keep their types.
    """
    pandas = library("pandas")
    rows = list(solutions)
    detailed = [row for row in rows if isinstance(row, Detailed)]
    columns: dict[str, Any] = {}
    if detailed and detailed[0].total:
        columns["weight"] = [row.weight for row in detailed]
    for column in detailed[0].exact_totals if detailed else ():
        columns[table_name(column)] = [row.totals[column] for row in detailed]
    columns["length"] = np.fromiter(map(len, rows), np.int64, len(rows))
    for name, lists in (("node", rows), ("edge", [row.edges or () for row in detailed])):
        kinds = set(map(type, itertools.chain.from_iterable(lists)))
        for number, cells in enumerate(itertools.zip_longest(*lists), 1):
            columns[f"{name}_{number}"] = _column(pandas, cells, kinds)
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
