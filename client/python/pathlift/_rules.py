"""From keyword arguments to the API's Rules, and to the columns that those need."""

import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Any, Literal, TypedDict

from pathlift._errors import InvalidArgument
from pathlift.v1 import pathlift_pb2 as pb

Column = str | int
"""A column's name, or in a table its number from 1."""

Number = int | float | Decimal | str


class RuleOptions(TypedDict, total=False):
    """Each is the command line's option of that name; see docs/rules.md."""

    weight: Column | None
    """The edges' weights. Each solution then has its total as `weight`."""
    vertex_weight: Column | None
    combine: Literal["sum", "product"] | None
    min_weight: Number | None
    max_weight: Number | None
    order: Literal["lightest", "heaviest", "shortest", "longest"] | None
    parallel: Literal["min", "max", "sum", "each"] | None
    """What parallel edges weigh. With "each", every choice is a solution, which has `edges`."""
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
    within: Number | timedelta | None
    max_gap: Number | timedelta | None
    date_order: Literal["dmy", "mdy"] | None
    induced: bool
    maximal: bool


def _spell(value: Any) -> str:
    if isinstance(value, timedelta):
        return f"{value.days}d{value.seconds}s{value.microseconds}us"
    return str(value)


def make_rules(options: Mapping[str, Any]) -> pb.Rules:
    rules = pb.Rules()
    for name in RuleOptions.__annotations__:
        if (value := options.get(name)) is None:
            continue
        if name.endswith("where"):
            getattr(rules, name).extend([value] if isinstance(value, str) else map(str, value))
        elif isinstance(getattr(rules, name), bool):
            setattr(rules, name, bool(value))
        elif isinstance(value, bool) or callable(value) or value == "":
            raise InvalidArgument(f"{name} cannot be {value!r}")
        else:
            setattr(rules, name, _spell(value))
    return rules


def _columns_of(texts: Sequence[str], signs: str) -> list[str]:
    """What stands before the first sign, or in quotes. The server explains a malformed text."""
    found = (re.match(rf'\s*(?:"([^"]*)"|([^{signs}]*)[{signs}])', text) for text in texts)
    return [match[1] or (match[2] or "").strip() for match in found if match]


def needs(options: Mapping[str, Any]) -> pb.Keep:
    """What a graph must keep for a query with these options."""
    rules = make_rules(options)
    of_edges = [rules.weight, rules.edge_id, rules.time]
    of_edges += _columns_of(rules.where, "=!<>") + _columns_of([rules.pattern], ":")
    of_vertices = [rules.vertex_weight]
    of_vertices += _columns_of(rules.vertex_where, "=!<>") + _columns_of(
        [rules.vertex_pattern], ":"
    )
    return pb.Keep(
        edge_columns=filter(None, of_edges),
        vertex_columns=filter(None, of_vertices),
        parallel=bool(rules.parallel),
    )


def make_keep(keep: Column | Sequence[Column] | pb.Keep, parallel: bool) -> pb.Keep:
    if isinstance(keep, pb.Keep):
        return keep
    if isinstance(keep, str) and keep == "all":
        return pb.Keep(all=True)
    names = [keep] if isinstance(keep, str | int) else keep
    return pb.Keep(columns=map(str, names), parallel=parallel)
