"""Generated graphs of millions of edges, as NumPy arrays with a row for each edge."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Edges = NDArray[np.uint32]


def power_law(size: int) -> Edges:
    """A simple graph with a tenth as many vertices as edges, and degrees of exponent 2.5.

    Vertex numbers and the order of the edges are random.
    """
    random = np.random.default_rng(size)
    vertices, offset = size // 10, 10
    # The vertex of rank r is drawn with a weight of (r + offset) ** (-2 / 3).
    roots = random.uniform(offset ** (1 / 3), (vertices + offset) ** (1 / 3), (size * 11 // 10, 2))
    ranks = (roots * roots * roots - offset).astype(np.int64).clip(0, vertices - 1)
    keys = np.sort(np.minimum(*ranks.T) * vertices + np.maximum(*ranks.T))
    keys = keys[np.diff(keys, prepend=-1) != 0]
    keys = random.permutation(keys[keys // vertices != keys % vertices])[:size]
    first, second = np.divmod(keys, vertices)
    turned = random.random(len(keys)) < 0.5
    ends = np.column_stack([np.where(turned, second, first), np.where(turned, first, second)])
    return np.asarray(random.permutation(vertices)[ends], np.uint32)


def grid(side: int) -> Edges:
    """Row by row."""
    at = np.arange(side * side, dtype=np.uint32).reshape(side, side)
    pairs = [(at[:, :-1], at[:, 1:]), (at[:-1], at[1:])]
    return np.concatenate([np.column_stack([a.ravel(), b.ravel()]) for a, b in pairs])


def write(path: Path, edges: Edges) -> Path:
    """As an edge list whose labels are the vertex numbers."""
    names = np.arange(edges.max() + 1).astype("S7")
    fields = np.strings.add(names, b" ")[edges[:, 0]], np.strings.add(names, b"\n")[edges[:, 1]]
    path.write_bytes(np.column_stack(fields).tobytes().replace(b"\0", b""))
    return path
