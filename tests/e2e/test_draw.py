"""Pictures, as Graphviz draws them."""

import itertools
import shutil
import xml.etree.ElementTree as ET

import pytest
from programs import ROOT, clique, edge_list, quoted_table, run

CLUBS = ROOT / "examples" / "clubs.edges"


class Picture:
    """An SVG: `nodes` maps each node's text to its classes, and `edges` each pair of texts."""

    def __init__(self, svg):
        self.root = ET.fromstring(svg)
        self.legend = [text.text for text in self.root.findall("./{*}g/{*}text")]
        self.nodes, self.edges, texts = {}, {}, {}
        groups = [(g, g.findtext("{*}title"), g.get("class").split()) for g in self.all("g")]
        for group, title, (kind, *classes) in groups:
            if kind == "node":
                texts[title] = " / ".join(text.text for text in group.findall("{*}text"))
                self.nodes[texts[title]] = classes
        for _, title, (kind, *classes) in groups:
            if kind == "edge":
                ends = title.replace("->", "--").split("--")
                self.edges[tuple(texts[end] for end in ends)] = classes

    def all(self, tag):
        return self.root.findall(f".//{{*}}{tag}")

    def having(self, name):
        return {text for text, classes in self.nodes.items() if name in classes}

    def marked_edges(self):
        return {ends for ends, classes in self.edges.items() if "path" in classes}


@pytest.fixture
def draw(server):
    def draw(text, *flags, status=0):
        command = ["draw", "-", "--output", "-", "--server", server.address, *flags]
        result = run(*command, input=text, status=status)
        return result.stderr if status else Picture(result.stdout)

    return draw


def test_the_roles_agree_with_the_kernel_and_the_path_is_marked(ask, draw):
    text = edge_list(itertools.product("x", "abcdefg"))
    in_kernel = set(ask(text, "kernel --kernel vertex-cover --output -").stdout.split())
    picture = draw(text, "--kernel", "vertex-cover", "--path", "g,x,a")
    dropped = set("abcdefg") - in_kernel
    assert dropped
    assert picture.having("modulator") == {"x"}
    assert picture.having("kept") == in_kernel - {"x"}
    assert picture.having("dropped") == dropped
    assert f"dropped: {len(dropped)}" in picture.legend
    assert (len(picture.edges), picture.having("path")) == (7, set("gxa"))
    assert picture.marked_edges() == {("g", "x"), ("x", "a")}
    assert len({shape.get("fill") for shape in picture.all("path")} - {"none"}) == 3

    assert set(draw(text, "--kernel", "vertex-cover", "--kernel-only").nodes) == in_kernel
    assert draw(text, "--kernel", "vertex-cover", "--avoid", "b").having("ruled-out") == {"b"}
    assert draw(text, "--kernel", "none").having("plain") == set("xabcdefg")


def test_cycles_arcs_and_labels_with_commas_are_marked(draw):
    triangle = {("0", "1"), ("1", "2"), ("2", "0")}
    assert draw(clique(4), "--cycles", "--path", "0,1,2").marked_edges() == triangle
    assert draw(clique(4), "--path", "0,1,2,0").marked_edges() == triangle
    arcs = draw("a b\nb a\nb c\n", "--directed", "--path", "b,a", "--context", "1")
    assert arcs.edges == {("a", "b"): [], ("b", "a"): ["path"], ("b", "c"): []}
    text = quoted_table([("Doe, Jane", "x"), ("x", "y")])
    assert draw(text, "--path", "Doe, Jane\tx").marked_edges() == {("Doe, Jane", "x")}


def test_large_groups_become_one_node_with_a_count(draw):
    hubs = edge_list(itertools.product("xy", range(20_000)))
    picture = draw(hubs, "--kernel", "none", "--path", "x,0,y")
    assert set(picture.nodes) == {"x", "y", "0", "19999 twins / 1, …"}
    assert len(picture.edges) == 4

    picture = draw(clique(200) + "x 0\n", "--kernel", "none")
    assert set(picture.nodes) == {"x", "0", "199 in a clique / 1, …"}

    arcs = edge_list([*(("x", v) for v in range(10)), *((v, "x") for v in range(10, 30))])
    picture = draw(arcs, "--directed", "--kernel", "none")
    assert set(picture.nodes) == {"x", "10 twins / 0, …", "20 twins / 10, …"}


@pytest.mark.parametrize("kernel", ["vertex-cover", "dissociation"])
def test_groups_keep_roles_apart_and_count_every_vertex(ask, draw, kernel):
    pairs = [(v, v + 1) for v in range(0, 2000, 2)] if kernel == "dissociation" else []
    text = edge_list([*itertools.product("xy", range(2000)), *pairs])
    kept = len(set(ask(text, f"kernel --kernel {kernel} --output -").stdout.split())) - 2
    picture = draw(text, "--kernel", kernel)

    def count(role):
        return sum(int(text.split()[0]) if "/" in text else 1 for text in picture.having(role))

    assert [count(role) for role in ("modulator", "kept", "dropped")] == [2, kept, 2000 - kept]
    assert len(picture.having("dropped")) == (2 if pairs else 1)


def test_small_groups_are_merged_only_to_make_a_picture_fit(draw):
    def stars(count):
        return edge_list((f"h{v // 7}", v) for v in range(7 * count))

    assert len(draw(stars(3), "--kernel", "none").nodes) == 24
    assert len(draw(stars(70), "--kernel", "none").nodes) == 140


def test_labels_stay_text(draw):
    labels = ["<b>x</b>", '"]; a -> b', "&amp;", "&nbsp;&x;", "\\N\\G\\l", "end\\", "{a|b}", "Zoë"]
    labels += ["<script>alert(1)</script>", '<<IMG SRC="x.png"/>>', "]]>", "-->", "&#60;", "%1"]
    changed = {"a\nb": "a\\nb", "a\fb": "a\ufffdb", "é" * 20_000: "é" * 40 + "…"}
    picture = draw(quoted_table(itertools.pairwise([*labels, *changed])), "--kernel", "none")
    assert set(picture.nodes) == {*labels, *changed.values()}
    tags = {element.tag.split("}")[1] for element in picture.root.iter()}
    assert tags <= {"svg", "g", "title", "polygon", "path", "text"}


LEDGER = """payer,payee,amount,day,id
1,2,5,1,u
1,2,6.5,2,v
2,3,7,3,w
3,1,8,4,x
3,9,1,5,y
8,1,1,6,z
"""


def texts_on_edges(picture):
    edges = [g for g in picture.all("g") if "edge" in g.get("class").split()]
    return sorted(" ".join(text.text for text in g.findall("{*}text")) for g in edges)


@pytest.mark.parametrize("format", ["tsv", "csv", "jsonl"])
@pytest.mark.parametrize("names", ["", "--edge-id id"])
def test_a_printed_solution_is_drawn_by_itself(ask, draw, format, names):
    query = "--directed --weight amount --time day --order heaviest"
    line = ask(LEDGER, f"cycles {query} {names} --limit 1 --output-format {format}").stdout
    for flags in (f"{query} {names}", f"--directed {names}", "--directed"):
        picture = draw(LEDGER, *f"{flags} --edge-label amount,day --path".split(), line)
        assert set(picture.edges) == picture.marked_edges() == {("1", "2"), ("2", "3"), ("3", "1")}
        assert texts_on_edges(picture) == ["7 3", "8 4", "first 6.5 2"]
        assert picture.legend == ["cycle of 3 vertices", "total: 21.5"]


def test_a_ring_starts_at_the_left(draw):
    for ring in ("1,v,2,w,3,x", "2,w,3,x,1,v", "3,x,1,v,2,w"):
        nodes = [
            g
            for g in draw(LEDGER, "--directed", "--path", ring).all("g")
            if "node" in g.get("class")
        ]
        texts = sorted((g.find("{*}text") for g in nodes), key=lambda text: float(text.get("x")))
        assert [text.text for text in texts] == ring.split(",")[::2]


def test_the_column_that_names_the_edges_is_found_unless_two_disagree(draw):
    text = "from,to,id,ref,kind\na,b,u,v,x\na,b,v,u,y\nb,c,w,w,x\n"
    assert texts_on_edges(draw(text, "--path", "b,w,c")) == ["w"]
    assert "by 'id' or by 'ref'" in draw(text, "--path", "a,u,b", status=1)
    assert texts_on_edges(draw(text, "--path=a,u,b", "--edge-id=ref", "--edge-label=kind")) == ["y"]
    assert "'y'" in draw(text, "--path", "a,y,b", status=1)  # Cells that repeat are no names.


def test_context_labels_and_arrows(draw):
    flags = ["--undirected", "--edge-label", "id", "--path"]
    path = draw(LEDGER, *flags, "3,2,1")
    assert texts_on_edges(path) == ["u or v", "w"]
    assert len(path.all("polygon")) == len(draw(LEDGER, *flags, "3,2").all("polygon")) + 1
    assert len(draw(LEDGER, *flags, "3,2,1", "--context", "1").nodes) == 4
    assert set(draw(LEDGER, "--directed", "--path", "1,2", "--context", "2").nodes) == set("1238")
    assert "y" in texts_on_edges(draw(LEDGER, *flags[:-1]))


def test_a_label_is_a_total_only_if_the_query_has_one(draw):
    assert "no arc from '9' to '1'" in draw(LEDGER, "--directed", "--path", "9,1,2", status=1)
    assert "total: 9" in draw(LEDGER, "--directed", "--weight=amount", "--path", "9,1,2").legend
    assert "no arc '3'" in draw(LEDGER, "--directed", "--time=day", "--path", "1,3,2,9", status=1)


def test_labels_and_cells_stay_text(ask, draw):
    text = 'source,target,note\n=a,"b,""c""","<b>&amp;""\\N"\n'
    for format in ("tsv", "csv"):
        line = ask(text, f"paths --output-format {format}").stdout
        picture = draw(text, "--edge-label", "note", "--path", line)
        assert set(picture.nodes) == {"=a", 'b,"c"'}
        assert texts_on_edges(picture) == ['<b>&amp;"\\N']


def test_a_path_in_a_large_graph_is_drawn_with_its_surroundings(draw):
    text = edge_list([*itertools.pairwise(range(2000)), *((7, v) for v in range(100, 2000, 3))])
    picture = draw(text, "--kernel", "none", "--path", "6,7,8")
    assert picture.having("path") == {"6", "7", "8"} and {"5", "9"} <= picture.nodes.keys()
    assert "surroundings: 43 of 2000 vertices" in picture.legend


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (edge_list(itertools.pairwise(range(501))), "", "501 nodes; the limit is 500"),
        (edge_list((v, w) for v in range(200) for w in range(v + 1, v + 20)), "", "3800 edges"),
        ("ann bob\nbob cy\n", "--path ann,cy", "no edge from 'ann' to 'cy'"),
        ("ann bob\nbob cy\n", "--path ann,bob,ann", "'ann' twice"),
        ("ann bob\nbob cy\n", "--path ann,bop", "'bob'"),
        ("ann bob\nbob cy\n", "--path ann --avoid ann --kernel-only", "not in the kernel"),
    ],
    ids=["nodes", "edges", "gap", "repeat", "unknown", "left-out"],
)
def test_what_cannot_be_drawn_is_refused(draw, text, flags, cause):
    assert cause in draw(text, "--kernel", "vertex-cover", *flags.split(), status=1)


def test_the_name_picks_the_format(tmp_path):
    for name, start in [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.dot", b"graph")]:
        assert run("draw", CLUBS, "--output", tmp_path / name).stdout == ""
        assert (tmp_path / name).read_bytes().startswith(start)


def test_an_absent_failing_or_slow_graphviz_is_named_and_the_file_kept(tmp_path):
    (tmp_path / "a.svg").write_text("old")

    def fail(*flags):
        command = ["draw", CLUBS, "--output", tmp_path / "a.svg", *flags]
        return run(*command, env={"PATH": str(tmp_path)}, status=1).stderr

    assert "install the package graphviz" in fail()
    (tmp_path / "dot").write_text("#!/bin/sh\necho half; echo no layout >&2; exit 1\n")
    (tmp_path / "dot").chmod(0o755)
    assert fail() == "pathlift: Graphviz failed: no layout\n"
    (tmp_path / "dot").write_text(f"#!/bin/sh\nexec {shutil.which('sleep')} 600\n")
    assert "timed out" in fail("--timeout", "0.5")
    assert (tmp_path / "a.svg").read_text() == "old"
