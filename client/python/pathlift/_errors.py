"""What the package raises and warns of."""

import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType

# The fields of the API whose arguments have other names.
_ARGUMENTS = {"lengths": "k", "vertex_table": "vertices"}


class Error(Exception):
    """A call failed. `code` is the name of its gRPC status, such as "NOT_FOUND".

    `argument` is the first that the server's message names, if it names any.
    """

    code = "UNKNOWN"
    argument: str | None = None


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


Spans = Iterable[bytes]
"""Where a text of the server's names options: for each, `START END FIELD` and perhaps a value."""


def _argument(field: str, value: str = "") -> str:
    name = _ARGUMENTS.get(field, field)
    if value in ("true", "false") or value.isdigit():
        return f"{name}={value.title()}"
    if value[:1].isdigit():
        return f"{name}=({value})"
    return f'{name}="{value}"' if value else f"{name}="


def in_python(text: str, spans: Spans) -> str:
    """The text with Python's arguments in place of the command line's options."""
    data = text.encode()
    for span in reversed(list(spans)):
        start, end, *option = span.decode().split(" ", 3)
        data = data[: int(start)] + _argument(*option).encode() + data[int(end) :]
    return data.decode(errors="replace")


def argument_in(spans: Spans) -> str | None:
    return next((_argument(span.decode().split()[2])[:-1] for span in spans), None)


def error_for(code: str, message: str, argument: str | None = None) -> Error:
    kinds = (kind for kind in (InvalidArgument, Unavailable, Timeout) if kind.code == code)
    error = next(kinds, Error)(message)
    error.code, error.argument = code, argument
    return error


def malformed() -> Error:
    return error_for("DATA_LOSS", "the server sent a malformed message")


def warn(message: str) -> None:
    """Warns at the line that called into the package."""
    package = os.path.dirname(__file__)
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
