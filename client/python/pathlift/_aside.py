"""Keeps gRPC off the main thread.

Ctrl-C raises KeyboardInterrupt between any two instructions of the main thread. Inside gRPC that
can leave a lock held, and every later call then hangs. So helper threads make the calls, and the
main thread only waits on queues that are written in C, which an interrupt leaves whole.
"""

import _thread
import contextlib
import os
import sys
import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")
_Outcome = tuple[Any, BaseException | None]
_Inbox = SimpleQueue[tuple[Callable[[], Any], SimpleQueue[_Outcome]]]

_idle: list[_Inbox] = []  # One for each helper that has nothing to do.


def after_fork(work: Callable[[], object]) -> None:
    """Has every forked child do `work`."""
    if hasattr(os, "register_at_fork"):  # Windows does not fork.
        os.register_at_fork(after_in_child=work)


after_fork(_idle.clear)


def _try(work: Callable[[], Any]) -> _Outcome:
    try:
        return work(), None
    except BaseException as error:
        return None, error


def _help(inbox: _Inbox) -> None:
    while True:
        work, reply = inbox.get()
        outcome = [_try(work)]
        del work  # The caller may count on holding the last reference to its objects.
        _idle.append(inbox)
        reply.put(outcome.pop())
        del reply


def _hand_over(work: Callable[[], Any]) -> SimpleQueue[_Outcome] | None:
    """None if this thread has to do the work itself. It takes no lock, so `__del__` may call it."""
    if sys.is_finalizing() or threading.get_ident() != threading.main_thread().ident:
        return None
    try:
        inbox = _idle.pop()
    except IndexError:
        inbox = SimpleQueue()
        try:
            _thread.start_new_thread(_help, (inbox,))
        except RuntimeError:  # The interpreter is shutting down.
            return None
    reply: SimpleQueue[_Outcome] = SimpleQueue()
    inbox.put((work, reply))
    return reply


def start(work: Callable[[], None]) -> None:
    """Has short work done, without waiting for it."""
    if _hand_over(work) is None:
        work()


def run(work: Callable[[], T]) -> T:
    """Returns or raises what `work` does. After an interrupt, the caller must make it end."""
    if (reply := _hand_over(work)) is None:
        return work()
    outcome = None
    while outcome is None:
        with contextlib.suppress(Empty):
            outcome = reply.get(timeout=0.1)  # A signal that another thread takes wakes nobody.
    result: T
    result, error = outcome
    try:
        if error is not None:
            raise error
        return result
    finally:
        del error, outcome  # Its traceback holds this frame.
