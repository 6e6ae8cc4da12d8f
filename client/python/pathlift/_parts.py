"""A folder with a file for each shard, which any number of writers may fill at once."""

import contextlib
import itertools
import json
import os
import re
import uuid
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TextIO

from pathlift._details import Detailed
from pathlift._errors import InvalidArgument, error_for

_JOB = "job.json"
_ESCAPES = {code: f"\\u{code:04x}" for code in (*range(32), 127, 0x85, 0x2028, 0x2029)}
_ESCAPES |= {ord("\t"): "\\t", ord("\n"): "\\n", ord("\r"): "\\r"}
_FORMULA = re.compile(r"(?<![^\t])(?==|[-+@][^\t]*[(|!])")  # At the start of such a cell.


def spell(nodes: Iterable[Any]) -> list[str]:
    """Each node as the command line would print it."""
    texts: dict[str, Any] = {}
    for node in nodes:
        text = str(node).translate(_ESCAPES).encode(errors="backslashreplace").decode()
        if texts.setdefault(text, node) is not node:
            raise InvalidArgument(
                f"the nodes {texts[text]!r} and {node!r} would both be written as {text!r}"
            )
    return list(texts)


def line(solution: tuple[str, ...]) -> str:
    """For nodes that are spelled already."""
    if not isinstance(solution, Detailed):
        return "\t".join(solution) + "\n"
    names = (str(edge).translate(_ESCAPES) for edge in solution.edges or ())
    totals = [solution.total or None, *solution.exact_totals.values()]
    fields = itertools.chain(totals, *itertools.zip_longest(solution, names))
    return "\t".join(field for field in fields if field is not None) + "\n"


def guarded_line(solution: tuple[str, ...]) -> str:
    """As `line`, with ' before each cell that a spreadsheet would run."""
    text = line(solution)
    return _FORMULA.sub("'", text) if any(map(text.__contains__, "=(|!")) else text


def part_name(index: int, count: int) -> str:
    return f"part-{index:0{len(str(count))}}-of-{count}.tsv"


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[TextIO]:
    """The file appears complete or not at all. The first writer to finish wins."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.draft")
    try:
        with draft.open("x", encoding="utf-8", newline="\n") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if not path.exists():
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def recorded_job(folder: Path) -> dict[str, Any]:
    """What the folder's parts belong to. Empty if it has none yet."""
    try:
        return dict(json.loads((folder / _JOB).read_text()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}


def claim(folder: Path, job: dict[str, Any]) -> None:
    """Makes the folder this job's. Parts of different jobs would overlap, and leave gaps."""
    folder.mkdir(parents=True, exist_ok=True)
    record, text = folder / _JOB, json.dumps(job, indent=2, sort_keys=True) + "\n"
    if not record.exists() and not any(folder.glob("part-*")):
        with whole_file(record) as file:
            file.write(text)
    if not record.exists() or record.read_text(errors="replace") != text:
        raise error_for(
            "FAILED_PRECONDITION",
            f"{folder} holds parts of another graph, query, number of shards or plan",
        )


def remove_drafts(folder: Path) -> None:
    """Removes what killed writers have left. Call it once all parts are there."""
    for draft in folder.glob(".part-*.draft"):
        draft.unlink(missing_ok=True)
