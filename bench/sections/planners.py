"""Disjoint, widest, budgeted and different routes in New York, beside NetworkX's way to each."""

import csv
import itertools
import lzma
import math
import random
import signal
import statistics
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
from harness import Context, Server, TimedOut, duration, print_table, serving

PAIRS = 100
PEER_PAIRS = 3
PEER_SECONDS = 6  # Most of NetworkX's ways take many minutes.
NEAR = 100  # Edges.
LIGHTEST = ["--weight", "w", "--order", "lightest"]


class Trip(NamedTuple):
    source: int
    target: int
    budget: int
    """Halfway between the least toll and that of the lightest route."""


def disjoint(roads: Any, trip: Trip) -> int | None:
    """A flow of least cost, since `edge_disjoint_paths` knows no weights."""
    network = nx.DiGraph()
    network.add_edges_from((u, v, {"w": w, "capacity": 1}) for u, v, w in roads.edges(data="w"))
    network.add_edge("start", trip.source, capacity=2, w=0)
    flow = nx.max_flow_min_cost(network, "start", trip.target, weight="w")
    return int(nx.cost_of_flow(network, flow, weight="w"))


def widest(roads: Any, trip: Trip) -> int | None:
    """Every road has both arcs, so the route lies in a maximum spanning tree."""
    tree = nx.maximum_spanning_tree(roads.to_undirected(as_view=True), "w")
    route = nx.shortest_path(tree, trip.source, trip.target)
    return int(min(tree[u][v]["w"] for u, v in itertools.pairwise(route)))


def in_order(roads: Any, trip: Trip) -> Any:
    return nx.shortest_simple_paths(roads, trip.source, trip.target, "w")


def budgeted(roads: Any, trip: Trip) -> int | None:
    for route in in_order(roads, trip):
        if nx.path_weight(roads, route, "toll") <= trip.budget:
            return int(nx.path_weight(roads, route, "w"))
    return None


def different(roads: Any, trip: Trip) -> int | None:
    chosen: list[dict[Any, int]] = []
    for route in in_order(roads, trip):
        arcs = {(u, v): roads[u][v]["w"] for u, v in itertools.pairwise(route)}
        if all(2 * sum(arcs.get(arc, 0) for arc in old) <= sum(old.values()) for old in chosen):
            chosen.append(arcs)
        if len(chosen) == 3:
            return sum(sum(arcs.values()) for arcs in chosen)
    return None


class Question(NamedTuple):
    flags: Callable[[Trip], list[str]]
    by_networkx: Callable[[Any, Trip], int | None]
    """The sum of the routes' totals."""
    is_hard: bool


QUESTIONS = {
    "two disjoint routes": Question(
        lambda _: [*LIGHTEST, "--disjoint", "edges", "--limit", "2"], disjoint, False
    ),
    "the widest route": Question(
        lambda _: ["--weight", "w", "--combine", "min", "--order", "heaviest", "--limit", "1"],
        widest,
        False,
    ),
    "the lightest within a toll": Question(
        lambda trip: [*LIGHTEST, "--total", f"toll<={trip.budget}", "--limit", "1"], budgeted, True
    ),
    "three with half in common": Question(
        lambda _: [*LIGHTEST, "--max-overlap", "0.5", "--limit", "3"], different, True
    ),
}


def with_tolls(source: Path, file: Path) -> Any:
    """Writes the arcs with a seeded toll for each road, and returns them."""
    dice, roads = random.Random(1), nx.DiGraph()
    with lzma.open(source, "rt") as lines, file.open("w") as out:
        out.write("from,to,w,toll\n")
        for row in csv.DictReader(lines):
            u, v, w = int(row["from"]), int(row["to"]), int(row["w"])
            toll = roads[v][u]["toll"] if roads.has_edge(v, u) else dice.randint(1, 100)
            roads.add_edge(u, v, w=w, toll=toll)
            out.write(f"{u},{v},{w},{toll}\n")
    return roads


class Planner(NamedTuple):
    server: Server
    graph: str

    def ask(self, source: int, target: int, *flags: object) -> tuple[list[list[str]], float]:
        text, seconds = self.server.ask(
            "paths", self.graph, "--from", source, "--to", target, *flags
        )
        return [line.split("\t") for line in text.splitlines()], seconds

    def trips(self, roads: Any, near: bool) -> list[Trip]:
        """Only those on which the budget binds."""
        dice, nodes = random.Random(2), list(roads)
        trips: list[Trip] = []
        while len(trips) < PAIRS:
            source = dice.choice(nodes)
            around = nx.single_source_shortest_path_length(roads, source, NEAR) if near else nodes
            if (target := dice.choice(list(around))) == source:
                continue
            first = ["--order", "lightest", "--limit", 1]
            [cheapest], _ = self.ask(source, target, "--weight", "toll", *first)
            [lightest], _ = self.ask(source, target, "--weight", "w", "--total", "toll", *first)
            if (least := int(cheapest[0])) < (most := int(lightest[1])):
                trips.append(Trip(source, target, (least + most) // 2))
        return trips

    def answer(self, question: Question, trip: Trip, cap: float) -> tuple[int | None, float]:
        try:
            routes, seconds = self.ask(*trip[:2], *question.flags(trip), "--timeout", cap)
        except TimedOut:
            return None, math.inf
        return sum(int(route[0]) for route in routes), seconds


def in_time(peer: Callable[[Trip], int | None], trip: Trip) -> int | None:
    def give_up(*_: object) -> None:
        raise TimedOut

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(PEER_SECONDS)
    try:
        return peer(trip)
    except TimedOut:
        return None
    finally:
        signal.alarm(0)


def against_networkx(
    context: Context, job: str, peer: Callable[[Trip], int | None], ours: dict[Trip, Any]
) -> list[str]:
    """The peer's median time, and the median ratio. A run that is cut off counts as it stood."""
    times, ratios, cut = [], [], False
    for trip, (total, seconds) in itertools.islice(ours.items(), PEER_PAIRS):
        start = time.perf_counter()
        expected = in_time(peer, trip)
        times.append(time.perf_counter() - start)
        ratios.append(times[-1] / seconds)
        cut |= expected is None
        if None not in (total, expected):
            context.expect(f"{job}, {trip}", total, expected)
    over = "at least " * cut
    return [over + duration(statistics.median(times)), f"{over}{statistics.median(ratios):,.0f}x"]


def run(context: Context) -> None:
    file, rows = context.scratch / "new-york.csv", []
    roads = with_tolls(context.file("../columns/new-york.csv.xz"), file)
    with serving() as server:
        planner = Planner(
            server, server.ask("submit", file, "--directed", "--keep", "all")[0].strip()
        )
        for ends, near in ("any ends", False), (f"up to {NEAR} edges apart", True):
            jobs = {
                f"{name}, {ends}": one for name, one in QUESTIONS.items() if one.is_hard or not near
            }
            jobs = {job: question for job, question in jobs.items() if context.wants(job)}
            trips = planner.trips(roads, near) if jobs else []
            for job, question in jobs.items():
                ours = {trip: planner.answer(question, trip, context.cap) for trip in trips}
                times = sorted(seconds for _, seconds in ours.values())
                marks = [times[math.ceil(share * len(times)) - 1] for share in (0.5, 0.9)]
                cells = [duration(t) if t < math.inf else f"over {context.cap:g} s" for t in marks]
                cells.append(str(times.count(math.inf)))
                if question.is_hard and not near:
                    cells += ["", ""]
                else:
                    cells += against_networkx(
                        context, job, partial(question.by_networkx, roads), ours
                    )
                rows.append([job, *cells])
    ours_header = ["median", "9 of 10 within", f"over {context.cap:g} s"]
    peer_header = [f"NetworkX, {PEER_PAIRS} pairs", "speed-up"]
    print_table([f"new-york, {PAIRS} pairs, whole command", *ours_header, *peer_header], rows)
