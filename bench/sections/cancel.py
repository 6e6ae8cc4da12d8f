"""How soon the server rests after a deadline, a cancel or a killed client."""

import itertools
import subprocess
import time
from pathlib import Path

from harness import BIN, SERVER, Context, Server, duration, print_table, serving, words

from sections.load import write_graph

MOMENTS = (0.05, 0.2, 0.6)  # Seconds into the work.
QUIET = 0.15  # So long without processor time is rest.


def ticks(pid: int) -> int:
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]))


def time_to_rest(pid: int) -> float:
    start = busy = time.perf_counter()
    used = ticks(pid)
    while time.perf_counter() < busy + QUIET:
        time.sleep(0.002)
        if (now := ticks(pid)) != used:
            used, busy = now, time.perf_counter()
    return busy - start


def interrupt(server: Server, job: list[object], way: str, moment: float, stdin: Path) -> bool:
    """Returns as the client ends: whether that was before its work did."""
    command = [BIN / "pathlift", *job, "--server", server.address]
    command += ["--timeout", moment] if way == "deadline" else []
    output = subprocess.PIPE if way == "cancel" else subprocess.DEVNULL
    with (
        stdin.open() as file,
        subprocess.Popen(
            words(command), stdin=file, stdout=output, stderr=subprocess.PIPE
        ) as client,
    ):
        if way == "deadline":
            return b"timed out" in client.communicate()[1]
        time.sleep(moment)
        unfinished = client.poll() is None
        if client.stdout is not None:
            client.stdout.close()  # The client cancels its call when nobody reads.
        else:
            client.kill()
        client.wait()
    return unfinished


def write_maze(path: Path) -> None:
    """14 hubs and 28 cliques of four: no path has 76 vertices, and it takes ages to see that."""
    edges = [(f"h{hub}", v) for hub in range(14) for v in range(112)]
    edges += [(str(v), w) for v in range(112) for w in range(v // 4 * 4, v)]
    path.write_text("".join(f"{a} {b}\n" for a, b in edges))


def run(context: Context) -> None:
    file, maze_file, hubs_file, solutions = (context.scratch / name for name in "abcd")
    write_graph(file, 1_000_000, "")
    write_maze(maze_file)
    hubs_file.write_text("".join(f"h{hub} v{v}\n" for hub in range(6) for v in range(200)))
    rows = []
    with serving([*SERVER, "--kernel-cache", 0]) as server:
        large, maze = server.submit(file), server.submit(maze_file)
        lifting = [server.submit(hubs_file), "-k", 12, "--kernel", "vertex-cover"]
        server.ask("kernel", *lifting, "--output", solutions)
        solutions.write_text(server.ask("paths", solutions, "-k", 12, "--limit", 1000)[0])
        silent = [maze, "-k", 76, "--kernel"]
        jobs: dict[str, list[object]] = {
            "upload and parsing": ["count", file, "-k", 2],
            "kernel: vertex-cover": ["count", large, "-k", 7, "--kernel", "vertex-cover"],
            "kernel: components:3": ["count", large, "-k", 7, "--kernel", "components:3"],
            "planning with constraints": [
                "count",
                large,
                "-k",
                30,
                "--from",
                1,
                "--to",
                2,
                "--avoid",
                3,
            ],
            "planning with --avoid": ["count", large, "-k", 7, "--avoid", 3],
            "precomputing": ["count", *silent, "dissociation", "--precompute"],
            "silent search": ["paths", *silent, "none"],
            "lifting": ["lift", *lifting],
            "counting": ["count", *silent, "none"],
            "counting, large graph": ["count", large, "-k", 7],
            "sampling": ["sample", *silent, "none", "-n", 1],
            "sampling, large graph": ["sample", large, "-k", 30, "-n", 10**9],
        }
        for name in filter(context.wants, jobs):
            # A client cancels for want of a reader only while it waits for a stream.
            ways = ["deadline", "kill"] + ["cancel"] * (name != "upload and parsing")
            times = []
            for moment, way in zip(MOMENTS, itertools.cycle(ways)):
                interrupted = interrupt(server, jobs[name], way, moment, solutions)
                seconds = time_to_rest(server.pid)
                times += [seconds] * interrupted
            if not times:
                rows += [[name, "0", "ended too soon"]]
                continue
            slowest = max(times)
            rows += [[name, str(len(times)), duration(slowest)]]
    print_table(["work", "interruptions", "slowest"], rows)
