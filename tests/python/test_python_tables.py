"""Frames and Parquet files: the server judges them as files, and their values arrive whole."""

import csv
import datetime
import decimal
import io
import random
import uuid
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pathlift
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pathlift._attempts import Attempts
from pathlift._uploads import Upload
from pathlift.v1 import pathlift_pb2 as pb
from test_python_columns import kept

pytestmark = pytest.mark.filterwarnings("error::pathlift.InputWarning")


@pytest.fixture
def notes():
    """Lets the server's notes pass."""
    warnings.simplefilter("ignore", pathlift.InputWarning)


def arcs(source, **options):
    return sorted(pathlift.paths(source, 2, directed=True, **options))


PAIRS = [
    ("source", "target"),
    ("To_ID", "From_ID"),
    ("payee", "payer"),
    ("child", "parent"),
    ("node1", "node2"),
    ("person", "friend"),
    ("customerId", "productId"),
]


def random_table(draw):
    """Columns by name, with None for an empty cell."""
    rows, names = draw.choice([3, 8, 40, 40, 1000, 1001, 1300]), draw.choice(PAIRS)
    labels = draw.choice([range(100, 112), [f"n {i}" for i in range(12)]])
    table = {name: [draw.choice(labels) for _ in range(rows)] for name in names}
    for name in draw.sample(names, draw.choice([0, 0, 1, 2])):
        table[name][-draw.randrange(1, 3)] = None
    extras = {
        "id": lambda row: row + 1,
        "amount": lambda _: draw.randrange(900) + 0.25,
        "kind": lambda _: draw.choice(["card", "wire, fast"]),
        "day": lambda _: datetime.date(2031, 5, draw.randrange(1, 29)),
        "Type": lambda _: draw.choice(["Directed", "Undirected"]),
        "third": lambda _: draw.choice(labels),
    }
    for name in draw.sample(list(extras), draw.randrange(4)):
        column = {name: [extras[name](row) for row in range(rows)]}
        table = column | table if draw.random() < 0.3 else table | column
    return table


@pytest.mark.usefixtures("notes")
def test_a_table_gives_one_graph_or_one_refusal_in_every_form(client, tmp_path):
    def outcome(source, options):
        try:
            return client.submit(source, **options).id
        except pathlift.InvalidArgument as error:
            return "refused:" + str(error).partition(":")[2]  # After the source's name.

    draw, outcomes = random.Random(22), []
    for _ in range(120):
        table = random_table(draw)
        options = draw.choice([{}, {}, {"directed": True}, {"undirected": True}])
        options["keep"] = draw.choice(["all", (), draw.choice(list(table))])
        file = io.StringIO()
        csv.writer(file).writerows([table, *zip(*table.values(), strict=True)])
        file.seek(0)
        pq.write_table(pa.table(table), tmp_path / "table.parquet")
        frames = [pd.DataFrame(table), pl.DataFrame(table), tmp_path / "table.parquet"]
        outcomes.append(outcome(file, options))
        if "header=True or header=False" in outcomes[-1]:  # A frame knows its names.
            outcomes[-1] = outcome(io.StringIO(file.getvalue()), options | {"header": True})
        assert [outcome(frame, options) for frame in frames] == outcomes[-1:] * 3, (table, options)
    assert 15 < sum(one.startswith("refused") for one in outcomes) < 70


class Stream:
    """Has nothing but Arrow's protocol."""

    def __init__(self, table):
        self.__table = table

    def __arrow_c_stream__(self, requested_schema=None):
        return self.__table.__arrow_c_stream__(requested_schema)


@pytest.mark.usefixtures("notes")
def test_any_stream_of_arrow_is_a_table():
    table = pa.table({"called": [0, 0], "dst": ["y", "z"], "src": ["x", "y"]})
    halves = pa.concat_tables([table[:1], table[1:]])
    coded = pa.table({name: halves[name].dictionary_encode() for name in table.column_names})
    polars = pl.from_arrow(table).cast({"src": pl.Categorical})
    for source in (Stream(halves), coded, table.to_reader(), polars.lazy(), Stream(polars)):
        assert arcs(source) == [("x", "y"), ("y", "z")]
    assert arcs(table[1:]) == [("y", "z")] and arcs(table[:0]) == []


def test_names_that_say_which_way_need_a_direction():
    frame = pd.DataFrame({"cited": ["old", "older"], "citing": ["new", "old"]})
    with pytest.raises(pathlift.InvalidArgument, match="directed=True or undirected=True"):
        pathlift.count(frame, 3)
    assert list(pathlift.paths(frame, 3, directed=True)) == [("new", "old", "older")]
    assert (
        pathlift.count(frame, 3, directed=False) == pathlift.count(frame, 3, undirected=True) == 1
    )
    with pytest.raises(pathlift.InvalidArgument, match="exclude each other"):
        pathlift.count(frame, 3, directed=True, undirected=True)


def test_a_first_row_that_read_csv_has_misplaced_is_refused():
    text = "dst,src\na,b\nb,c\n"
    for frame in (
        pd.read_csv(io.StringIO(text), header=None),
        pl.read_csv(text.encode(), has_header=False),
    ):
        with pytest.raises(pathlift.InvalidArgument, match="seem to be a header"):
            pathlift.submit(frame)
        assert len(arcs(frame, format="edge-list")) == 3
    for text in ("7,8\n8,9\n9,5\n", "ann,bo\nbo,cy\ncy,ann\n"):
        with pytest.raises(pathlift.InvalidArgument, match="first edge.*header=True"):
            pathlift.submit(pd.read_csv(io.StringIO(text)))
        assert len(arcs(pd.read_csv(io.StringIO(text), header=None))) == 3
    assert arcs(pd.DataFrame([(0, 1), (1, 2), (2, 0)])) == [(0, 1), (1, 2), (2, 0)]


@pytest.mark.usefixtures("notes")
def test_a_number_is_a_columns_name_before_it_is_its_place():
    assert arcs(pd.DataFrame([list("xab")]), columns=(2, 1)) == [("b", "a")]
    assert arcs(pd.DataFrame([list("xab")], columns=list("pqr")), columns=(2, 1)) == [("a", "x")]
    assert pathlift.count(pd.DataFrame({"name": list("abc")}), 1) == 3


NODES = [
    [2**62 + 1, -(2**63), 7],
    [2**63 + 1, 5, 7],
    [2**70, 5, 7],
    ["7", "7.5", "007"],
    ["#1", 'a "b", c', "é"],
    [0.5, 2.0, 1e15],
    [(0, 1), (1, 0), (2, 2)],
    ["a", 1, 2.5],
    [uuid.UUID(int=i) for i in range(3)],
    [datetime.date(2031, 1, day) for day in (1, 2, 3)],
]


@pytest.mark.parametrize("nodes", NODES, ids=str)
def test_nodes_come_back_as_the_frames_own_values(client, nodes):
    frame = pd.DataFrame({"u": nodes, "v": nodes[1:] + nodes[:1]})
    for source in (frame, frame.astype("category")):
        graph = client.submit(source, directed=True, columns=("u", "v"))
        [path] = graph.paths(3, sources=[nodes[0]])
        assert (list(path), list(map(type, path))) == (nodes, list(map(type, nodes)))


def test_objects_in_polars_are_nodes_too():
    a, b = frozenset("a"), frozenset("b")
    frame = pl.DataFrame({"from": [a], "to": [b]}, schema={"from": pl.Object, "to": pl.Object})
    assert arcs(frame, columns=("from", "to")) == [(a, b)]


@pytest.mark.parametrize("keep", [(), "km"])
def test_the_nodes_from_0_keep_their_numbers(client, keep):
    frame = pd.DataFrame({"source": [2, 3, 0], "target": [3, 0, 1], "km": [5, 6, 7]})
    graph = client.submit(frame, keep=keep)
    assert list(graph.nodes) == [0, 1, 2, 3]
    assert next(graph.arrays(4, sources=2)).tolist() == [[2, 3, 0, 1]]
    towns = pd.DataFrame({"id": [3, 2, 1, 0], "size": [1000, 100, 10, 1]})
    [path] = pathlift.paths(frame, 2, sources=2, vertices=towns, vertex_weight="size")
    assert (path, path.weight) == ((2, 3), 1100)


@pytest.mark.usefixtures("notes")
@pytest.mark.parametrize("library", [pd, pl])
def test_a_row_with_a_missing_end_keeps_its_number(library):
    ends = {"source": [10, 20, None, 20, 30], "target": [20, None, None, 30, 10**12]}
    paths = pathlift.paths(library.DataFrame(ends), 4, sources=10, parallel="each")
    assert [(path, path.edges) for path in paths] == [((10, 20, 30, 10**12), (1, 4, 5))]


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ([1, 2, 3], ["2", "3", "cash"], "both 2 and '2'.*dtype=str"),
        ([1.0, 2.0], ["2", "cash"], "both 2.0 and '2'"),
        ([1.0, 2.0], ["2.0", "cash"], "2.0"),
        ([1, "1"], ["a", "b"], "both 1 and '1'"),
        (["a", "b"], [" b", " c"], "differ only by spaces"),
        ([2**60, 2**60 + 1], [2**60 + 1, None], "too few digits"),
        ([["a"], ["b"]], ["b", "c"], "list"),
    ],
)
def test_ends_that_may_be_one_node_or_two_are_refused(client, first, second, cause):
    with pytest.raises(pathlift.InvalidArgument, match=cause):
        client.submit(pd.DataFrame({"source": first, "target": second}))


def test_an_index_comes_first(tmp_path):
    frame = pd.DataFrame({"part": [0, 1], "whole": [1, 2]}).set_index("part")
    for source in (frame, frame.set_axis(pd.Index([0, 1], name="part"))):
        source.to_parquet(tmp_path / "parts.parquet")
        assert arcs(source) == arcs(tmp_path / "parts.parquet") == [(0, 1), (1, 2)]
    sorted_out = pd.DataFrame({"u": list("abc"), "v": list("bcd")}).iloc[[2, 0]]
    sorted_out.to_parquet(tmp_path / "some.parquet")
    assert arcs(sorted_out) == arcs(tmp_path / "some.parquet") == [("a", "b"), ("c", "d")]


@pytest.mark.usefixtures("notes")
def test_a_pivot_is_read_by_its_labels():
    for labels in ([10, 20, 30, 40], [0, 1, 2, 3], list("wxyz")):
        a, b, c, d = labels
        rows = pd.DataFrame({"i": [a, b, c, a], "j": [b, c, d, d], "km": [1.5, 2.0, 4.0, 8.0]})
        saved = io.StringIO(rows.pivot(index="i", columns="j", values="km").to_csv())
        assert len(arcs(pd.read_csv(saved, index_col=0), format="adjacency-matrix", avoid=b)) == 2
        for pivot in (
            rows.pivot(index="i", columns="j", values="km"),
            rows.pivot(index="i", columns="j", values="km").reindex(labels, columns=labels[::-1]),
        ):
            found = pathlift.paths(
                pivot, 2, directed=True, format="adjacency-matrix", weight="weight"
            )
            assert sorted((*p, p.weight) for p in found) == sorted(rows.itertuples(index=False))
        pivot = pl.DataFrame(rows.to_dict("list")).pivot("j", index="i", values="km")
        assert arcs(pivot, format="adjacency-matrix") == [(a, b), (a, d), (b, c), (c, d)]
    with pytest.raises(pathlift.InvalidArgument, match="totals"):
        arcs(pd.crosstab(pd.Series(list("wxy")), pd.Series(list("xyw")), margins=True))


STAMPS = [1_900_000_000_000_000_007, None]
CELLS = [
    (pa.array(STAMPS, pa.timestamp("ns")), "2030-03-17 17:46:40.000000007"),
    (pa.array([1_900_000_000, None], pa.timestamp("s", "Asia/Tokyo")), "2030-03-17 17:46:40"),
    (pa.array([86_400_000, None], pa.timestamp("ms")), "1970-01-02"),
    (pa.array([-(200 * 3600 + 61) * 1000 - 5, None], pa.duration("ms")), "-200:01:01.005"),
    (pa.array([0.3, np.nan], pa.float32()), "0.3"),
    (pa.array(np.array([0.3, np.nan], np.float16)), "0.3"),
    (pa.array([1234567890123456.0, None]), "1234567890123456"),
    (pa.array([decimal.Decimal("1.10"), None]), "1.10"),
    (pa.array([True, None]), "True"),
    (pa.array([[1, 2], None]), "[...]"),
]


@pytest.mark.parametrize(("cells", "text"), CELLS, ids=[str(cells.type) for cells, _ in CELLS])
def test_cells_arrive_as_they_were(client, cells, text):
    table = pa.table({"source": [1, 2], "target": [2, 3], "cell": cells})
    frames = [table, table.to_pandas(), table.to_pandas(types_mapper=pd.ArrowDtype)]
    for frame in [*frames, pl.from_arrow(table)]:
        assert kept(client.submit(frame, keep="all"))[2] == {"cell": [text, ""]}


def test_spans_are_exact_to_the_nanosecond(client):
    line = {"source": list("ab"), "target": list("bc")}
    for times in (
        pd.to_datetime([10**18, 10**18 + 1500]),
        pd.to_timedelta([10**15, 10**15 + 1500]),
    ):
        graph = client.submit(pd.DataFrame({**line, "t": times}), directed=True, keep="t")
        for span in (pd.Timedelta, lambda count: np.timedelta64(count, "ns")):
            assert [graph.count(3, time="t", within=span(n)) for n in (1499, 1500)] == [0, 1]
    with pytest.raises(pathlift.InvalidArgument, match="no exact number"):
        graph.count(3, time="t", within=np.timedelta64(1, "M"))


def test_vertices_takes_a_frame_beside_a_file_or_a_frame(tmp_path):
    edges = pl.DataFrame({"source": list("aab"), "target": list("bcc")})
    edges.write_csv(tmp_path / "edges.csv")
    people = pd.DataFrame({"name": list("cba"), "age": [9, 40, 41]})
    people.to_csv(tmp_path / "people.csv", index=False)
    for source in (edges, tmp_path / "edges.csv"):
        for table in (people.set_index("name"), pl.from_pandas(people), tmp_path / "people.csv"):
            assert arcs(source, vertices=table, vertex_where="age>=18") == [("a", "b")]


def test_a_large_frame_is_sent_as_it_was_when_it_was_submitted(client):
    numbers = np.arange(5, 150_005)
    frame = pd.DataFrame(
        {"source": numbers, "target": numbers + 1, "km": numbers + 0.5}, copy=False
    )
    graph = client.submit(frame, keep="km")
    numbers[:] = 0
    graph.delete()
    [path] = graph.paths(2, sources=150_005, weight="km")
    assert (path, path.weight) == ((150_005, 150_004), 150_004.5)


@pytest.mark.usefixtures("notes")
def test_of_a_long_frame_only_the_columns_that_are_read_go_whole(client):
    rows = [(f"n{i % 7}", f"n{i % 5}", f"memo {i}.") for i in range(3000)]
    frame = pd.DataFrame(rows, columns=["source", "target", "memo"])
    sent = b"".join(client.submit(frame)._remote.upload.contents)
    assert b"memo 999." in sent and b"memo 1000." not in sent
    # Only the whole row tells a repeated header from an edge.
    for memo, vertices in (("memo", 7), ("other", 9)):
        frame.loc[2000] = ["source", "target", memo]
        assert client.submit(frame).vertex_count == vertices
    wide = pd.DataFrame(np.eye(1001, k=1, dtype=int)[:, :20]).rename(
        index="r{}".format, columns="c{}".format
    )
    assert (
        client.submit(pa.table(wide.rename_axis("row")), format="adjacency-matrix").vertex_count
        == 1021
    )


@pytest.mark.usefixtures("notes")
@pytest.mark.parametrize(
    ("least", "kind"), [(0, pa.int64()), (-100, pa.int8()), (2**63 - 201, pa.int64())]
)
def test_integers_that_lie_close_together_are_only_those_in_use(client, least, kind):
    a, b, c = least, least + 7, least + 200
    tails = pa.array([a, b, None, c] * 500, kind)
    table = pa.table({"source": tails, "target": pa.array([b, c, a, a] * 500, kind)})
    assert arcs(table) == [(a, b), (b, c), (c, a)]
    assert client.submit(table).vertex_count == 3
    # The text of an integer that no row has is a node of its own.
    mixed = pa.table({"source": tails, "target": [str(a + 1), "x"] * 1000})
    assert set(client.submit(mixed, columns=(1, 2)).nodes) == {a, b, c, str(a + 1), "x"}


@pytest.mark.parametrize("seed", range(6))
def test_a_columns_chunks_may_end_anywhere_and_come_in_any_order(client, seed):
    def numbers(*values):
        return np.array(values, "<u4").tobytes()

    dice, chunks = random.Random(seed), []
    columns = {
        "source": {"texts": b"annbobcy", "lengths": numbers(3, 3, 2)},
        "target": {"texts": b"cybobdi", "lengths": numbers(2, 3, 2, 0), "codes": numbers(1, 0, 2)},
    }
    for number, (name, fields) in enumerate(columns.items(), 1):
        while fields := {field: data for field, data in fields.items() if data}:
            field, size = dice.choice(list(fields)), dice.randint(1, 5)
            chunk, fields[field] = fields[field][:size], fields[field][size:]
            table = pb.TableChunk(head=pb.ColumnHead(name=name, number=number), **{field: chunk})
            chunks.append(pb.SubmitGraphRequest(table=table).SerializeToString())
    upload, attempts = Upload(chunks[0], chunks[1:]), Attempts(client._connection)
    sent = attempts.run(lambda: upload.send(attempts, temporary=True))
    frame = pd.DataFrame({"source": ["ann", "bob", "cy"], "target": ["bob", "cy", "di"]})
    assert sent.graph.id == client.submit(frame).id


@pytest.mark.usefixtures("notes")
@pytest.mark.parametrize("library", [pd, pl])
def test_long_columns_of_distinct_texts_arrive_as_their_file_does(client, library):
    names = [f"n{i}" for i in range(12_000)]
    table = {"source": names, "target": [*names[1:], None], "memo": [None, *names[1:]]}
    file = io.StringIO(pd.DataFrame(table).to_csv(index=False))
    graph = client.submit(library.DataFrame(table), keep="all")
    assert graph.id == client.submit(file, keep="all").id
    assert graph.paths(3, sources="n0").to_arrow("hops")["memo"].to_pylist() == [None, "n1"]
    padded = library.DataFrame(table | {"target": [*names[1:], " n7"]})
    with pytest.raises(pathlift.InvalidArgument, match="differ only by spaces"):
        client.submit(padded)


def test_frames_of_networkx_go_back_in():
    grid = nx.grid_2d_graph(3, 3)
    assert pathlift.count(nx.to_pandas_edgelist(grid), 4, cycles=True, through=(1, 1)) == 4


@pytest.mark.parametrize(
    ("number", "buffers", "cause"),
    [
        (3, {}, "numbers 1, 2, 3"),
        (2, {"lengths": b"123"}, "within a number"),
        (2, {"lengths": bytes(8)}, "differ in length"),
        (2, {"texts": b"a", "lengths": b"\2\0\0\0"}, "do not add up"),
        (2, {"texts": b"a", "lengths": b"\1\0\0\0", "codes": b"\1\0\0\0"}, "code without a text"),
        (2, {"texts": b"\xff", "lengths": b"\1\0\0\0"}, "control character"),
    ],
)
def test_the_server_refuses_malformed_columns(client, number, buffers, cause):
    first = pb.TableChunk(
        head=pb.ColumnHead(name="source", number=1), texts=b"z", lengths=b"\1\0\0\0"
    )
    second = pb.TableChunk(head=pb.ColumnHead(name="target", number=number), **buffers)
    upload = Upload.of(
        pb.SubmitGraphRequest(table=first),
        [pb.SubmitGraphRequest(table=second).SerializeToString()],
    )
    attempts = Attempts(client._connection)
    with pytest.raises(pathlift.InvalidArgument, match=cause):
        attempts.run(lambda: upload.send(attempts, temporary=True))
