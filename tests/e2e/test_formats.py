"""Graph files that others wrote: public ones, and the tables of NetworkX and igraph."""

import csv
import gzip
import json
import random

import igraph
import networkx as nx
import pytest
import scipy.io
from programs import GRAPHS, needs_data, run, unoriented

DATA = GRAPHS.parent


def size(*args, **options):
    info = json.loads(run("info", *args, "--json", **options).stdout)
    return info["vertices"], info["edges"]


@needs_data
def test_public_files_by_name_and_by_content_alone(server, tmp_path):
    with (DATA / "formats" / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    packed = tmp_path / "packed"
    for row in rows:
        path = DATA / "formats" / row["file"]
        expected = int(row["vertices"]), int(row["edges"])
        options = ["--undirected", "--graph-index", 0, "--server", server.address]
        assert size(path, *options) == expected, row["file"]
        packed.write_bytes(gzip.compress(path.read_bytes()))
        with packed.open("rb") as file:
            assert size("-", *options, stdin=file) == expected, row["file"]


@needs_data
def test_every_way_of_saving_a_table_gives_the_same_paths(server):
    with (DATA / "messy" / "clean.csv").open(encoding="utf-8") as table:
        graph = nx.Graph((row["Source"], row["Target"]) for row in csv.DictReader(table))
    paths = (tuple(path) for v in graph for path in nx.all_simple_paths(graph, v, set(graph)))
    expected = sorted(path for path in paths if len(path) == 4 and path < path[::-1])
    assert len(expected) == 13
    files = sorted((DATA / "messy").iterdir())
    assert len(files) == 10
    for file in files:
        encoding = ["--encoding", "windows-1252"] if "1252" in file.name else []
        result = run("paths", file, "-k", 4, "--undirected", *encoding, "--server", server.address)
        assert unoriented(result.stdout.replace("'=", "=")) == expected, file.name


def write_csv(graph, path):
    nx.write_edgelist(graph, path, delimiter=",", data=["weight"])


def write_tsv(graph, path):
    nx.write_weighted_edgelist(graph, path, delimiter="\t")


def by_igraph(method):
    def write(graph, path):
        numbers = {name: v for v, name in enumerate(graph)}
        copy = igraph.Graph(
            [(numbers[a], numbers[b]) for a, b in graph.edges], directed=graph.is_directed()
        )
        copy.vs["name"] = list(graph)
        copy.es["weight"] = 1.5
        getattr(copy, method)(str(path))

    return write


WORDS = ["ann", "1", "01", "Zoë", "x&y", "<b>", "東京"]
PHRASES = ["Ann Lee", "1", "01", "São Paulo", "x & y", "<b>", "東京"]
FROM_0 = [str(v) for v in range(7)]
ARCS = [(0, 1), (1, 2), (2, 0), (0, 3), (4, 3), (4, 5), (6, 5), (1, 6), (3, 6)]

# The file's name, its writer, and labels that the format keeps or that the writer gives.
WRITERS = [
    ("networkx.txt", nx.write_edgelist, WORDS),
    ("networkx-weighted.txt.gz", nx.write_weighted_edgelist, WORDS),
    ("networkx.csv", write_csv, PHRASES),
    ("networkx.tsv", write_tsv, PHRASES),
    ("networkx.adjlist", nx.write_adjlist, WORDS),
    ("igraph.txt", by_igraph("write_edgelist"), FROM_0),
    ("igraph.ncol", by_igraph("write_ncol"), [*WORDS[:3], *"wxyz"]),
    ("igraph-matrix.txt", by_igraph("write_adjacency"), FROM_0),
]


@pytest.mark.parametrize(("name", "write", "labels"), WRITERS, ids=[row[0] for row in WRITERS])
def test_tables_that_other_libraries_write(server, tmp_path, name, write, labels):
    path = tmp_path / name
    arcs = [(labels[a], labels[b]) for a, b in ARCS]
    query = ["paths", path, "-k", 2, "--server", server.address]

    def save(graph):
        graph.add_nodes_from(labels)
        graph.add_edges_from(arcs, weight=1.5)
        write(graph, path)

    save(nx.Graph())
    assert unoriented(run(*query).stdout) == sorted(min(arc, arc[::-1]) for arc in arcs)
    assert size(path, "--server", server.address) == (len(labels), len(arcs))
    save(nx.DiGraph())
    lines = run(*query, "--directed").stdout.splitlines()
    assert sorted(tuple(line.split("\t")) for line in lines) == sorted(arcs)


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph)))


def write_matrix(graph, path):
    symmetry = "general" if graph.is_directed() else "symmetric"
    scipy.io.mmwrite(path, nx.to_scipy_sparse_array(graph), symmetry=symmetry)


DECLARING = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml": nx.write_gml,
    "g.net": nx.write_pajek,
    "g.dot": nx.nx_pydot.write_dot,
    "g.json": write_json,
    "g.mtx": write_matrix,
}


@pytest.mark.parametrize("name", DECLARING)
def test_direction_and_weights_arrive_without_an_option(server, tmp_path, name):
    rng = random.Random(name)
    for directed in (False, True):
        graph = nx.gnm_random_graph(8, 14, seed=rng, directed=directed)
        graph = nx.relabel_nodes(graph, lambda v: str(v + 1))
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "weight")
        DECLARING[name](graph, tmp_path / name)
        query = ["paths", tmp_path / name, "-k", 2, "--weight", "weight"]
        found = nx.create_empty_copy(graph)
        lines = run(*query, "--server", server.address).stdout.splitlines()
        found.add_weighted_edges_from((a, b, float(w)) for w, a, b in map(str.split, lines))
        assert len(lines) == 14
        assert found.adj == graph.adj
