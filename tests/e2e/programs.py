"""Runs the built programs."""

import contextlib
import functools
import itertools
import os
import resource
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("PATHLIFT_BIN", ROOT / "build" / "bin")).resolve()
PATHLIFT = BIN / "pathlift"
SERVER = BIN / "pathlift-server"
GRAPHS = ROOT.parent / "shared" / "data" / "graphs"
CACHE = BIN.parent / "CMakeCache.txt"
SANITIZED = CACHE.exists() and "\nPATHLIFT_SANITIZE:STRING=\n" not in CACHE.read_text()
PATIENCE = 60  # Seconds until a test is taken to hang.
TOKEN = "c2VjcmV0LXRva2Vu"

too_large_to_sanitize = pytest.mark.skipif(SANITIZED, reason="it takes minutes under a sanitizer")
needs_data = pytest.mark.skipif(not GRAPHS.is_dir(), reason="the public data sets are not here")


def start(*args, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen([PATHLIFT, *map(str, args)], **options)


@contextlib.contextmanager
def running(*args, **options):
    """A command that is killed at the end of the block."""
    with start(*args, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def refusal(*flags, status=2):
    """What a server says of flags that it does not start with."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([SERVER, *flags], **pipes) as server:
        if address := server.stdout.readline():
            server.kill()
        cause = server.stderr.read()
    assert (server.returncode, address) == (status, ""), cause
    return cause


def limited(kind, most):
    """For `preexec_fn`: starts a process under a limit, as ulimit does."""
    return lambda: resource.setrlimit(kind, (most, most))


def run(*args, status=0, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = [PATHLIFT, *map(str, args)]
    result = subprocess.run(command, encoding="utf-8", timeout=PATIENCE, check=False, **options)
    assert result.returncode == status, result.stderr
    return result


def count_lines(*args):
    with start(*args) as process:
        pieces = iter(functools.partial(process.stdout.read1, 1 << 20), b"")
        lines = sum(piece.count(b"\n") for piece in pieces)
        assert process.wait() == 0, process.stderr.read()
    return lines


def unoriented(output):
    paths = [tuple(line.split("\t")) for line in output.splitlines()]
    return sorted(min(path, path[::-1]) for path in paths)


def edge_list(edges):
    return "".join(f"{a} {b}\n" for a, b in edges)


def clique(size):
    return edge_list(itertools.combinations(range(size), 2))


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


def quoted_table(rows):
    """A CSV file with a header, which can hold any label."""
    quoted = (",".join('"' + cell.replace('"', '""') + '"' for cell in row) for row in rows)
    return "".join(f"{line}\n" for line in ["source,target", *quoted])


def stat(pid):
    """The fields of /proc/PID/stat from the state on, or None if the process has gone."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return None


def wait_until_busy(pid):
    """Returns once the process has used a further tenth of a second of processor time."""
    before = int(stat(pid)[11])
    wait_until(lambda: int(stat(pid)[11]) >= before + os.sysconf("SC_CLK_TCK") // 10)


def wait_until_idle(pid):
    """Returns once the process has neither used nor wanted a processor for 20 looks in a row."""
    times = []

    def idle():
        threads = (stat(f"{pid}/task/{task.name}") for task in Path(f"/proc/{pid}/task").iterdir())
        if any(thread and thread[0] == "R" for thread in threads):
            times.clear()
        times.append(tuple(stat(pid)[11:13]))
        return times[-20:] == times[-1:] * 20

    wait_until(idle)
