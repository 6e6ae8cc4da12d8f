"""Solutions that come with a total, or with their edges."""

import itertools
import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any, Self

from pathlift._batch import Batch
from pathlift._edge_names import EdgeNames
from pathlift._totals import TotalParts, number
from pathlift.v1 import pathlift_pb2 as pb


class Detailed(tuple[Any, ...]):
    """A solution's nodes, and equal to the plain tuple of them."""

    total = ""
    """With a weight: the exact total, in decimal."""
    exact_totals: Mapping[str, str] = MappingProxyType({})
    """With the option `total`: the exact sum of each of its columns, in decimal."""
    edges: tuple[int | str, ...] | None = None
    """Where parallel edges are told apart: their `edge_id`, or else their numbers from 1."""
    edge_id = ""
    """The column that names `edges`, if any."""

    @classmethod
    def of(cls, nodes: Iterable[Any], total: str, names: Sequence[str], rules: pb.Rules) -> Self:
        solution = cls(nodes)
        solution.total = total
        if rules.total:
            solution.total, solution.exact_totals = TotalParts.of(rules).split(total)
        if gives_edges(rules):
            solution.edges = tuple(names if rules.edge_id else map(int, names))
            solution.edge_id = rules.edge_id
        return solution

    @property
    def weight(self) -> int | float | None:
        """With a weight: the total as a number."""
        return number(self.total) if self.total else None

    @property
    def totals(self) -> dict[str, int | float]:
        """With the option `total`: the sum of each of its columns as a number."""
        return {column: number(text) for column, text in self.exact_totals.items()}

    def __repr__(self) -> str:
        totals = f", totals={self.totals!r}" if self.exact_totals else ""
        return f"Detailed({tuple(self)!r}, weight={self.weight!r}{totals}, edges={self.edges!r})"


def with_details(
    solutions: Iterator[tuple[Any, ...]], batch: Batch, names: EdgeNames, rules: pb.Rules
) -> Iterator[Detailed]:
    """The batch's `solutions` with their totals and edges.

    It runs no Python, and makes each when it is asked for: many at once would keep the garbage
    collector busy.
    """
    values: dict[str, Iterable[Any]] = {}  # Of each attribute, for one solution after another.
    if batch.totals is not None:
        has_weight, columns = TotalParts.of(rules)
        numbers = batch.totals.spell(has_weight + len(columns))
        if has_weight:
            values["total"] = numbers.pop(0)
        if columns:
            sums = map(zip, itertools.repeat(columns), zip(*numbers, strict=True))
            values["exact_totals"] = map(dict, sums)
    if batch.edges is not None:
        values["edges"] = batch.edge_tuples(names.look_up(batch.edges))
        if rules.edge_id:
            values["edge_id"] = itertools.repeat(rules.edge_id)
    detailed, *copies = itertools.tee(map(Detailed, solutions), 1 + len(values))
    setters = [
        map(setattr, copy, itertools.repeat(name), values[name])
        for copy, name in zip(copies, values, strict=True)
    ]
    return map(operator.itemgetter(0), zip(detailed, *setters, strict=False))


def gives_edges(rules: pb.Rules) -> bool:
    return rules.parallel == "each" or (not rules.parallel and bool(rules.time or rules.step))


def gives_details(rules: pb.Rules) -> bool:
    return bool(rules.weight or rules.vertex_weight or rules.total) or gives_edges(rules)
