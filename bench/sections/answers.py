"""Every known count of the public graphs and of the ICGCA instances."""

from collections.abc import Iterator

from harness import Context, duration, print_table
from queries import Query, contest_jobs, count

Job = tuple[str, Query, int]


def public_graphs(context: Context) -> Iterator[Job]:
    for row in context.table("counts.tsv"):
        query = Query(context.graph(row["graph"]), row["k"], row["kind"] == "cycle")
        yield f"{row['graph']} {row['kind']}s k={row['k']}", query, int(row["count"])


def competition(context: Context) -> Iterator[Job]:
    for row, query in contest_jobs(context, "icgca"):
        yield row["file"], query, int(row["answer"])


def run(context: Context) -> None:
    rows = []
    for table, jobs in (("counts.tsv", public_graphs), ("icgca/answers.tsv", competition)):
        times = {}
        equal = 0
        for name, query, answer in jobs(context):
            figures = count(query, context.threads)
            equal += context.expect(name, figures["count"], answer)
            times[name] = figures["seconds"]
        slowest = sorted(times, key=times.__getitem__, reverse=True)[:3]
        rows.append(
            [table, f"{equal} of {len(times)}", duration(sum(times.values()))]
            + ["; ".join(f"{name}: {duration(times[name])}" for name in slowest)]
        )
    print_table(["table", "rows equal", context.on_threads("in all"), "slowest"], rows)
