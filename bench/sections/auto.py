"""`--kernel auto` against each fixed choice, and a tiny job on a private server."""

import math
import re
import statistics
import subprocess
from dataclasses import dataclass, field, replace
from itertools import product

import graphs
from harness import (
    BIN,
    Context,
    Server,
    TimedOut,
    duration,
    execute,
    pathlift,
    print_table,
    serving,
)
from queries import Query

FIXED = ["none", "vertex-cover", "dissociation", "components:3", "components:8", "clique"]
LENGTHS = range(3, 33)
SHORTEST, LONGEST = 0.1, 0.5  # Seconds.
DOUBTFUL = (1.1, 2.6)  # Ratios that may be noise.
TINY_RUNS = 21
GRAPHS = ["revere", "pollinators-kato", "power-grid"]


@dataclass
class Contest:
    """One job, and the least time of each choice that has finished it."""

    query: Query
    counting: bool
    limit: int | None = None
    times: dict[str, float] = field(default_factory=dict)
    counts: set[bytes] = field(default_factory=set)
    chosen: str = "unknown"

    def time(self, kernel: str) -> float:
        return self.times.get(kernel, math.inf)

    def run_on(self, server: Server, graph: str, kernel: str, cap: float) -> None:
        query = self.query
        job = ["count", graph, *query.options()] if self.counting else query.listing(graph)
        options = ["--kernel", kernel, "--timeout", f"{cap:.3f}", "-v", "--server", server.address]
        if self.limit is not None:
            options += ["--limit", str(self.limit)]
        try:
            output = subprocess.PIPE if self.counting else subprocess.DEVNULL
            result, seconds = execute([BIN / "pathlift", *job, *options], output)
        except TimedOut:
            return
        self.times[kernel] = min(seconds, self.time(kernel))
        if self.counting:
            self.counts.add(result.stdout)
        if kernel == "auto" and (note := re.search(r"--kernel (\S+):", result.stderr.decode())):
            self.chosen = note[1]

    def run(self, kernel: str, cap: float) -> None:
        """On a new server, so that no choice finds a kernel that another has built."""
        with serving() as server:
            self.run_on(server, server.submit(self.query.graph), kernel, cap)

    def run_all(self, longest: float = LONGEST) -> bool:
        """Cuts each choice off once it has lost. Returns whether any has finished."""
        for kernel in FIXED:
            self.run(kernel, min([longest, *self.times.values()]))
        return bool(self.times)

    def best(self) -> str:
        return min([*FIXED, "auto"], key=self.time)

    def ratio(self) -> float:
        return self.time("auto") / self.time(self.best())


def candidates(query: Query, counting: bool) -> list[Contest]:
    """The first k at which auto takes SHORTEST, then the slowest before it with solutions."""
    quick: dict[Query, float] = {}
    found = []
    with serving() as server:
        graph = server.submit(query.graph)
        for k in LENGTHS:
            probe = Contest(replace(query, k=k), counting)
            probe.run_on(server, graph, "auto", SHORTEST)
            if probe.time("auto") >= SHORTEST:
                found.append(probe.query)
                break
            quick[probe.query] = probe.time("auto")
        for earlier in sorted(quick, key=quick.__getitem__, reverse=True):
            if server.ask(*earlier.listing(graph), "--limit", 1)[0]:
                found.append(earlier)
                break
    return [Contest(job, counting) for job in found]


def settle(context: Context, query: Query, counting: bool) -> Contest:
    for contest in candidates(query, counting):
        contest.run("auto", LONGEST)
        if contest.run_all():
            break
    if "auto" not in contest.times:
        contest.run("auto", context.cap)
    # The least of six times is lucky more often than one time is, so a near miss is run again.
    for _ in range(context.repeats - 1):
        if DOUBTFUL[0] < contest.ratio() < DOUBTFUL[1]:
            for kernel in ("auto", contest.best()):
                contest.run(kernel, contest.time(kernel))
    context.expect(f"{contest.query.name}: different counts", len(contest.counts) > 1, False)
    return contest


def row(context: Context, contest: Contest) -> list[str]:
    best, ratio = contest.best(), contest.ratio()
    auto = contest.time("auto")
    return [
        contest.query.name,
        "count" if contest.counting else "list",
        f"{contest.chosen}, {duration(auto)}" if auto < math.inf else f"over {context.cap:g} s",
        f"{best}, {duration(contest.time(best))}" if ratio > 1 else "",
        f"{ratio:.2f}x" if ratio < math.inf else "",
    ]


def tiny_job(context: Context) -> None:
    graph = graphs.write(context.scratch / "tiny.edges", graphs.complete(5))
    runs = [pathlift("paths", graph, "-k", 4) for _ in range(TINY_RUNS)]
    context.expect("the tiny job's paths", {text.count("\n") for text, _ in runs}, {60})
    times = [seconds for _, seconds in runs]
    median = statistics.median(times)
    print_table(
        ["tiny job", "median", "slowest"],
        [["K5 paths k=4", duration(median), duration(max(times))]],
    )


def run(context: Context) -> None:
    names = filter(context.wants, GRAPHS)
    contests = [
        settle(context, Query(context.graph(name), 0, cycles), counting)
        for name, cycles, counting in product(names, (False, True), (False, True))
    ]
    tiny_job(context)
    print()
    print_table(
        ["job", "task", "auto", "a faster fixed choice", "ratio"],
        [row(context, contest) for contest in contests],
    )
