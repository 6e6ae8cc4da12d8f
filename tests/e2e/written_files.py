"""Random labelled graphs, as pandas, NetworkX and igraph write them."""

import dataclasses
import itertools
import json

import igraph
import networkx as nx
import pandas as pd

FIRST = ["Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gil", "Hal", "Ida", "Jo", "Zoë", "Łukasz"]
LAST = ["Lee", "Ray", "Fox", "O'Neil", "Doe, Jr."]
LABELS = {
    "from 0": lambda rng, n: list(range(n)),
    "ids": lambda rng, n: rng.sample(range(1000, 9999), n),
    "codes": lambda rng, n: [f"n{i}" for i in rng.sample(range(99), n)],
    "words": lambda rng, n: rng.sample([a + b for a in FIRST for b in ("", "a", "sen")], n),
    "phrases": lambda rng, n: rng.sample([f"{a} {b}" for a in FIRST for b in LAST], n),
}
NAMES = [("source", "target"), ("from", "to"), ("u", "v"), ("person", "friend"), ("p", "q"), (0, 1)]
SEPARATORS = {",": "csv", ";": "csv", "\t": "tsv", " ": "txt", "|": "txt"}


@dataclasses.dataclass
class Written:
    path: object
    edges: set


def undirected(pairs):
    return {frozenset((str(a), str(b))) for a, b in pairs if str(a) != str(b)}


def random_graph(rng, kind):
    n = rng.randint(5, 24)
    labels = LABELS[kind](rng, n)
    pairs = rng.sample(list(itertools.combinations(labels, 2)), rng.randint(n, 2 * n))
    weight = rng.choice([None, lambda: rng.randint(1, 9), lambda: round(rng.uniform(0.1, 9), 2)])
    graph = nx.Graph()
    for a, b in pairs:
        graph.add_edge(a, b, **({"weight": weight()} if weight else {}))
    return graph


def frame_of(rng, graph):
    frame = nx.to_pandas_edgelist(graph).sample(frac=1, random_state=rng.randrange(99))
    names = rng.choice(NAMES)
    frame.columns = [*names, 2 if names[0] == 0 else "weight"][: len(frame.columns)]
    return frame.reset_index(drop=True)


def is_ordinary_list(frame, index, header):
    """Whether pandas' header `0,1` is written, and cannot be told from an edge of this graph."""
    ends = frame.iloc[:, :2].to_numpy()
    return header and not index and frame.columns[0] == 0 and bool({0, 1} & set(ends.flat))


def by_pandas(rng, graph, path):
    edges = undirected(graph.edges)
    for index, header in itertools.product([False, True], repeat=2):
        for i, (separator, ending) in enumerate(SEPARATORS.items()):
            frame = frame_of(rng, graph)
            file = Written(path(f"table-{index}-{header}-{i}.{ending}"), edges)
            frame.to_csv(file.path, sep=separator, index=index, header=header)
            if not is_ordinary_list(frame, index, header):
                yield file
        file = Written(path(f"table-{index}-{header}.xlsx"), edges)
        frame.to_excel(file.path, index=index, header=header)
        if not is_ordinary_list(frame, index, header):
            yield file
    for orient in ["columns", "index", "split", "records", "values", "table", "lines"]:
        frame = frame_of(rng, graph).rename(columns=str)
        file = Written(path(f"{orient}.json"), edges)
        lines = orient == "lines"
        frame.to_json(file.path, orient="records" if lines else orient, lines=lines)
        yield file

    frame = nx.to_pandas_edgelist(graph).assign(value=lambda rows: rows.get("weight", 1))
    for name, table in {
        "pivot": frame.pivot(index="source", columns="target", values="value"),
        "crosstab": pd.crosstab(frame["source"], frame["target"]),
        "adjacency": nx.to_pandas_adjacency(graph),
    }.items():
        separator, ending = rng.choice(list(SEPARATORS.items()))
        table.to_csv(path(f"{name}.{ending}"), sep=separator)
        table.to_excel(path(f"{name}.xlsx"))
        table.to_json(path(f"{name}.json"))
        yield from (Written(path(f"{name}.{end}"), edges) for end in (ending, "xlsx", "json"))


def by_graph_libraries(graph, path, spaces):
    """Without an ending, so that the content alone tells the format."""

    def as_json(convert):
        return lambda graph, file: file.write_text(json.dumps(convert(graph)))

    def by_igraph(form):
        def write(graph, file):
            copy = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
            copy.vs["name"] = [str(name) for name in copy.vs["name"]]
            options = {"weights": "weight" if nx.is_weighted(graph) else None}
            copy.write(str(file), form, **(options if form in ("ncol", "lgl") else {}))

        return write

    writers = {
        "node-link": as_json(nx.node_link_data),
        "adjacency-data": as_json(nx.adjacency_data),
        "cytoscape": as_json(nx.cytoscape_data),
        "lists": as_json(nx.to_dict_of_lists),
        "dicts": as_json(nx.to_dict_of_dicts),
        "triples": as_json(lambda graph: list(graph.edges(data=True))),
        "igraph-graphml": by_igraph("graphml"),
        "igraph-pajek": by_igraph("pajek"),
    }
    if not spaces:
        writers |= {
            "edgelist": nx.write_edgelist,
            "adjlist": nx.write_adjlist,
            "multiline": nx.write_multiline_adjlist,
        }
    if not spaces and all(str(label).isascii() for label in graph):
        writers |= {"ncol": by_igraph("ncol"), "lgl": by_igraph("lgl")}
    for name, write in writers.items():
        write(graph, path(name))
        yield Written(path(name), undirected(graph.edges))


def write_all(rng, kind, folder):
    graph = random_graph(rng, kind)
    yield from by_pandas(rng, graph, folder.joinpath)
    yield from by_graph_libraries(graph, folder.joinpath, spaces=kind == "phrases")
