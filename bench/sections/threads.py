"""Two threads against one, on counts, sums and listings. Both must print the same bytes."""

import zlib
from functools import partial
from pathlib import Path

import graphs
from harness import (
    SERVER,
    Context,
    Failed,
    Figures,
    against,
    duration,
    print_table,
    race,
    serving,
)

# With the lengths to try: the first that takes one thread LONG_SECONDS is measured. The listings
# print little, so their search is the limit.
JOBS = {
    "count power-grid": range(11, 20),
    "count yeast --cycles": range(7, 8),
    "count power-grid --by vertex": range(10, 20),
    "count power-grid --weight w --max-weight 380": range(10, 20),
    "sum power-grid --weight w": range(8, 20),
    "sum power-grid --weight w --by source": range(8, 20),
    "cycles power-grid --weight w --max-weight 400": range(11, 20),
}
LONG_SECONDS = 0.5


def on_new_server(file: Path, task: str, options: list[str], threads: int) -> Figures:
    """Its count is a checksum of the output."""
    with serving([*SERVER, "--count-threads", threads]) as server:
        graph = server.ask("submit", file, "--keep", "w")[0].strip()
        text, seconds = server.ask(task, graph, *options)
    if not text:
        raise Failed(f"{task} {file.stem} printed nothing")
    return {"count": zlib.crc32(text.encode()), "seconds": seconds}


def run(context: Context) -> None:
    rows = []
    for job in filter(context.wants, JOBS):
        task, name, *options = job.split()
        edges = graphs.read(context.graph(name))
        file = graphs.write_with_columns(context.scratch / f"{name}.csv", edges)
        for k in JOBS[job]:
            ask = partial(on_new_server, file, task, ["-k", str(k), *options])
            if ask(1)["seconds"] > LONG_SECONDS:
                break
        best = race({"one": partial(ask, 1), "two": partial(ask, 2)}, context.repeats)
        one, two = (figures["seconds"] for figures in best.values())
        rows.append([f"`{job} -k {k}`", duration(one), against(two, one)])
    print_table(["job", "one thread", "two threads"], rows)
