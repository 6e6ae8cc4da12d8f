"""The options of docs/routes.md on the command line."""

import json
import signal

import pytest
from programs import PATIENCE, ROOT, edge_list, run, running, too_large_to_sanitize, wait_until

ROADS = ROOT / "examples" / "roads.csv"
ENDS = ["--from", "ash", "--to", "fen"]
LIGHTEST = ["--weight", "km", "--order", "lightest"]
ONLY_ROUTE = ["--total", "toll<=4", "--total", "tons", "--total", " toll > 3", "-k", 4]


@pytest.fixture
def roads(server):
    def roads(command, *flags, **options):
        return run(command, ROADS, *flags, "--server", server.address, **options)

    return roads


def grid(side):
    right = [(v, v + 1) for v in range(side * side) if (v + 1) % side]
    return edge_list(right + [(v, v + side) for v in range(side * (side - 1))])


@pytest.mark.parametrize(
    "way", [["paths", "--delivery", "each"], ["paths", "--delivery", "batch"], ["sample", "-n", 1]]
)
@pytest.mark.parametrize(
    ("flags", "line"),
    [
        ("--weight km", "26\t4\t87.5\tash\tbay\tdale\tfen"),
        ("", "4\t87.5\tash\tbay\tdale\tfen"),
        ("--weight km --output-format csv --parallel each", "26,4,87.5,ash,1,bay,4,dale,8,fen"),
        (
            "--weight km --output-format jsonl",
            '{"weight":26,"totals":{"toll":4,"tons":87.5},"vertices":["ash","bay","dale","fen"]}',
        ),
        (
            "--output-format jsonl --parallel each",
            '{"totals":{"toll":4,"tons":87.5},"vertices":["ash","bay","dale","fen"],'
            '"edges":["1","4","8"]}',
        ),
    ],
)
def test_each_sum_is_printed_once_after_the_weight(roads, way, flags, line):
    assert roads(*way, *ENDS, *ONLY_ROUTE, *flags.split()).stdout == line + "\n"


def test_hops_have_a_column_for_each_sum(roads):
    hops = ["paths", *ENDS, *ONLY_ROUTE, "--output-format", "hops"]
    assert roads(*hops, "--weight", "km").stdout.splitlines()[:2] == [
        "solution,hop,from,to,edge,total,total_toll,total_tons,km,toll,tons",
        "1,1,ash,bay,1,26,4,87.5,12,0,40",
    ]
    assert roads(*hops).stdout.splitlines()[::3] == [
        "solution,hop,from,to,edge,total_toll,total_tons,toll,tons",
        "1,3,dale,fen,8,4,87.5,1,40",
    ]


def test_a_column_in_quotes_names_its_sum(server):
    table = 'from,to,"a<""b"\nx,y,2\n'
    flags = ["--total", """'a<"b'<3""", "--output-format", "jsonl", "--server", server.address]
    assert json.loads(run("paths", "-", *flags, input=table).stdout)["totals"] == {'a<"b': 2}


def test_stops_and_edges_select_what_a_filter_would(roads):
    routes = [line.split("\t") for line in roads("paths", *ENDS).stdout.splitlines()]
    for flags, wanted in [
        (
            "--via cove --via bay",
            lambda r: [v for v in r if v in ("cove", "bay")] == ["cove", "bay"],
        ),
        ("--through-edge elm,dale", lambda r: "elm dale" in " ".join(r + r[::-1])),
    ]:
        expected = sorted("\t".join(route) for route in routes if wanted(route))
        assert 0 < len(expected) < len(routes)
        assert sorted(roads("paths", *ENDS, *flags.split()).stdout.splitlines()) == expected
        assert roads("count", *ENDS, *flags.split()).stdout == f"{len(expected)}\n"


def test_an_edge_is_two_fields_of_csv(server):
    def count(edge, *flags, status=0):
        flags = ["-k", 2, "--through-edge", edge, *flags, "--server", server.address]
        return run("count", "-", *flags, input='from,to\n"a,1",b\nb,c\n', status=status)

    assert count('b, "a,1"').stdout == "1\n"
    assert count('b,"a,1"', "--directed", "--allow-unknown").stdout == "0\n"
    assert "edge" in count('c,"a,1"', status=1).stderr
    for wrong in "a,1,b", "b", "b,":
        assert "is not two labels" in count(wrong, status=2).stderr


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("--total toll<0", "none keeps within the bounds of --total"),
        ("--via elm --via bay --via cove", "none has the stops of --via in that order"),
        ("--through-edge ash,bay --through-edge ash,cove", "none has every edge of --through-edge"),
    ],
)
def test_the_option_that_leaves_no_route_is_named(roads, flags, reason):
    result = roads("paths", *ENDS, *flags.split(), "-v")
    assert result.stdout == "" and reason in result.stderr


@pytest.mark.parametrize("output_format", ["tsv", "csv", "jsonl"])
@pytest.mark.parametrize("weight", [[], ["--weight", "km"]])
def test_draw_skips_the_sums_of_a_printed_line(roads, tmp_path, output_format, weight):
    file = tmp_path / "route.dot"

    def picture(*totals):
        flags = [*weight, *totals]
        query = [*ENDS, "--via", "bay", "-k", 4, "--output-format", output_format]
        line = roads("paths", *query, *flags).stdout
        roads("draw", "--path", line, *flags, "-o", file)
        return file.read_text()

    assert picture("--total", "toll", "--total", "tons") == picture()


@pytest.mark.parametrize(
    "flags",
    [
        "--via cove --via dale",
        "--through-edge dale,fen --delivery each",
        "--weight km --total toll<=7 --output-format jsonl",
        "--total toll --output-format hops",
        "--weight tons --combine min --order heaviest",
        "--order shortest --limit 1 --ties",
        "--weight km --order lightest --limit 2 --ties --delivery each",
        "--weight km --order lightest --limit 2 --disjoint edges",
        "--order shortest --disjoint vertices",
        "--weight km --order lightest --limit 3 --max-overlap 0.5",
    ],
)
def test_a_file_that_was_cut_is_completed(roads, tmp_path, flags):
    out = tmp_path / "out"
    command = ["paths", *ENDS, *flags.split(), "--output", out, "--resume"]
    roads(*command)
    whole = out.read_bytes()
    assert whole.count(b"\n") > 1
    for size in len(whole), whole.index(b"\n") + 1, len(whole) - 1:
        out.write_bytes(whole[:size])
        assert "past the limit" not in roads(*command).stderr
        assert out.read_bytes() == whole


def test_stops_in_one_option_get_a_hint(roads):
    assert "name each by itself" in roads("paths", *ENDS, "--via", "bay,cove", status=1).stderr
    assert "the nearest is" in roads("paths", *ENDS, "--via", "bay,cave", status=1).stderr


def test_ties_resume_only_with_their_own_limit(roads, tmp_path):
    command = ["paths", *ENDS, *LIGHTEST, "--ties", "--output", tmp_path / "out", "--resume"]
    assert "3 paths, with all that tie" in roads(*command, "--limit", 2).stderr
    assert "cannot resume" in roads(*command, "--limit", 4, status=1).stderr
    assert len((tmp_path / "out").read_text().splitlines()) == 3


TIES = ["--from", 0, "--to", 120, "--order", "shortest", "--limit", 5, "--ties"]
CORNER_TO_CORNER = 184_756  # In a grid of 11 by 11: 20 choose 10.


@too_large_to_sanitize
def test_ties_go_on_after_a_server_is_lost_in_their_middle(serve, tmp_path_factory):
    folder = tmp_path_factory.mktemp("s")
    (folder / "grid").write_text(grid(11))
    server = serve(listen=f"unix:{folder}/socket")
    query = ["paths", folder / "grid", *TIES, "--server", server.address]
    whole = run(*query).stdout.encode()
    assert len(set(whole.splitlines())) == CORNER_TO_CORNER

    with running(*query, "--delivery", "each") as command:
        output = command.stdout.read(1000)
        server.send_signal(signal.SIGKILL)
        server.wait(PATIENCE)
        serve(listen=server.address)
        output += command.stdout.read()
        assert command.wait(PATIENCE) == 0, command.stderr.read()
        assert b"reconnecting" in command.stderr.read()
    assert hash(output) == hash(whole)


def test_ties_resume_at_a_mark_in_their_middle(serve, tmp_path):
    (tmp_path / "grid").write_text(grid(30))  # Its ties never end.
    out, plan = tmp_path / "out", tmp_path / "out.plan"
    query = ["paths", tmp_path / "grid", "--from", 0, "--to", 899, "--order", "shortest"]
    query += ["--limit", 2, "--ties", "--delivery", "each"]
    out.touch()
    for _ in range(2):
        server, size = serve(), out.stat().st_size
        flags = ["--server", server.address, "--reconnect-for", 0, "--output", out, "--resume"]
        with running(*query, *flags) as command:
            wait_until(lambda: out.stat().st_size > size + 1000 or command.poll())  # noqa: B023
            server.kill()
            assert command.wait(PATIENCE) == 1
        assert size + 1000 < out.stat().st_size
        assert f"\nmark {out.stat().st_size} " in plan.read_text()
    with running(*query) as command:
        assert hash(command.stdout.read(out.stat().st_size)) == hash(out.read_bytes())


def test_a_feed_takes_none_of_them():
    for flag in "--via=a", "--through-edge=a,b", "--total=t", "--ties", "--disjoint=edges":
        result = run("watch", "-", "--time", "t", "--within", 1, flag, input="", status=2)
        assert "there is no option" in result.stderr


@pytest.mark.parametrize("digits", [17, 18, 30])
def test_a_start_that_outweighs_all_other_vertices_keeps_its_bound(server, tmp_path, digits):
    heavy = 2 * 10**digits
    arcs, fees = tmp_path / "arcs.csv", tmp_path / "fees.csv"
    arcs.write_text("from,to\ns,a\ns,b\ns,c\n")
    fees.write_text(f"id,fee\ns,{heavy}\na,1\nb,2\nc,3\n")
    query = [arcs, "--directed", "-k", 2, "--vertices", fees, "--vertex-weight", "fee"]
    query += ["--max-weight", heavy + 2, "--server", server.address]
    assert run("paths", *query).stdout == f"{heavy + 1}\ts\ta\n{heavy + 2}\ts\tb\n"
    assert run("count", *query).stdout == "2\n"
