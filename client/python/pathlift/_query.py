"""From keyword arguments to the API's Query."""

from typing import Any, Literal

from pathlift._errors import InvalidArgument
from pathlift._fields import fill, one_or_several, refuse_unknown, whole
from pathlift._nodes import Nodes, name_labels
from pathlift._pairs import make_pairs
from pathlift._rules import RuleOptions, make_rules
from pathlift._stops import ends_of, stops_of
from pathlift.v1 import pathlift_pb2 as pb

Lengths = int | tuple[int | None, int | None] | range | None
"""Numbers of vertices: `6`, `(4, 8)` with both ends, `(6, None)` for at least 6, or a range.

`(None, 5)` starts at 2 vertices, or at the shortest cycle, and so does None, which is all lengths.
"""


class Options(RuleOptions, total=False):
    """What every query takes. Where nodes are asked for, give one or an iterable of them."""

    cycles: bool
    """Cycles in place of paths."""
    sources: Any
    """Paths start at any of these nodes."""
    targets: Any
    """Paths end at any of these nodes."""
    through: Any
    """Solutions have all of these nodes."""
    via: Any
    """Solutions have all of these nodes, in this order."""
    through_edge: Any
    """Solutions have all of these edges: one pair of nodes, or a list of pairs."""
    avoid: Any
    """Solutions have none of these nodes."""
    per: Literal["source", "target", "ends", "vertex"] | None
    """A group for each of these. `order` and `limit` hold for each group by itself."""
    pairs: Any
    """A group for each source and target: a frame, an iterable of pairs, or a table's file."""
    undirected: bool
    """Says that the edges have no direction, of a graph that was submitted without that."""
    kernel: str
    """One of auto, none, vertex-cover, dissociation, clique and components:R."""
    modulator: Any
    """Your own modulator, for a named kernel."""
    precompute: bool
    """Solve the kernel first, for a strictly polynomial delay after that."""
    counter: str
    """The only one to count or sample with: search, blocks, merged, sweep, formula, halves, ..."""
    shard: tuple[int, int] | None
    """(I, N) is only part I, from 0, of N even and disjoint parts. Not for sampling."""
    pin: str | None
    """The `Graph.plan_id` of any shard of the job, so that all servers cut the shards alike."""
    timeout: float | None
    """Seconds from the call until it fails."""
    progress: bool | None
    """Whether long counts, samples and `to_pandas` show progress; by default where it is seen."""


def length_range(k: Lengths, cycles: bool) -> pb.LengthRange:
    if isinstance(k, range):
        if k.step != 1 or not k:
            raise InvalidArgument(f"k must be a range with step 1 that is not empty, not {k}")
        k = (k[0], k[-1])
    if isinstance(k, list | set | str):
        raise InvalidArgument(f"k is a number, a tuple (least, most) or a range, not {k!r}")
    least, most = k if isinstance(k, tuple) and len(k) == 2 else (k, k)
    least = (1 if cycles else 2) if least is None else least
    first = whole(least, "k, the number of vertices,", 1, 32)
    return pb.LengthRange(
        min=first, max=None if most is None else whole(most, "the end of k", first, 32)
    )


def make_query(k: Lengths, options: Options, known: Nodes | None, vertex_count: int) -> pb.Query:
    """Without `known`, the graph's nodes are its labels."""
    refuse_unknown(options, Options.__annotations__, "a query")
    rules = make_rules(options)
    name = name_labels if known is None else known.name

    def is_node(given: Any) -> bool:
        return known is not None and known.has(given)

    def label(node: Any, option: str) -> str:
        return name([node], option, rules.allow_unknown)[0]

    labels = {
        option: name(nodes, option, rules.allow_unknown)
        for option in ("sources", "targets", "through", "avoid")
        if (nodes := options.get(option)) is not None
    }
    if (stops := options.get("via")) is not None:
        labels["via"] = [label(node, "via") for node in stops_of(stops, is_node)]
    if (edges := options.get("through_edge")) is not None:
        labels["through_edges"] = [label(node, "through_edge") for node in ends_of(edges, is_node)]
    query = fill(pb.Query(), {**options, **labels})
    query.lengths.CopyFrom(length_range(k, query.cycles))
    if [] in (labels.get("sources"), labels.get("targets")):
        # No path starts or ends in an empty set, but to the server that means anywhere.
        query.lengths.min = query.lengths.max = vertex_count + 1
    if (modulator := options.get("modulator")) is not None:
        query.modulator.CopyFrom(pb.Modulator(labels=name(modulator, "modulator", False)))
    if (shard := options.get("shard")) is not None:
        index, count = shard
        query.shard.index = whole(index, "a shard's index", 0, 32)
        query.shard.count = whole(count, "the number of shards", 1, 32)
    if pin := options.get("pin"):
        query.shard.pin, query.shard.count = pin, query.shard.count or 1
    if (per := options.get("per")) is not None:
        query.grouping.per = per or "?"  # To the server, an empty one is not given.
    if (pairs := options.get("pairs")) is not None:
        query.grouping.pairs.CopyFrom(make_pairs(pairs, lambda node: label(node, "pairs")))
    if rules.ByteSize():
        query.rules.CopyFrom(rules)
    return query


def _key_names(keys: Any) -> list[Any]:
    """One text may have several keys between commas."""
    return keys.split(",") if isinstance(keys, str) else one_or_several(keys)


def with_keys(query: pb.Query, keys: Any, sums: bool) -> pb.Query:
    """The query, made one for a table of groups."""
    query.grouping.SetInParent()
    fill(query.grouping, {"keys": _key_names(keys), "sum": sums})
    return query


def keep_for_keys(keys: Any) -> pb.Keep:
    """What a graph must keep for a table of groups with these keys."""
    names = [str(key) for key in _key_names(keys)]
    columns = [name.removeprefix("cells:") for name in names if name.startswith("cells:")]
    return pb.Keep(edge_columns=columns, parallel="last-edge" in names)
