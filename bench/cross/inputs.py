"""The seeded graphs of the cross, with columns for every kind of rule."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]
Draw = Callable[[np.random.Generator, int], tuple[Numbers, Numbers]]

HEAVIEST = 100  # Weights, tolls and fees are whole numbers from 1 to this.
LATEST = 1_000_000


@dataclass(frozen=True)
class Input:
    """A graph, and the solutions that are asked of it. Low vertex numbers have high degrees."""

    name: str
    vertices: int
    edges: int
    draw: Draw
    k: int
    # The lengths that give about as many solutions through a vertex and by way of two,
    k_through: int
    k_via: int
    k_from: int  # and those of their neighbours, from a few sources and between two ends.
    k_between: int
    window: int  # For a feed.
    rings: bool = False  # Directed cycles, in place of undirected paths.

    @property
    def hops(self) -> int:
        return self.k if self.rings else self.k - 1

    @property
    def share(self) -> float:
        """Of all solutions, those whose times rise. The other rules are set to keep as many."""
        return (self.k if self.rings else 2) / math.factorial(self.hops)

    @property
    def edge_share(self) -> float:
        """The part of the edges that holds `share` of the solutions."""
        return float(self.share ** (1 / self.hops))

    def bound(self, combine: Callable[..., Numbers], terms: int) -> int:
        """What `share` of the solutions stay within, if so many random weights are combined."""
        weights = np.random.default_rng(1).integers(1, HEAVIEST + 1, (100_000, terms))
        return int(np.quantile(combine(weights, axis=1), self.share))


def near(vertices: int, reach: int) -> Draw:
    """Most edges join close numbers, which makes triangles."""

    def draw(dice: np.random.Generator, count: int) -> tuple[Numbers, Numbers]:
        first = dice.integers(vertices, size=count)
        return first, (first + dice.normal(0, reach, count).astype(np.int64)) % vertices

    return draw


def towns(vertices: int, size: int) -> Draw:
    """Two edges in three stay in a town of `size` vertices. The others prefer low numbers."""

    def draw(dice: np.random.Generator, count: int) -> tuple[Numbers, Numbers]:
        first, stride = dice.integers(vertices, size=count), vertices // size
        at_home = first % stride + stride * dice.integers(size, size=count)
        abroad = (vertices * dice.random(count) ** 1.6).astype(np.int64)
        return first, np.where(dice.random(count) < 2 / 3, at_home, abroad)

    return draw


INPUTS = [
    Input("small", 500, 4500, near(500, 60), 6, 6, 7, 6, 8, LATEST * 3 // 4),
    Input("large", 100_000, 200_000, towns(100_000, 50), 5, 7, 10, 9, 15, LATEST // 2),
    Input("rings", 120, 3600, near(120, 60), 6, 6, 7, 7, 7, LATEST // 2, rings=True),
]


@dataclass(frozen=True)
class Files:
    whole: Path
    thinned: Path  # A random `edge_share` of the edges.
    fees: Path  # A table of the vertices.


def write(given: Input, folder: Path) -> Files:
    """Simple graphs, with their rows in the order of time."""
    dice = np.random.default_rng(given.edges)
    ends = np.column_stack(given.draw(dice, 2 * given.edges))
    ends = ends[ends[:, 0] != ends[:, 1]]
    keys = (ends if given.rings else np.sort(ends)) @ [given.vertices, 1]
    ends = ends[np.sort(np.unique(keys, return_index=True)[1])][: given.edges]
    ends = dice.permutation(ends)
    size = len(ends)
    weights, tolls, chances = dice.integers(1, HEAVIEST + 1, (3, size))
    # A pattern of a's and b's keeps `share` of the paths, each of which has two readings.
    often = given.edge_share / 2 ** (1 / given.hops)
    kinds = dice.choice(list("abc"), size, p=[often, often, 1 - 2 * often])
    times = np.sort(dice.choice(LATEST, size, replace=False))
    columns = (*ends.T, weights, kinds, times, tolls, chances / HEAVIEST)
    cells = zip(*(column.tolist() for column in columns), strict=True)
    rows = np.array(["{},{},{},{},{},{},{}\n".format(*row) for row in cells], dtype=object)

    files = Files(*(folder / f"{given.name}{end}.csv" for end in ("", "-thinned", "-fees")))
    header = "from,to,w,kind,t,toll,p\n"
    files.whole.write_text(header + "".join(rows))
    files.thinned.write_text(header + "".join(rows[dice.random(size) < given.edge_share]))
    fees = dice.integers(1, HEAVIEST + 1, given.vertices).tolist()
    files.fees.write_text("id,fee\n" + "".join(f"{v},{fees[v]}\n" for v in np.unique(ends)))
    return files
