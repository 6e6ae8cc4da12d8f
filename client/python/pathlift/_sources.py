"""Takes apart the graphs that users hold in memory. What could mean two graphs is refused."""

import itertools
import numbers
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pathlift._cells import is_missing
from pathlift._columns import Attributes, Place, Table, attributes_of, table_of
from pathlift._errors import InvalidArgument, warn

EDGES, LISTS, MATRIX = "edge-list", "adjacency-list", "adjacency-matrix"
_SAY_WHICH = f'say format="{EDGES}" if each row is an edge, or format="{MATRIX}"'


@dataclass(frozen=True)
class Parts:
    """The attributes are gathered only if they are asked for."""

    nodes: list[Any]
    ends: NDArray[np.uint32]  # Two places in `nodes` for each edge.
    directed: bool | None = None  # None if the source does not say.
    of_edges: Callable[[], Table] = dict
    of_nodes: Callable[[], Table] = dict
    possible_header: Sequence[str] = ()  # If the source may be a table. The server judges that.


def is_a(source: Any, module: str, *classes: str) -> bool:
    library = sys.modules.get(module)  # One that is not loaded cannot have made the graph.
    return any(isinstance(source, getattr(library, name, ())) for name in classes)


def is_labelled_matrix(frame: Any, format: str) -> bool:
    """Whether it is a frame of pandas that is called a matrix, or whose index is its columns."""
    if not is_a(frame, "pandas", "DataFrame") or format == EDGES or frame.empty:
        return False
    if format:
        return format == MATRIX
    names = list(frame.columns)
    if not len(frame) == len(names) == len(set(names)) or set(frame.index) != set(names):
        return False
    if names == list(range(len(names))):
        raise InvalidArgument(f"this frame is square and its columns have no names: {_SAY_WHICH}")
    # The server knows what to make of a row of totals.
    entries = _entries_of(frame)
    totals = entries.dtype.kind in "iuf" and np.allclose(entries[:-1].sum(0), entries[-1])
    return not (totals and entries[-1, -1])


def _entries_of(frame: Any) -> NDArray[Any]:
    """In a pivot, a missing value is no edge."""
    entries: NDArray[Any] = frame.to_numpy(na_value=0)
    return np.array(entries.tolist()) if entries.dtype == object else entries


def _of_labelled_matrix(frame: Any, directed: bool | None) -> Parts:
    """A row and a column are one node if their labels have one text, as after read_csv."""
    rows, names = list(frame.index), list(frame.columns)
    if frame.index.nlevels != frame.columns.nlevels:
        raise InvalidArgument("this matrix has more levels of labels on one side; use droplevel")
    numbered = is_a(frame.index, "pandas", "RangeIndex") and frame.index.name is None
    if numbered and len(rows) == len(names) and all(isinstance(name, str) for name in names):
        rows = names
    by_text = {str(row): row for row in rows}
    names = [by_text.get(str(name), name) for name in names]
    if len(set(rows)) < len(rows) or len(set(names)) < len(names):
        raise InvalidArgument("a label of this matrix names two rows, or two columns")
    places = {node: i for i, node in enumerate(dict.fromkeys(names + rows))}
    entries = _entries_of(frame)
    square = np.zeros((len(places), len(places)), entries.dtype)
    square[np.ix_([places[row] for row in rows], range(len(names)))] = entries
    return _of_matrix(square, directed, list(places))


def take_apart(source: Any, directed: bool | None, format: str) -> Parts:
    """`format` is as in `Reading`. Of tables, it takes only those that are labelled matrices."""
    if format not in ("", EDGES, MATRIX) and not (format == LISTS and isinstance(source, Mapping)):
        raise InvalidArgument(f"the format {format!r} is only for files; {_SAY_WHICH}")
    if isinstance(source, Parts):
        return source
    if is_a(source, "pandas", "DataFrame"):
        return _of_labelled_matrix(source, directed)
    if is_a(source, "networkx.classes.reportviews", "OutEdgeView", "OutEdgeDataView"):
        return _of_edge_view(source)
    if is_a(source, "networkx", "Graph"):
        return _of_networkx(source)
    if is_a(source, "igraph", "Graph"):
        return _of_igraph(source)
    if is_a(source, "rustworkx", "PyGraph", "PyDiGraph"):
        return _of_rustworkx(source)
    if is_a(source, "scipy.sparse", "sparray", "spmatrix") or format == MATRIX:
        return _of_matrix(source, directed)
    if isinstance(source, np.ndarray):
        return _of_array(source, directed, format)
    if isinstance(source, dict) or is_a(source, "networkx.classes.coreviews", "AdjacencyView"):
        return _of_neighbours(source, directed, certain=format == LISTS)
    return _of_rows(source, certain=format == EDGES)


def _number(
    nodes: Iterable[Any], edges: Iterable[Sequence[Any]]
) -> tuple[list[Any], NDArray[np.uint32]]:
    """Numbers the nodes in order of appearance. Each edge is a pair."""
    places = {node: i for i, node in enumerate(nodes)}
    flat = itertools.chain.from_iterable(edges)
    try:
        ends = np.fromiter((places.setdefault(node, len(places)) for node in flat), np.uint32)
    except TypeError as error:
        raise InvalidArgument(f"the end of an edge cannot be a node: {error}") from error
    return list(places), ends


def _of_networkx(graph: Any) -> Parts:
    keys = {"keys": True} if graph.is_multigraph() else {}
    return Parts(
        *_number(graph, graph.edges()),
        graph.is_directed(),
        lambda: table_of([attributes_of(edge[2:]) for edge in graph.edges(data=True, **keys)]),
        lambda: table_of(list(graph.nodes.values())),
    )


def _of_edge_view(view: Any) -> Parts:
    """Such as `graph.edges` or `graph.edges(data="km")`. A multigraph's key is no weight."""
    whole = getattr(view, "_viewer", view)
    graph = whole._graph
    if view is whole:
        view = view(data=True, keys=True) if graph.is_multigraph() else view(data=True)
    keyed = getattr(view, "keys", False)

    def attributes(edge: Any) -> Attributes:
        key, rest = ({"key": edge[2]}, edge[3:]) if keyed else ({}, edge[2:])
        return {**key, **attributes_of(rest)}

    edges = list(view)
    return Parts(
        *_number((), (edge[:2] for edge in edges)),
        graph.is_directed() or None,
        lambda: table_of(list(map(attributes, edges))),
    )


def _of_igraph(graph: Any) -> Parts:
    def table(items: Any) -> Table:
        return {name: partial(items.__getitem__, name) for name in items.attributes()}

    nodes = list(range(graph.vcount()))
    if "name" in graph.vs.attributes():
        if len(set(graph.vs["name"])) == len(nodes):
            nodes = graph.vs["name"]
        elif any(isinstance(name, numbers.Number) for name in graph.vs["name"]):
            raise InvalidArgument(
                "the vertices' names repeat, and their indices would pass for them: make them "
                'distinct, or remove them with del graph.vs["name"]'
            )
        else:
            warn("the vertices' names repeat, so their indices are the nodes")
    ends = np.array(graph.get_edgelist(), np.uint32).ravel()
    return Parts(
        nodes, ends, graph.is_directed(), partial(table, graph.es), partial(table, graph.vs)
    )


def _of_rustworkx(graph: Any) -> Parts:
    """The nodes are indices, as in rustworkx's own answers. A payload is a dict or a weight."""
    return Parts(
        *_number(graph.node_indices(), graph.edge_list()),
        is_a(graph, "rustworkx", "PyDiGraph"),
        lambda: table_of([attributes_of([payload]) for payload in graph.edges()]),
        lambda: table_of([attributes_of([payload]) for payload in graph.nodes()]),
    )


def _of_array(array: NDArray[Any], directed: bool | None, format: str) -> Parts:
    rows, width = array.shape if array.ndim == 2 else (0, 0)
    if rows == width > 0 and not format:
        # A small square may as well be edges with their weights.
        if rows == 2 or (rows <= 4 and (array != array.T).any() and array.max() > 1):
            raise InvalidArgument(f"a {rows} by {rows} array is ambiguous: {_SAY_WHICH}")
        return _of_matrix(array, directed)
    if width == 2 or (format and 2 < width <= 4):
        if array.dtype in (np.float16, np.float32):  # Else 0.1 would be 0.10000000149011612.
            array = array.astype(str).astype(np.float64)
        return _of_rows(array.tolist(), certain=True)  # What is masked becomes None.
    advice = f'for edges with weights say format="{EDGES}"' if rows != 2 else "transpose it with .T"
    raise InvalidArgument(
        f"an array is a square matrix or has an edge in each of its rows of two, but this one has "
        f"the shape {array.shape}; {advice}"
    )


def _of_matrix(matrix: Any, directed: bool | None, nodes: list[Any] | None = None) -> Parts:
    sparse = hasattr(matrix, "tocoo")
    matrix = matrix if sparse else np.asarray(np.ma.filled(matrix, 0))  # Masked is no edge.
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InvalidArgument(f"a matrix of edges is square, not of the shape {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InvalidArgument(f"a matrix of edges holds real numbers, not {matrix.dtype}")
    if sparse:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        # Only the format of blocks stores zeros of its own. A loop is in no solution.
        zeros = (entries.data == 0) & (entries.row != entries.col) & (matrix.format != "bsr")
        if zeros.any():
            raise InvalidArgument(
                f"the matrix stores a 0 at ({entries.row[zeros][0]}, {entries.col[zeros][0]}), "
                "which may be an edge of weight 0: call eliminate_zeros() if it is none, or give "
                "the edges as zip(m.row, m.col, m.data) of m = matrix.tocoo()"
            )
        entries.eliminate_zeros()
        tails, heads, values = entries.row, entries.col, entries.data
    else:
        tails, heads = matrix.nonzero()
        values = matrix[tails, heads]
    if not np.isfinite(values).all():
        raise InvalidArgument("the matrix has NaN or infinity; put 0 where there is no edge")
    values = values.astype(np.uint8) if values.dtype.kind == "b" else values
    ends = np.column_stack([tails, heads]).astype(np.uint32)
    nodes = list(range(matrix.shape[0])) if nodes is None else nodes
    chosen, directed = _choose_mentions(nodes, ends, values, directed)
    weights = {Place(3, "weight"): lambda: values[chosen]}
    return Parts(nodes, ends[chosen].ravel(), directed, lambda: weights)


def _of_neighbours(lists: Mapping[Any, Any], directed: bool | None, certain: bool) -> Parts:
    pairs: list[tuple[Any, Any]] = []
    data: list[Any] = []
    for node, others in lists.items():
        if isinstance(others, str | bytes) or not isinstance(others, Iterable):
            raise InvalidArgument(
                f"a dict gives each node the other ends of its edges, as in {{'a': ['b']}} or "
                f"{{'a': {{'b': 2.5}}}}, but {node!r} has {others!r:.80}"
            )
        for other in others:
            if isinstance(other, tuple) and other not in lists and not isinstance(node, tuple):
                raise InvalidArgument(
                    f"{other!r:.80} may be a node, or a neighbour with its edge's weight: give it "
                    "a key of its own, or give weights as in {'a': {'b': 2.5}}"
                )
            pairs.append((node, other))
            data.append(others[other] if isinstance(others, Mapping) else None)
    nodes, flat = _number(lists, pairs)
    header = [] if certain else _keys_as_header(lists, pairs)
    ends, values = flat.reshape(-1, 2), np.fromiter(data, object, len(data))
    chosen, directed = _choose_mentions(nodes, ends, values, directed)
    ends = ends[chosen]
    rests = [() if value is None else (value,) for value in values[chosen]]
    if all(map(_holds_parallel_edges, data)):
        ends = ends.repeat([len(keyed) for keyed in values[chosen]], axis=0)
        rests = [item for keyed in values[chosen] for item in keyed.items()]
    return Parts(
        nodes,
        ends.ravel(),
        directed,
        lambda: table_of(list(map(attributes_of, rests))),
        possible_header=header,
    )


def _holds_parallel_edges(value: Any) -> bool:
    """As in a multigraph of NetworkX: the attributes of each edge, by its key."""
    keyed = value.values() if isinstance(value, Mapping) else ()
    return bool(keyed) and all(isinstance(one, Mapping) for one in keyed)


def _keys_as_header(lists: Mapping[Any, Any], pairs: list[tuple[Any, Any]]) -> list[str]:
    """The keys, if the dict has the shape of a table's columns."""
    columns = all(
        hasattr(cells, "__len__") and not isinstance(cells, Set) for cells in lists.values()
    )
    if not columns or len(lists) < 2 or len({len(cells) for cells in lists.values()}) > 1:
        return []
    if any(not isinstance(key, str) or other in lists for key, other in pairs):
        return []
    if len(set(pairs)) < len(pairs):
        raise InvalidArgument(
            "this dict may hold the columns of a table: give pandas.DataFrame(it), or say "
            f'format="{LISTS}" if each key is a node with its neighbours'
        )
    return _header_of(list(lists))


def _header_of(cells: Sequence[Any]) -> list[str]:
    names = all(isinstance(cell, str) and len(cell) < 100 and cell.isprintable() for cell in cells)
    return list(cells) if names and len(cells) <= 1000 else []


def _choose_mentions(
    nodes: list[Any], ends: NDArray[np.uint32], values: NDArray[Any], directed: bool | None
) -> tuple[NDArray[np.bool_], bool]:
    """Where an undirected edge is listed from both ends, the two mentions are one edge.

    Returns which mentions to keep, and whether they are arcs.
    """
    if directed or not len(ends):
        return np.ones(len(ends), bool), bool(directed)
    tails, heads = ends.astype(np.uint64).T
    keys, reverses = tails << np.uint64(32) | heads, heads << np.uint64(32) | tails
    order = keys.argsort()
    partners = order[keys[order].searchsorted(reverses).clip(max=len(keys) - 1)]
    mutual = keys[partners] == reverses
    agreed = mutual & (values == values[partners])
    if directed is None and not agreed.all():
        a, b = (nodes[end] for end in ends[agreed.argmin()])
        raise InvalidArgument(
            f"the edge from {a!r} to {b!r} has no equal in the other direction: say directed=True "
            "for arcs, or directed=False"
        )
    return ~agreed | (tails <= heads), False


def _of_rows(source: Any, certain: bool) -> Parts:
    if isinstance(source, bytes) or not isinstance(source, Iterable):
        raise InvalidArgument(
            "a graph is a file, a data frame, a matrix, a dict of neighbours, an iterable of edges "
            f"or a graph of NetworkX, igraph or rustworkx, not {type(source).__name__}"
        )
    given = list(source)
    rows = [_row(edge) for edge in given]
    if not certain:
        _refuse_other_meanings(source, given, rows)
    for i, row in enumerate(rows):
        if not 2 <= len(row) <= 4:  # NetworkX adds a key and data.
            raise InvalidArgument(f"edge {i} is not a pair of nodes: {given[i]!r:.80}")
    parts = of_edges(rows)
    for vertex, node in enumerate(parts.nodes):
        if type(node) not in (str, int) and is_missing(node):
            edge = int((parts.ends == vertex).argmax()) // 2
            raise InvalidArgument(
                f"edge {edge} lacks an end: {given[edge]!r:.80}; drop it or fill it"
            )
    if certain or len(rows) < 2 or (parts.ends[2:] < 2).any():
        return parts
    return replace(parts, possible_header=_header_of(rows[0]))  # As from csv.reader.


def of_edges(rows: Sequence[Sequence[Any]]) -> Parts:
    """Each row is certain to be two nodes, and then any weight or attributes."""
    return Parts(
        *_number((), (row[:2] for row in rows)),
        of_edges=lambda: table_of([attributes_of(row[2:]) for row in rows]),
    )


def _row(edge: Any) -> tuple[Any, ...]:
    if type(edge) is tuple:
        return edge
    listed = isinstance(edge, Iterable) and not isinstance(edge, str | bytes | dict)
    return tuple(edge) if listed else ()


def _refuse_other_meanings(source: Any, given: list[Any], rows: list[tuple[Any, ...]]) -> None:
    width = len(rows[0]) if rows else 0
    if width < 2 or any(len(row) != width for row in rows) or isinstance(rows[0][-1], Mapping):
        return
    lists = not any(isinstance(edge, tuple | set | frozenset) for edge in given)
    if len(rows) == 2 and (width > 4 or (lists and (width > 2 or isinstance(source, tuple)))):
        raise InvalidArgument(
            "these two lists may be the edges' first and second ends: give zip(first, second), "
            f'or say format="{EDGES}" if each list is an edge'
        )
    if lists and len(rows) == width > 2 and all(isinstance(x, numbers.Real) for x in rows[0]):
        raise InvalidArgument(f"these {width} lists of {width} numbers are ambiguous: {_SAY_WHICH}")
    if getattr(given[0], "_fields", [""])[0] == "Index" or _start_with_an_index(rows):
        raise InvalidArgument(
            "these rows seem to start with an index: give the data frame itself, or "
            f'itertuples(index=False), or say format="{EDGES}" if the first value is an edge\'s end'
        )


def _start_with_an_index(rows: list[tuple[Any, ...]]) -> bool:
    """As those of `enumerate` and `itertuples(name=None)` do."""
    if len(rows) < 2 or any(type(row[0]) is not int or row[0] != i for i, row in enumerate(rows)):
        return False
    if len(rows[0]) == 2:
        return all(isinstance(row[1], tuple | list) or hasattr(row[1], "iloc") for row in rows)
    if any(type(row[1]) is not type(row[2]) for row in rows):
        return False
    # A path or a ring with weights also starts 0, 1, 2 and so on.
    return any(row[1] != row[0] + 1 for row in rows[:-1])
