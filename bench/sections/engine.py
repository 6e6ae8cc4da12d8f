"""The engine fills a buffer, against a hand-written search."""

from functools import partial

from harness import BIN, Context, against, duration, print_table, race, reported
from queries import listing_jobs

MODES = ["blocks", "flat", "memcpy"]


def run(context: Context) -> None:
    rows = []
    for query in listing_jobs(context):
        job = [query.kind, query.k, query.graph]
        commands = {"baseline": [BIN / "bench-baseline", "buffer", *job]}
        commands |= {mode: [BIN / "bench-engine", mode, *job] for mode in MODES}
        best = race({who: partial(reported, c) for who, c in commands.items()}, context.repeats)
        baseline = best["baseline"]["seconds"]
        blocks, flat, memcpy = (best[mode]["seconds"] for mode in MODES)
        rows.append(
            [query.name, f"{best['baseline']['count']:,}", duration(baseline)]
            + [against(blocks, baseline), against(flat, baseline), against(memcpy, baseline)]
        )
    header = ["job", "solutions", "baseline", "engine, as blocks"]
    print_table([*header, "engine, as whole paths", "memcpy of whole paths"], rows)
