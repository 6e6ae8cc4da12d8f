"""Listings as tables, against their own tuples and the frames that they came from."""

import datetime
import io
import random
import subprocess
from decimal import Decimal

import duckdb
import networkx as nx
import pandas as pd
import pathlift
import polars as pl
import pyarrow as pa
import pytest
from programs import BIN

pytestmark = pytest.mark.filterwarnings("ignore::pathlift.InputWarning")


def payments(seed, name=str, size=7, rows=40):
    """With parallel edges and loops."""
    dice = random.Random(seed)
    columns = {
        "payer": lambda: name(10 * dice.randrange(size)),
        "payee": lambda: name(10 * dice.randrange(size)),
        "amount": lambda: dice.randint(1, 9999) / 100,
        "day": lambda: dice.randrange(30),
        "kind": lambda: dice.choice(["cash", 'a "b", c', None]),
    }
    frame = pd.DataFrame({key: [draw() for _ in range(rows)] for key, draw in columns.items()})
    return frame.assign(id=[f"tx{i}" for i in range(rows)])


QUERIES = [
    {"k": 4},
    {"k": (1, 3), "weight": "day", "parallel": "min"},
    {"k": (1, 4), "cycles": True, "weight": "amount", "parallel": "each"},
    {"k": (1, 3), "time": "day", "edge_id": "id"},
    {"k": (2, 4), "weight": "amount", "order": "heaviest", "limit": 30},
    {"k": 3, "weight": "amount", "combine": "product", "parallel": "max"},
    {"k": (2, 3), "where": "kind=cash"},
    {"k": 3, "cycles": True},
    {"k": 3, "cycles": True, "per": "vertex", "weight": "day", "order": "heaviest", "limit": 2},
]


def as_row(solution):
    row = {"length": len(solution)} | {f"node_{i}": node for i, node in enumerate(solution, 1)}
    if getattr(solution, "total", ""):
        row["weight"] = solution.weight
    return row | {f"edge_{i}": e for i, e in enumerate(getattr(solution, "edges", None) or (), 1)}


def filled(rows):
    return [{key: value for key, value in row.items() if not pd.isna(value)} for row in rows]


@pytest.mark.parametrize("query", QUERIES)
@pytest.mark.parametrize("kind", ["texts", "integers", "file"])
def test_every_table_holds_the_tuples(client, query, kind):
    frame = payments(len(query), int if kind == "integers" else str)
    source = io.StringIO(frame.to_csv(index=False)) if kind == "file" else frame
    rings = client.submit(source, directed=True, keep="all").paths(**query)
    tables = [
        rings.to_arrow().to_pylist(),
        rings.to_polars().to_dicts(),
        rings.to_pandas().to_dict("records"),
        pl.DataFrame(rings).to_dicts(),
        pa.table(duckdb.sql("select * from rings")).to_pylist(),
    ]
    assert rings.complete == ("limit" not in query) or "per" in query
    expected = list(map(as_row, rings))
    assert expected and all(filled(table) == expected for table in tables)


def expected_hops(frame, solutions, query):
    for number, solution in enumerate(solutions, 1):
        walk = [*solution, solution[0]] if query.get("cycles") else solution
        for hop in range(1, len(walk)):
            rows = frame[(frame.payer == walk[hop - 1]) & (frame.payee == walk[hop])]
            if "where" in query:
                rows = rows[rows.kind == "cash"]
            if edges := getattr(solution, "edges", None):
                name = edges[hop - 1]
                rows = rows[rows.id == name] if "edge_id" in query else rows.loc[[name - 1]]
            elif weight := query.get("weight"):
                light = query.get("parallel") == "min"
                rows = rows.loc[[rows[weight].idxmin() if light else rows[weight].idxmax()]]
            row = {"solution": number, "hop": hop, "from": walk[hop - 1], "to": walk[hop]}
            if "weight" in query:
                row["total"] = solution.weight
            if len(rows) == 1:
                row |= {"edge": rows.index[0] + 1, **rows.iloc[0].drop(["payer", "payee"])}
            yield row


def run_hops(file, query, *flags):
    options = {key: value for key, value in query.items() if key not in ("k", "cycles")}
    k = query["k"] if isinstance(query["k"], int) else "{}..{}".format(*query["k"])
    words = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    command = [BIN / "pathlift", "cycles" if query.get("cycles") else "paths", file, f"-k{k}"]
    command += ["--directed", "--keep=all", "--output-format=hops", *words, *flags]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("query", QUERIES)
def test_hops_are_the_rows_of_the_frame_in_python_and_on_the_command_line(client, query, tmp_path):
    frame = payments(len(query), "n{}".format)
    frame.to_csv(tmp_path / "a.csv", index=False)
    printed = pd.read_csv(io.StringIO(run_hops(tmp_path / "a.csv", query)))
    for source in (frame, tmp_path / "a.csv"):
        found = client.submit(source, directed=True, keep="all").paths(**query)
        hops, streamed = found.to_pandas(shape="hops"), pl.DataFrame(found.table("hops"))
        expected = filled(expected_hops(frame, found, query))
        assert expected and list(hops.columns) == list(printed.columns)
        assert filled(hops.to_dict("records")) == filled(streamed.to_dicts()) == expected
    assert filled(printed.to_dict("records")) == [pytest.approx(row) for row in expected]


def test_a_pattern_chooses_among_parallel_edges():
    text = "from,to,by,km\na,b,road,9\na,b,rail,1\nb,c,road,9\nb,c,ferry,20\n"
    query = {"directed": True, "pattern": "by: road road | rail ferry", "weight": "km"}
    for order, edges in (("lightest", [1, 3]), ("heaviest", [2, 4])):
        found = pathlift.paths(io.StringIO(text), 3, order=order, **query)
        assert found.to_pandas(shape="hops").edge.tolist() == edges


def test_a_file_of_hops_is_resumed_and_never_lacks_its_header(tmp_path):
    payments(1).to_csv(file := tmp_path / "a.csv", index=False)
    out = tmp_path / "out.csv"
    for query in (QUERIES[0], QUERIES[2], {"k": 50}):
        whole = run_hops(file, query)
        assert whole.startswith("solution,hop,from,to,edge,")
        run_hops(file, query, "-o", out, "--limit=5")
        for keep in (1, 1, 0.5):
            out.write_text(out.read_text()[: int(keep * out.stat().st_size)])
            run_hops(file, query, "-o", out, "--resume")
            assert out.read_text() == whole


def test_hops_keep_the_types_of_a_frame_as_it_was(client):
    days = pd.to_datetime(["2024-01-01 10:00", "2024-01-02 11:00", "2024-01-03 12:00"])
    cells = {
        "at": days.tz_localize("Asia/Tokyo"),
        "day": [day.date() for day in days],
        "took": [datetime.timedelta(hours=30 * i) for i in range(3)],
        "price": [Decimal("1.50"), Decimal("2.25"), Decimal("3.00")],
        "kind": pd.Categorical(["x", "y", "x"]),
        "code": ["1", "2", "3"],
        "whole": [1.0, 2.0, 3.0],
        "paid": [True, False, True],
        "hop": [7, 8, 9],
    }
    frame = pd.DataFrame({"payer": [5, 6, 7], "payee": [6, 7, 5], **cells})
    graph, before = client.submit(frame, directed=True, keep="all"), frame.copy()
    frame.loc[0, "whole"] = 99.0
    hops = graph.cycles(time="at").to_pandas(shape="hops")
    expected = before.rename(columns={"payer": "from", "payee": "to", "hop": "edge_hop"})
    pd.testing.assert_frame_equal(hops[expected.columns], expected)
    assert graph.cycles(9).to_arrow("hops").schema == graph.cycles().to_arrow("hops").schema


def test_totals_stay_exact_and_codes_stay_text():
    text = f"from,to,wei,zip\na,b,{10**25 + 1},007\nb,c,2,12\n"
    found = pathlift.paths(io.StringIO(text), 3, weight="wei", keep="zip")
    assert found.to_arrow()["weight"].to_pylist() == [10**25 + 3]
    assert sorted(found.to_arrow("hops")["zip"].to_pylist()) == ["007", "12"]
    large = pathlift.paths([(0, 1, 9 * 10**18), (1, 2, 9 * 10**18)], 3, weight="weight")
    assert large.to_arrow()["weight"].to_pylist() == [18 * 10**18]


def test_a_table_has_what_the_iterator_has_yet_to_give(client):
    graph = client.submit(nx.complete_graph(9))
    everything, paths = list(graph.paths(6, limit=25_000)), graph.paths(6, limit=25_000)
    for given in range(1, 4):
        next(paths)
        rows = paths.to_pandas().drop(columns="length").itertuples(index=False, name=None)
        assert list(rows) == everything[given:]
    assert list(paths) == everything[3:]
    with pytest.warns(UserWarning, match="has given all"):
        assert len(paths.to_arrow()) == 0
    with graph.paths(6) as closed:
        next(closed)
    assert len(closed.to_arrow()) == 0


def test_a_stream_is_read_only_as_far_as_needed_and_fails_aloud(client):
    graph = client.submit(nx.complete_graph(40))
    endless = graph.paths(20)
    reader = pa.RecordBatchReader.from_stream(endless)
    assert len(reader.read_next_batch()) and len(reader.schema) == 21
    endless.close()
    with pytest.raises(Exception, match="(?i)closed|cancel"):
        reader.read_all()
    with pytest.raises(pathlift.InvalidArgument, match="shape"):
        graph.paths(3).to_pandas(shape="long")


@pytest.mark.parametrize(("size", "width"), [(100, 100), (101, 3)])
def test_a_stream_without_a_small_bound_finds_its_width(size, width):
    paths = pathlift.paths(nx.star_graph(size - 1), sources=1)
    table = pa.table(paths)
    assert (len(table), table.column_names[-1]) == (size - 1, f"node_{width}")


def test_nodes_that_arrow_cannot_hold_are_texts_but_in_pandas():
    paths = pathlift.paths([((0, 1), "b")], 2, sources=[(0, 1)])
    for table in (paths.to_arrow(), pa.table(paths)):
        assert table.to_pylist() == [{"length": 2, "node_1": "(0, 1)", "node_2": "b"}]
    assert paths.to_pandas(shape="hops")["from"].tolist() == [(0, 1)]


def test_a_solution_is_drawn_with_its_total_and_edges(client):
    graph = client.submit(payments(3), directed=True, keep="all")
    query = {"weight": "amount", "time": "day", "edge_id": "id"}
    ring = next(graph.cycles(3, **query))
    dot = graph.draw(path=ring, edge_label=["id", "day"], **query).dot
    assert dot.count("->") == 3 and f"total: {ring.total}<" in dot
    assert all(f"{edge}\\n" in dot for edge in ring.edges)
    assert graph.draw(path=ring, context=2).dot.count('class="plain') == 5


def test_ids_that_look_like_row_numbers_draw_their_own_edges(client):
    rows = {"from": [*"abab"], "to": [*"baba"], "id": [3, 4, 1, 2], "at": [10, 11, 50, 90]}
    graph = client.submit(pl.DataFrame(rows), directed=True, keep="all")
    [ring] = graph.cycles(time="at", within=5, edge_id="id")
    dot = graph.draw(path=ring, edge_label="at").dot
    assert '10"' in dot and '11"' in dot and '50"' not in dot


@pytest.mark.parametrize("rows", [2, 2000])
def test_a_refused_frame_is_not_stored(rows):
    with pathlift.Client() as client:
        frame = pd.DataFrame({"source": ["a", "b"] * rows, "target": ["b", " a"] * rows})
        with pytest.raises(pathlift.InvalidArgument, match="differ only by spaces"):
            client.submit(frame)
        assert client.graphs() == []
        stored = client.submit(frame.replace(" a", " c"))
        assert [graph.id for graph in client.graphs()] == [stored.id]


def test_the_shortcut_draws_a_solution_without_its_query():
    frame = payments(3)
    ring = next(pathlift.cycles(frame, 3, directed=True, time="day", edge_id="id"))
    dot = pathlift.draw(frame, directed=True, path=ring, edge_label="amount").dot
    assert dot.count("->") == 3
    assert all(f'{amount:g}"' in dot for amount in frame.amount[frame.id.isin(ring.edges)])


@pytest.mark.parametrize("query", QUERIES[:4])
@pytest.mark.parametrize("name", [str, lambda number: number // 10])
def test_a_closed_iterator_gives_no_more_and_knows_its_place(client, query, name):
    graph = client.submit(payments(5, name), directed=True, keep="all")
    with graph.paths(**query) as paths:
        given = [next(paths) for _ in range(3)]
    paths.close()
    assert list(paths) == []
    given += graph.paths(**query, resume_after=paths.position)
    assert list(map(as_row, given)) == list(map(as_row, graph.paths(**query)))
