"""Frames, matrices, dicts and rustworkx graphs go in, and frames and pictures come out."""

import io
import time

import networkx as nx
import numpy as np
import pandas as pd
import pathlift
import polars as pl
import pytest
import rustworkx as rx
import scipy.sparse as sp
from pathlift import _meter
from programs import ROOT
from test_python_columns import kept

pytestmark = pytest.mark.filterwarnings("error::pathlift.InputWarning")


def rustworkx_of(graph):
    other = rx.PyDiGraph() if graph.is_directed() else rx.PyGraph()
    other.add_nodes_from(list(graph))
    other.add_edges_from(list(graph.edges(data="weight")))
    return other


def frame_of(graph):
    return nx.to_pandas_edgelist(graph)[["weight", "target", "source"]]


FORMS = {
    "pandas": frame_of,
    "polars": lambda graph: pl.DataFrame(frame_of(graph).to_dict("list")),
    "lazy polars": lambda graph: pl.LazyFrame(frame_of(graph).to_dict("list")),
    "pandas matrix": lambda graph: nx.to_pandas_adjacency(graph, list(graph)[::-1], dtype=int),
    "dense": lambda graph: nx.to_numpy_array(graph, dtype=int),
    "sparse array": nx.to_scipy_sparse_array,
    "sparse matrix": lambda graph: sp.dok_matrix(nx.to_scipy_sparse_array(graph)),
    "dict of dicts": nx.to_dict_of_dicts,
    "dict of weights": lambda graph: {
        a: {b: graph[a][b]["weight"] for b in graph[a]} for a in graph
    },
    "rustworkx": rustworkx_of,
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_each_edge_once_with_its_weight(client, form, directed):
    source = nx.gnp_random_graph(9, 0.4, seed=3, directed=directed)
    for weight, (_, _, data) in enumerate(source.edges(data=True), 1):
        data["weight"] = weight
    graph = client.submit(FORMS[form](source), directed=directed, keep="weight")
    edges, _, columns, _ = kept(graph)
    ends = tuple if directed else frozenset
    found = dict(zip(columns["weight"], map(ends, edges), strict=True))
    assert found == {str(weight): ends((a, b)) for a, b, weight in source.edges(data="weight")}
    assert (len(edges), graph.directed) == (source.size(), directed)


TABLE = pd.DataFrame({"a": [5, 6, 7], "b": [6, 7, 8]})
AMBIGUOUS = [
    (np.array([[0, 1], [1, 0]]), "2 by 2.*adjacency-matrix"),
    (np.array([[0, 1, 5], [1, 2, 3], [2, 0, 7]]), "3 by 3.*edge-list"),
    (np.array([[0, 1, 2], [1, 2, 3]]), r"\.T"),
    ([[0, 1, 0], [1, 0, 1], [0, 1, 0]], "adjacency-matrix"),
    ([[0, 1, 2], [1, 2, 3]], "zip"),
    (([0, 1], [1, 2]), "zip"),
    ((TABLE.a, TABLE.b), "zip"),
    (list(TABLE.itertuples()), "index=False"),
    (list(TABLE.itertuples(name=None)), "index=False"),
    (list(TABLE.iterrows()), "index"),
    (list(enumerate([("a", "b"), ("b", "c")])), "index"),
    (pd.DataFrame([[0, 1], [1, 0]]), "edge-list"),
    (sp.csr_array([[0, 1], [0, 0]]), "from 0 to 1.*directed=True"),
    (sp.csr_array([[0, 1], [2, 0]]), "directed=True"),
    (sp.csr_array([[0, 1, 1], [1, 0, 0]]), "square"),
    (np.full((5, 5), np.nan), "NaN"),
    ({"a": ["b"], "b": []}, "directed=True"),
    ({"a": "bc"}, "other ends"),
    ({"a": [("b", 2)]}, "weight"),
]


@pytest.mark.parametrize(("source", "advice"), AMBIGUOUS)
def test_what_is_ambiguous_is_refused_with_the_way_to_say_it(client, source, advice):
    with pytest.raises(pathlift.InvalidArgument, match=advice):
        client.submit(source)


def test_the_ways_to_say_it_work(tmp_path):
    def edges(source, **options):
        return sorted(pathlift.paths(source, 2, directed=True, **options))

    square = np.array([[0, 1], [1, 2]])
    assert edges(square, format="edge-list") == [(0, 1), (1, 2)]
    assert edges([[0, 1], [0, 0]], format="adjacency-matrix") == [(0, 1)]
    assert edges(sp.csr_array([[0, 1], [0, 0]])) == [(0, 1)]
    assert edges([(0, 1, 5), (1, 2, 3), (2, 0, 1)]) == [(0, 1), (1, 2), (2, 0)]
    assert edges(TABLE.itertuples(index=False)) == edges(TABLE) == [(5, 6), (6, 7), (7, 8)]
    assert edges(TABLE.assign(c=1), columns=("b", 1)) == [(6, 5), (7, 6), (8, 7)]
    assert pathlift.count({"a": ["b"], "c": ["b"]}, 3, directed=False) == 1
    pl.DataFrame({"to_id": ["x"], "from_id": ["y"], "n": [1]}).write_parquet(tmp_path / "*.parquet")
    assert edges(tmp_path / "*.parquet") == [("y", "x")]
    holed = rx.generators.directed_path_graph(4)
    holed.remove_node(1)
    assert edges(holed) == [(2, 3)]


def test_the_ends_of_a_frame_may_be_in_its_index():
    frame = pd.DataFrame({"payer": list("abca"), "payee": list("bcab"), "amount": [1, 2, 4, 8]})
    grouped = frame.groupby(["payer", "payee"]).amount
    sources = grouped.agg(amount="sum", n="count"), grouped.sum(), frame.set_index("payer")
    for source in sources:
        [ring] = pathlift.cycles(source, directed=True, weight="amount", parallel="sum")
        assert (ring, ring.weight) == (("a", "b", "c"), 15)
    assert list(sources[0].columns) == ["amount", "n"]
    none = pathlift.cycles(sources[0], 4, directed=True, weight="amount").to_pandas()
    assert list(none.columns) == ["weight", "length"]


@pytest.mark.parametrize(
    "nodes", [[2**62 + 1, 5, 7], [2**70, 5, 7], ["1", "2", "3"], [1, "1", 1.5], [(0, 1), (1,), ()]]
)
def test_a_frame_keeps_the_nodes_types_over_mixed_lengths(nodes):
    frame = pathlift.paths(nx.path_graph(nodes), sources=[nodes[0]]).to_pandas()
    assert list(frame.columns) == ["length", "node_1", "node_2", "node_3"]
    frame = frame.sort_values("length")
    assert frame.length.tolist() == [2, 3] and frame.node_3.isna().tolist() == [True, False]
    longest = [frame[f"node_{i}"].tolist()[1] for i in (1, 2, 3)]
    assert (longest, list(map(type, longest))) == (nodes, list(map(type, nodes)))
    assert pathlift.to_pandas([]).empty


def test_lengths_default_to_all():
    triangle = nx.complete_graph(3)
    assert pathlift.submit(triangle).count_by_length() == {2: 3, 3: 3}
    assert pathlift.count(triangle, (None, 2)) == 3
    assert sorted(map(len, pathlift.cycles(triangle, directed=True))) == [2, 2, 2, 3, 3]


def test_kernels_lifting_and_pictures(client, tmp_path):
    graph = client.submit(nx.complete_bipartite_graph(2, 12))
    kernel = graph.kernel(5, kernel="vertex-cover")
    assert kernel.chosen == ("vertex-cover", 2, 5, 6, (5, 5))
    assert "<td>vertex-cover</td>" in graph.kernel(5)._repr_html_()
    small = nx.parse_edgelist(kernel.export("edge-list").decode().splitlines(), nodetype=int)
    lifted = list(graph.lift(pathlift.paths(small, 5), 5, kernel="vertex-cover"))
    assert len({min(path, path[::-1]) for path in lifted}) == len(lifted) == graph.count(5) == 1320
    assert graph.components() == {"count": 1, "largest": 14, "isolated": 0}
    assert graph.id in [held.id for held in client.graphs()]

    picture = client.submit(ROOT / "examples" / "clubs.edges").draw(path=["ada", "chess"])
    assert ">chess<" in picture._repr_svg_()
    picture.save(tmp_path / "clubs.png")
    assert (tmp_path / "clubs.png").read_bytes().startswith(b"\x89PNG")


def test_errors_name_arguments_and_leave_the_users_text():
    graph = pathlift.submit([("é --to", "b", 1)], keep="weight")
    with pytest.raises(pathlift.InvalidArgument, match="'é --to'.*, which is none of"):
        graph.count(2, parallel="é --to")
    with pytest.raises(pathlift.InvalidArgument, match="same_time=True.* time=") as failure:
        graph.count(2, same_time=True)
    assert failure.value.argument == "same_time"
    with pytest.warns(pathlift.InputWarning, match="header=False and columns="):
        pathlift.submit(io.StringIO("person,friend,weight\nann,bo,1\nbo,cy,2\n"))
    with pytest.raises(pathlift.Error, match=r"\(kernel_only=True draws"):
        hubs = [(f"hub{h}", v) for v in range(700) for h in range(12) if v >> h & 1]
        pathlift.submit(hubs).draw(kernel="vertex-cover")


def test_long_work_shows_progress(monkeypatch, capsys):
    assert _meter.describe("", 250, 1000, 2) == "[#####               ] 250 of 1,000, 6 s left"
    monkeypatch.setattr(_meter, "_QUIET_SECONDS", 0)
    shown = ""
    with _meter.meter(True, "counting"):
        while "counting, " not in shown:
            time.sleep(0.01)
            shown += capsys.readouterr().err
    assert capsys.readouterr().err.endswith(" \r")
