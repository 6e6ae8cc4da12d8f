"""Puts new figures into bench/results.md and docs/performance.md."""

import re
import shutil
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from harness import BENCH, Failed

RESULTS = BENCH / "results.md"
SUMMARY = BENCH.parent / "docs" / "performance.md"
TABLE = re.compile(r"(?:^\|.*\n)+", re.MULTILINE)


def refresh(section: str, output: str, charts: Iterable[Path]) -> None:
    """Replaces the tables under the heading "## `section`" by those in `output`, in order."""
    tables = TABLE.findall(output)
    parts = re.split(r"^(?=## )", RESULTS.read_text(), flags=re.MULTILINE)
    for i, part in enumerate(parts):
        if part.startswith(f"## `{section}`") and len(TABLE.findall(part)) == len(tables):
            parts[i] = TABLE.sub(lambda _: tables.pop(0), part)
            RESULTS.write_text("".join(parts))
            for chart in charts:
                shutil.copy(chart, BENCH)
            return
    raise Failed(f"{RESULTS} has no section `{section}` with {len(tables)} tables")


def summarize(overview: Sequence[Sequence[str]], headlines: Mapping[str, Sequence[str]]) -> None:
    """Replaces the summary's first table, and the two cells that follow each question."""
    text = SUMMARY.read_text()
    if overview:
        # A row of Markdown may end before its empty cells.
        header, *rows = (f"| {' | '.join(row).rstrip('| ')} |\n" for row in overview)
        text = TABLE.sub("".join([header, "|---" * len(overview[0]), "|\n", *rows]), text, 1)
    for question, cells in headlines.items():
        row = re.search(rf"^\| {re.escape(question)} \|([^|]*\|[^|]*)\|", text, re.MULTILINE)
        if row is None:
            raise Failed(f"{SUMMARY} has no row for '{question}'")
        text = f"{text[: row.start(1)]} {' | '.join(cells)} {text[row.end(1) :]}"
    SUMMARY.write_text(text)
