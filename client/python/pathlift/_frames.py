"""Data frames of pandas and Polars: as tables of edges, and as tables of solutions."""

import contextlib
import datetime
import importlib
import importlib.util
import itertools
import os
import re
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from pathlift._columns import Place, Table, matches
from pathlift._details import Detailed
from pathlift._errors import InvalidArgument, warn
from pathlift._nodes import Solution

# Words in the names of the two columns with the ends.
_END_WORDS = [
    ("source", "target"),
    ("source", "destination"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("payer", "payee"),
    ("parent", "child"),
    ("u", "v"),
    ("node1", "node2"),
]


def read_parquet(path: str | os.PathLike[str]) -> Any:
    for library in ("polars", "pandas"):
        if importlib.util.find_spec(library):
            with open(path, "rb") as file:  # Given a name, they would expand * and fetch URLs.
                return importlib.import_module(library).read_parquet(file)
    raise InvalidArgument("reading Parquet needs Polars or pandas: pip install polars")


def _cells(frame: Any, index: int) -> list[Any]:
    """With None for what is missing."""
    pandas = hasattr(frame, "iloc")
    series = frame.iloc[:, index] if pandas else frame.to_series(index)
    if str(series.dtype).lower() == "float32":
        # As a double, its 0.1 would be 0.10000000149011612.
        return [None if np.isnan(cell) else float(str(cell)) for cell in series.to_numpy()]
    if not pandas:
        return list((series.fill_nan(None) if series.dtype.is_float() else series).to_list())
    cells: list[Any] = series.tolist()
    for row in np.flatnonzero(series.isna()):
        cells[row] = None
    return cells


def _attribute(frame: Any, index: int) -> list[Any]:
    """Whole numbers beside a missing one, and plain dates, as they were before pandas read them."""
    cells = _cells(frame, index)

    def all_are(test: Callable[[Any], bool]) -> bool:
        return all(cell is None or test(cell) for cell in cells)

    if None in cells and all_are(lambda cell: type(cell) is float and cell.is_integer()):
        return [None if cell is None else int(cell) for cell in cells]
    if all_are(lambda cell: isinstance(cell, datetime.datetime) and str(cell)[10:] == " 00:00:00"):
        return [cell and cell.date() for cell in cells]
    return cells


def with_index(frame: Any) -> Any:
    """A named index of pandas may hold the ends, so its levels follow as further columns."""
    index = getattr(frame, "index", None)
    if index is None or index.names == [None]:
        return frame
    frame = frame.copy(deep=False)
    for level, given in enumerate(index.names):
        if (name := f"level_{level}" if given is None else given) not in frame.columns:
            frame[name] = index.get_level_values(level)
    return frame


def table_of(frame: Any) -> Table:
    names = enumerate(frame.columns)
    return {Place(i + 1, str(name)): partial(_attribute, frame, i) for i, name in names}


def find_ends(places: list[Place], wanted: Sequence[str]) -> list[Place]:
    """The two columns with the ends: as `wanted`, or by their names, or the only two."""
    listed = f"the frame has {[place.name for place in places]!r:.1000}"
    if wanted:
        found = [matches(name, places) for name in wanted]
        if [] in found:
            raise InvalidArgument(f"there is no column {wanted[found.index([])]!r}; {listed}")
        if [len(some) for some in found] != [1, 1] or found[0] == found[1]:
            raise InvalidArgument(f"columns must name two columns, not {list(wanted)}; {listed}")
        return [some[0] for some in found]
    # Two names match if they differ in just such a word: from_id and to_id, but not from_date.
    by_words = {tuple(re.findall(r"[^\W_]+", place.name.lower())): place for place in places}
    pairs = [
        (len(words), [place, by_words[other]])
        for (words, place), (first, second) in itertools.product(by_words.items(), _END_WORDS)
        if first in words
        and (other := tuple(second if w == first else w for w in words)) in by_words
    ]
    pairs = [pair for pair in pairs if pair[0] == 1] or pairs
    # Beside two columns with other names, from_date and to_date are not the ends.
    if len(pairs) == 1 and (pairs[0][0] == 1 or set(pairs[0][1]) == set(places[:2])):
        return pairs[0][1]
    if len(places) == 2:
        return places
    raise InvalidArgument(f'say which columns have the ends, as in columns=("a", "b"); {listed}')


def read_ends(frame: Any, place: Place) -> list[Any]:
    cells = _cells(frame, place.number - 1)
    if missing := [row for row, cell in enumerate(cells) if cell is None]:
        raise InvalidArgument(
            f"the column {place.name!r} lacks an end in {len(missing)} of its rows, first at "
            f"position {missing[0]}; drop these rows or fill them"
        )
    return cells


def check_twins(nodes: Sequence[Any]) -> None:
    """pandas gives each column its own type, and keeps spaces, which can split a node in two."""
    if not (texts := {node.strip(): node for node in nodes if isinstance(node, str)}):
        return
    padded = None
    for node in nodes:
        if isinstance(node, str):
            padded = padded if texts[node.strip()] == node else node
            continue
        whole = isinstance(node, float) and node.is_integer()
        if twin := texts.get(str(node)) or (whole and texts.get(str(int(node)))):
            raise InvalidArgument(
                f"the ends have both {node!r} and {twin!r}, which may be one node: give both "
                "columns one type, as read_csv does with dtype=str"
            )
    if padded is not None:
        warn(f"{padded!r} and {texts[padded.strip()]!r} differ only by spaces, but are two nodes")


def to_pandas(solutions: Iterable[Solution]) -> Any:
    """A DataFrame with a row for each solution.

    The columns are `weight` if there is one, `length`, `node_1`, `node_2` and so on, and `edge_1`
    and so on if parallel edges are told apart. Short solutions end in missing values, and the
    nodes keep their types.
    """
    try:
        pandas = importlib.import_module("pandas")
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error
    rows = list(solutions)
    detailed = [row for row in rows if isinstance(row, Detailed)]
    columns: dict[str, Any] = {}
    if detailed and detailed[0].total:
        columns["weight"] = [row.weight for row in detailed]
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
