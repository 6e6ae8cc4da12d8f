"""The table of retries in docs/api.md. The C++ client has the same table in attempts.cc."""

import enum
import logging
import math
import os
import random
import re
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

import grpc

from pathlift import _aside
from pathlift._connection import Connection
from pathlift._errors import Error, Timeout, argument_in, error_for, in_python
from pathlift.v1 import pathlift_pb2 as pb

T = TypeVar("T")

_LOG = logging.getLogger("pathlift")
_SERVICE = pb.DESCRIPTOR.services_by_name["PathliftService"]
_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 2.0
_MOST_RESUBMISSIONS = 20  # In a row. Behind one address, each call may reach another server.

_OLDEST_SERVER = (0, 3)

_BUSY_ENDING = "; try again later"
_STALLED_ENDING = "(--stall-timeout)"  # The server cancels such a call, so it has no metadata.
# The texts of a loss which show that there had been a connection.
_WAS_CONNECTED = re.compile(
    r"(?!failed to connect|.*resol).*(stopping|socket closed|reset by peer|broken pipe|stream"
    r"|goaway|cancel|keepalive|locked the store)",
    re.IGNORECASE,
)


class _Trouble(enum.IntEnum):
    """If several servers fail in turn, the highest counts."""

    LOST = enum.auto()
    STALLED = enum.auto()
    CROWDED = enum.auto()
    BUSY = enum.auto()


class _Failure(NamedTuple):
    trouble: _Trouble | None  # None if the failure is final.
    code: str
    message: str
    argument: str | None = None


def _spans(call: Any) -> list[bytes]:
    return [value for key, value in call.trailing_metadata() or () if key == "pathlift-options-bin"]


def _failure_of(error: Any) -> _Failure:
    code, message, spans = error.code().name, error.details() or "", _spans(error)
    retry = dict(error.trailing_metadata() or ()).get("pathlift-retry", "")
    trouble = {"busy": _Trouble.BUSY, "crowded": _Trouble.CROWDED}.get(retry)
    # The rest is from gRPC itself, which has several codes for the end of a connection. CANCELLED
    # is from a stopping server.
    if code in ("UNAVAILABLE", "CANCELLED") or message.startswith(
        ("Stream removed", "Received RST_STREAM")
    ):
        trouble = _Trouble.LOST
    elif code == "RESOURCE_EXHAUSTED" and message.endswith(_STALLED_ENDING):
        trouble = _Trouble.STALLED
    elif message == "Server Threadpool Exhausted":
        trouble, message = _Trouble.BUSY, "the server cannot start a thread" + _BUSY_ENDING
    elif message.startswith("Received message larger than max"):
        message = f"the request is too large for the server; name fewer vertices in it ({message})"
    elif code == "INVALID_ARGUMENT":  # An older server may not have known what it was sent.
        check_version(error)
    return _Failure(trouble, code, in_python(message, spans), argument_in(spans))


def check_version(call: Any) -> None:
    """For a call that the server has answered. An older one would ignore fields without a word."""
    version = dict(call.initial_metadata() or ()).get("pathlift-version", "")
    if tuple(int(part) for part in version.split(".")[:2] if part.isdigit()) < _OLDEST_SERVER:
        needed = ".".join(map(str, _OLDEST_SERVER))
        cause = f"the server is too old for this package; upgrade it to {needed} or later"
        raise error_for("UNIMPLEMENTED", cause) from None


class _Line:
    """What another thread needs to end a call or a pause. It keeps no private server alive."""

    def __init__(self) -> None:
        self.call: Any = None
        self.closed = threading.Event()

    def drop_call(self) -> None:
        call, self.call = self.call, None
        if call is not None:
            call.cancel()

    def close(self) -> None:
        self.closed.set()
        self.drop_call()


class Attempts:
    """As many calls as one answer takes. Only `cancel` is for other threads.

    `restore` submits the graph to a server that lacks it. All methods but `run`, `ask` and `cancel`
    touch gRPC, and so are for use within an attempt.
    """

    def __init__(
        self,
        connection: Connection,
        timeout: float | None = None,
        restore: "Callable[[Attempts], None] | None" = None,
    ) -> None:
        self._connection = connection
        self._deadline = None if timeout is None else time.monotonic() + timeout
        self._restore = restore
        self._server = connection.preferred
        self._line = _Line()
        self._cancelled = False
        self._called_at = time.monotonic()
        self._lost_servers: set[int] = set()
        self._spans: list[bytes] = []  # Of the last call that was read to its end.
        self._forgive()

    @property
    def call(self) -> Any:
        """gRPC's call, which iterates over the responses. None once it has failed or ended."""
        return self._line.call

    @property
    def repeated(self) -> bool:
        """Whether the server of the last call may have carried out an earlier one."""
        return self._server in self._lost_servers

    def anew(self) -> "Attempts":
        """For another answer, with the same deadline."""
        other = Attempts(self._connection, None, self._restore)
        other._deadline = self._deadline
        return other

    def run(self, attempt: Callable[[], T]) -> T:
        """Repeats `attempt`, which calls `start` or reads a call, while that is worth it."""
        try:
            return _aside.run(lambda: self._persist(attempt))
        except BaseException:
            self.cancel()
            raise

    def ask(self, method: str, request: Any) -> list[Any]:
        """All responses to a request that has no plan."""
        return self.run(lambda: self.read_all(self.start(method, request)))

    def start(self, method: str, request: Any) -> Any:
        """Starts an RPC of any type. For an upload, `request` is an iterator of serialized ones."""
        self._check_wanted()
        channel: Any = self._connection.channels[self._server]
        upload = isinstance(request, Iterator)
        kind = channel.stream_stream if upload else channel.unary_stream
        response = getattr(pb, _SERVICE.methods_by_name[method].output_type.name)
        rpc = kind(
            f"/{_SERVICE.full_name}/{method}",
            request_serializer=None if upload else type(request).SerializeToString,
            response_deserializer=response.FromString,
        )
        self._called_at = time.monotonic()
        metadata = self._connection.settings.access.metadata
        self._line.call = call = rpc(request, timeout=self._time_left(), metadata=metadata)
        if self._cancelled:
            call.cancel()
        return call

    def read_all(self, call: Any) -> list[Any]:
        responses = list(call)
        check_version(call)
        self._spans = _spans(call)
        self.drop_call()
        return responses

    def in_python(self, text: str) -> str:
        """For the notes of an upload, joined by "; ", or the reason for a kernel, just received."""
        return in_python(text, self._spans)

    def drop_call(self) -> None:
        self._line.drop_call()

    def plan(self, call: Any) -> str:
        """Waits until the server has planned the query. Empty if the call has failed."""
        plan: str = dict(call.initial_metadata() or ()).get("pathlift-plan", "")
        if plan:
            check_version(call)
            self.note_answer()
        return plan

    def ending(self, call: Any) -> str:
        """Why a query that was read to its end has ended: "complete" or "limit"."""
        end: str = dict(call.trailing_metadata() or ()).get("pathlift-end", "")
        self.drop_call()
        if end not in ("complete", "limit"):
            raise error_for("DATA_LOSS", "the server did not say whether the answer is complete")
        return end

    def cancel(self) -> None:
        self._cancelled = True
        _aside.start(self._line.close)

    def _persist(self, attempt: Callable[[], T]) -> T:
        missing = False
        while True:
            try:
                if missing and self._restore:
                    self._restore(self)
                    self._forgive(self._resubmissions + 1)
                result = attempt()
            except grpc.RpcError as error:
                failure = _failure_of(error)
                # The error is the call itself, and its frames would keep a dropped stream alive.
                error.__traceback__ = None
            else:
                self.note_answer()
                self._forgive()
                return result
            self.drop_call()
            self._check_wanted()
            missing = failure.code == "NOT_FOUND" and self._restore is not None
            if not missing or self._resubmissions == _MOST_RESUBMISSIONS:
                missing = False
                self._recover(failure)

    def note_answer(self) -> None:
        self._connection.reached = True
        self._connection.preferred = self._server

    def _forgive(self, resubmissions: int = 0) -> None:
        self._resubmissions = resubmissions
        self._round: list[tuple[_Trouble, str, str]] = []  # A failure of each server so far.
        self._trouble: _Trouble | None = None  # That of the last rounds,
        self._since = 0.0  # and when it began.
        self._pause = _FIRST_PAUSE

    def _time_left(self) -> float | None:
        return None if self._deadline is None else self._deadline - time.monotonic()

    def _check_wanted(self) -> None:
        if self._connection.reached and self._connection.process != os.getpid():
            cause = "a forked process cannot use its parent's client; submit the graph again here"
            raise error_for("FAILED_PRECONDITION", cause)
        if self._connection.closed:
            raise error_for("CANCELLED", "the client is closed")
        if self._cancelled:
            raise error_for("CANCELLED", "the stream is closed")
        if self._deadline is not None and time.monotonic() >= self._deadline:
            raise Timeout("the query timed out")

    def _recover(self, failure: _Failure) -> None:
        """Picks the next server, and waits once all have failed. Or raises."""
        trouble, code, message, argument = failure
        if trouble is None:
            raise error_for(code, message, argument)
        if code != "UNAVAILABLE" or _WAS_CONNECTED.match(message):
            self._connection.reached = True
            if trouble == _Trouble.LOST:
                self._lost_servers.add(self._server)
            # A server that accepts the call and then fails at once, again and again, is as good as
            # gone. One that worked for a while is not.
            worked = time.monotonic() - self._called_at > _LONGEST_PAUSE
            if worked and trouble <= _Trouble.STALLED:
                self._forgive()
        self._round.append((trouble, code, message))
        if len(self._round) == len(self._connection.channels):
            worst, self._round = max(self._round), []
            self._wait(*worst)
        self._server = (self._server + 1) % len(self._connection.channels)

    def _wait(self, trouble: _Trouble, code: str, message: str) -> None:
        now, fresh = time.monotonic(), trouble != self._trouble
        if fresh:
            self._trouble, self._since, self._pause = trouble, now, _FIRST_PAUSE
        if now - self._since >= self._allowance(trouble):
            raise (
                self._unreachable(message) if trouble == _Trouble.LOST else error_for(code, message)
            )
        if fresh and trouble == _Trouble.LOST:
            _LOG.warning("pathlift: %s; reconnecting", str(self._unreachable(message)))
        elif fresh and trouble != _Trouble.STALLED:
            _LOG.warning("pathlift: %s; waiting", message.removesuffix(_BUSY_ENDING))
        # By chance, so that a server's clients do not all return at once.
        pause, left = self._pause * random.SystemRandom().uniform(0.5, 1), self._time_left()
        self._line.closed.wait(pause if left is None else min(pause, left))
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)

    def _allowance(self, trouble: _Trouble) -> float:
        """For how many seconds that trouble may last."""
        settings = self._connection.settings
        busy_for = math.inf if settings.busy_for is None else settings.busy_for
        if trouble == _Trouble.BUSY:
            return busy_for
        if trouble == _Trouble.CROWDED:
            return min(busy_for, settings.reconnect_for)
        return settings.reconnect_for if settings.wait or self._connection.reached else 0

    def _unreachable(self, cause: str) -> Error:
        if self._connection.private:
            return error_for("UNAVAILABLE", f"the private server has ended: {cause}")
        advice = ""
        if not self._connection.reached and "refused" not in cause:
            encrypts = self._connection.settings.access.encrypts
            advice = " (check the TLS settings)" if encrypts else " (does the server use TLS?)"
        where = ", ".join(self._connection.addresses)
        return error_for("UNAVAILABLE", f"no server answers at {where}: {cause}{advice}")
