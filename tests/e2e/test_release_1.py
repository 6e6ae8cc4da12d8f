"""What release 1 left on disk still opens, and its half-written listings finish byte for byte.

release-1/listings.json was written with release 1's programs. Each entry has a command, the plan
file and the start of the output that it left, and the SHA-256 of its whole output.
"""

import csv
import hashlib
import json
import shutil

import pytest
from programs import GRAPHS, ROOT, run

OURS = ROOT / "tests" / "e2e" / "release-1"
GIVEN = GRAPHS.parent / "release-1"


def digest(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_listings_of_every_method_finish(server, tmp_path):
    listings = json.loads((OURS / "listings.json").read_text())
    assert len({listing["plan"].split("\nplan 1/")[1].split("/")[0] for listing in listings}) >= 5
    for i, listing in enumerate(listings):
        output = tmp_path / f"{i}.tsv"
        output.write_text(listing["start"])
        output.with_suffix(".tsv.plan").write_text(listing["plan"])
        flags = ["--output", output, "--resume", "--server", server.address]
        run(*listing["command"].split(), *flags, cwd=OURS)
        assert digest(output) == listing["sha256"], listing["command"]


@pytest.mark.skipif(not GIVEN.is_dir(), reason="the shared data is not here")
def test_a_store_and_its_twenty_listings(serve, tmp_path):
    folder = shutil.copytree(GIVEN, tmp_path / "copy", copy_function=shutil.copyfile)
    for copied in folder, folder / "store":
        copied.chmod(0o700)
    flags = ["--server", serve("--data-dir", folder / "store").address]

    def table(name):
        return list(csv.DictReader((folder / name).read_text().splitlines(), delimiter="\t"))

    for graph in table("store.tsv"):
        assert run("count", graph["id"], "-k", 5, *flags).stdout.strip() == graph["paths_of_5"]
    assert len(cases := table("cases.tsv")) == 20
    for case in cases:
        run(*case["command"].split(), *flags, cwd=folder)
        assert digest(folder / case["file"]) == case["sha256"], case["command"]
