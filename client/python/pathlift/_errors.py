"""What the package raises and warns of."""

import os
import re
import sys
import warnings
from types import FrameType

# The server names the command line's flags. These are Python's spellings of those that differ,
_ARGUMENTS = {
    "from": "sources",
    "to": "targets",
    "input-format": "format",
    "no-header": "header=False",
    **{
        flag: flag.replace("-", "_") + "=True"
        for flag in (
            *("cycles", "directed", "header", "induced", "kernel-only", "maximal", "precompute"),
            *("same-time", "two-sided"),
        )
    },
}
# and these only lose their dashes. Any other flag is the server's own, and stays.
_SAME = (
    "avoid|columns|combine|counter|date-order|edge-id|estimate|graph-index|keep|kernel|limit|"
    "max-gap|max-weight|member|min-weight|missing|modulator|order|parallel|pattern|shard|sheet|"
    "through|time|vertex-pattern|vertex-weight|vertex-where|vertices|weight|where|within"
)
_VALUES = (
    "none|auto|vertex-cover|dissociation|clique|each|min|max|sum|product|lightest|heaviest|"
    "shortest|longest|all|dmy|mdy|edge-list|edge-index|adjacency-list|adjacency-matrix|csv|tsv"
)
# What stands in quotes is the user's own text.
_FLAG = re.compile(rf"(?<!\w)'[^']*'|(?<![\w-])--([a-z-]+)(?: ({_VALUES}|\d+,\d+)(?![\w|-]))?")


class Error(Exception):
    """A call failed. `code` is the name of its gRPC status, such as "NOT_FOUND"."""

    code = "UNKNOWN"


class InvalidArgument(Error, ValueError):
    """The graph, the query or a setting is wrong."""

    code = "INVALID_ARGUMENT"


class Unavailable(Error, ConnectionError):
    """No server answers, or none came back in time."""

    code = "UNAVAILABLE"


class Timeout(Error, TimeoutError):
    """The query's `timeout` has passed."""

    code = "DEADLINE_EXCEEDED"


class InputWarning(UserWarning):
    """Something in a graph was dropped, merged or reinterpreted."""


def in_python(text: str) -> str:
    """A text of the server's, with Python's arguments in place of flags."""

    def spell(match: re.Match[str]) -> str:
        flag, value = match.groups()
        if flag is None or not (flag in _ARGUMENTS or re.fullmatch(_SAME, flag)):
            return match[0]
        name = _ARGUMENTS.get(flag, flag.replace("-", "_"))
        if "=" in name:
            return f"{name} {value}" if value else name
        if not value:
            return f"{name}="
        return f"{name}=({value})" if "," in value else f'{name}="{value}"'

    return _FLAG.sub(spell, text)


def error_for(code: str, message: str) -> Error:
    kinds = (kind for kind in (InvalidArgument, Unavailable, Timeout) if kind.code == code)
    error = next(kinds, Error)(message)
    error.code = code
    return error


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    package = os.path.dirname(__file__)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
