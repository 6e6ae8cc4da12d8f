"""How many instances of the ICGCA contest are counted in two seconds, and in a minute."""

from collections import Counter, defaultdict

from harness import Context, duration, print_table
from queries import contest_jobs, count_within

CAP_SECONDS = 2


def run(context: Context) -> None:
    times: dict[str, list[float | None]] = defaultdict(list)
    late: Counter[str] = Counter()
    patience = 20 * context.cap
    for row, query in contest_jobs(context, "contest"):
        if not context.wants(row["file"]):
            continue
        figures = count_within(query, 1, CAP_SECONDS)
        if not figures and (later := count_within(query, context.threads, patience)):
            late[row["family"]] += context.expect(row["file"], later["count"], int(row["answer"]))
        right = figures and context.expect(row["file"], figures["count"], int(row["answer"]))
        times[row["family"]].append(figures["seconds"] if figures and right else None)
    everything = [seconds for family in times.values() for seconds in family]
    rows = []
    for family, tried in (*sorted(times.items()), ("all", everything)):
        counted = [seconds for seconds in tried if seconds is not None]
        reached = len(counted) + (late.total() if family == "all" else late[family])
        rows.append(
            [family, f"{len(counted)} of {len(tried)}", duration(sum(counted)), str(reached)]
        )
    header = ["family", f"counted within {CAP_SECONDS} s", "these, in all"]
    print_table([*header, context.on_threads(f"within {patience:g} s")], rows)
