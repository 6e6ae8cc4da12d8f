"""From the argument `pairs` to the API's Pairs."""

import itertools
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pathlift._errors import InvalidArgument
from pathlift.v1 import pathlift_pb2 as pb


def _rows_of_frame(frame: Any) -> Any:
    names = list(getattr(frame, "column_names", None) or frame.columns)
    if {"source", "target"} <= set(names):
        names = ["source", "target"]
    if len(names) != 2:
        raise InvalidArgument("pairs needs just two columns, or two named source and target")
    columns = [frame[name] for name in names]
    lists = [c.to_pylist() if hasattr(c, "to_pylist") else c.to_list() for c in columns]
    return zip(*lists, strict=True)


def make_pairs(given: Any, label_of: Callable[[Any], str]) -> pb.Pairs:
    if isinstance(given, str | os.PathLike):
        name = os.fspath(given).encode(errors="replace").decode()
        return pb.Pairs(table=pb.FileChunk(name=name, data=Path(given).read_bytes()))
    rows = list(_rows_of_frame(given) if hasattr(given, "columns") else given)
    for row in rows:
        if isinstance(row, str | bytes) or not hasattr(row, "__len__") or len(row) != 2:
            raise InvalidArgument(f"pairs: {row!r} is not a source and a target")
    nodes = list(itertools.chain.from_iterable(rows))
    labels = {node: label_of(node) for node in dict.fromkeys(nodes)}
    return pb.Pairs(labels=map(labels.__getitem__, nodes))
