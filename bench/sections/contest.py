"""How many instances of the ICGCA contest are counted in two seconds."""

from collections import defaultdict

from harness import Context, duration, print_table
from queries import contest_jobs, count_within

CAP_SECONDS = 2


def run(context: Context) -> None:
    times: dict[str, list[float | None]] = defaultdict(list)
    for row, query in contest_jobs(context, "contest"):
        if not context.wants(row["file"]):
            continue
        figures = count_within(query, 1, CAP_SECONDS)
        right = figures and context.expect(row["file"], figures["count"], int(row["answer"]))
        times[row["family"]].append(figures["seconds"] if figures and right else None)
    everything = [seconds for family in times.values() for seconds in family]
    rows = []
    for family, tried in (*sorted(times.items()), ("all", everything)):
        counted = [seconds for seconds in tried if seconds is not None]
        rows.append([family, f"{len(counted)} of {len(tried)}", duration(sum(counted))])
    print_table(["family", f"counted within {CAP_SECONDS} s", "these, in all"], rows)
