"""Fixtures for tests of the built programs. PATHLIFT_BIN names their folder."""

import contextlib
import itertools
import os
import subprocess

import pytest
from calls import Watched
from programs import SANITIZED, SERVER, TOKEN, edge_list, needs_data, run


def pytest_addoption(parser):
    parser.addoption("--all-cases", action="store_true", help="also with sanitized programs")


def pytest_collection_modifyitems(config, items):
    """A sanitized program takes ten times as long to start, so each test then runs one case.

    Tests of the Python package and on the public data sets reach no other C++, and are left out.
    """
    if not SANITIZED or config.getoption("--all-cases"):
        return
    first_cases = {}
    for item in items:
        if item.path.parent.name == "e2e" and needs_data.mark not in list(item.iter_markers()):
            first_cases.setdefault((item.path, item.originalname), item)
    items[:] = first_cases.values()


@pytest.fixture(autouse=True)
def _no_settings(monkeypatch):
    for name in list(os.environ):
        if name.startswith("PATHLIFT_") and name not in ("PATHLIFT_BIN", "PATHLIFT_BUILD_DIR"):
            monkeypatch.delenv(name)


@pytest.fixture
def serve():
    """Starts a server process with the given flags. It has its `address` as an attribute."""
    with contextlib.ExitStack() as stack:

        def start(*flags, listen="127.0.0.1:0", **options):
            command = [SERVER, "--listen", listen, *map(str, flags)]
            process = stack.enter_context(
                subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options)
            )
            stack.callback(process.kill)
            process.address = process.stdout.readline().strip()
            return process

        yield start


@pytest.fixture
def server(serve):
    return serve()


@pytest.fixture
def watched(serve, tmp_path):
    """Starts a server whose log and metrics can be read."""
    return lambda *flags, **options: Watched(serve, tmp_path / "server.log", *flags, **options)


@pytest.fixture
def ask(server):
    """Runs a command line on a graph that is given as text."""

    def ask(text, line, **options):
        command, *flags = line.split()
        return run(command, "-", *flags, "--server", server.address, input=text, **options)

    return ask


@pytest.fixture
def maze(tmp_path):
    """A graph with one path of 75 vertices, which is found at once. Ruling out others takes ages.

    Beside that path there are 14 hubs and 28 cliques of four, of which a path can visit only 15.
    """
    line = itertools.pairwise(f"p{i}" for i in range(75))
    spokes = itertools.product((f"h{h}" for h in range(14)), range(112))
    cliques = ((v, w) for v in range(112) for w in range(v // 4 * 4, v))
    path = tmp_path / "maze.edges"
    path.write_text(edge_list(itertools.chain(line, spokes, cliques)))
    return path


@pytest.fixture
def hubs(tmp_path):
    """Writes a graph whose `count` hubs are joined to all `others`, and returns its path."""

    def write(count, others):
        path = tmp_path / f"hubs-{count}-{others}.edges"
        path.write_text("".join(f"h{h} v{v}\n" for h in range(count) for v in range(others)))
        return path

    return write


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """A folder with two tokens, an authority, its server and client, and a stranger."""
    folder = tmp_path_factory.mktemp("keys")
    (folder / "token").write_text(TOKEN + "\n")
    (folder / "wrong").write_text(TOKEN + "x")
    signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE"
    for name, more in {
        "ca": "",
        "stranger": "",
        "client": signed,
        "server": signed + " -addext subjectAltName=IP:127.0.0.1,DNS:pathlift.test,DNS:pathlift",
    }.items():
        command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        command += f" -subj /CN={name} -keyout {name}.key -out {name}.pem {more}"
        subprocess.run(command.split(), cwd=folder, capture_output=True, check=True)
    return folder
