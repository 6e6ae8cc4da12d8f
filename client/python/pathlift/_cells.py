"""The text that stands for a Python value in a cell or in an option."""

from datetime import timedelta
from typing import Any

import numpy as np

from pathlift._errors import InvalidArgument

SECOND = 10**9  # In nanoseconds.
NANOSECONDS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": SECOND, "m": 60 * SECOND}
NANOSECONDS |= {"h": 3600 * SECOND, "D": 86_400 * SECOND, "W": 604_800 * SECOND}


def is_missing(value: Any) -> bool:
    """None, NaN, NaT or pandas' NA."""
    try:
        return value is None or (value != value) in (True, np.True_)
    except TypeError:  # NA is neither true nor false.
        return True
    except ValueError:  # An array.
        return False


def _nanoseconds(span: timedelta | np.timedelta64) -> int:
    if isinstance(span, timedelta):
        rest: int = getattr(span, "nanoseconds", 0)  # pandas' Timedelta has them.
        return (span.days * 86_400 + span.seconds) * SECOND + span.microseconds * 1000 + rest
    unit, step = np.datetime_data(span.dtype)
    if unit not in NANOSECONDS or np.isnat(span):
        raise InvalidArgument(f"{span!r} is no exact number of nanoseconds")
    return int(span.astype(np.int64)) * step * NANOSECONDS[unit]


def cell_text(value: Any) -> str:
    """Empty for a missing value. A duration is a time on a clock, such as 30:00:01.5."""
    if type(value) not in (str, int) and is_missing(value):
        return ""
    if isinstance(value, timedelta | np.timedelta64):
        seconds, rest = divmod(abs(total := _nanoseconds(value)), SECOND)
        clock = f"{'-' * (total < 0)}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return f"{clock}.{rest:09}" if rest else clock
    return str(value).encode(errors="backslashreplace").decode()


def option_text(value: Any) -> str:
    """A duration is spelled with units, such as 7d0s0us."""
    if not isinstance(value, timedelta | np.timedelta64):
        return str(value)
    seconds, rest = divmod(_nanoseconds(value), SECOND)
    text = f"{seconds // 86_400}d{seconds % 86_400}s{rest // 1000}us"
    return f"{text}{rest % 1000}ns" if rest % 1000 else text
