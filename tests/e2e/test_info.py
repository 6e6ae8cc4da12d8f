"""The options for reading a file, and what `info` and the other commands say about it."""

import gzip
import json

import pytest
from programs import run, too_large_to_sanitize, unoriented

# The ends might be in any two columns, and the first row might be an edge.
TABLE = "n,owner,a,b\nx,y,p,q\ny,z,q,r\n"


def info(ask, text, flags=""):
    return json.loads(ask(text, f"info --json {flags}").stdout)


def test_info_tells_all_that_was_understood(tmp_path):
    rows = ["Weight;Target;Source", "1;b;Zoë", "2;Zoë;b", "3;c;c", "4;d;e", "5;e;f"]
    path = tmp_path / "table.csv.gz"
    path.write_bytes(gzip.compress("\r\n".join(rows).encode("utf-16")))
    result = run("info", path, "--json")
    record = json.loads(result.stdout)
    assert record.pop("id").startswith("graphs/")
    notes = record.pop("notes")
    assert any("weights" in note for note in notes)
    assert record == {
        "vertices": 6,
        "edges": 3,
        "directed": False,
        "components": 3,
        "largest_component": 3,
        "isolated_vertices": 1,
        "edge_columns": ["Weight"],
        "format": "csv",
        "compression": "gzip",
        "encoding": "UTF-16LE",
        "header": ["Weight", "Target", "Source"],
        "columns": [3, 2],
        "graphs_in_file": 1,
        "dropped_loops": 1,
        "merged_edges": 1,
        "ignored_weights": True,
        "ignored_direction": False,
    }
    assert result.stderr == ""

    table = [" ".join(line.split()) for line in run("info", path).stdout.splitlines()]
    assert {"header Weight, Target, Source", "ignored weights yes", "components 3"} < set(table)
    assert table[-len(notes) :] == [f"note {note}" for note in notes]

    (note,) = run("count", path, "-k", 2).stderr.splitlines()
    assert note == "pathlift: " + "; ".join(["dropped 1 loop", "merged 1 repeated edge", *notes])


def test_components_disregard_direction(ask):
    record = info(ask, "# Directed graph\n1 2\n3 2\n4 5\n", "--directed")
    assert (record["components"], record["largest_component"]) == (2, 3)
    assert (record["directed"], record["ignored_direction"]) == (True, False)
    assert info(ask, "# Directed graph\n1 2\n", "--undirected")["ignored_direction"]
    assert info(ask, "")["components"] == 0


@too_large_to_sanitize
def test_an_odd_header_breaks_neither_a_line_nor_a_message(ask):
    text = f'source,target,"two\nlines",x{"é" * 3_000_000}\na,b,1,2\n'
    (line,) = (line for line in ask(text, "info").stdout.splitlines() if line.startswith("header"))
    assert line.split(maxsplit=1)[1].startswith('source, target, "two\\nlines", xéé')


@pytest.mark.parametrize(
    "command",
    [
        "paths -k 3",
        "sample -k 3 -n 1",
        "count -k 3 --by vertex",
        "kernel --kernel none --output -",
    ],
)
def test_every_command_takes_the_options(ask, command):
    labels = set(ask(TABLE, f"{command} --columns a,4").stdout.split())
    assert labels - {"1"} == {"p", "q", "r"}


def test_the_options_settle_the_reading(ask, tmp_path):
    def edges(flags):
        return unoriented(ask(TABLE, f"paths -k 2 {flags}").stdout)

    assert edges("--columns 1,2 --header") == [("x", "y"), ("y", "z")]
    assert edges("--columns 1,2 --no-header") == [("n", "owner"), ("x", "y"), ("y", "z")]
    assert ask(TABLE, "paths -k 3 --columns b,a --directed").stdout == "r\tq\tp\n"
    assert info(ask, "1 2 3\n")["edges"] == 1
    assert info(ask, "1 2 3\n", "--input-format adjacency-list")["edges"] == 2

    (tmp_path / "table").write_text(TABLE)
    lift = ["lift", tmp_path / "table", "-k", 3, "--kernel", "vertex-cover", "--columns", "a,b"]
    assert unoriented(run(*lift, input="p q r\n").stdout) == [("p", "q", "r")]


def test_a_stored_graph_has_no_report_and_is_not_read_again(ask, server):
    graph = [ask(TABLE, "submit --columns a,b").stdout.strip(), "--server", server.address]
    record = json.loads(run("info", *graph, "--json").stdout)
    assert (record["vertices"], record["components"], "format" in record) == (3, 1, False)
    assert "read already" in run("info", *graph, "--header", status=1).stderr


@pytest.mark.parametrize(
    ("flags", "status", "cause"),
    [
        ("--columns a", 2, "not two columns"),
        ("--columns a,b,c", 2, "not two columns"),
        ("--header --no-header", 2, "excludes"),
        ("--graph-index first", 2, "not a whole number"),
        ("--columns a,c", 1, "no column 'c'"),
        ("--input-format excel", 1, "choose from"),
        ("--columns a,b --graph-index 1", 1, "no graph 1"),
    ],
)
def test_a_wrong_option_is_named(ask, flags, status, cause):
    assert cause in ask(TABLE, f"info {flags}", status=status).stderr


def test_an_option_picks_one_of_several_graphs(ask):
    text = "graph { a -- b }\ngraph { a -- b -- c }\n"
    first, second = info(ask, text, "--graph-index 0"), info(ask, text, "--graph-index 1")
    assert (first["graphs_in_file"], first["edges"], second["edges"]) == (2, 1, 2)
    assert "--graph-index" in ask(text, "count -k 2", status=1).stderr
    assert ask(text, "count -k 2 --graph-index 0").stderr == ""
