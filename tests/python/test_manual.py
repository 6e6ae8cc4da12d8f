"""The examples of the README and the manual print what they say, and their links lead somewhere.

A page's `console` blocks run first, and then its `python` blocks as one program, which must print
the `text` blocks that follow them.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from programs import PATHLIFT, PATIENCE, ROOT

PAGES = [ROOT / "README.md", ROOT / "bench" / "results.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, kind):
    return "".join(
        re.findall(rf"^```{kind}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)
    )


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "console") or blocks(page, "python")],
    ids=lambda page: page.stem,
)
def test_examples(page, server, tmp_path):
    for folder in ("examples", "proto"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    (tmp_path / "scripts").mkdir()
    (tmp_path / "scripts" / "run").symlink_to(PATHLIFT)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "PATHLIFT_SERVER": server.address, "LC_ALL": "C"}

    def output(*command):
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=PATIENCE
        )
        assert done.returncode == 0, command[-1] + done.stderr
        return done.stdout

    steps = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", blocks(page, "console"), re.M)
    for command, expected in steps:
        assert output("bash", "-o", "pipefail", "-c", command) == expected, command
    if program := blocks(page, "python"):
        printed = output(sys.executable, "-c", program)
        if page.name == "README.md":  # It shows no output.
            assert len(printed.splitlines()) == 11 and printed.split()[:2] == ["weight", "length"]
        else:
            assert printed == blocks(page, "text")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", file.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
