"""Tables by their columns, through pyarrow. No cell of a usual type becomes a Python object.

This file is imported only once there is a table, since pyarrow is slow to load.
"""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pathlift._cells import NANOSECONDS, cell_text, is_missing
from pathlift._errors import InvalidArgument

_SAMPLE_ROWS = 10_000
_ROWS_PER_CODE = 8  # With fewer, spelling the unused integers costs more than hashing.


@dataclass(frozen=True)
class Nested:
    """The value of every cell that holds a list or a record, which is no node and no weight."""

    def __str__(self) -> str:
        return "[...]"


@dataclass(frozen=True)
class Column:
    """Row i has the value `values[codes[i]]`, or without codes `values[i]`.

    The values are an Arrow array, or else a list of the objects that Arrow has no type for.
    """

    values: Any
    codes: Any = None
    categorical: bool = False

    @property
    def python_type(self) -> type | None:
        """int or str, if that makes each value of its text."""
        kind = getattr(self.values, "type", pa.null())
        return int if pa.types.is_integer(kind) else str if kind == pa.large_string() else None

    def coded(self) -> "Column":
        """With few values, which the server reads fastest in the ends. Some may be unused."""
        if self.codes is not None or pa.types.is_boolean(self.values.type):
            return self
        if (dense := _as_range(self.values)) is not None:
            return dense
        coded = self.values.dictionary_encode()
        return Column(coded.dictionary, coded.indices)

    def texts_and_values(self) -> Iterator[tuple[str, Any]]:
        if isinstance(self.values, list):
            return zip(map(text_of, self.values), self.values, strict=True)
        used = self.values if self.codes is None else self.values.take(self.codes.unique())
        distinct = used.unique()
        return zip(_texts(distinct).to_pylist(), distinct.to_pylist(), strict=True)

    def buffers(self) -> dict[str, memoryview]:
        """By the fields of the API's TableChunk, in the order that the server takes fastest."""
        if isinstance(self.values, list):
            texts = pa.array(map(text_of, self.values), pa.large_string())
        else:
            texts = _texts(self.values)
        texts = texts.fill_null("")
        _, offsets, data = texts.buffers()
        ends = np.frombuffer(offsets, np.int64, len(texts) + 1, 8 * texts.offset)
        lengths = np.subtract(ends[1:], ends[:-1], dtype=np.uint32, casting="unsafe")
        buffers = {"texts": memoryview(data or b"")[ends[0] : ends[-1]]}
        if self.codes is not None:
            # A missing value gets a further text, which is empty.
            codes = self.codes.cast(pa.uint32()).fill_null(len(texts)).to_numpy()
            buffers["codes"] = _bytes(codes, "<u4")
            lengths = np.append(lengths, 0) if self.codes.null_count else lengths
        return {"lengths": _bytes(lengths, "<u4")} | buffers


class Original:
    """A column's values with their type, apart from its frame, which may change."""

    def __init__(self, column: Column) -> None:
        values, codes = column.values, column.codes
        if isinstance(values, list):
            values = _of_python(values)
        self._values = pa.concat_arrays([values])
        self._codes = None if codes is None else pa.concat_arrays([codes])
        self._categorical = column.categorical
        self.type = pa.dictionary(codes.type, values.type) if column.categorical else values.type

    def rows(self, numbers: Any) -> Any:
        """By their numbers from 1."""
        places = pc.subtract(numbers, 1)
        if self._codes is not None:
            places = self._codes.take(places)
        if self._categorical:
            return pa.DictionaryArray.from_arrays(places, self._values)
        return self._values.take(places)


def _as_range(values: Any) -> Column | None:
    """Integers that lie close together need no hashing: a code is the distance from the least."""
    if not pa.types.is_signed_integer(values.type) or values.null_count == len(values):
        return None
    least, most = (end.as_py() for end in pc.min_max(values).values())
    if most - least >= len(values) // _ROWS_PER_CODE:
        return None
    codes = pc.subtract(values, least) if least else values
    span = pa.array(least + np.arange(most - least + 1), values.type)
    return Column(span, codes.cast(pa.uint32(), safe=False))


def _of_python(values: list[Any]) -> Any:
    """Their texts, unless Arrow has a type for them all."""
    if len(set(map(type, values))) == 1:
        with contextlib.suppress(pa.ArrowException, OverflowError, UnicodeError):
            return pa.array(values)
    return pa.array(map(text_of, values), pa.large_string())


def _bytes(numbers: Any, dtype: str) -> memoryview:
    return np.ascontiguousarray(numbers, dtype).view(np.uint8).data


def text_of(value: Any) -> str:
    """As in Python, 2.0 and 2 are one value."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**63:
        return str(int(value))
    return cell_text(value)


def _texts(values: Any) -> Any:
    kind = values.type
    if pa.types.is_boolean(kind):
        values = pc.if_else(values, "True", "False")
    elif pa.types.is_floating(kind):
        values = _float_texts(values)
    elif pa.types.is_timestamp(kind):
        values = _shortest_times(values.cast(pa.timestamp(kind.unit)))  # In UTC.
    elif pa.types.is_duration(kind):
        values = _clock_texts(values)
    return values.cast(pa.large_string())


def _float_texts(values: Any) -> Any:
    """The shortest digits that give the number in its own type. A whole one has no exponent."""
    if pc.any(missing := pc.is_nan(values)).as_py():
        values = pc.if_else(missing, None, values)
    texts = values.cast(pa.large_string())
    size = pc.abs(values)
    large = pc.and_(pc.greater_equal(size, 1e9), pc.less(size, 2.0**63))
    if values.type != pa.float64() or not pc.any(large).as_py():
        return texts
    digits = values.cast(pa.int64(), safe=False).cast(pa.large_string())
    return pc.if_else(pc.and_(large, pc.equal(pc.floor(values), values)), digits, texts)


def _shortest_times(times: Any) -> Any:
    """In the coarsest unit that loses nothing."""
    ticks, tick = times.cast(pa.int64()).fill_null(0).to_numpy(), NANOSECONDS[times.type.unit]
    for unit in ("D", "s", "us"):
        step = max(1, NANOSECONDS[unit] // tick)
        if step == 1 or not ((ticks[:100] % step).any() or (ticks % step).any()):
            coarse = pa.date32() if unit == "D" else pa.timestamp(unit)
            return times if step == 1 else times.cast(coarse)
    return times


def _clock_texts(spans: Any) -> Any:
    """Such as 30:00:01.500, with the digits of the unit."""
    unit = spans.type.unit
    ticks = spans.cast(pa.int64()).fill_null(0).to_numpy()
    hours, rest = np.divmod(np.abs(ticks), NANOSECONDS["h"] // NANOSECONDS[unit])
    clocks = pa.array(rest, pa.timestamp(unit), mask=spans.is_null().to_numpy(False))
    return pc.binary_join_element_wise(
        pc.if_else(pa.array(ticks < 0), "-", ""),
        pa.array(hours).cast(pa.string()),
        pc.utf8_slice_codeunits(clocks.cast(pa.string()), len("1970-01-01 00")),
        "",
    )


def _of_objects(cells: Sequence[Any]) -> Column:
    places: dict[Any, int] = {}

    def code(cell: Any) -> int | None:
        try:
            return None if is_missing(cell) else places.setdefault(cell, len(places))
        except TypeError:  # It cannot be hashed.
            return places.setdefault(Nested(), len(places))

    codes = pa.array([code(cell) for cell in cells], pa.uint32())
    return Column(list(places), codes)


def _seems_distinct(texts: Any) -> bool:
    """Such as ids and times, for which codes would take long and save no byte."""
    first = texts[:_SAMPLE_ROWS]
    return len(texts) > _SAMPLE_ROWS and len(first.unique()) > 0.9 * _SAMPLE_ROWS


def _of_arrow(array: Any) -> Column:
    if isinstance(array, pa.ChunkedArray):
        array = array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
    kind = array.type
    if pa.types.is_dictionary(kind):
        inner = _of_arrow(array.dictionary)
        codes = array.indices if inner.codes is None else inner.codes.take(array.indices)
        return Column(inner.values, codes, categorical=True)
    if kind in (pa.string(), pa.large_string(), pa.string_view()):
        if _seems_distinct(array):
            return Column(array.cast(pa.large_string()))
        coded = array.dictionary_encode()
        return Column(coded.dictionary.cast(pa.large_string()), coded.indices)
    if pa.types.is_nested(kind) and not pa.types.is_run_end_encoded(kind):
        return Column([Nested()], pc.if_else(array.is_null(), None, 0))
    plain = pa.types.is_primitive(kind) or pa.types.is_decimal(kind)
    if plain and kind not in (pa.float16(), pa.null(), pa.month_day_nano_interval()):
        return Column(array)
    return _of_objects(array.to_numpy(False) if kind == pa.float16() else array.to_pylist())


def _of_series(series: Any) -> Column:
    """A column of pandas or Polars, which may hold any Python objects."""
    dtype = str(series.dtype)
    if dtype == "category":
        categories, codes = series.array.categories, series.array.codes
        inner, places = _of_series(categories), pa.array(codes, mask=codes < 0)
        places = places if inner.codes is None else inner.codes.take(places)
        return Column(inner.values, places, categorical=True)
    if dtype != "Object":  # Polars would give their addresses.
        with contextlib.suppress(pa.ArrowException, OverflowError, TypeError, ValueError):
            array = pa.chunked_array(series) if hasattr(series, "to_arrow") else pa.array(series)
            # Arrow would turn tuples into lists, and pandas' periods into numbers.
            texts = array.type in (pa.string(), pa.large_string())
            if texts or not (dtype == "object" or isinstance(array.type, pa.BaseExtensionType)):
                return _of_arrow(array)
    return _of_objects(series.to_list())


def has_padded(texts: Any) -> bool:
    """Whether one has white space at an end."""
    return bool(pc.any(pc.not_equal(pc.utf8_trim_whitespace(texts), texts)).as_py())


def column_of(cells: Any, rows: int | None = None) -> Column:
    """For an array of Arrow, or a series or index: its first rows, or all."""
    cells = getattr(cells, "iloc", cells)[:rows]
    return _of_arrow(cells) if isinstance(cells, pa.ChunkedArray | pa.Array) else _of_series(cells)


def read_stream(source: Any) -> list[tuple[str, Any]]:
    """The names and arrays of anything with `__arrow_c_stream__`."""
    try:
        table = pa.RecordBatchReader.from_stream(source).read_all()
    except pa.ArrowException as error:
        raise InvalidArgument(f"cannot read this {type(source).__name__}: {error}") from error
    columns = list(zip(table.column_names, table.columns, strict=True))
    # What pandas had as its index is stored last, or if it is a range only described.
    about, index = table.schema.pandas_metadata or {}, []
    for level in about.get("index_columns", ()):
        if isinstance(level, str):
            index += [column for column in columns if column[0] == level]
            columns = [column for column in columns if column[0] != level]
        elif level["name"] is not None and level["name"] not in table.column_names:
            numbers = np.arange(level["start"], level["stop"], level["step"])
            index += [(level["name"], pa.array(numbers))] * (len(numbers) == len(table))
    return [column for column in index if not str(column[0]).startswith("__index_")] + columns


def read_parquet(file: BinaryIO) -> list[tuple[str, Any]]:
    import pyarrow.parquet  # Slow to load too.

    try:
        return read_stream(pyarrow.parquet.ParquetFile(file).read())
    except pa.ArrowException as error:
        raise InvalidArgument(f"{file.name}: {error}") from error
