"""Listing, against NetworkX, igraph, rustworkx and Graphillion."""

import math
import os
import subprocess
import time
from functools import partial

import charts
from harness import (
    BIN,
    PEERS,
    Context,
    Failed,
    Figures,
    duration,
    print_table,
    race,
    reported,
    serving,
    words,
)
from queries import Query, listing_jobs

NAMES = {
    "networkx": "NetworkX",
    "igraph": "igraph",
    "rustworkx": "rustworkx",
    "graphillion": "Graphillion",
}
US = "Pathlift"
QUESTIONS = {
    "revere paths k=9": "All paths of one length, among hubs",
    "c60 paths k=22": "All paths of one length, without hubs",
    "ldpc-wimax-576 cycles k=12": "All cycles of one length",
    "c60 paths k=28 from 0 to 59": "Long paths between two vertices",
}

Results = dict[str, Figures]  # By program.


def ours(context: Context, query: Query) -> Figures:
    """Starts a server and a client on the clock, and reads the lines into this process."""
    import numpy

    buffer = numpy.empty(1 << 20, numpy.uint8)
    count, first = 0, 0.0
    start = time.perf_counter()
    with serving([BIN / "pathlift-server", "--listen", f"unix:{context.scratch}/socket"]) as server:
        command = ["time", "-f", "%M", BIN / "pathlift", *query.listing(query.graph)]
        command += ["--server", server.address]
        pipe = subprocess.PIPE
        with subprocess.Popen(words(command), bufsize=0, stdout=pipe, stderr=pipe) as client:
            assert client.stdout is not None and client.stderr is not None
            while size := os.readv(client.stdout.fileno(), [buffer.data]):
                first = first or time.perf_counter() - start
                count += int(numpy.count_nonzero(buffer[:size] == ord("\n")))
            errors = client.stderr.read().decode()
        seconds = time.perf_counter() - start
        if client.returncode != 0:
            raise Failed(f"{query.name} failed: {errors}")
        peak = server.peak_bytes() + int(errors.split()[-1]) * 1024
    (context.scratch / "socket").unlink(missing_ok=True)
    return {"count": count, "seconds": seconds, "first": first, "peak_bytes": peak}


def cut_off(run: Figures) -> str:
    return "†" if run.get("out_of_time") else "‡" if run.get("out_of_memory") else ""


def rate(run: Figures) -> float:
    return run["count"] / run["seconds"]


def measure(context: Context, query: Query) -> Results:
    results = race({US: partial(ours, context, query)}, context.repeats)
    for library, name in NAMES.items():
        command = [*PEERS, "hold", query.graph, "--library", library, "--cap", context.cap]
        results[name] = reported([*command, *query.options()])
        if not cut_off(results[name]):
            context.expect(f"{query.name}, {name}", results[name]["count"], results[US]["count"])
    return results


def lead_over_best(results: Results) -> tuple[str, float]:
    rival = max(NAMES.values(), key=lambda name: rate(results[name]))
    return rival, rate(results[US]) / rate(results[rival]) if results[rival]["count"] else math.inf


def rate_row(query: Query, results: Results) -> list[str]:
    cells = [
        (f"{float(f'{rate(run):.3g}'):,.0f}" if run["count"] else "none") + cut_off(run)
        for run in results.values()
    ]
    rival, lead = lead_over_best(results)
    return [query.name, *cells, f"{lead:.1f}x {rival}" if lead < math.inf else "no peer gave any"]


def start_row(query: Query, results: Results) -> list[str]:
    earliest = min(run["first"] for run in results.values() if run["count"])
    row = [query.name]
    for run in results.values():
        first = duration(run["first"]) if run["count"] else "none"
        first = f"**{first}**" if run["first"] == earliest else first
        row.append(f"{first}, {run['peak_bytes'] / 1e6:,.0f} MB")
    return row


def run(context: Context) -> None:
    jobs = listing_jobs(context, Query(context.graph("c60"), 28, ends=(0, 59)))
    table = {query: measure(context, query) for query in jobs}
    for query, results in table.items():
        if query.name in QUESTIONS:
            context.headline(QUESTIONS[query.name], *lead_over_best(results))
    programs = [US, *NAMES.values()]
    print_table(
        [f"solutions a second, within {context.cap:g} s", *programs, "lead over the best"],
        [rate_row(query, results) for query, results in table.items()],
    )
    print()
    print_table(
        ["first solution, peak memory", *programs],
        [start_row(query, results) for query, results in table.items()],
    )
    if table:
        series = {
            who: {q.name: (rate(runs[who]), bool(cut_off(runs[who]))) for q, runs in table.items()}
            for who in programs
        }
        charts.rates(context.scratch / "rates.svg", series)
