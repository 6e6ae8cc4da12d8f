"""Feeds: `pathlift watch`, its RPC and Python's `watch`, against `pathlift cycles`."""

import collections
import itertools
import json
import queue
import random
import signal
import subprocess
import time

import grpc
import pandas
import pathlift
import pytest
from calls import SERVICE, call, connect
from pathlift.v1 import pathlift_pb2 as pb
from programs import PATIENCE, SANITIZED, run, running, stat, wait_until, wait_until_idle

TIMES = ["--directed", "--time", "t", "--within", "10"]
RULES = {
    "same_time": [True],
    "max_gap": ["2", "1.5"],
    "where": [["kind=a,b"], ["amount>=2", "kind!=c"], ["n=1,2"]],
    "step": [
        ["amount >= 0.5 * prev.amount"],
        ["kind != prev.kind"],
        ["n = prev.n"],
        ["t > prev.t + 1", "amount < prev.amount + 4"],
    ],
    "edge_id": ["id"],
    "weight": ["amount"],
}
BOUNDS = [
    {},
    {"min_weight": "9.5"},
    {"max_weight": "12"},
    {"combine": "product", "min_weight": "20"},
]


def seeded_feed(seed, rows=70):
    """With equal times, loops, parallel edges, rows without an end, and cells of several lines."""
    chance, now = random.Random(seed), 0
    labels = ["a", "b b", "é", '"x,""y"', '"two\nlines"', "=1+1", "7"][: chance.randint(3, 7)]
    lines = ["id,from,to,t,amount,kind,n"]
    for row in range(rows):
        now += chance.choice([0, 0, 1, 1, 2, 0.5]) + 20 * (chance.random() < 0.03)
        ends = [chance.choice(labels), chance.choice([*labels * 9, ""])]
        cells = [
            chance.choice([1, 2.5, 3, 0.1, 7]),
            chance.choice("abc"),
            chance.choice([1, 1.0, 2, 3]),
        ]
        lines.append(",".join(map(str, [f"e{row}", *ends, now, *cells])))
    end = chance.choice(["\n", "\r\n"])
    return end.join(lines) + chance.choice(["", end])


def seeded_options(seed):
    chance = random.Random(seed)
    rules = {name: chance.choice(values) for name, values in RULES.items() if chance.random() < 0.4}
    rules |= chance.choice(BOUNDS) if "weight" in rules else {}
    least = chance.choice([1, 1, 2, 3])
    return pb.FeedOptions(
        lengths=pb.LengthRange(min=least, max=chance.choice([None, least, least + 2])),
        rules=pb.Rules(time="t", within=chance.choice(["3", "6.5", "9"]), **rules),
        **{chance.choice(["directed", "undirected"]): True},
        resumable=True,
    )


def flags_of(options):
    flags = ["--directed" if options.directed else "--undirected", "--allow-unknown"]
    flags += ["-k", f"{options.lengths.min}..{options.lengths.max or ''}"]
    for field, value in options.rules.ListFields():
        flag = "--" + field.name.replace("_", "-")
        for one in value if field.name in ("where", "step") else [value]:
            flags += [flag] if one is True else [flag, one]
    return flags


def responses(address, requests):
    with connect(address) as channel:
        serialized = (request.SerializeToString() for request in requests)
        for answer in call(channel, SERVICE + "WatchCycles", serialized):
            yield pb.WatchCyclesResponse.FromString(answer)


def cut(data, chance):
    start, most = 0, chance.choice([1, 7, 60, 5000])
    while start < len(data):
        yield pb.WatchCyclesRequest(data=data[start : (start := start + chance.randint(1, most))])
    yield pb.WatchCyclesRequest(last=True)


def results(answers):
    found = []
    for answer in answers:
        names = (answer.names[slot] for slot in answer.slots)
        for length, value in itertools.zip_longest(answer.lengths, answer.values):
            found.append((value, *itertools.islice(names, 2 * length)))
    return found


def fed(address, options, data, chance):
    return list(responses(address, [pb.WatchCyclesRequest(options=options), *cut(data, chance)]))


def parsed(line):
    cycle = json.loads(line, parse_float=str, parse_int=str)
    return (
        cycle.get("weight"),
        *itertools.chain(*zip(cycle["vertices"], cycle["edges"], strict=True)),
    )


def test_a_feed_gives_the_lines_of_cycles_however_it_is_cut(server, tmp_path):
    on, path, total = ["--server", server.address], tmp_path / "feed.csv", 0
    for seed in range(12 if SANITIZED else 60):
        options, data = seeded_options(seed), seeded_feed(seed).encode()
        path.write_bytes(data)
        flags = [
            path,
            *flags_of(options),
            *on,
            "--output-format",
            ["jsonl", "tsv", "csv"][seed % 3],
        ]
        lines = run("watch", *flags).stdout.splitlines()
        assert sorted(lines) == sorted(run("cycles", *flags).stdout.splitlines()), (seed, flags)
        total += len(lines)
        if seed % 3 != 0:
            continue
        cycles = list(map(parsed, lines))
        assert results(fed(server.address, options, data, random.Random(seed))) == cycles
        closed = collections.Counter((cycle[-1], len(cycle) // 2) for cycle in cycles)
        counts = map(json.loads, run("watch", *flags, "--count").stdout.splitlines())
        assert {(c["edge"], c["length"]): int(c["count"]) for c in counts} == closed
    assert total > 200


def test_a_call_can_go_on_after_any_response(server):
    for seed in range(30):
        chance, options, data = (
            random.Random(seed),
            seeded_options(seed),
            seeded_feed(seed).encode(),
        )
        options.each = True
        answers = fed(server.address, options, data, chance)
        assert all(len(answer.lengths) <= 1 for answer in answers)
        assert answers[-1].position.rows_done == 70
        for stop in chance.sample(range(1, len(answers) + 1), 3):
            before, at = answers[:stop], answers[stop - 1].position
            head = [b"", *(a.head for a in before if a.head)][-1]
            requests = [pb.WatchCyclesRequest(options=options, position=at, head=head)]
            requests += [pb.WatchCyclesRequest(seniors=a.seniors) for a in before if a.seniors]
            kept = [a.kept for a in before if max(a.kept.numbers, default=-1) >= at.first_kept_row]
            requests += [pb.WatchCyclesRequest(kept=rows) for rows in kept]
            after = responses(server.address, [*requests, *cut(data[at.offset :], chance)])
            assert results(before) + results(after) == results(answers), (seed, stop)


@pytest.mark.parametrize(
    ("text", "encoding", "flags"),
    [
        ("from\tto\tt\né\tb c\t1\nb c\té\t2\n", "utf-8-sig", "--directed"),
        ("from,to,t\r\né,上,1\r\n上,é,2\r\n", "utf-16", "--directed"),
        ("from,to,t\né,b,1\nb,é,2", "utf-32-be", "--directed --encoding UTF-32BE"),
        ("from,to,t\ré,b,1\rb,é,2\r", "cp1252", "--directed --encoding windows-1252"),
        ("payee;payer;t;w\na;b;0,5;1,25\n;;;\nb;a;1,5;2\n", "utf-8", "--directed --weight w"),
        ("# Directed graph\nfrom,to,t\n1,2,1\nfrom,to,t\n2,\\N,2\n\\N,1,3\n\n2,1,4\n", "utf-8", ""),
        ("Source,Target,Type,t\na,b,Undirected,1\na,b,Undirected,2\n", "utf-8", ""),
        ("who,whom,t\na,b,1\nb,a,2\n", "utf-8", "--directed"),
        (
            "from,to,t,w\na,b,1,1e30\nb,a,2,1e-5\n",
            "utf-8",
            "--directed --weight w --min-weight 1e30",
        ),
        (
            f"from,to,t,w\na,b,1,{10**30 + 1}\nb,a,2,{3 * 10**30 + 3}\nb,a,3,{3 * 10**30 + 4}\n",
            "utf-8",
            "--directed --step w<=3*prev.w",
        ),
        (
            "from,to,t\na,b,13/01/2024\nb,c,31/01/2024\nc,b,01/02/2024\nb,a,02/02/2024\n",
            "utf-8",
            "--directed --within 7d",
        ),
        ("from,to,t\na,b,20240131\nb,a,20240201\n", "utf-8", "--directed --within 1d"),
        (
            "from,to,t\na,b,1700000000\nb,a,1700000060\n",
            "utf-8",
            "--directed --within 1m --time-unit s",
        ),
        (
            "from,to,t,n,kind\na,b,x,x,bad\na,b,9,1,ok\nb,a,2,,ok\nb,a,10,2,ok\n",
            "utf-8",
            "--directed --where n>0 --where kind=ok",
        ),
    ],
)
def test_a_feed_is_read_as_a_file_is(server, tmp_path, text, encoding, flags):
    (path := tmp_path / "feed").write_bytes(text.encode(encoding))
    within = [] if "--within" in flags else ["--within", "5"]
    flags = [path, "--time", "t", *within, *flags.split(), "--server", server.address]
    assert run("watch", *flags).stdout == run("cycles", *flags).stdout != ""


def test_wide_characters_may_be_cut_anywhere(server):
    options = pb.FeedOptions(lengths={"min": 1}, rules={"time": "t", "within": "5"}, directed=True)
    data = "from,to,t\r\n上,ਊ,1\r\nਊ,上,2\r\n".encode("utf-16")  # Both labels have the byte of LF.
    requests = [pb.WatchCyclesRequest(data=bytes([byte])) for byte in data]
    requests = [pb.WatchCyclesRequest(options=options), *requests, pb.WatchCyclesRequest(last=True)]
    assert results(responses(server.address, requests)) == [(None, "上", "1", "ਊ", "2")]
    with pytest.raises(grpc.RpcError, match="cut short"):
        list(responses(server.address, requests[:-1]))


@pytest.mark.parametrize("same_time", [[], ["--same-time"]])
@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (b"a,b,1", "this row's time is before that of edge 2"),
        (b"a,b,soon", "the t is 'soon', which is no number"),
        (b"a,b,", "the t is empty"),
        (b"a,b,1e19", "the t is '1e19', but a time in a feed has at most"),
        (b"a,b,c,3", "this row has 4 cells and the header 3"),
        (b"\xe9,b,3", "the byte 0xe9 is not valid UTF-8"),
        (b'"a"b,c,3', "text follows a closing quote"),
        (b'"a,b,3', "a quote is never closed"),
        (b"NA,b,3", "'NA' may be a label or a missing end"),
        pytest.param(b"a" * 400_000, "a row of a feed may have 262144 bytes", id="long"),
    ],
)
def test_a_bad_row_ends_the_feed_after_the_cycles_before_it(
    server, tmp_path, row, cause, same_time
):
    (path := tmp_path / "feed.csv").write_bytes(
        b"from,to,t\r\na,b,1\r\n\r\nb,a,2\r\n%s\r\nb,a,4\r\n" % row
    )
    result = run("watch", path, *TIMES, *same_time, "--server", server.address, status=1)
    assert result.stdout == "a\t1\tb\t2\n" and f"feed.csv:5: {cause}" in result.stderr


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("from,to,t\na,b,1\n", "--time t", "give --directed"),
        (
            "from,to,t\na,b,1\n",
            "--time when --directed",
            "the feed has no column 'when'; it has from",
        ),
        ("1,2,1\n2,1,2\n", "--time 3 --directed", "a feed starts with a header"),
        ("p,q,r,t\na,b,c,1\n", "--time t --directed", "--columns"),
        ("from,to,t\na,b,2024-01-01\n", "--time t --directed", "--within: '5' is no duration"),
        ("from,to,t\na,b,1\n", "--time t --directed --max-weight 3", "need --weight"),
        ("", "--time t --directed", "ended before its header"),
    ],
)
def test_a_feed_in_doubt_is_refused(ask, text, flags, cause):
    assert cause in ask(text, f"watch --within 5 {flags}", status=1).stderr


def test_a_feed_may_have_no_rows_but_must_exist(ask, tmp_path):
    assert ask("from,to,t\n", " ".join(["watch", *TIMES])).stdout == ""
    assert "No such file" in run("watch", tmp_path / "none", *TIMES, status=1).stderr


def test_cycles_come_at_once_and_a_quiet_feed_is_not_stalled(watched):
    server = watched("--stall-timeout", "100ms")
    with running(
        "watch", "-", *TIMES, "--server", server.address, stdin=subprocess.PIPE, bufsize=0
    ) as client:
        client.stdin.write(b"from,to,t\na,b,1\nb,a,2\n")
        assert client.stdout.readline() == b"a\t1\tb\t2\n"
        time.sleep(0.5)
        client.stdin.write(b"a,b,3\n")
        assert client.stdout.readline() == b"b\t2\ta\t3\n"
        client.stdout.close()  # Its input stays open.
        assert client.wait(PATIENCE) == 0
    wait_until(lambda: server.calls("WatchCycles"))
    metrics = server.metrics()
    assert [call["paths"] for call in server.calls("WatchCycles")] == [2]
    assert metrics["pathlift_feed_rows_total"] == 3
    assert (
        metrics["pathlift_feed_results_total"] == metrics["pathlift_feed_delay_seconds_count"] == 2
    )


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_both_clients_send_their_window_to_the_next_server(serve, tmp_path, how):
    address, rows = f"unix:{tmp_path}/socket", queue.SimpleQueue()
    server = serve(listen=address)
    feed = pathlift.Client(address).watch(iter(rows.get, None), time="t", within=10, directed=True)
    with running(
        "watch", "-", *TIMES, "--server", address, stdin=subprocess.PIPE, bufsize=0
    ) as client:

        def write(*texts):
            for text in texts:
                client.stdin.write(f"{text}\n".encode())
                rows.put(text.split(","))

        write("from,to,t", "a,b,1", "b,c,2", "c,b,3")
        assert (client.stdout.readline(), next(feed).edges) == (b"b\t2\tc\t3\n", (2, 3))
        server.send_signal(how)
        server.wait(PATIENCE)
        write("c,a,4")
        serve(listen=address)
        rows.put(None)
        assert client.communicate(timeout=PATIENCE)[0] == b"a\t1\tb\t2\tc\t4\n"
        assert [cycle.edges for cycle in feed] == [(1, 2, 4)]


def fresh_labels(rows):
    return "from,to,t\n" + "".join(f"v{row},v{row + 1},{row}\n" for row in range(rows))


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")
def test_memory_follows_the_window_and_has_limits(serve):
    text = fresh_labels(400_000)
    for flags, cause in (
        ("--max-memory 64MiB", "--max-memory"),
        ("--max-upload 1MiB", "shorter --within"),
    ):
        watch = [
            "watch",
            "-",
            "--undirected",
            "--time",
            "t",
            "--server",
            serve(*flags.split()).address,
        ]
        run(*watch, "--within", 1000, input=text)
        assert cause in run(*watch, "--within", 10**6, input=text, status=1).stderr


def test_a_slow_reader_slows_the_feed(server, tmp_path):
    rows = (f"{row % 2},{1 - row % 2},{row}\n" for row in range(600_000))
    (path := tmp_path / "feed.csv").write_text("from,to,t\n" + "".join(rows))
    with (
        path.open() as file,
        running("watch", "-", *TIMES, "--server", server.address, stdin=file) as client,
    ):
        client.stdout.readline()
        wait_until_idle(client.pid)
        assert stat(client.pid) and file.buffer.raw.tell() < path.stat().st_size / 2


def test_python_takes_rows_frames_and_files(server, tmp_path):
    frame = pandas.DataFrame(
        {"from": ["a", "NA", "b", "a"], "to": ["NA", "b", "a", "NA"], "w": [1.5, 2, 3, 4]}
    )
    frame["t"] = pandas.date_range("2024-01-01", periods=4)
    frame.to_csv(tmp_path / "feed.csv", index=False)
    records = frame.to_dict("records")
    client = pathlift.Client(server.address)
    options = {"time": "t", "within": pandas.Timedelta(days=2), "directed": True, "missing": ""}
    with (tmp_path / "feed.csv").open() as text:
        for source in (
            frame,
            [frame[:1], frame[1:][["t", "w", "to", "from"]]],
            records,
            [tuple(frame.columns), *frame.itertuples(index=False, name=None)],
            tmp_path / "feed.csv",
            text,
        ):
            found = [(c, c.edges, c.weight) for c in client.watch(source, weight="w", **options)]
            assert found == [(("a", "NA", "b"), (1, 2, 3), 6.5), (("NA", "b", "a"), (2, 3, 4), 9)]
    assert list(client.watch(frame, count=True, **options)) == [(3, 3, 1), (4, 3, 1)]

    def broken():
        yield from records[:3]
        raise ZeroDivisionError

    for source, error, cause in (
        (broken(), ZeroDivisionError, None),
        ([*records[:3], records[0]], pathlift.InvalidArgument, "feed:5: this row's time is before"),
    ):
        feed = client.watch(source, **options)
        assert next(feed).edges == (1, 2, 3)
        with pytest.raises(error, match=cause):
            next(feed)
    with pytest.raises(pathlift.InvalidArgument, match="a feed does not take induced"):
        next(client.watch(frame, induced=True, **options))
