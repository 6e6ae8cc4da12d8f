"""Generated graphs, the same on every run. Vertices are numbered from 0."""

import random
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, product
from pathlib import Path

Edges = Iterator[tuple[int, int]]


def write(path: Path, edges: Iterable[tuple[object, object]]) -> Path:
    with path.open("w") as file:
        file.writelines(f"{a} {b}\n" for a, b in edges)
    return path


def write_with_columns(file: Path, edges: Iterable[tuple[int, int]]) -> Path:
    """Each edge gets a random weight up to 100, one of three kinds, and a time up to 100,000."""
    dice = random.Random(1)
    with file.open("w") as table:
        table.write("from,to,w,kind,t\n")
        for a, b in edges:
            kind = dice.choice("aabbc")
            table.write(f"{a},{b},{dice.randint(1, 100)},{kind},{dice.randint(1, 100_000)}\n")
    return file


def read(path: Path) -> Edges:
    return ((int(a), int(b)) for a, b in map(str.split, path.read_text().splitlines()))


def grid(n: int) -> Edges:
    """Row by row, so that 0 and n * n - 1 are opposite corners."""
    for v in range(n * n):
        if (v + 1) % n != 0:
            yield v, v + 1
        if v + n < n * n:
            yield v, v + n


def complete(n: int) -> Edges:
    return combinations(range(n), 2)


def complete_bipartite(n: int) -> Edges:
    return product(range(n), range(n, 2 * n))


def hypercube(dimension: int) -> Edges:
    return ((a, b) for a, b in complete(2**dimension) if (a ^ b).bit_count() == 1)


def octahedron() -> Edges:
    return ((a, b) for a, b in complete(6) if a // 2 != b // 2)


def planted(hubs: int, others: int, part: int = 1, degrees: Sequence[int] = ()) -> Edges:
    """The hubs come first, and the others form cliques of `part` vertices.

    Each of the others is joined to a random set of hubs, of a size in `degrees` or else not empty.
    """
    sizes = degrees or range(1, hubs + 1)
    sets = [chosen for size in sizes for chosen in combinations(range(hubs), size)]
    for i, chosen in enumerate(random.Random(1).choices(sets, k=others)):
        v = hubs + i
        for hub in chosen:
            yield hub, v
        for earlier in range(v - i % part, v):
            yield earlier, v


def dense_core(dice: random.Random) -> Edges:
    """About a dozen vertices with most edges among them, and others with two or three of those."""
    core = dice.randint(9, 14)
    yield from (edge for edge in complete(core) if dice.random() < 0.9)
    for v in range(core, core + dice.randint(20, 60)):
        yield from ((hub, v) for hub in dice.sample(range(core), dice.randint(2, 3)))


def hubs_and_couples(dice: random.Random) -> Edges:
    """A few hubs that are joined to most members, and a few edges among the members."""
    hubs = dice.randint(3, 5)
    members = range(hubs, hubs + dice.randint(40, 80))
    yield from (edge for edge in product(range(hubs), members) if dice.random() < 0.85)
    for _ in range(dice.randint(4, 12)):
        a, b = dice.sample(members, 2)
        yield a, b


def near_clique(dice: random.Random) -> Edges:
    """A clique that lacks a few edges, and outsiders with a few neighbours in it."""
    size = dice.randint(18, 26)
    missing = dice.sample(list(complete(size)), dice.randint(0, 3))
    yield from (edge for edge in complete(size) if edge not in missing)
    for v in range(size, size + dice.randint(2, 8)):
        yield from ((member, v) for member in dice.sample(range(size), dice.randint(1, 6)))


def worn_grid(dice: random.Random) -> Edges:
    """A grid that has lost one edge in twenty."""
    return (edge for edge in grid(dice.randint(6, 9)) if dice.random() < 0.95)


def heavy_hex(rows: int, columns: int) -> Edges:
    """A quantum chip: rows of qubits, with a bridge to the next row at every fourth.

    The edges go column by column, which keeps a diagram narrow.
    """
    for column, row in product(range(columns), range(rows)):
        v = row * columns + column
        if row + 1 < rows and column % 4 == (1 if row % 2 else 3):
            bridge = rows * columns + v
            yield from ((v, bridge), (bridge, v + columns))
        if column + 1 < columns:
            yield v, v + 1


def shuffled(edges: Iterable[tuple[int, int]]) -> tuple[list[tuple[int, int]], list[int]]:
    """The same graph in a random order and with random numbers, and each vertex's new number."""
    rng, given = random.Random(1), list(edges)
    size = max(map(max, given)) + 1
    numbers = rng.sample(range(size), size)
    return [(numbers[a], numbers[b]) for a, b in rng.sample(given, len(given))], numbers


def power_law(edges: int) -> Edges:
    """A tenth as many vertices, whose degrees follow a power law with exponent 2.5."""
    rng, size = random.Random(1), edges // 10
    weights = [(rank + 10) ** (-2 / 3) for rank in range(size)]
    rng.shuffle(weights)
    firsts, seconds = (rng.choices(range(size), weights, k=edges) for _ in range(2))
    return ((a, b) for a, b in zip(firsts, seconds, strict=True) if a != b)
