"""Answers that are for looking at, and that show in a notebook."""

import html
import os
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pathlift._errors import error_for
from pathlift.v1 import pathlift_pb2 as pb


class KernelSize(NamedTuple):
    name: str
    modulator_size: int
    vertex_count: int
    edge_count: int
    k: tuple[int, int | None]
    """The lengths to ask of the kernel."""

    @classmethod
    def of(cls, size: pb.KernelCandidate | pb.BuildKernelResponse) -> "KernelSize":
        k = size.lengths.min, size.lengths.max if size.lengths.HasField("max") else None
        return cls(size.kernel, size.modulator_size, size.vertex_count, size.edge_count, k)


@dataclass(frozen=True, repr=False)
class Kernel:
    """A smaller graph whose solutions stand for all of the graph's. "none" is the graph itself."""

    chosen: KernelSize
    reason: str
    candidates: list[KernelSize]
    export: Callable[[str], bytes] = field(compare=False)
    """Gives the kernel as a file: "edge-list", "graphml" or "dot"."""

    def _rows(self) -> list[list[str]]:
        sizes = dict.fromkeys([self.chosen, *self.candidates])
        head = ["kernel", "modulator", "vertices", "edges", "k"]
        return [head, *([str(cell) for cell in size] for size in sizes)]

    def __repr__(self) -> str:
        lines = ["{:14}{:>10}{:>10}{:>10}  {}".format(*row) for row in self._rows()]
        return "\n".join([*lines, f"chose {self.chosen.name}: {self.reason}"])

    def _repr_html_(self) -> str:
        cells = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in self._rows())
        rows = "".join(f"<tr>{row}</tr>" for row in cells)
        caption = html.escape(f"chose {self.chosen.name}: {self.reason}")
        return f"<table><caption>{caption}</caption>{rows}</table>"


@dataclass(frozen=True)
class Picture:
    """A drawing. Laying it out needs Graphviz's program `dot`."""

    dot: str = field(repr=False)
    """In Graphviz's language."""

    def render(self, format: str = "svg") -> bytes:
        """As "svg", "png", "pdf" or "dot"."""
        if format == "dot":
            return self.dot.encode()
        if format not in ("svg", "png", "pdf"):
            raise error_for(
                "INVALID_ARGUMENT", f"a picture is svg, png, pdf or dot, not {format!r}"
            )
        try:
            done = subprocess.run(
                ["dot", f"-T{format}"], input=self.dot.encode(), capture_output=True
            )
        except FileNotFoundError:
            cause = "drawing needs Graphviz's program dot: install the package graphviz"
            raise error_for("NOT_FOUND", cause) from None
        if done.returncode != 0:
            raise error_for("INTERNAL", f"Graphviz failed: {done.stderr.decode(errors='replace')}")
        return done.stdout

    def save(self, path: str | os.PathLike[str]) -> None:
        """In the format that the name ends in."""
        Path(path).write_bytes(self.render(Path(path).suffix[1:].lower()))

    def _repr_svg_(self) -> str:
        return self.render().decode()
