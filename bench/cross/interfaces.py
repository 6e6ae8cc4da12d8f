"""The cross's listings through the interfaces other than the command line."""

import importlib
import shlex
import time
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import Any

import pathlift
from harness import BIN, Figures, reported, serving

from cross.rules import Question, Rule
from cross.stage import Cell, Run, Stage, program
from cross.tasks import Task, expecting

MESSAGES = 50_000
TUPLES = 100_000
FRAME_ROWS = 400_000


def settings(question: Question) -> list[str]:
    return [f"{name}={value}" for name, value in question.options.items() if value is not False]


def counting_on(stage: Stage, rule: Rule, run: Run, expected: int) -> Run:
    """The same run, which also checks the number of solutions."""

    def measure(cap: float) -> Figures:
        figures = run.measure(cap)
        expecting(stage, rule, run.line)(figures["count"], expected)
        return figures

    return Run(run.line, measure)


def client(stage: Stage, name: str, question: Question, *more: object) -> Run:
    graph = stage.graph(question.file)
    command = [BIN / name, stage.server.address, graph, *more, *settings(question)]
    return Run(stage.spell(command), lambda _: reported(command))


def messages(stage: Stage, rule: Rule) -> Cell | None:
    """Against a server that does no work, and sends a message of the same shape."""

    def from_idle_server(_: float) -> Figures:
        with serving([BIN / "bench-idle-server"]) as idle:
            reader = [BIN / "bench-messages", idle.address, "graph", MESSAGES]
            return reported([*reader, *settings(rule.question)])

    ours = client(stage, "bench-messages", rule.question, MESSAGES)
    theirs = Run(
        f"{ours.line}  # With the address that bench-idle-server prints.", from_idle_server
    )
    return Cell(counting_on(stage, rule, ours, MESSAGES), theirs, "idle server")


def library(stage: Stage, rule: Rule) -> Cell | None:
    """Against a search that fills a buffer, or else against the command that prints the same."""
    question = rule.question
    ours = counting_on(stage, rule, client(stage, "bench-batches", question), stage.count(question))
    if rule.is_plain and not stage.given.rings:
        theirs = program(BIN / "bench-baseline", "buffer", "paths", stage.given.k, question.file)
        return Cell(ours, theirs, "baseline")
    return Cell(ours, stage.command(stage.arguments("list", question)), "command")


def timed(work: Callable[[], Any]) -> Figures:
    start = time.perf_counter()
    held = work()
    return {"seconds": time.perf_counter() - start, "count": len(held)}


def from_python(stage: Stage, rule: Rule, question: Question, frame: bool) -> tuple[Run, int]:
    """The run, and its number of solutions."""
    options = dict(question.options)
    method = "cycles" if options.pop("cycles") else "paths"
    limit = min(FRAME_ROWS if frame else TUPLES, stage.count(question))
    options |= {"limit": limit, "undirected": not stage.given.rings}
    graph = stage.graph(question.file)

    def measure(_: float) -> Figures:
        with pathlift.Client(stage.server.address) as connection:
            solutions = getattr(connection.graph(graph), method)(**options)
            return timed(solutions.to_pandas if frame else lambda: list(solutions))

    call = f"pathlift.Client().graph(sys.argv[1]).{method}(**{options})".replace("'", '"')
    code = "import sys, pathlift; " + (f"{call}.to_pandas()" if frame else f"list({call})")
    line = f"python -c {shlex.quote(code)} {stage.spell([graph])}"
    return counting_on(stage, rule, Run(line, measure), limit), limit


def by_igraph(question: Question, limit: int, frame: bool) -> Run:
    """It lists the paths from one source after another, each in both directions."""
    import igraph

    pandas = importlib.import_module("pandas")

    graph = igraph.Graph(pandas.read_csv(question.file)[["from", "to"]].to_numpy().tolist())
    hops = question.options["k"] - 1

    def work() -> Any:
        search = partial(graph.get_all_simple_paths, minlen=hops, maxlen=hops)
        paths = list(islice((path for v in range(graph.vcount()) for path in search(v)), limit))
        return pandas.DataFrame(paths) if frame else paths

    line = f"# igraph's get_all_simple_paths, from each vertex{', into a frame' * frame}."
    return Run(line, lambda _: timed(work))


def python(stage: Stage, rule: Rule, frame: bool) -> Cell | None:
    """Without a rule, against igraph, which has no search for directed cycles of one length."""
    if rule.is_plain and stage.given.rings:
        return None
    ours, count = from_python(stage, rule, rule.question, frame)
    if rule.is_plain:
        theirs = counting_on(stage, rule, by_igraph(rule.question, TUPLES, frame), TUPLES)
        return Cell(ours, theirs, "igraph", scale=count / TUPLES)
    theirs, their_count = from_python(stage, rule, rule.neighbour, frame)
    return Cell(ours, theirs, "neighbour", scale=count / their_count)


INTERFACES: dict[str, Task] = {
    "messages": messages,
    "C++": library,
    "tuples": partial(python, frame=False),
    "frames": partial(python, frame=True),
}
