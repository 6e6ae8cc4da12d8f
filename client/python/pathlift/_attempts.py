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
from typing import Any, TypeVar

import grpc

from pathlift import _aside
from pathlift._connection import Connection
from pathlift._errors import Error, Timeout, error_for, in_python
from pathlift.v1 import pathlift_pb2 as pb

T = TypeVar("T")

_LOG = logging.getLogger("pathlift")
_SERVICE = pb.DESCRIPTOR.services_by_name["PathliftService"]
_FIRST_PAUSE = 0.05
_LONGEST_PAUSE = 2.0
_MOST_RESUBMISSIONS = 20  # In a row. Behind one address, each call may reach another server.

_BUSY = "try again later"
_CROWDED = "it may fit once other calls have ended"
_STALLED = "(--stall-timeout)"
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


def _classify(code: str, message: str) -> _Trouble | None:
    """None if the failure is final."""
    # gRPC has several codes for the end of a connection. CANCELLED is from a stopping server.
    if code in ("UNAVAILABLE", "CANCELLED") or message.startswith(
        ("Stream removed", "Received RST_STREAM")
    ):
        return _Trouble.LOST
    endings = {_STALLED: _Trouble.STALLED, _CROWDED: _Trouble.CROWDED, _BUSY: _Trouble.BUSY}
    kinds = (kind for ending, kind in endings.items() if message.endswith(ending))
    return next(kinds, None) if code == "RESOURCE_EXHAUSTED" else None


def _reword(message: str) -> str:
    """The server's own texts are for people already, but not gRPC's."""
    if message == "Server Threadpool Exhausted":
        return f"the server cannot start a thread; {_BUSY}"
    sizes = re.match(r"Received message larger than max \((\d+) vs\. (\d+)\)", message)
    if not sizes:
        return in_python(message)
    return (
        "the request takes {} bytes, and the server accepts {}; name fewer vertices in it".format(
            *sizes.groups()
        )
    )


def _job_of(plan_id: str) -> list[str]:
    """What the plan ids of all shards of a job share. In version 1 each shard has its own hash."""
    return plan_id.split("/")[: 2 if plan_id.startswith("1/") else 3]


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
        self._notes: set[bytes] = set()  # Those of the plan that have been logged.
        self._forgive()

    @property
    def call(self) -> Any:
        """gRPC's call, which iterates over the responses. None once it has failed or ended."""
        return self._line.call

    @property
    def repeated(self) -> bool:
        """Whether the server of the last call may have carried out an earlier one."""
        return self._server in self._lost_servers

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
        """Starts an RPC of any type. For an upload, `request` is an iterator."""
        self._check_wanted()
        channel: Any = self._connection.channels[self._server]
        kind = channel.stream_stream if isinstance(request, Iterator) else channel.unary_stream
        response = getattr(pb, _SERVICE.methods_by_name[method].output_type.name)
        rpc = kind(
            f"/{_SERVICE.full_name}/{method}",
            request_serializer=lambda request: request.SerializeToString(),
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
        self.drop_call()
        return responses

    def drop_call(self) -> None:
        self._line.drop_call()

    def plan(self, call: Any, query: pb.Query) -> str:
        """Waits until the server has planned the query. Empty if the call has failed."""
        metadata = list(call.initial_metadata() or ())
        plan: str = dict(metadata).get("pathlift-plan", "")
        if plan:
            self._note_answer()
        if plan and query.HasField("rules") and "pathlift-rules" not in dict(metadata):
            cause = "the server is too old for weights, orders and rules; upgrade it"
            raise error_for("UNIMPLEMENTED", cause)
        for key, note in metadata:
            if key == "pathlift-note-bin" and note not in self._notes:
                self._notes.add(note)
                _LOG.warning("pathlift: %s", in_python(note.decode(errors="replace")))
        # A server that is older than pins ignores them, as does one that follows a resume point.
        if plan and (pin := query.shard.pin) and _job_of(pin) != _job_of(plan):
            cause = f"the job is pinned to the plan {pin}, but this shard would have {plan}"
            raise error_for("FAILED_PRECONDITION", cause)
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
                code, message = error.code().name, _reword(error.details() or "")
                # The error is the call itself, and its frames would keep a dropped stream alive.
                error.__traceback__ = None
            else:
                self._note_answer()
                self._forgive()
                return result
            self.drop_call()
            self._check_wanted()
            missing = code == "NOT_FOUND" and self._restore is not None
            if not missing or self._resubmissions == _MOST_RESUBMISSIONS:
                missing = False
                self._recover(code, message)

    def _note_answer(self) -> None:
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

    def _recover(self, code: str, message: str) -> None:
        """Picks the next server, and waits once all have failed. Or raises."""
        trouble = _classify(code, message)
        if trouble is None:
            raise error_for(code, message)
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
            failure, self._round = max(self._round), []
            self._wait(*failure)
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
            _LOG.warning("pathlift: %s; waiting", message.removesuffix(f"; {_BUSY}"))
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
