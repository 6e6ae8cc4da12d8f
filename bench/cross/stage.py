"""Runs the cross's programs on one input, and spells each run so that it can be repeated."""

import resource
import shlex
import subprocess
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from harness import BIN, Command, Context, Figures, Server, execute, reported, serving, words
from queries import flags

from cross.inputs import Files, Input
from cross.rules import Question

LONG_SECONDS = 0.75  # A run that takes longer counts even if the server first had to prepare.


@dataclass(frozen=True)
class Run:
    line: str  # For a shell in which PATHLIFT_SERVER names a server.
    # Gives "seconds". It may be cut off at its argument, with subprocess.TimeoutExpired.
    measure: Callable[[float], Figures]


@dataclass(frozen=True)
class Cell:
    ours: Run
    theirs: Run
    against: str  # What `theirs` is.
    check: Callable[[], None] = lambda: None  # Notes a wrong answer, unless a run does.
    scale: float = 1  # Our solutions over theirs, where the work grows with them.


def program(*command: object) -> Run:
    """One that times itself. What it prints is dropped."""
    return Run(shlex.join(words(command)), lambda _: reported(command, output=subprocess.DEVNULL))


@dataclass
class Stage:
    context: Context
    given: Input
    files: Files
    server: Server
    ids: dict[Path, str] = field(default_factory=dict)
    # By the line of a run, so that none is repeated for another cell.
    printed: dict[str, str] = field(default_factory=dict)
    times: dict[str, list[Figures]] = field(default_factory=lambda: defaultdict(list))

    @property
    def direction(self) -> str:
        return "--directed" if self.given.rings else "--undirected"

    def submission(self, file: Path) -> Command:
        return ["submit", file, self.direction, "--keep", "all", "--vertices", self.files.fees]

    def graph(self, file: Path) -> str:
        if file not in self.ids:
            self.ids[file] = self.server.ask(*self.submission(file))[0].strip()
        return self.ids[file]

    def spell(self, command: Command) -> str:
        """With the submission of each graph in place of its id."""
        line = shlex.join(words(command)).replace(self.server.address, "$PATHLIFT_SERVER")
        for file, graph in self.ids.items():
            line = line.replace(graph, f"$(pathlift {shlex.join(words(self.submission(file)))})")
        return line

    def arguments(self, task: str, question: Question, *more: object) -> Command:
        """`task` is a command, or "list"."""
        options = dict(question.options)
        if task == "list":
            task = "cycles" if options.pop("cycles") else "paths"
        return [task, self.graph(question.file), self.direction, *flags(options), *more]

    def text(self, arguments: Command) -> list[list[str]]:
        """The fields of each line."""
        line = self.spell(["pathlift", *arguments])
        if line not in self.printed:
            figures = self._time(self.server, arguments, None)
            self.times[line] += [figures] * (figures["seconds"] > LONG_SECONDS)
        return [row.split("\t") for row in self.printed[line].splitlines()]

    def count(self, question: Question) -> int:
        return int(self.text(self.arguments("count", question))[0][0])

    def command(self, arguments: Command) -> Run:
        return Run(
            self.spell(["pathlift", *arguments]), partial(self._time, self.server, arguments)
        )

    def first_command(self, file: Path, arguments: Command) -> Run:
        """On a new server, which holds the graph and has nothing else prepared."""

        def measure(cap: float) -> Figures:
            with serving() as server:
                server.ask(*self.submission(file))
                return self._time(server, arguments, cap)

        return Run(self.spell(["pathlift", *arguments]) + "  # On a new server.", measure)

    def _time(self, server: Server, arguments: Command, cap: float | None) -> Figures:
        def used() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime + server.processor_seconds()

        command = [BIN / "pathlift", *arguments, "--server", server.address]
        is_long = arguments[0] in ("paths", "cycles", "watch") and "--limit" not in arguments
        output = subprocess.DEVNULL if is_long else subprocess.PIPE
        before = used()
        result, seconds = execute(command, output, cap)
        if not is_long:
            self.printed[self.spell(["pathlift", *arguments])] = result.stdout.decode()
        return {"seconds": seconds, "processor": used() - before}
