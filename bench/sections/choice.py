"""`--kernel auto` on small graphs where the methods differ most."""

import math
import random
from collections.abc import Callable, Iterator
from itertools import product

import graphs
from harness import Context, duration, print_table
from queries import Query

from sections.auto import FIXED, Contest

SEEDS = (1,)
# A graph, and a short, a middling and a long k.
FAMILIES: dict[str, tuple[Callable[[random.Random], graphs.Edges], tuple[int, ...]]] = {
    "dense core": (graphs.dense_core, (7, 9, 16)),
    "hubs": (graphs.hubs_and_couples, (6, 8, 11)),
    "near-clique": (graphs.near_clique, (5, 7, 22)),
    "grid": (graphs.worn_grid, (12, 16, 30)),
}
TASKS = {"count": (True, None), "list": (False, None), "first solution": (False, 1)}
LONGEST = 0.2  # Seconds. A job that no fixed choice finishes by then is left out.
ALLOWANCE = 0.02  # A job with more excess is run again.


def queries(context: Context, family: str) -> Iterator[Query]:
    """One for each seed and length, and of each kind in turn."""
    generate, lengths = FAMILIES[family]
    for seed in SEEDS:
        edges = list(generate(random.Random(seed)))
        file = graphs.write(context.scratch / f"{family} {seed}.edges", edges)
        for i, k in enumerate(lengths):
            kind = (seed + i) % 3
            yield Query(file, k, kind == 1, (edges[0][0], edges[-1][1]) if kind == 2 else None)


def excess(contest: Contest) -> float:
    return contest.time("auto") - 2 * min(map(contest.time, FIXED))


def settle(context: Context, contest: Contest) -> bool:
    if not contest.run_all(LONGEST):
        return False
    for _ in range(context.repeats):
        if excess(contest) > ALLOWANCE:
            contest.run("auto", context.cap)
    context.expect(f"{contest.query.name}: different counts", len(contest.counts) > 1, False)
    return True


def run(context: Context) -> None:
    rows = []
    for family, task in product(filter(context.wants, FAMILIES), TASKS):
        contests = [Contest(query, *TASKS[task]) for query in queries(context, family)]
        contests = [contest for contest in contests if settle(context, contest)]
        if not contests:
            continue
        worst = max(contests, key=excess)
        auto, best = worst.time("auto"), min(FIXED, key=worst.time)
        rows.append(
            [family, task, str(len(contests)), worst.query.name]
            + [
                f"{worst.chosen}, {duration(auto)}"
                if auto < math.inf
                else f"over {context.cap:g} s"
            ]
            + [f"{best}, {duration(worst.time(best))}"]
            + [f"{excess(worst) * 1e3:+.0f} ms"]
        )
    print_table(["family", "task", "jobs", "the worst", "auto", "best fixed", "excess"], rows)
