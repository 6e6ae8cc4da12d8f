"""Keeping a file's columns, parallel edges and loops."""

import json

import pytest
from programs import run

ROADS = "from,to,km,kind\na,b,7,road\nb,a,5,rail\nb,c,2,road\nc,c,1,ring\n"


@pytest.fixture
def at(server):
    return lambda *args, **options: run(*args, "--server", server.address, **options)


def test_the_id_covers_what_is_kept_and_nothing_else(at):
    def submit(*flags, text=ROADS):
        return at("submit", "-", *flags, input=text).stdout.strip()

    plain, km, both = submit(), submit("--keep", "km"), submit("--keep", "kind,km")
    assert plain == submit(text="a b\nb c\n")
    assert km == submit("--keep", "3", text="# Roads\n" + ROADS.replace("road", "lane"))
    assert both == submit("--keep", "all") == submit("--keep", "km", "--keep", "kind")
    changed = submit("--keep", "km", text=ROADS.replace("5", "6"))
    assert len({plain, km, both, changed, submit("--parallel")}) == 5
    assert at("count", both, "-k", "2..").stdout == at("count", plain, "-k", "2..").stdout == "3\n"


def test_info_lists_the_columns_of_a_file_and_of_an_id(at, tmp_path):
    people = tmp_path / "people.csv"
    people.write_text("name,age\na,1\nb,2\nc,3\n")
    plain = json.loads(at("info", "-", "--json", input=ROADS).stdout)
    assert (plain["edge_columns"], "kept_edges" in plain) == (["km", "kind"], False)
    assert plain["id"] == at("submit", "-", input=ROADS).stdout.strip()

    submitted = at("submit", "-", "--keep", "km", "--vertices", people, input=ROADS)
    assert submitted.stderr == ""
    kept = json.loads(at("info", submitted.stdout.strip(), "--json").stdout)
    assert (kept["edges"], kept["kept_edges"]) == (2, 4)
    assert (kept["edge_columns"], kept["vertex_columns"]) == (["km"], ["age"])
    assert "read already" in at("info", kept["id"], "--keep", "kind", status=1).stderr


@pytest.mark.parametrize(
    "line",
    [
        ["submit", "--keep", "miles"],
        ["paths", "-k", 2, "--weight", "miles"],
        ["count", "-k", 2, "--where", "kind=road", "--where", " miles >= 3"],
        ["sample", "-k", 2, "-n", 1, "--pattern", '"miles": a+'],
    ],
)
def test_a_missing_column_gets_the_list_of_those_there_are(at, line):
    error = at(line[0], "-", *line[1:], input=ROADS, status=1).stderr
    assert "no column 'miles'; the edges have km (3), kind (4)" in error


@pytest.mark.parametrize("flags", [["--order", "best"], ["--weight", ""], ["--parallel", "all"]])
def test_a_wrong_value_is_wrong_usage(flags):
    assert flags[0] in run("paths", "-", "-k", 2, *flags, input=ROADS, status=2).stderr


def test_a_count_by_edge_names_the_edges_that_solutions_have(at):
    def by_edge(*flags, text=ROADS):
        flags = ["--by", "edge", "--parallel", "each", *flags]
        return at("count", "-", "-k", 3, *flags, input=text).stdout

    assert by_edge() == "1\t1\n2\t1\n3\t2\n4\t0\n"
    assert by_edge("--edge-id", "kind", "--where", "km<6") == "road\t0\nrail\t1\nroad\t1\nring\t0\n"
    first = by_edge("--output-format", "jsonl").splitlines()[0]
    assert json.loads(first) == {"edge": "1", "count": "1"}
    mixed = "Source,Target,Type\na,b,Undirected\nb,c,Directed\na,c,Directed\n"
    assert by_edge(text=mixed) == "1\t2\n2\t1\n3\t1\n"


def test_a_query_that_needs_an_unknown_vertex_has_no_solution_if_that_is_allowed(at):
    def count(*flags):
        return int(at("count", "-", "-k", "1..", "--allow-unknown", *flags, input=ROADS).stdout)

    assert count("--avoid", "x") == 6
    assert count("--from", "x", "--from", "a") == 3
    assert count("--from", "x") == count("--to", "x") == 0
    assert count("--through", "b", "--through", "x") == 0
