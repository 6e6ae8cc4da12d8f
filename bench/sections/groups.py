"""Sums and groups on a stored graph, from Python, beside what one would write in its place."""

import importlib
import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

import networkx as nx
import numpy as np
import pathlift
from harness import Context, against, duration, print_table, serving

Job = tuple[str, Callable[[], float], Callable[[], float]]
"""The peer's name, and its work and ours. Both give one number, which has to agree."""

GENES, DRUGS, DISEASES, PATHWAYS = 20_000, 1500, 140, 1800


def sparse(rows: int, columns: int, count: int, seed: int) -> Any:
    scipy = importlib.import_module("scipy.sparse")
    matrix = scipy.random_array((rows, columns), density=count / rows / columns, rng=seed).tocsr()
    matrix.data = matrix.data.round(3) + 1
    return matrix


def metapath(client: pathlift.Client) -> Job:
    """The two genes of a path must differ, so the walks that have one twice are subtracted."""
    binds, joins = sparse(DRUGS, GENES, 30_000, 1), sparse(GENES, PATHWAYS, 90_000, 2)
    involves = sparse(DISEASES, GENES, 14_000, 3)
    edges = [
        (f"{first}{u}", f"{second}{v}", {"kind": kind, "w": round(w, 3)})
        for first, kind, second, matrix in (
            ("drug", "binds", "gene", binds.tocoo()),
            ("gene", "joins", "pathway", joins.tocoo()),
            ("disease", "involves", "gene", involves.tocoo()),
        )
        for u, v, w in zip(matrix.row, matrix.col, matrix.data.tolist(), strict=True)
    ]
    graph = client.submit(nx.DiGraph(edges), keep=["kind", "w"])
    drugs, diseases = np.divmod(random.Random(1).sample(range(DRUGS * DISEASES), 2000), DISEASES)
    pairs = [(f"drug{a}", f"disease{b}") for a, b in zip(drugs, diseases, strict=True)]

    def by_scipy() -> float:
        walks = (binds @ joins) @ (involves @ joins).T
        repeats = binds.multiply(joins.multiply(joins).sum(axis=1)) @ involves.T
        return float((walks - repeats).toarray()[drugs, diseases].sum())

    def ours() -> float:
        pattern = "kind: binds joins ^joins ^involves"
        table = graph.sum(pairs=pairs, pattern=pattern, weight="w", combine="product")
        return float(table.to_pandas()["sum"].sum())

    return "SciPy", by_scipy, ours


def ownership(client: pathlift.Client) -> Job:
    pandas, dice = importlib.import_module("pandas"), random.Random(1)
    shares = nx.DiGraph()
    for company in range(1, 100_000):
        for _ in range(dice.randint(1, 3)):
            held = dice.random() < 0.45
            owner = int(company * dice.random() ** 2) if held else -dice.randrange(1, 100_000)
            shares.add_edge(owner, company, share=dice.randint(5, 50) / 100)
    graph = client.submit(shares, keep="share")
    holdings = {
        owner: [(c, d["share"]) for c, d in own.items()] for owner, own in shares.adj.items()
    }

    def by_hand() -> float:
        rows: list[tuple[int, int, float]] = []
        for owner in holdings:
            sums: dict[int, float] = defaultdict(float)
            waiting = [(owner, 1.0)]
            while waiting:  # No company holds an earlier one, so no path has to be checked.
                holder, part = waiting.pop()
                for company, share in holdings[holder]:
                    sums[company] += part * share
                    waiting.append((company, part * share))
            rows.extend((owner, company, part) for company, part in sums.items())
        return float(pandas.DataFrame(rows)[2].sum())

    def ours() -> float:
        table = graph.sum(by=["source", "target"], weight="share", combine="product")
        return float(table.to_pandas()["sum"].sum())

    return "a search in Python", by_hand, ours


def small_queries(client: pathlift.Client) -> Job:
    dice, town = random.Random(1), nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100))
    graph = client.submit(town)
    pairs = [(v, v + dice.choice([2, 101, 200])) for v in dice.choices(range(9800), k=10_000)]
    return (
        "NetworkX",
        lambda: sum(len(list(nx.all_simple_paths(town, *pair, cutoff=2))) for pair in pairs),
        lambda: len(list(graph.paths((2, 3), pairs=pairs))),
    )


def best_for_each(client: pathlift.Client) -> Job:
    hosts = nx.gnm_random_graph(50_000, 250_000, seed=1, directed=True)
    graph = client.submit(hosts)
    return (
        "NetworkX",
        lambda: sum(map(len, nx.single_target_shortest_path(hosts, 0).values())) - 1,
        lambda: sum(map(len, graph.paths(targets=0, per="source", order="shortest", limit=1))),
    )


JOBS = {
    "a metapath of 4 edges for 2,000 pairs": metapath,
    "all indirect shares of 100,000 companies": ownership,
    "10,000 tiny listings": small_queries,
    "the shortest path from each of 50,000 hosts": best_for_each,
}


def timed(work: Callable[[], float], repeats: int = 3) -> Iterator[tuple[float, float]]:
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        yield time.perf_counter() - start, answer


def run(context: Context) -> None:
    rows = []
    with serving() as server, pathlift.Client(server.address) as client:
        for job, prepare in JOBS.items():
            if not context.wants(job):
                continue
            peer, theirs, ours = prepare(client)
            (baseline, expected), (seconds, found) = min(timed(theirs)), min(timed(ours))
            context.expect(job, f"{found:.9g}", f"{expected:.9g}")
            rows.append([job, peer, duration(baseline), against(seconds, baseline)])
    print_table(["job", "peer", "its time", "Pathlift, in one call"], rows)
