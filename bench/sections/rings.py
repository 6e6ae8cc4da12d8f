"""Rings in time on a stored graph, beside a hand-written search over edges."""

import json
import random
import subprocess
from itertools import accumulate
from pathlib import Path

from harness import BIN, Context, against, duration, print_table, serving, words

HOUR, DAY = 3600, 86_400
END = 30 * DAY
KEEPS = ["--step", "4 <= prev.4", "--step", "4 >= 0.8 * prev.4"]


def write_payments(file: Path, accounts: int, pairs: int, burst: int) -> None:
    """A few accounts are busy. Each pair pays up to `burst` times within two hours."""
    dice = random.Random(1)
    shares = list(accumulate((rank + 1) ** -0.7 for rank in range(accounts)))
    ends = (dice.choices(range(accounts), cum_weights=shares, k=pairs) for _ in range(2))
    rows = []
    for payer, payee in zip(*ends, strict=True):
        start = dice.randrange(END - 2 * HOUR)
        for _ in range(dice.randint(1, burst) if payer != payee else 0):
            amount = 1 + int(dice.lognormvariate(10, 1.5))
            rows.append((start + dice.randrange(2 * HOUR), payer, payee, amount))
    file.write_text("".join(f"{a} {b} {time} {amount}\n" for time, a, b, amount in sorted(rows)))


def run(context: Context) -> None:
    # The accounts, pairs and burst; then the window, the most vertices and the share kept.
    jobs = {
        "in bursts, up to 6 within a day": ((1000, 12_000, 12), (DAY, 6, 0)),
        "among busy accounts, up to 5 within a day": ((25_000, 500_000, 1), (DAY, 5, 0)),
        "that keep 80%, up to 6 within a week": ((25_000, 500_000, 1), (7 * DAY, 6, 80)),
    }
    file = context.scratch / "payments.edges"
    rows = []
    with serving() as server:
        for job, (shape, (within, most, percent)) in jobs.items():
            if not context.wants(job):
                continue
            write_payments(file, *shape)
            command = [BIN / "bench-rings-baseline", file, within, most, percent]
            by_hand = json.loads(subprocess.check_output(words(command), stderr=subprocess.STDOUT))
            graph = server.ask("submit", file, "--directed", "--keep", "3,4")[0].strip()
            query = [graph, "--cycles", "-k", f"..{most}", "--time", 3, "--within", within]
            query += KEEPS if percent else []
            count, seconds = server.ask("count", *query)
            context.expect(job, int(count), by_hand["count"])
            new = min(server.ask("count", *query, "--since", END - DAY // 4)[1] for _ in range(3))
            times = [duration(by_hand["seconds"]), against(seconds, by_hand["seconds"])]
            rows.append([job, f"{int(count):,}", *times, duration(new)])
    print_table(["rings", "count", "by hand", "`pathlift count`", "the last six hours"], rows)
