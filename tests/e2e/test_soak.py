"""A seeded soak: jobs of every kind run side by side, while faults strike servers and clients.

There is a server with a store and one without, both short of memory and places. A job is one
command. It may fail only by a fault that was aimed at it, and is then run again as it is. Every
file must be that of a quiet run, and the store must hold what it has acknowledged.

PATHLIFT_FAULTS is the number of faults, and PATHLIFT_SOAK_SEED repeats a run's choices.
"""

import collections
import contextlib
import filecmp
import itertools
import os
import random
import resource
import signal
import threading
import time
import zlib
from concurrent.futures import ThreadPoolExecutor

import pathlift
import pytest
from programs import PATIENCE, SANITIZED, edge_list, run, start

FAULTS = int(os.environ.get("PATHLIFT_FAULTS", "30"))
SEED = int(os.environ.get("PATHLIFT_SOAK_SEED", "1"))
SIDE_BY_SIDE = 4
SCARCITY = "--max-memory 64MiB --max-streams 3 --max-builds 1 --grace-period 300ms --log-level off"


def hubs(others):
    return edge_list((f"h{h}", v) for h in range(4) for v in range(others))


def grid(side):
    cells = itertools.product(range(side), repeat=2)
    steps = ((x, y, x + dx, y + 1 - dx) for x, y in cells for dx in (0, 1))
    return edge_list((f"{x}.{y}", f"{u}.{v}") for x, y, u, v in steps if max(u, v) < side)


def with_columns(edges):
    """Each edge twice, with a weight, a time and a kind."""
    rows = enumerate(edges.splitlines() * 2)
    return "".join(f"{edge} {i * i % 17} {i * 7 % 101} {'ab'[i % 3 == 0]}\n" for i, edge in rows)


def payments(rows):
    """A feed, with two rows at each time."""
    chance = random.Random(rows)
    ends = ((chance.randrange(12), chance.randrange(12)) for _ in range(rows))
    return "from,to,t\n" + "".join(f"{a},{b},{i // 2}\n" for i, (a, b) in enumerate(ends))


# A row for each kind of answer: the command without its graph and --output, and the graph's text.
# Each should last some tenths of a second.
ANSWERS = [
    ("paths -k 7 --kernel vertex-cover --resume", hubs(16)),
    ("paths -k 3..6 --kernel none --delivery each --output-format jsonl --resume", hubs(9)),
    ("cycles -k 8 --kernel dissociation --output-format csv --resume", hubs(24)),
    ("paths -k 7 --kernel none --limit 1000000 --resume", hubs(20)),
    ("paths -k 7 --kernel components:3 --shard 1/2 --resume", hubs(16)),
    ("paths -k 7 --kernel vertex-cover --precompute --through 3 --avoid 4 --resume", hubs(20)),
    ("cycles -k 6.. --kernel clique --delivery each --resume", hubs(10)),
    ("paths -k 2.. --from 0.0 --to 5.5 --limit 100000 --resume", grid(6)),
    ("paths -k 2.. --from 0.0 --directed --resume", grid(10)),
    ("paths -k 9 --weight 3 --order lightest --limit 50000 --resume", with_columns(grid(8))),
    ("paths --from 0.0 --to 5.5 --order shortest --limit 50000 --resume", grid(6)),
    ("cycles -k ..6 --weight 3 --max-weight 25 --parallel each --resume", with_columns(hubs(12))),
    (
        "paths -k 5 --undirected --time 4 --within 60 --delivery each --resume",
        with_columns(hubs(14)),
    ),
    ("paths -k 14 --induced --where 5=a --resume", with_columns(grid(7))),
    ("watch --directed --time t --within 12", payments(50_000)),
    ("watch --undirected --time t --within 6 --same-time --weight t", payments(30_000)),
    ("watch --directed --time t --within 25 --count", payments(50_000)),
    ("paths -k 6", hubs(16)),
    ("count -k 11 --by vertex --kernel none", grid(8)),
    ("count -k 12 --cycles --shard 2/3", grid(12)),
    ("sample -k 7 -n 10000 --seed 1", hubs(30)),
    ("kernel -k 7 --kernel none", grid(100)),
]


def writing_to(path, command):
    return [] if command == "watch" else ["--output", path]  # A feed has only stdout.


def limit_files(process, most):
    """To the process, a disk that is full once a file has so many bytes."""
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (most, resource.RLIM_INFINITY))


class Service:
    """A server that comes back at the same address."""

    def __init__(self, serve, folder, durable):
        self.serve, self.address = serve, f"unix:{folder}/socket"
        self.store = folder / "pathlift.sqlite" if durable else None
        self.flags = SCARCITY.split() + (["--data-dir", folder] if durable else [])
        self.on = ["--server", self.address, "--wait"]
        self.start()

    def start(self):
        self.process = self.serve(*self.flags, listen=self.address)
        assert self.process.address, "the server did not start"
        self.disk_full = False

    def restart(self, how):
        self.process.send_signal(how)
        self.process.wait(PATIENCE)
        self.process.stdout.close()
        self.start()

    def fill_disk(self, full):
        most = self.store.stat().st_size if full else resource.RLIM_INFINITY
        limit_files(self.process, most)
        self.disk_full = full

    def graphs(self):
        return {line.split()[0] for line in run("list", *self.on).stdout.splitlines()}


class Job:
    """A command that is run until it succeeds. `check` then gets what it printed."""

    def __init__(self, service, command, check, output=None):
        self.service, self.check, self.output = service, check, output
        self.command = [*command, *service.on]
        self.runs = 0
        self.launch()

    def launch(self):
        if self.command[0] == "watch":
            with self.output.open("w") as file:
                self.process = start(*self.command, text=True, stdout=file)
        else:
            self.process = start(*self.command, text=True)
        self.runs += 1
        self.signals = set()  # Those that it was sent.
        self.excuses = {"no room"} if self.service.disk_full else set()  # What it may fail with.
        if self.runs > 1 and self.command[0] == "delete":
            self.excuses.add("has no graph")

    def size(self):
        with contextlib.suppress(FileNotFoundError):
            return self.output.stat().st_size if self.output else 0
        return 0

    def finished(self):
        if self.process.poll() is None:
            return False
        printed, notes = self.process.communicate()
        status = self.process.returncode
        if status != 0:
            cause = notes.splitlines()[-1] if notes else ""
            excused = status == 1 and any(excuse in cause for excuse in self.excuses)
            assert excused or -status in self.signals, (self.command, status, notes)
            if "has no graph" not in cause:
                self.launch()
                return False
        self.check(printed)
        return True


class Soak:
    def __init__(self, serve, folders):
        self.chance = random.Random(SEED)
        self.folder = folders.mktemp("soak")
        self.durable, self.forgetful = (
            Service(serve, folders.mktemp("s"), d) for d in (True, False)
        )
        self.jobs, self.numbers = [], itertools.count()
        self.rows = itertools.cycle(self.chance.sample(range(len(ANSWERS)), len(ANSWERS)))
        self.stored, self.deleted = set(), set()  # As acknowledged.
        self.faults, self.done = collections.Counter(), collections.Counter()

    def answer(self):
        row = next(self.rows)
        command, *flags = ANSWERS[row][0].split()
        graph, quiet = self.folder / f"{row}.edges", self.folder / f"{row}.quiet"
        if not graph.exists():
            graph.write_text(ANSWERS[row][1])
            with quiet.open("w") as file:
                run(command, graph, *flags, *writing_to(quiet, command), stdout=file)
        output = self.folder / f"{next(self.numbers)}.out"

        def check(_):
            assert filecmp.cmp(output, quiet, shallow=False), (output, ANSWERS[row][0])
            output.unlink()

        service = self.chance.choice([self.durable, self.forgetful])
        return Job(service, [command, graph, *flags, *writing_to(output, command)], check, output)

    def upload(self):
        """Long labels make a graph that is quick to read, and takes two transactions to write."""
        graph = self.folder / f"{next(self.numbers)}.upload"
        graph.write_text(edge_list((graph.name, f"{v}{'x' * 9000}") for v in range(500)))

        def check(printed):
            self.stored.add(printed.strip())
            graph.unlink()

        return Job(self.durable, ["submit", graph], check)

    def deletion(self):
        graph = self.chance.choice(sorted(self.stored))
        self.stored.remove(graph)
        return Job(self.durable, ["delete", graph], lambda _: self.deleted.add(graph))

    def tend(self):
        """Checks the jobs that have ended. Returns whether there was one."""
        ended = [job for job in self.jobs if job.finished()]
        self.done.update(job.command[0] for job in ended)
        self.jobs = [job for job in self.jobs if job not in ended]
        return bool(ended)

    def add_jobs(self):
        while len(self.jobs) < SIDE_BY_SIDE:
            kinds = [self.answer, self.upload, self.deletion]
            (kind,) = self.chance.choices(kinds, [12, 4, len(self.stored) // 4])
            self.jobs.append(kind())

    def await_moment(self):
        """Waits for progress, so that the faults do not all hit commands that are starting."""
        sizes = [job.size() for job in self.jobs]
        deadline = time.monotonic() + self.chance.choice([0.02, 0.3, 1])
        while (
            time.monotonic() < deadline
            and not self.tend()
            and sizes == [job.size() for job in self.jobs]
        ):
            time.sleep(0.003)
        time.sleep(self.chance.uniform(0, 0.03))
        self.tend()

    def strike(self):
        job = self.chance.choice(self.jobs)
        how = self.chance.choice([signal.SIGKILL, signal.SIGTERM])
        (fault,) = self.chance.choices(["server", "client", "disk"], [2, 2, 1])
        if job.process.poll() is not None:
            return
        if fault == "server":
            job.service.restart(how)
            self.check_store()
        elif fault == "client":
            job.signals.add(how)
            job.process.send_signal(how)
        elif job.output:
            job.excuses |= {"File too large", "No space left"}  # The latter for a short write.
            most = job.size() + self.chance.randrange(5000)
            limit_files(job.process, most)
        else:
            for other in self.jobs:
                other.excuses.add("no room")
            self.durable.fill_disk(True)
        where = "client" if job.output else "server"
        self.faults[f"{where}'s disk full" if fault == "disk" else f"{how.name} to {fault}"] += 1

    def check_store(self):
        graphs = self.durable.graphs()
        assert self.stored <= graphs and not self.deleted & graphs

    def run(self):
        while self.faults.total() < FAULTS:
            self.await_moment()
            if self.durable.disk_full and self.chance.random() < 0.4:
                self.durable.fill_disk(False)
            self.add_jobs()
            time.sleep(self.chance.uniform(0, 0.02))
            self.strike()
        self.durable.fill_disk(False)
        deadline = time.monotonic() + PATIENCE
        while self.jobs:
            assert time.monotonic() < deadline, [job.command for job in self.jobs]
            self.tend()
            time.sleep(0.01)
        self.durable.restart(signal.SIGKILL)
        self.check_store()
        for graph in self.stored:
            assert run("count", graph, "-k", 2, *self.durable.on).stdout == "500\n"


def list_in_python(graph, pause):
    checksum = 0
    for array in graph.arrays(7):
        checksum = zlib.crc32(array, checksum)
        time.sleep(pause)
    return checksum, graph.count(7)


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own use of memory")
def test_jobs_ride_out_faults(serve, tmp_path_factory):
    soak, over = Soak(serve, tmp_path_factory), threading.Event()
    (soak.folder / "python.edges").write_text(hubs(12))
    graph = pathlift.Client(soak.forgetful.address).submit(soak.folder / "python.edges")
    quiet = list_in_python(graph, 0)

    def keep_listing():
        while not over.is_set():
            assert list_in_python(graph, 0.02) == quiet
            soak.done["python"] += 1

    with ThreadPoolExecutor() as pool:
        listing = pool.submit(keep_listing)
        try:
            soak.run()
        finally:
            over.set()
            for job in soak.jobs:
                job.process.kill()
        listing.result()
    print(f"seed {SEED}; faults: {dict(soak.faults)}; jobs: {dict(soak.done)}")
