"""What release 2 left on disk still opens, and its half-written listings finish byte for byte.

Release 2's programs wrote the store and the JSON files in release-2. An entry of listings.json has
a command, the start of its output, the plan file of a run that was cut short in the middle, and the
SHA-256 of the whole output. A method's name stands for one order, so these pin every method.
"""

import csv
import hashlib
import json
import shlex
import shutil

import pytest
from programs import GRAPHS, ROOT, run

OURS = ROOT / "tests" / "e2e" / "release-2"
GIVEN = GRAPHS.parent / "release-2"
METHODS = [
    *("search", "between", "tour", "rules", "by-length", "ranked-sweep"),
    *("vertex-cover", "dissociation", "components:3", "clique"),
]


def entries(name):
    return json.loads((OURS / name).read_text())


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.parametrize("method", METHODS)
def test_listings_finish_from_their_first_line_and_from_a_mark(server, tmp_path, method):
    listings = [it for it in entries("listings.json") if f"\nplan 2/{method}/" in it["plan"]]
    assert listings
    for listing in listings:
        fields = dict(line.split(" ", 1) for line in listing["plan"].splitlines())
        output = tmp_path / f"listing.{fields['format']}"
        command = [*shlex.split(listing["command"]), "-o", output, "--resume"]
        output.write_text(listing["start"])
        for size in len(listing["start"]), int(fields["mark"].split()[0]) + 50:
            output.write_bytes(output.read_bytes()[:size])
            output.with_name(output.name + ".plan").write_text(listing["plan"])
            run(*command, "--server", server.address, cwd=OURS)
            assert digest(output) == listing["sha256"], (listing["command"], size)


def test_pinned_counts_keep_their_shards(server, tmp_path):
    for entry in entries("counts.json"):
        (tmp_path / "pin").write_text(entry["pin"])
        flags = ["--pin", tmp_path / "pin", "--server", server.address]
        count = run(*entry["command"].split(), *flags, cwd=OURS).stdout
        assert count.strip() == entry["count"], entry["command"]


def test_a_store_opens_and_files_keep_their_ids(serve, tmp_path):
    shutil.copyfile(OURS / "pathlift.sqlite", tmp_path / "pathlift.sqlite")
    flags = ["--server", serve("--data-dir", tmp_path).address]
    graphs = entries("graphs.json")
    listed = [line.split("\t")[0] for line in run("list", *flags).stdout.splitlines()]
    assert listed == sorted(graph["id"] for graph in graphs)
    for graph in graphs:
        count = run("count", graph["id"], *graph["query"].split(), *flags).stdout
        assert count.strip() == graph["count"], graph["submit"]
        if "gaps.csv" not in graph["submit"]:  # Its edges now have other numbers.
            assert run("submit", *graph["submit"].split(), *flags, cwd=OURS).stdout.split() == [
                graph["id"]
            ]


@pytest.mark.skipif(not GIVEN.is_dir(), reason="the shared data is not here")
def test_the_shared_listings(serve, tmp_path):
    folder = shutil.copytree(GIVEN, tmp_path / "copy", copy_function=shutil.copyfile)
    for copied in folder, folder / "store":
        copied.chmod(0o700)
    flags = ["--server", serve("--data-dir", folder / "store").address]
    cases = list(csv.DictReader((folder / "cases.tsv").read_text().splitlines(), delimiter="\t"))
    assert cases
    for case in cases:
        words = shlex.split(case["command"])
        if "--time" in words and "--directed" not in words:
            words.append("--undirected")
        run(*words, *flags, cwd=folder)
        assert digest(folder / case["file"]) == case["sha256"], case["command"]


ROAD_AND_RAIL = "from,to,km,kind\na,b,9,road\na,b,1,rail\nb,c,4,road\nc,d,2,road\n"


def begun(folder, start, plan):
    """The words that go on with a listing of ROAD_AND_RAIL."""
    (folder / "r.csv").write_text(ROAD_AND_RAIL)
    (folder / "out.tsv").write_text(start)
    (folder / "out.tsv.plan").write_text(plan)
    return ["paths", folder / "r.csv", "--weight", "km", "-o", folder / "out.tsv", "--resume"]


@pytest.mark.parametrize("added", [[], ["--parallel", "min"]])
def test_a_listing_that_would_now_need_parallel_finishes(tmp_path, added):
    whole = "1\ta\tb\n4\tb\tc\n2\tc\td\n5\ta\tb\tc\n6\tb\tc\td\n7\ta\tb\tc\td\n"
    plan = (
        "pathlift-plan 2\n"
        "graph graphs/c26ac3f335b09d6b7e63334252b43f86\n"
        "plan 2/components:4/fc75cbacea922db8\n"
        "format tsv\n"
    )
    run(*begun(tmp_path, whole[:15], plan), *added)
    assert (tmp_path / "out.tsv").read_text() == whole


def test_a_listing_whose_totals_were_another_edges_is_not_resumed(tmp_path):
    start = "1\ta\tb\n"
    plan = (
        "pathlift-plan 2\n"
        "graph graphs/06297c8b9e5b510739daf3aecd2aa2b2\n"
        "plan 2/rules/b385b67d391a096e\n"
        "format tsv\n"
    )
    rules = ["--pattern", "kind: road+", "--max-weight", 12]
    assert "another query" in run(*begun(tmp_path, start, plan), *rules, status=1).stderr
    assert (tmp_path / "out.tsv").read_text() == start
