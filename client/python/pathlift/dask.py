"""Spreads the shards of a query over Dask's workers and the servers of a client.

    with distributed.Client(SCHEDULER), pathlift.Client(["a:7461", "b:7461"]) as client:
        total = pathlift.dask.count(client.submit("roads.edges"), 30, shards=256)

Each shard is a task on Dask's current scheduler. It starts at its own server, submits the graph if
that lacks it, and goes on at another if that is lost. Dask repeats the tasks of a lost worker. If
the client has a private server, each task starts its own. A first task plans shard 0, and all
others are pinned to that plan, so servers of different releases cannot cut the job differently.
"""

import hashlib
import operator
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar, Unpack

from google.protobuf.json_format import MessageToDict

from pathlift import _parts
from pathlift._connection import Connection
from pathlift._errors import InvalidArgument
from pathlift._fields import whole
from pathlift._graph import Graph, Remote
from pathlift._groups import Groups
from pathlift._node_table import NodeTable
from pathlift._nodes import object_array
from pathlift._query import Lengths, Options, with_keys
from pathlift._streams import Arrays, GraphCells, Paths
from pathlift.v1 import pathlift_pb2 as pb

try:
    from dask.delayed import delayed
except ModuleNotFoundError as error:
    error.add_note("pathlift.dask needs the package's extra: install pathlift[dask]")
    raise

__all__ = ["count", "count_by", "map_reduce", "sum", "write"]

T = TypeVar("T")


class _Job:
    """What every task needs. It travels to each worker once, and holds no connection."""

    def __init__(
        self, graph: Graph, k: Lengths, shards: int, options: Options, limit: int | None = None
    ) -> None:
        if options.get("shard") is not None:
            raise InvalidArgument("a job takes shards, and no shard")
        self.shards = whole(shards, "shards", 1, 32)
        self.pin = options.pop("pin", None) or ""
        query = graph._query(k, options)
        if limit is not None:
            if not query.HasField("grouping"):
                raise InvalidArgument("a job's limit is for each group, so it needs per or pairs")
            query.grouping.limit = whole(limit, "limit")
        self.query = query.SerializeToString()
        self.timeout = options.get("timeout")
        self.settings = graph._remote.connection.settings
        self.graph_id = graph.id
        self.upload = graph._portable()
        self.nodes: Any = None  # Only for the tasks that need them.

    @contextmanager
    def shard(self, index: int, pin: str) -> Iterator[tuple[Remote, pb.Query]]:
        settings = self.settings
        if addresses := settings.addresses:
            first = index % len(addresses)
            settings = replace(settings, addresses=addresses[first:] + addresses[:first], wait=True)
        query = pb.Query.FromString(self.query)
        query.shard.index, query.shard.count, query.shard.pin = index, self.shards, pin
        with closing(Connection(settings)) as connection:
            yield Remote(connection, self.graph_id, self.upload), query


def _opaque(value: object) -> Any:
    """Keeps Dask from looking for tasks inside the value."""
    return delayed(value, traverse=False, pure=False)


def _task(function: Callable[..., Any], *arguments: object) -> Any:
    return delayed(function, pure=False)(*arguments)


def _reduce(reducer: Callable[[T, T], T], tasks: Sequence[Any]) -> T:
    """Combines neighbours, so that the order of the shards is kept."""
    while len(tasks) > 1:
        pairs = [_task(reducer, *tasks[i : i + 2]) for i in range(0, len(tasks) - 1, 2)]
        tasks = [*pairs, *tasks[2 * len(pairs) :]]
    result: T = tasks[0].compute()
    return result


def _plan(job: _Job, counting: bool) -> str:
    with job.shard(0, job.pin) as (remote, query):
        return remote.plan_id(query, counting, job.timeout)


def _count_shard(job: _Job, index: int, pin: str) -> int:
    with job.shard(index, pin) as (remote, query):
        return remote.count(query, job.timeout)


def count(graph: Graph, k: Lengths, *, shards: int, **options: Unpack[Options]) -> int:
    """The exact number of solutions."""
    job = _opaque(_Job(graph, k, shards, options))
    pin = _task(_plan, job, True)
    total: int = _reduce(operator.add, [_task(_count_shard, job, i, pin) for i in range(shards)])
    return total


def _table_shard(job: _Job, index: int, pin: str) -> list[bytes]:
    with job.shard(index, pin) as (remote, query):
        messages = remote.table(query, job.timeout, NodeTable.of(object_array([])))
        return [message.SerializeToString() for message in messages]


def _table(
    graph: Graph, k: Lengths, keys: Any, sums: bool, shards: int, options: Options
) -> Groups:
    job = _Job(graph, k, shards, options)
    query = with_keys(pb.Query.FromString(job.query), keys, sums)
    job.query = query.SerializeToString()
    sent = _opaque(job)
    pin = _task(_plan, sent, True)
    tables = _task(list, [_task(_table_shard, sent, i, pin) for i in range(shards)]).compute()
    look_up = NodeTable.of(graph.nodes).look_up
    return Groups.added(
        [Groups.of(list(map(pb.Groups.FromString, t)), look_up, query.rules) for t in tables]
    )


def count_by(
    graph: Graph,
    keys: str | Sequence[str],
    k: Lengths = None,
    *,
    shards: int,
    **options: Unpack[Options],
) -> Groups:
    """As `Graph.count_by`, with the rows in the order of the shards."""
    return _table(graph, k, keys, False, shards, options)


def sum(
    graph: Graph,
    k: Lengths = None,
    *,
    by: str | Sequence[str] = (),
    shards: int,
    **options: Unpack[Options],
) -> Groups:
    """As `Graph.sum`, with the rows in the order of the shards."""
    return _table(graph, k, by, True, shards, options)


def _map_shard(job: _Job, index: int, pin: str, mapper: Callable[[Any], T]) -> T:
    with job.shard(index, pin) as (remote, query):
        listing = remote.listing(query, job.timeout)
        return mapper(
            Arrays.of(listing)
            if job.nodes is None
            else Paths.of(listing, GraphCells(NodeTable.of(job.nodes)))
        )


def map_reduce(
    graph: Graph,
    k: Lengths,
    mapper: Callable[[Any], T],
    reducer: Callable[[T, T], T],
    *,
    shards: int,
    arrays: bool = False,
    limit: int | None = None,
    **options: Unpack[Options],
) -> T:
    """Calls `mapper` on an iterator over each shard, and combines the results in pairs.

    The iterator is as from `Graph.paths`, with copies of the nodes, or with `arrays` as from
    `Graph.arrays`. It may be empty, and ends when `mapper` returns. `reducer` must be associative.
    Either may be called again after the loss of a worker, so neither should change its arguments.
    """
    job = _Job(graph, k, shards, options, limit)
    job.nodes = None if arrays else graph.nodes
    sent, function = _opaque(job), _opaque(mapper)
    pin = _task(_plan, sent, False)
    return _reduce(reducer, [_task(_map_shard, sent, i, pin, function) for i in range(shards)])


def _claim_folder(job: _Job, folder: str) -> tuple[str, bool]:
    """Returns the pin, and whether to guard cells. A folder that was begun goes on as it began."""
    begun = _parts.recorded_job(Path(folder))
    pin = job.pin or str(begun.get("plan", "")) or _plan(job, counting=False)
    query = pb.Query.FromString(job.query)
    for field in ("undirected", "file_name", "vertex_file_name"):  # They change no solution.
        query.ClearField(field)
    guarded = not begun or "guarded" in begun
    record = {
        "graph": job.graph_id,
        "nodes": hashlib.sha256("\n".join(job.nodes).encode()).hexdigest(),
        "plan": pin,
        "query": MessageToDict(query),
        "shards": job.shards,
    }
    _parts.claim(Path(folder), record | ({"guarded": True} if guarded else {}))
    return pin, guarded


def _write_shard(job: _Job, index: int, claim: tuple[str, bool], folder: str) -> Path:
    path, (pin, guarded) = Path(folder, _parts.part_name(index, job.shards)), claim
    if not path.exists():
        line = _parts.guarded_line if guarded else _parts.line
        with _parts.whole_file(path) as file:
            _map_shard(job, index, pin, lambda rows: file.writelines(map(line, rows)))
    return path


def _finish_folder(folder: str, parts: list[Path]) -> list[Path]:
    _parts.remove_drafts(Path(folder))
    return parts


def write(
    graph: Graph,
    k: Lengths,
    folder: str | os.PathLike[str],
    *,
    shards: int,
    limit: int | None = None,
    **options: Unpack[Options],
) -> list[Path]:
    """Writes each shard to a file in a folder that all workers share, and returns the files.

    A line has the nodes of a solution as text, between tabs, with any totals and edges as the
    command line prints them. A file is there only when it is
    complete, and a second run writes only those that are missing.
    """
    job = _Job(graph, k, shards, options, limit)
    job.nodes = object_array(_parts.spell(graph.nodes))
    sent = _opaque(job)
    folder = os.path.abspath(folder)
    claim = _task(_claim_folder, sent, folder)
    parts = [_task(_write_shard, sent, i, claim, folder) for i in range(shards)]
    files: list[Path] = _task(_finish_folder, folder, parts).compute()
    return files
