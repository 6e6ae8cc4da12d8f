"""Queries, the jobs that several sections share, and counting through the command line."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import graphs
from harness import SERVER, Command, Context, Figures, TimedOut, serving

Options = dict[str, Any]  # As the Python package takes them.

FLAGS = {"k": "-k", "sources": "--from", "targets": "--to"}


@dataclass(frozen=True)
class Query:
    graph: Path
    k: int | str  # As for -k.
    cycles: bool = False
    ends: tuple[object, object] | None = None

    @property
    def kind(self) -> str:
        return "cycles" if self.cycles else "paths"

    @property
    def name(self) -> str:
        ends = f" from {self.ends[0]} to {self.ends[1]}" if self.ends else ""
        return f"{self.graph.stem} {self.kind} k={self.k}{ends}"

    def options(self) -> Command:
        """For `pathlift count` and for the peers."""
        return [*self._constraints(), *["--cycles"] * self.cycles]

    def listing(self, graph: object) -> Command:
        """The arguments of `pathlift`, where `graph` is the file or its id."""
        return [self.kind, graph, *self._constraints()]

    def _constraints(self) -> Command:
        return [
            "-k",
            self.k,
            *(["--from", self.ends[0], "--to", self.ends[1]] if self.ends else []),
        ]


def flags(options: Options) -> list[object]:
    """The command line for arguments of the Python package."""
    line: list[object] = []
    for name, given in options.items():
        flag = FLAGS.get(name, "--" + name.replace("_", "-"))
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, tuple):
                value = "..".join(map(str, value))
            line += [flag] * value if isinstance(value, bool) else [flag, value]
    return line


def listing_jobs(context: Context, *more: Query) -> list[Query]:
    jobs = [
        Query(context.graph("revere"), 9),
        Query(context.graph("divorce-laws"), 7),
        Query(context.graph("power-grid"), 9),
        Query(context.graph("c60"), 22),
        Query(context.graph("windsurfers-perceived"), 5),
        Query(context.graph("ldpc-wimax-576"), 12, cycles=True),
    ]
    return [job for job in (*jobs, *more) if context.wants(job.name)]


def contest_jobs(context: Context, folder: str) -> Iterator[tuple[dict[str, str], Query]]:
    """The rows of a folder of ICGCA instances, each with a query that lasts until the next."""
    for row in context.table(f"../{folder}/answers.tsv"):
        lines = context.file(f"../{folder}/{row['file']}").read_text().splitlines()
        edges = ((a, b) for _, a, b in (line.split() for line in lines if line.startswith("e ")))
        graph = graphs.write(context.scratch / "instance.edges", edges)
        source, _, target = row["terminals"].partition(" ")
        ends = None if source == "all" else (source, target)
        yield row, Query(graph, f"2..{row['max_vertices_k']}", ends=ends)


def count(query: Query, threads: int, *options: object) -> Figures:
    """Times `pathlift count` on a new server, which holds the graph and no kernel yet."""
    with serving([*SERVER, "--count-threads", threads]) as server:
        text, seconds = server.ask("count", server.submit(query.graph), *query.options(), *options)
        return {"count": int(text), "seconds": seconds, "peak_bytes": server.peak_bytes()}


def count_within(query: Query, threads: int, seconds: float) -> Figures | None:
    """None if the time runs out."""
    try:
        return count(query, threads, "--timeout", seconds)
    except TimedOut:
        return None
