"""The cycles of a feed, over as many calls as it takes."""

import collections
import os
import threading
from collections.abc import Generator, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from pathlift import _feed_rows, _frames
from pathlift._attempts import Attempts, check_version
from pathlift._cells import cell_text
from pathlift._connection import Connection
from pathlift._details import Detailed
from pathlift._errors import InvalidArgument, error_for
from pathlift._fields import fill, refuse_unknown
from pathlift._query import Lengths, length_range
from pathlift._rules import RuleOptions, make_rules
from pathlift._tabular import Tabular
from pathlift.v1 import pathlift_pb2 as pb

_MESSAGE_BYTES = 1 << 17
_MOST_UNANSWERED = 1 << 20  # More than the longest row.


class FeedOptions(RuleOptions, total=False):
    """The rules that docs/rules.md lists for a feed, and these as in `Reading`."""

    directed: bool | None
    undirected: bool
    format: str
    columns: Sequence[str | int]
    header: bool | None
    missing: str | None
    encoding: str
    timeout: float | None


class Closed(NamedTuple):
    """How many cycles of one length an edge closes."""

    edge: int | str
    length: int
    cycles: int


class _Input:
    """The unanswered bytes of a feed. A thread of its own waits for the source."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._changed = threading.Condition()
        self._bytes, self._offset = bytearray(), 0
        self._ended = self._dropped = False
        self._call = 0  # Only the latest may go on sending.
        self.failure: BaseException | None = None  # Of the source, which ends the feed.
        threading.Thread(target=self._fill, args=(chunks,), daemon=True).start()

    def _fill(self, chunks: Iterator[bytes]) -> None:
        try:
            for chunk in chunks:
                with self._changed:
                    self._bytes += chunk
                    self._changed.notify_all()
                    self._changed.wait_for(
                        lambda: self._dropped or len(self._bytes) < _MOST_UNANSWERED
                    )
                    if self._dropped:
                        return
        except BaseException as error:
            self.failure = error
        with self._changed:
            self._ended = True
            self._changed.notify_all()

    def requests(self, opening: list[bytes]) -> Iterator[bytes]:
        """For a new call."""
        with self._changed:
            self._call += 1
            self._changed.notify_all()
            return self._send(opening, self._call, self._offset)

    def _send(self, opening: list[bytes], call: int, offset: int) -> Iterator[bytes]:
        yield from opening
        last = False
        while not last:
            with self._changed:
                while call == self._call and not self._ended and offset == self._end():
                    self._changed.wait()
                if call != self._call:
                    return
                data = bytes(
                    self._bytes[offset - self._offset : offset - self._offset + _MESSAGE_BYTES]
                )
                offset += len(data)
                last = self._ended and offset == self._end()
            yield pb.WatchCyclesRequest(data=data, last=last).SerializeToString()

    def _end(self) -> int:
        return self._offset + len(self._bytes)

    def drop_before(self, offset: int) -> None:
        with self._changed:
            del self._bytes[: offset - self._offset]
            self._offset = offset
            self._changed.notify_all()

    def drop(self) -> None:
        with self._changed:
            self._dropped, self._call = True, -1
            self._changed.notify_all()


class _Calls:
    """Remembers what a new call needs to go on where the last one was lost."""

    def __init__(self, attempts: Attempts, options: pb.FeedOptions, source: _Input) -> None:
        self._attempts, self._input = attempts, source
        self._first = pb.WatchCyclesRequest(options=options)
        self._seniors: list[bytes] = []
        self._window: collections.deque[tuple[int, bytes]] = collections.deque()  # With last rows.

    def receive(self) -> pb.WatchCyclesResponse | None:
        """An attempt. It returns only once the feed has moved on, or with None at its end."""
        call = self._attempts.call
        if call is None:
            opening = [self._first.SerializeToString(), *self._seniors]
            opening += (kept for _, kept in self._window)
            call = self._attempts.start("WatchCycles", self._input.requests(opening))
            next(call)
            check_version(call)
            self._attempts.note_answer()
        response: pb.WatchCyclesResponse | None = next(call, None)
        if response is None:
            return None
        position = response.position
        self._first.position.CopyFrom(position)
        self._first.head = response.head or self._first.head
        if response.seniors:
            self._seniors.append(
                pb.WatchCyclesRequest(seniors=response.seniors).SerializeToString()
            )
        if response.kept.numbers:
            kept = pb.WatchCyclesRequest(kept=response.kept).SerializeToString()
            self._window.append((response.kept.numbers[-1], kept))
        while self._window and self._window[0][0] < position.first_kept_row:
            self._window.popleft()
        self._input.drop_before(position.offset)
        return response


def _results(response: pb.WatchCyclesResponse, options: pb.FeedOptions) -> Iterator[Any]:
    table = list(response.names)
    names, start = [table[slot] for slot in response.slots], 0
    for index, length in enumerate(response.lengths):
        value = response.values[index] if response.values else ""
        if options.count:
            yield Closed(
                names[index] if options.rules.edge_id else int(names[index]), length, int(value)
            )
        else:
            cycle, start = names[start : start + 2 * length], start + 2 * length
            yield Detailed.of(cycle[::2], value, cycle[1::2], options.rules)


def _follow(
    attempts: Attempts, options: pb.FeedOptions, chunks: Iterator[bytes]
) -> Generator[Any, None, None]:
    source = _Input(chunks)
    calls = _Calls(attempts, options, source)
    try:
        while (response := attempts.run(calls.receive)) is not None:
            yield from _results(response, options)
    except InvalidArgument:
        if source.failure is None:  # Or else the server may only miss the header.
            raise
    finally:
        attempts.cancel()
        source.drop()
    if source.failure is not None:
        raise source.failure


class Feed(Tabular):
    """An iterator of a feed's cycles, or with `count` of a `Closed` for each edge and length.

    It is a table too, of those that it has yet to give. That waits for the end of the feed.
    """

    def __init__(self, results: Generator[Any, None, None], options: pb.FeedOptions) -> None:
        self._results, self._options = results, options
        self._broken = False

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        return next(self._results)

    def close(self) -> None:
        """Stops watching, as dropping the iterator does."""
        self._results.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _batches(self) -> Any:
        return self._table.to_reader()

    @cached_property
    def _table(self) -> Any:
        """It is kept, since a feed passes only once, and DuckDB asks several times."""
        import pyarrow as pa

        if self._broken:  # What is left must not pass for the whole table.
            raise error_for("ABORTED", "the feed has failed or was interrupted")
        self._broken = True
        rows = list(self._results)
        if not self._options.count:
            return _frames.to_arrow(rows)
        edge = pa.large_string() if self._options.rules.edge_id else pa.int64()
        schema = pa.schema(zip(Closed._fields, [edge, pa.int64(), pa.int64()], strict=True))
        return pa.Table.from_pylist([row._asdict() for row in rows], schema)


def watch(
    connection: Connection, source: Any, k: Lengths, count: bool, arguments: Mapping[str, Any]
) -> Feed:
    refuse_unknown(arguments, FeedOptions.__annotations__, "a feed")
    options = fill(pb.FeedOptions(count=count, resumable=True), arguments)
    options.undirected |= arguments.get("directed") is not None and not options.directed
    options.lengths.CopyFrom(length_range(k, cycles=True))
    options.rules.CopyFrom(make_rules(arguments))
    fill(options.read_options, arguments)
    if _feed_rows.is_file(source):
        is_path = isinstance(source, str | os.PathLike)
        options.name = cell_text(os.fspath(source) if is_path else getattr(source, "name", ""))
        chunks = _feed_rows.file_bytes(source)
    else:
        options.read_options.header = True
        chunks = _feed_rows.row_bytes(source)
    return Feed(_follow(Attempts(connection, arguments.get("timeout")), options, chunks), options)
