"""What the sections share: running programs, comparing counts, printing tables."""

import csv
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

BENCH = Path(__file__).resolve().parent
BIN = Path(os.environ.get("PATHLIFT_BUILD_DIR", BENCH.parent / "build")) / "bin"
PEERS = [sys.executable, BENCH / "peers.py"]
SERVER = [BIN / "pathlift-server", "--listen", "127.0.0.1:0"]

SLOW_SECONDS = 1.5

Command = Sequence[object]
Figures = dict[str, float]  # At least "count" and "seconds".


class Skipped(Exception):
    """A section cannot run here."""


class Failed(Exception):
    """A program ended with an error, or programs disagree."""


class TimedOut(Failed):
    """`pathlift` reached its --timeout."""


@dataclass(frozen=True)
class Context:
    data: Path
    scratch: Path  # --write publishes the SVG files that a section leaves here.
    repeats: int
    threads: int
    cap: float  # Seconds, for a run that may never end.
    only: str
    duration: float  # Seconds, for a load that is held.
    faults: list[str] = field(default_factory=list)
    headlines: dict[str, list[str]] = field(default_factory=dict)
    overview: list[list[str]] = field(default_factory=list)  # docs/performance.md's first table.

    def headline(self, question: str, peer: str, ratio: float, at_least: bool = False) -> None:
        """Notes a row for the table of docs/performance.md: the peer's time over Pathlift's."""
        figure = f"{'over ' * at_least}{float(f'{ratio:.2g}'):,g}x"
        self.headlines[question] = [peer, figure if ratio >= 1 else f"**{figure}: the peer wins**"]

    def on_threads(self, heading: str) -> str:
        return f"{heading}, on {self.threads} thread{'s' * (self.threads > 1)}"

    def wants(self, job: str) -> bool:
        return re.search(self.only, job) is not None

    def expect(self, job: str, found: object, expected: object) -> bool:
        """Notes a wrong answer, which fails the run once all sections are through."""
        if found != expected:
            self.faults.append(f"{job}: found {found}, expected {expected}")
        return found == expected

    def graph(self, name: str) -> Path:
        return self.file(f"{name}.edges")

    def table(self, name: str) -> list[dict[str, str]]:
        with self.file(name).open() as file:
            return list(csv.DictReader(file, delimiter="\t"))

    def file(self, name: str) -> Path:
        path = self.data / name
        if not path.is_file():
            raise Skipped(f"{path} is missing; name its folder with --data")
        return path


def words(command: Command) -> list[str]:
    return [str(word) for word in command]


def execute(
    command: Command, output: int | IO[bytes] | None = subprocess.PIPE, timeout: float | None = None
) -> tuple[subprocess.CompletedProcess[bytes], float]:
    """Runs a program that must succeed, and times it as a whole process."""
    start = time.perf_counter()
    result = subprocess.run(words(command), stdout=output, stderr=subprocess.PIPE, timeout=timeout)
    seconds = time.perf_counter() - start
    if result.returncode != 0:
        failure = TimedOut if b"timed out" in result.stderr else Failed
        raise failure(f"{' '.join(words(command))} failed: {result.stderr.decode()}")
    return result, seconds


def reported(
    command: Command, timeout: float | None = None, output: int = subprocess.PIPE
) -> Figures:
    """Runs a program that times itself, and returns the figures that it prints."""
    figures: Figures = json.loads(execute(command, output, timeout)[0].stderr.splitlines()[-1])
    return figures


def pathlift(*arguments: object) -> tuple[str, float]:
    """Runs the command line, and returns what it prints and its time as a whole process."""
    result, seconds = execute([BIN / "pathlift", *arguments])
    return result.stdout.decode(), seconds


def race(entrants: Mapping[str, Callable[[], Figures]], repeats: int) -> dict[str, Figures]:
    """Runs the entrants in turns, and returns each one's fastest run. All counts must agree.

    An entrant that takes over SLOW_SECONDS runs only once.
    """
    runs: dict[str, list[Figures]] = {name: [] for name in entrants}
    for _ in range(repeats):
        for name, entrant in entrants.items():
            if not runs[name] or runs[name][0]["seconds"] < SLOW_SECONDS:
                runs[name].append(entrant())
    counts = {name: {run["count"] for run in runs[name]} for name in runs}
    if len(set().union(*counts.values())) != 1:
        raise Failed(f"the counts differ: {counts}")
    return {name: min(runs[name], key=lambda run: run["seconds"]) for name in runs}


def memory_bytes(pid: int, name: str) -> int:
    status = Path(f"/proc/{pid}/status").read_text().split()
    return int(status[status.index(f"{name}:") + 1]) * 1024


@dataclass(frozen=True)
class Server:
    address: str
    pid: int

    def submit(self, graph: Path) -> str:
        return self.ask("submit", graph)[0].strip()

    def ask(self, *arguments: object) -> tuple[str, float]:
        return pathlift(*arguments, "--server", self.address)

    def lines(self, *arguments: object) -> int:
        """How many a command prints."""
        with subprocess.Popen(["wc", "-l"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as wc:
            execute([BIN / "pathlift", *arguments, "--server", self.address], wc.stdin)
            return int(wc.communicate()[0])

    def processor_seconds(self) -> float:
        """Of all its threads, living or not. The number is Linux's clock of that process."""
        return time.clock_gettime(~self.pid << 3 | 2)

    def resident_bytes(self) -> int:
        return memory_bytes(self.pid, "VmRSS")

    def peak_bytes(self) -> int:
        return memory_bytes(self.pid, "VmHWM")


@contextmanager
def serving(command: Command = SERVER, log: Path = Path(os.devnull)) -> Iterator[Server]:
    """Runs a server that prints its address."""
    with (
        log.open("w") as errors,
        subprocess.Popen(words(command), stdout=subprocess.PIPE, stderr=errors) as process,
    ):
        try:
            assert process.stdout is not None
            address = process.stdout.readline().decode().strip()
            if not address:
                raise Failed(f"{command[0]} did not start")
            yield Server(address, process.pid)
        finally:
            process.kill()


def duration(seconds: float) -> str:
    for unit, size in (("s", 1), ("ms", 1e-3)):
        if seconds >= size * 0.9995:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def against(seconds: float, baseline: float) -> str:
    return f"{duration(seconds)} ({baseline / seconds:.2f}x)"


def against_first(best: Mapping[str, Figures]) -> list[str]:
    """The cells for a race: its count, the first entrant's time, and the others' against that."""
    first, *others = best.values()
    times = (against(run["seconds"], first["seconds"]) for run in others)
    return [f"{first['count']:,}", duration(first["seconds"]), *times]


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Prints Markdown that is also readable as it is."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    for row in (header, ["-" * width for width in widths], *rows):
        cells = (cell.ljust(width) for cell, width in zip(row, widths, strict=True))
        print(f"| {' | '.join(cells)} |")
