"""A line of progress on stderr, for long work in a terminal or a notebook."""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 1.0
_TICK_SECONDS = 0.25
_BAR = 20


def describe(activity: str, done: int, total: int | None, seconds: float) -> str:
    if not done:
        return f"{activity}, {seconds:.0f} s"
    if total is None or total > 10**30:
        return f"{done:,} found, {done / seconds:,.0f}/s, {seconds:.0f} s"
    bar = "#" * (_BAR * done // max(total, done))
    return (
        f"[{bar:{_BAR}}] {done:,} of {total:,}, {seconds * max(total - done, 0) / done:.0f} s left"
    )


@contextlib.contextmanager
def meter(
    wanted: bool | None,
    activity: str,
    done: Callable[[], int] = lambda: 0,
    find_total: Callable[[], int | None] = lambda: None,
) -> Iterator[None]:
    """Shows the line after a second, and erases it. With None for `wanted`, where it is seen."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    if not wanted:
        yield
        return
    start, ended = time.monotonic(), threading.Event()

    def show() -> None:
        if ended.wait(_QUIET_SECONDS):
            return
        total, width = find_total(), 0
        while not ended.is_set():
            line = describe(activity, done(), total, time.monotonic() - start)
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
            ended.wait(_TICK_SECONDS)
        print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
