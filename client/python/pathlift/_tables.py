"""Data frames and Parquet files. They go up by columns, and the server judges them like files.

So nothing here knows which columns are the ends. The server's report tells that afterwards, and the
labels are then turned back into the values that the frame had.
"""

import os
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pathlift._errors import InvalidArgument
from pathlift._sources import MATRIX, is_a
from pathlift._uploads import cut
from pathlift.v1 import pathlift_pb2 as pb

if TYPE_CHECKING:
    from pathlift._arrow import Column, Original

_FIRST_ROWS = 1000  # Ample for the server to judge a table.


def is_table(source: Any) -> bool:
    if isinstance(source, str | os.PathLike):
        return Path(source).suffix.lower() == ".parquet"
    if is_a(source, "pandas", "Series"):
        return bool(source.index.nlevels > 1)  # As from groupby. Any other holds edges.
    if is_a(source, "polars", "Series") or is_a(source, "pyarrow", "ChunkedArray"):
        return False
    frame = is_a(source, "pandas", "DataFrame") or is_a(source, "polars", "LazyFrame")
    return frame or hasattr(type(source), "__arrow_c_stream__")


def _index_counts(frame: Any, format: str) -> bool:
    """Whether the index of pandas is a column: if it has a name, or has the labels of a matrix."""
    index = frame.index
    if index.names != [None] or format == MATRIX:
        return True
    numbers = all(dtype.kind in "biuf" for dtype in frame.dtypes)
    return bool(index.inferred_type == "string" and (numbers or frame.shape[1] == 1))


def _series_of(frame: Any, format: str) -> list[tuple[Any, Any]]:
    """The index comes first, as in the frame's file, unless a column repeats it."""
    if not _index_counts(frame, format):
        return list(frame.items())
    names = ["" if name is None else name for name in frame.index.names]
    levels = [(name, frame.index.get_level_values(i)) for i, name in enumerate(names)]
    return [*(level for level in levels if level[0] not in frame.columns), *frame.items()]


def _read(source: Any, format: str) -> list[tuple[Any, Any]]:
    """Each column's name and cells."""
    from pathlift import _arrow

    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:  # Given a name, Arrow would fetch URLs.
            return _arrow.read_parquet(file)
    if is_a(source, "pandas", "DataFrame", "Series"):
        return _series_of(source.to_frame() if source.ndim == 1 else source, format)
    if is_a(source, "polars", "DataFrame", "LazyFrame"):
        return list(source.lazy().collect().to_dict().items())
    return _arrow.read_stream(source)


class Table:
    """Columns go by their numbers from 1, as in the API."""

    def __init__(self, source: Any, format: str = "") -> None:
        """Requires `is_table`."""
        self._cells = _read(source, format)
        if not self._cells:
            raise InvalidArgument("the table has no column")
        self.names = [name for name, _ in self._cells]
        self._whole: dict[int, Column] = {}

    def requests(
        self, wanted: Collection[int] = (), ends: Collection[int] = (), of_vertices: bool = False
    ) -> list[bytes]:
        """Serialized, so that later changes to the frame are not seen.

        Of a long table of edges, only the columns that are or were `wanted` go whole.
        """
        from pathlift._arrow import column_of, text_of

        long = len(self._cells[0][1]) > _FIRST_ROWS

        def chunks(number: int) -> Iterator[dict[str, Any]]:
            name, cells = self._cells[number - 1]
            partial = long and not (of_vertices or number in wanted or number in self._whole)
            column = self._whole.get(number) or column_of(cells, _FIRST_ROWS if partial else None)
            if not partial:
                column = self._whole[number] = column.coded() if number in ends else column
            head = pb.ColumnHead(name=text_of(name), number=number, of_vertices=of_vertices)
            yield {"head": head, "integers": column.python_type is int, "partial": partial}
            for field, data in column.buffers().items():
                yield from ({"head": head, field: chunk} for chunk in cut(data))

        def serialize(number: int) -> list[bytes]:
            return [pb.SubmitGraphRequest(table=c).SerializeToString() for c in chunks(number)]

        with ThreadPoolExecutor(os.cpu_count()) as pool:  # Arrow lets threads run side by side.
            lists = (pool.map if wanted else map)(serialize, range(1, len(self.names) + 1))
            return [request for some in lists for request in some]

    def original(self, number: int) -> "Original":
        """Of a column that has gone whole."""
        from pathlift._arrow import Original

        return Original(self._whole[number])

    def may_refuse(self, ends: Sequence[int]) -> bool:
        """Whether `nodes` may fail. `ends` are a report's, if there is one yet."""
        from pathlift._arrow import has_padded

        holders = [self._whole[number] for number in ends if number in self._whole]
        types = {column.python_type for column in holders}
        if len(holders) != 2 or types not in ({int}, {str}):
            return True
        return types == {str} and any(has_padded(column.values) for column in holders)

    def nodes(self, labels: list[str], ends: Sequence[int]) -> list[Any]:
        """The value that each label stands for. `ends` are the report's: none for a matrix."""
        from pathlift._arrow import text_of

        holders = [self._whole[number] for number in ends or [1] if number in self._whole]
        types = {column.python_type for column in holders} if ends else set()
        if types == {int}:
            return list(map(int, labels))
        _refuse_padded(labels)
        if types == {str}:
            return labels
        # A matrix has its labels in the header, and perhaps in the first column too.
        pairs = [pair for column in holders for pair in column.texts_and_values()]
        if not ends:
            names = {text_of(name): name for name in self.names[1:]}
            if holders[0].python_type is int:  # Names in Polars are always strings.
                names |= {text: int(text) for text in names if text.removeprefix("-").isdecimal()}
            pairs = list((names | dict(pairs)).items())
        return _values_of(labels, pairs)


def _values_of(labels: list[str], pairs: list[tuple[str, Any]]) -> list[Any]:
    """`pairs` has values with their texts. Refuses them unless each label stands for one node."""
    from pathlift._arrow import Nested

    values: dict[str, Any] = {}
    wanted = set(labels)
    for text, value in pairs:
        if text not in wanted:
            continue
        if isinstance(value, Nested):
            raise InvalidArgument("an end holds a list or a record, which cannot be a node")
        if isinstance(value, float) and abs(value) >= 2**53:
            raise InvalidArgument(
                f"the end {value!r} is a float, which has too few digits to tell such numbers "
                "apart: read the ends as integers, or as text with dtype=str"
            )
        if values.setdefault(text, value) != value:
            raise _twins(values[text], value)
    nodes = [values.get(label, label) for label in labels]
    seen: dict[Any, int] = {}
    for vertex, node in enumerate(nodes):
        if seen.setdefault(node, vertex) != vertex:
            raise _twins(labels[seen[node]], labels[vertex])
        if isinstance(node, float) and isinstance(values.get(str(node)), str):
            raise _twins(node, str(node))
    return nodes


def _twins(first: Any, second: Any) -> InvalidArgument:
    return InvalidArgument(
        f"the ends have both {first!r} and {second!r}, which may be one node: give both columns "
        "one type, as read_csv does with dtype=str"
    )


def _refuse_padded(labels: list[str]) -> None:
    """The file's reader would have trimmed them, but read_csv does not."""
    if list(map(str.strip, labels)) == labels:
        return
    trimmed: dict[str, str] = {}
    for label in labels:
        if (other := trimmed.setdefault(label.strip(), label)) != label:
            raise InvalidArgument(
                f"the ends {other!r} and {label!r} differ only by spaces: trim them with "
                "str.strip(), or rename one"
            )
