"""The options `via` and `through_edge`, in which the order of nodes counts."""

from collections.abc import Callable, Iterable
from typing import Any

from pathlift._errors import InvalidArgument
from pathlift._fields import one_or_several

IsNode = Callable[[Any], bool]


def stops_of(given: Any, is_node: IsNode) -> list[Any]:
    """One node or several. As in NetworkX, what is a node means that node."""
    if is_node(given):
        return [given]
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise InvalidArgument("via needs an order, which a set lacks; for any order, use through")
    return one_or_several(given)


def ends_of(given: Any, is_node: IsNode) -> list[Any]:
    """Two nodes for each edge, of one pair or several. A node may itself be a pair."""

    def is_end(item: Any) -> bool:
        return is_node(item) or isinstance(item, str | bytes) or not isinstance(item, Iterable)

    items, ends = one_or_several(given), []
    for edge in [items] if any(map(is_end, items)) else items:
        if len(pair := list(edge)) != 2:
            raise InvalidArgument(f"through_edge takes pairs of nodes, not {tuple(pair)!r}")
        ends += pair
    return ends
