"""The text of a solution's total: that of any weight, and the sums of the option `total`."""

import re
from decimal import Decimal
from typing import NamedTuple, Self

from pathlift.v1 import pathlift_pb2 as pb

_QUOTED = re.compile(r"""(["'])((?:(?!\1).|\1\1)*)\1""", re.DOTALL)
_SPACES = " \t\r\n\N{NO-BREAK SPACE}"  # As the server trims them.


def _column_of(option: str) -> str:
    """All up to the sign of any bound; or a word in quotes, in which two are one."""
    if quoted := _QUOTED.match(option.lstrip()):
        quote, word = quoted.groups()
        return word.replace(2 * quote, quote)
    return re.split("[=!<>]", option)[0].strip(_SPACES)


class TotalParts(NamedTuple):
    """Says what the numbers between the commas of a text such as "681,72" are."""

    has_weight: bool
    columns: tuple[str, ...]

    @classmethod
    def of(cls, rules: pb.Rules) -> Self:
        columns = tuple(dict.fromkeys(map(_column_of, rules.total)))
        return cls(bool(rules.weight or rules.vertex_weight), columns)

    def split(self, text: str) -> tuple[str, dict[str, str]]:
        """The weight's total, or else an empty text, and the sums by column."""
        numbers = text.split(",")
        weight = numbers.pop(0) if self.has_weight else ""
        return weight, dict(zip(self.columns, numbers, strict=False))


def table_name(column: str) -> str:
    """What a table calls the sum of a column."""
    return f"total_{column}"


def exact_number(digits: str) -> int | Decimal:
    number = Decimal(digits)  # int() alone refuses over 4,300 digits.
    return int(number) if digits.lstrip("-").isdigit() else number


def number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdigit() else float(text)
