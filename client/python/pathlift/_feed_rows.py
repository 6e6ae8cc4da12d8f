"""From rows and frames to the bytes of a feed."""

import csv
import importlib
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from pathlift import _tables
from pathlift._cells import cell_text
from pathlift._errors import InvalidArgument
from pathlift._sources import is_a

_READ_BYTES = 1 << 17


def is_file(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) or callable(getattr(source, "readline", None))


def file_bytes(source: Any) -> Iterator[bytes]:
    """As they come. A file that is open as text gives UTF-8."""
    if isinstance(source, str | os.PathLike):
        with open(source, "rb") as file:
            yield from file_bytes(file)
    elif callable(getattr(source, "read1", None)):
        yield from iter(lambda: source.read1(_READ_BYTES), b"")
    else:
        yield from (line.encode() if isinstance(line, str) else line for line in source)


def _rows_of_frame(frame: Any) -> tuple[list[Any], Iterator[Sequence[Any]]]:
    if is_a(frame, "pandas", "DataFrame"):
        return list(frame.columns), frame.itertuples(index=False, name=None)
    table = importlib.import_module("pyarrow").table(frame)
    return table.column_names, zip(*(column.to_pylist() for column in table.columns), strict=True)


def row_bytes(source: Any) -> Iterator[bytes]:
    """A CSV table, in a chunk for each frame or row of `source`."""
    header: list[Any] | None = None
    for item in [source] if _tables.is_table(source) else source:
        names: list[Any] | None = None
        rows: Any = [item]
        if _tables.is_table(item):
            names, rows = _rows_of_frame(item)
        elif isinstance(item, Mapping):
            names, rows = list(item), [list(item.values())]
        elif hasattr(item, "_fields"):
            names = list(item._fields)
        elif isinstance(item, str | bytes):
            raise InvalidArgument(f"a feed is of rows or frames, and {item!r:.60} is neither")
        text = io.StringIO()
        # In quotes, no label passes for a missing value or a comment.
        writer = csv.writer(text, quoting=csv.QUOTE_ALL)
        if header is None:
            header = names or list(item)
            rows = [header, *rows] if names else rows
        elif names not in (None, header):
            if names is None or set(names) != set(header):
                raise InvalidArgument(f"the feed's columns were {header}, and now are {names}")
            places = [names.index(name) for name in header]
            rows = ([row[place] for place in places] for row in rows)
        writer.writerows(map(cell_text, row) for row in rows)
        yield text.getvalue().encode()
