"""What a server tells a program beside its answers: its version, and the parts of a failure."""

import re

import grpc
import pytest
from calls import PROTO, SERVICE, call, connect
from older_server import older
from pathlift.v1 import pathlift_pb2 as pb
from programs import clique, run, running

ROADS = "from,to,km,kind,day\na,b,1,road,3\nb,c,2,rail,4\n"


def failure(server, method, request):
    with connect(server.address) as channel, pytest.raises(grpc.RpcError) as caught:
        list(call(channel, SERVICE + method, [request.SerializeToString()]))
    return caught.value


def named_options(error):
    """Each option as its text in the message, its field, and any value."""
    spans = [value for key, value in error.trailing_metadata() if key == "pathlift-options-bin"]
    message = error.details().encode()
    return [
        (message[int(start) : int(end)].decode(), *rest)
        for start, end, *rest in (span.decode().split() for span in spans)
    ]


def test_a_failure_names_its_options_but_not_the_users_text(server, ask):
    graph = ask(ROADS, "submit --keep all --directed").stdout.strip()

    def options(**query):
        query = pb.Query(lengths=pb.LengthRange(min=2), **query)
        request = pb.CountPathsRequest(graph_id=graph, query=query)
        error = failure(server, "CountPaths", request)
        assert "pathlift-retry" not in dict(error.trailing_metadata())
        return named_options(error)

    assert options(cycles=True, sources=["a"]) == [
        *[("--through", "through"), ("--from", "sources"), ("--to", "targets")]
    ]
    assert ("--time", "time") in options(rules=pb.Rules(max_gap="1"))
    assert ("--same-time", "same_time", "true") in options(rules=pb.Rules(same_time=True))
    assert options(rules=pb.Rules(where=["km<é --order x"]))[0] == ("--where", "where")
    assert "order" not in str(options(sources=["é --order x"]))
    ranked = options(rules=pb.Rules(order="lightest"))
    assert any(option[1] == "order" for option in ranked)


def test_a_busy_server_says_to_retry(watched, tmp_path):
    server = watched("--max-streams", 1)
    (tmp_path / "graph").write_text(clique(30))
    with running("paths", tmp_path / "graph", "-k", 20, "--server", server.address) as listing:
        listing.stdout.read(1)
        error = failure(server, "ExportGraph", pb.ExportGraphRequest())
    assert dict(error.trailing_metadata()) == {"pathlift-retry": "busy"}
    assert server.calls("ExportGraph")[0]["limit"] == "--max-streams"


@pytest.mark.parametrize(
    ("version", "status"), [(None, 1), ("0.2.9", 1), ("0.30.0", 0), ("1.0.0", 0)]
)
def test_an_older_server_is_refused(server, ask, version, status):
    graph = ask(ROADS, "submit").stdout.strip()
    with older(server, version) as address:
        for words in ["list"], ["paths", graph], ["count", "-"]:
            result = run(*words, "--server", address, input=ROADS, status=status)
            assert (result.stdout == "", "too old" in result.stderr) == (bool(status),) * 2


def test_every_rule_of_the_api_is_a_flag():
    rules = re.search(r"^message Rules \{.*?^\}", PROTO, re.DOTALL | re.MULTILINE)[0]
    flags = {"--" + name.replace("_", "-") for name in re.findall(r"(\w+) = \d+;", rules)}
    assert len(flags) > 20 and flags <= set(run("paths", "--help").stdout.split())


@pytest.mark.parametrize(
    ("rules", "kept"),
    [
        (pb.Rules(induced=True, max_weight="km"), None),
        (pb.Rules(parallel="each"), []),
        (pb.Rules(weight="km", where=[" day >= 3"]), ["km", "day"]),
        (pb.Rules(pattern='"kind": road .', time="day"), ["kind", "day"]),
    ],
)
def test_an_upload_keeps_what_its_rules_need(server, rules, kept):
    request = pb.SubmitGraphRequest(
        file=pb.FileChunk(data=ROADS.encode()),
        read_options=pb.ReadOptions(keep=pb.Keep(rules=rules)),
        last=True,
    )
    with connect(server.address) as channel:
        [answer] = call(channel, SERVICE + "SubmitGraph", [request.SerializeToString()])
    graph = pb.SubmitGraphResponse.FromString(answer).graph
    assert ([c.name for c in graph.kept.columns] if graph.HasField("kept") else None) == kept


def test_a_plan_covers_a_new_rule_but_no_permission(ask, tmp_path):
    def plan(flags):
        ask(ROADS, f"paths --directed --where day>0 {flags} -o {tmp_path / 'out'}")
        return (tmp_path / "out.plan").read_text().splitlines()[2]

    assert plan("") == plan("--allow-unknown")
    assert len({plan(""), plan("--time-unit s"), plan("--time-unit ms")}) == 3


@pytest.mark.parametrize("command", ["list", "health"])
def test_no_private_server_stands_in_for_a_named_one(command):
    result = run(command, status=1)
    assert (result.stdout, "--server" in result.stderr) == ("", True)
