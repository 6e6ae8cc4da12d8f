"""Long paths and hubs under a rule, listed and counted beside a hand-written search."""

import subprocess
from functools import partial
from pathlib import Path
from typing import NamedTuple

import graphs
from harness import (
    BIN,
    Context,
    Figures,
    Server,
    against,
    duration,
    execute,
    print_table,
    race,
    reported,
    serving,
)


class Job(NamedTuple):
    graph: str
    k: int
    rule: str
    argument: object

    def __str__(self) -> str:
        return f"{self.graph}, k = {self.k}, {self.rule} {self.argument}"

    def options(self) -> list[object]:
        if self.rule == "budget":
            return ["--weight", "w", "--max-weight", self.argument]
        if self.rule == "pattern":
            return ["--pattern", "kind: " + " ".join(str(self.argument))]
        return ["--time", "t", "--within", self.argument]


JOBS = [
    Job("yeast", 5, "budget", 70),
    Job("yeast", 5, "pattern", "acbc"),
    Job("yeast", 5, "time", 40_000),
    Job("power-grid", 10, "budget", 340),
    Job("power-grid", 17, "pattern", "abababababababaa"),
    Job("revere", 9, "budget", 340),
]


def by_hand(task: str, file: Path, job: Job) -> Figures:
    command = [BIN / "bench-rules-baseline", task, file, job.k, job.rule, job.argument]
    return reported(command, output=subprocess.DEVNULL)


def counted(server: Server, query: list[object]) -> Figures:
    text, seconds = server.ask("count", *query)
    return {"count": int(text), "seconds": seconds}


def listed(server: Server, query: list[object], lines: int) -> Figures:
    command = [BIN / "pathlift", "paths", *query, "--server", server.address]
    return {"count": lines, "seconds": execute(command, subprocess.DEVNULL)[1]}


def row(context: Context, server: Server, job: Job) -> list[str]:
    edges = graphs.read(context.graph(job.graph))
    file = graphs.write_with_columns(context.scratch / f"{job.graph}.csv", edges)
    graph = server.ask("submit", file, "--keep", "w,kind,t")[0].strip()
    query = [graph, "-k", job.k, "--undirected", *job.options()]
    lines = server.lines("paths", *query)
    cells = [str(job), f"{lines:,}"]
    for task, ours in (
        ("count", partial(counted, server, query)),
        ("print", partial(listed, server, query, lines)),
    ):
        best = race({"by hand": partial(by_hand, task, file, job), "ours": ours}, context.repeats)
        baseline, seconds = (figures["seconds"] for figures in best.values())
        cells += [duration(baseline), against(seconds, baseline)]
    return cells


def run(context: Context) -> None:
    with serving() as server:
        rows = [row(context, server, job) for job in JOBS if context.wants(str(job))]
    print_table(["job", "paths", "count by hand", "`count`", "text by hand", "`paths`"], rows)
