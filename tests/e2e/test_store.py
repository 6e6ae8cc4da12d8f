"""A server with --data-dir, and the limits on what it stores."""

import contextlib
import hashlib
import itertools
import resource
import shutil
import sqlite3
import struct
import subprocess

import pytest
from programs import PATIENCE, ROOT, SERVER, edge_list, run, start, unoriented

TRIANGLE = "a b\nb c\nc a\n"


def bulky(name, size):
    """A path of 100 edges whose labels have about `size` bytes in all."""
    return edge_list(itertools.pairwise(f"{name}{v}{'x' * (size // 100)}" for v in range(101)))


class Store:
    """A data folder, and the server that last ran on it."""

    def __init__(self, serve, folder):
        self.serve, self.folder, self.file = serve, folder, folder / "pathlift.sqlite"
        self.server = None

    def stop(self):
        if self.server:
            self.server.kill()
            self.server.wait()

    def restart(self, *flags):
        self.stop()
        self.server = self.serve("--data-dir", self.folder, *flags)

    def run(self, *args, **options):
        return run(*args, "--server", self.server.address, **options)

    def submit(self, text):
        return self.run("submit", "-", input=text).stdout.strip()

    def ids(self):
        return [line.split()[0] for line in self.run("list").stdout.splitlines()]

    def edges(self, graph):
        return int(self.run("count", graph, "-k", 2).stdout)

    def sql(self, statement):
        with contextlib.closing(sqlite3.connect(self.file, isolation_level=None)) as database:
            return database.execute(statement).fetchall()

    def refusal(self):
        """What a server says that will not start here. It must leave the store as it is."""
        before = self.file.read_bytes()
        command = [SERVER, "--listen", "127.0.0.1:0", "--data-dir", self.folder]
        result = subprocess.run(command, capture_output=True, timeout=PATIENCE, check=False)
        assert (result.returncode, result.stdout) == (1, b"")
        assert self.file.read_bytes() == before
        assert f"--data-dir {self.folder}" in result.stderr.decode()
        return result.stderr.decode()


@pytest.fixture
def store(serve, tmp_path):
    store = Store(serve, tmp_path / "new" / "data?#%20")
    store.restart()
    return store


def test_graphs_deletions_and_kernels_outlive_the_server(store, hubs):
    kept, gone = store.submit(hubs(3, 9).read_text()), store.submit(TRIANGLE)
    store.run("delete", gone)
    kernels = ["vertex-cover", "dissociation", "components:1", "components:3", "clique"]

    def listings():
        return [store.run("paths", kept, "-k", 5, "--kernel", name).stdout for name in kernels]

    before = listings()
    store.restart()
    assert store.ids() == [kept]
    assert sorted(store.sql("SELECT name FROM kernels")) == sorted((name,) for name in kernels)
    assert listings() == before


def test_the_store_is_as_documented(store):
    graph = store.submit("a bc\nbc d\n")
    store.run("kernel", graph, "--kernel", "vertex-cover", "--json")

    def digest(data):
        return hashlib.sha256(data).hexdigest()[:32]

    data = struct.pack("<III1sIII2sIII1sI", 0, 3, 1, b"a", 1, 1, 2, b"bc", 1, 2, 1, b"d", 0)
    assert graph == "graphs/" + digest(data)
    assert store.sql("SELECT * FROM chunks") == [(graph, 0, data)]
    checksum = digest(f"{graph} 0 3 2 44".encode())
    assert store.sql("SELECT * FROM graphs") == [(graph, 0, 3, 2, 44, checksum, b"")]
    [(*names, version, modulator, checksum)] = store.sql("SELECT * FROM kernels")
    assert (names, modulator) == ([graph, "vertex-cover"], b"\x02")
    assert checksum == digest(f"{graph} vertex-cover {version} \x02".encode())


def test_a_store_of_format_1_opens(serve, tmp_path):
    """Every release must pass this with the same file, which must never be made anew."""
    store = Store(serve, tmp_path)
    shutil.copy(ROOT / "tests" / "store" / "format-1.sqlite", store.file)
    store.restart()
    hubs = "graphs/eaadbe41e20bac8ebbcb1635dbac4667"
    arcs = "graphs/d51421dbb746686b4aac1092601db1a4"
    assert store.run("list").stdout.splitlines() == sorted([f"{hubs}\t7\t10", f"{arcs}\t4\t3"])
    listing = store.run("paths", hubs, "-k", 2, "--kernel", "vertex-cover").stdout
    assert unoriented(listing) == [(f"h{h}", f"v{v}") for h in range(2) for v in range(5)]
    assert store.run("paths", arcs, "-k", 3, "--from", "Zoë").stdout == "Zoë\tb c\t01\n"
    assert store.edges(store.submit(TRIANGLE)) == 3


def test_a_second_server_is_refused(store):
    graph = store.submit(TRIANGLE)
    assert "another server" in store.refusal()
    assert store.edges(graph) == 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("PRAGMA user_version = 3", "newer"),
        ("PRAGMA application_id = 7", "no store of Pathlift's"),
        ("UPDATE graphs SET edges = 4", "checksum"),
        ("DROP TABLE graphs", "damaged"),
        (lambda data: b"", "damaged"),
        (lambda data: data[: len(data) // 2], "damaged"),
        (lambda data: b"text" * 999, "damaged"),
        (lambda data: data[:4096] + bytes(4096) + data[8192:], "damaged"),
    ],
)
def test_a_store_that_cannot_be_trusted_is_refused(store, change, cause):
    store.submit(TRIANGLE)
    store.stop()
    if callable(change):
        store.file.write_bytes(change(store.file.read_bytes()))
    else:
        store.sql(change)
    assert cause in store.refusal()


@pytest.mark.parametrize("how", ["changed", "lost"])
def test_a_damaged_graph_harms_no_other_and_a_submit_repairs_it(store, how):
    text = TRIANGLE + "c marked\n"
    damaged, sound = store.submit(text), store.submit(TRIANGLE)
    store.stop()
    if how == "changed":
        store.file.write_bytes(store.file.read_bytes().replace(b"marked", b"barked"))
    else:
        store.sql(f"DELETE FROM chunks WHERE graph = '{damaged}'")
    store.restart()
    result = store.run("paths", damaged, "-k", 2, status=1)
    assert (result.stdout, "damaged" in result.stderr) == ("", True)
    assert store.edges(sound) == 3
    assert store.submit(text) == damaged
    store.restart()
    assert store.edges(damaged) == 4


@pytest.mark.parametrize("size", [1 << 20, 5 << 20])
def test_a_full_disk_refuses_the_graph_and_deleting_makes_room(store, size):
    small, large = store.submit(TRIANGLE), store.submit(bulky("a", size))
    limit = store.file.stat().st_size + size * 9 // 10
    resource.prlimit(store.server.pid, resource.RLIMIT_FSIZE, (limit, limit))
    assert "no room" in store.run("submit", "-", input=bulky("b", size), status=1).stderr
    assert store.ids() == sorted([small, large])
    store.run("delete", large)
    other = store.submit(bulky("b", size))
    store.restart()
    assert {graph: store.edges(graph) for graph in store.ids()} == {small: 3, other: 100}


def test_a_backup_of_a_running_server_delays_only_writes(store, serve, tmp_path):
    graph = store.submit(TRIANGLE)
    store.restart()
    later = tmp_path / "later.edges"
    later.write_text("x y\n")
    copy = Store(serve, tmp_path)
    with contextlib.closing(sqlite3.connect(store.file, isolation_level=None)) as reader:
        reader.execute("VACUUM INTO ?", [str(copy.file)])
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM graphs").fetchall()
        with start("submit", later, "--server", store.server.address) as writer:
            assert store.run("count", graph, "-k", 3, "--kernel", "clique").stdout == "3\n"
            assert store.ids() == [graph]
            reader.execute("COMMIT")
            assert writer.wait() == 0
    assert len(store.ids()) == 2
    copy.restart()
    assert copy.edges(graph) == 3


def test_graphs_take_turns_in_memory(store):
    store.restart("--graph-memory", "150KiB")
    graphs = [store.submit(bulky(name, 100_000)) for name in "abc"]
    assert [store.edges(graph) for graph in graphs * 2] == [100] * 6
    assert "--graph-memory" in store.run("submit", "-", input=bulky("d", 200_000), status=1).stderr
    assert store.ids() == sorted(graphs)


@pytest.mark.parametrize(
    ("flag", "durable"),
    [("--max-stored", True), ("--max-stored", False), ("--graph-memory", False)],
)
def test_a_limit_names_its_flag_and_deleting_makes_room(serve, tmp_path, flag, durable):
    store = Store(serve, tmp_path)
    store.server = serve(flag, "150KiB", *(["--data-dir", tmp_path] if durable else []))
    first = store.submit(bulky("a", 100_000))
    if durable:
        store.restart(flag, "150KiB")
    assert flag in store.run("submit", "-", input=bulky("b", 100_000), status=1).stderr
    assert store.submit(bulky("a", 100_000)) == first
    assert store.ids() == [first]
    store.run("delete", first)
    assert store.edges(store.submit(bulky("b", 100_000))) == 100
