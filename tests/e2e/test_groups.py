"""Groups and sums as a user asks for them. tests/engine/groups_test.cc checks the numbers."""

import itertools
import json

import grpc
import pytest
from pathlift.v1 import pathlift_pb2 as pb
from programs import clique, run

ROADS = "from,to,km,kind\na,b,0.1,road\nb,c,0.2,dirt track\na,c,-4,=rail\na,c,5,road\n"


@pytest.fixture
def roads(tmp_path):
    (tmp_path / "roads.csv").write_text(ROADS)
    return [tmp_path / "roads.csv", "--directed"]


def test_a_table_in_every_format(roads):
    query = ["sum", *roads, "--from", "a", "--weight", "km"]
    assert run(*query).stdout == "4\t1.4\n"
    assert run(*query, "--parallel", "max").stdout == "3\t5.4\n"
    query += ["--to", "c", "--by", "cells:kind,length"]
    assert run(*query).stdout.splitlines() == [
        "road\t2\t1\t5",
        'road "dirt track"\t3\t1\t0.3',
        '"=rail"\t2\t1\t-4',
    ]
    assert run(*query, "--output-format", "csv").stdout.splitlines()[2] == '"""=rail""",2,1,-4'
    first = run(*query, "--output-format", "jsonl").stdout.splitlines()[0]
    assert json.loads(first) == {"cells:kind": "road", "length": 2, "count": "1", "sum": "5"}


@pytest.mark.parametrize(
    "table",
    [
        "b,c\na,c\nc,a\n",
        "\ufeffdrug;disease\r\nb;c\r\na;c\r\nc;a\r\n",
        "id,target,source\n1,c,b\n2,c,a\n3,a,c\n",
        "b c\na c\nc a",
    ],
)
def test_pairs_keep_the_order_of_their_table(roads, table):
    assert run("count", *roads, "--pairs", "-", input=table).stdout == "b\tc\t1\na\tc\t2\n"


def test_files_of_labels(roads, tmp_path):
    (tmp_path / "ends").write_text("b\nc\n")
    query = ["paths", *roads, "--to-file", tmp_path / "ends", "--from", "a"]
    assert run(*query, "--avoid-file", "-", input="b\n").stdout == "a\tc\n"
    assert "has no label" in run("paths", *roads, "--from-file", "-", input="", status=1).stderr
    assert run("paths", *roads, "--pairs", "-", input="").stdout == ""
    assert "is an input" in run(*query, "-o", tmp_path / "ends", status=1).stderr


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("count --by colour", 2, "'colour' is none of"),
        ("count --by source,source", 1, "twice"),
        ("count --cycles --by source", 1, "a cycle has no source"),
        ("count --by cells:kind --parallel min", 1, "can only be each"),
        ("count --by source --kernel vertex-cover", 1, "a kernel serves one question"),
        ("count --per source --estimate", 2, "excludes"),
        ("sum", 1, "needs --weight"),
        ("paths --per vertex", 1, "is for cycles"),
        ("cycles --per source", 1, "use --per vertex"),
        ("paths --per source --maximal", 1, "--maximal"),
        ("paths --pairs - --from a", 2, "--pairs names the ends"),
        ("paths --pairs -", 1, "pair 2: "),
    ],
)
def test_what_has_no_meaning_is_refused(roads, words, status, cause):
    command, *options = words.split()
    assert cause in run(command, *roads, *options, input="a,b\na,z\n", status=status).stderr


def test_a_listing_of_groups_resumes_anywhere(server, tmp_path):
    (tmp_path / "graph").write_text(clique(12))
    out = tmp_path / "out.tsv"
    query = ["paths", tmp_path / "graph", "-k", 4, "--per", "ends", "--limit", 50, "-o", out]
    run(*query, "--server", server.address)
    whole = out.read_bytes()
    ends = [(line.split()[0], line.split()[-1]) for line in whole.splitlines()]
    assert [len(list(group)) for _, group in itertools.groupby(ends)] == [50] * 12 * 11
    for size in (3, len(whole) // 3, len(whole) - 2):
        out.write_bytes(whole[:size])
        run(*query, "--resume", "--server", server.address)
        assert out.read_bytes() == whole
    assert "cannot" in run(*query[:-3], 49, "-o", out, "--resume", status=1).stderr


def test_a_table_goes_on_after_the_rows_that_a_client_has(server, tmp_path):
    (tmp_path / "graph").write_text(clique(5))
    graph = run("submit", tmp_path / "graph", "--server", server.address).stdout.strip()
    query = pb.Query(lengths={"min": 2}, grouping={"keys": ["source", "length"]})
    with grpc.insecure_channel(server.address) as channel:
        call = channel.unary_stream("/pathlift.v1.PathliftService/CountPaths")
        request = pb.CountPathsRequest(graph_id=graph, query=query, table={"skip": 17})
        pieces = [
            pb.CountPathsResponse.FromString(r).groups for r in call(request.SerializeToString())
        ]
    texts = [b"".join(piece.columns[i].texts for piece in pieces) for i in (1, 2)]
    assert texts == [b"345", b"122424"]
