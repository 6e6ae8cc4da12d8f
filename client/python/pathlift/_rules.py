"""From keyword arguments to the API's Rules, and to what a graph keeps."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, Literal, TypedDict

import numpy as np

from pathlift._errors import InvalidArgument
from pathlift._fields import fill
from pathlift.v1 import pathlift_pb2 as pb

Column = str | int
"""A column's name, or in a table its number from 1."""

Number = int | float | Decimal | str
Span = Number | timedelta | np.timedelta64


class RuleOptions(TypedDict, total=False):
    """Each is the command line's option of that name; see docs/rules.md."""

    weight: Column | None
    """The edges' weights. Each solution then has its total as `weight`."""
    vertex_weight: Column | None
    combine: Literal["sum", "product", "min", "max"] | None
    min_weight: Number | None
    max_weight: Number | None
    order: Literal["lightest", "heaviest", "shortest", "longest"] | None
    total: Column | Sequence[Column] | None
    """Further columns to add up, such as "toll" or "toll<=76". Each solution then has `totals`."""
    ties: bool
    """With `order` and `limit`: go on while solutions equal the last."""
    disjoint: Literal["edges", "vertices"] | None
    """Up to `limit` routes that share no edge, or no inner node, and have the least sum."""
    max_overlap: Number | None
    """Each route shares with every earlier one at most this part of that one, from 0 to 1."""
    parallel: Literal["min", "max", "sum", "each", "any"] | None
    """What parallel edges weigh. With "each", every choice is a solution, which has `edges`.
    With "any", nodes are one solution if some choice obeys `time` and `step`."""
    where: str | Sequence[str] | None
    """Tests that every edge passes, such as "type=a,b" or "amount>=1000"."""
    vertex_where: str | Sequence[str] | None
    pattern: str | None
    """Such as "type: binds (raises|lowers)+"."""
    vertex_pattern: str | None
    edge_id: Column | None
    time: Column | None
    """Numbers or dates that rise along a solution. Implies parallel="each"."""
    same_time: bool
    within: Span | None
    max_gap: Span | None
    since: Number | date | np.datetime64 | None
    """The last edge is at this time or later."""
    step: str | Sequence[str] | None
    """Tests of each edge against the one before, such as "amount >= 0.8 * prev.amount"."""
    time_unit: Literal["s", "ms", "us", "ns"] | None
    """What the numbers in a column of times count."""
    date_order: Literal["dmy", "mdy"] | None
    induced: bool
    maximal: bool
    allow_unknown: bool
    """Lets a node, or a value in a test or pattern, pass although the graph lacks it."""


def make_rules(options: Mapping[str, Any]) -> pb.Rules:
    for name in RuleOptions.__annotations__:
        if isinstance(value := options.get(name), str) and not value:  # To the server, not given.
            raise InvalidArgument(f"{name} cannot be empty")
    return fill(pb.Rules(), options)


def needs(options: Mapping[str, Any]) -> pb.Keep:
    """What a graph must keep for a query with these options. The server works out the columns."""
    return pb.Keep(rules=make_rules(options))


def make_keep(keep: Column | Sequence[Column], parallel: bool) -> pb.Keep:
    if isinstance(keep, str) and keep == "all":
        return pb.Keep(all=True)
    names = [keep] if isinstance(keep, str | int) else keep
    return pb.Keep(columns=map(str, names), parallel=parallel)
