"""What every answer that is a table can become."""

import importlib
from typing import Any


def library(name: str) -> Any:
    """Imports pandas or Polars, which the package does not install."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"to_{name} needs {name}: pip install {name}") from error


def pandas_frame(table: Any) -> Any:
    """Left to itself, pandas would turn whole numbers beside a missing value into floats."""
    import pyarrow as pa

    pandas = library("pandas")
    frame = table.to_pandas()
    for place, column in enumerate(table.columns):
        if column.null_count and pa.types.is_integer(column.type):
            dtype = pandas.api.types.pandas_dtype(str(column.type).title().replace("Ui", "UI"))
            frame.isetitem(place, dtype.__from_arrow__(column))
    return frame


class Tabular:
    """DuckDB, Polars and pyarrow read it as it is, a batch of rows at a time."""

    def _batches(self) -> Any:
        """A `pyarrow.RecordBatchReader` of all rows. Each call starts anew."""
        raise NotImplementedError

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._batches().__arrow_c_stream__(requested_schema)

    def to_arrow(self) -> Any:
        """A `pyarrow.Table`."""
        return self._batches().read_all()

    def to_polars(self) -> Any:
        """A `polars.DataFrame`."""
        return library("polars").from_arrow(self.to_arrow())

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame`."""
        return pandas_frame(self.to_arrow())
