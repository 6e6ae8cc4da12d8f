"""A thousand streams at once: memory, right answers, health checks and small queries."""

import multiprocessing
import random
import re
import statistics
import subprocess
import threading
import time
import urllib.request
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from harness import (
    BIN,
    SERVER,
    Context,
    Failed,
    Server,
    duration,
    execute,
    print_table,
    serving,
    words,
)

STALLED, STEADY, CANCELLED = 250, 750, 20
HUBS, OTHERS = 5, 1000
REFERENCE_PATHS = 1_000_000
PIECE_BYTES = 1 << 14
PAUSE = 1.0  # Between a steady reader's pieces.
PROBE_PAUSE = 0.02
SERVING = b"\x08\x01"  # The response of the health service.


@dataclass
class Crowd:
    """Clients that compare all they read with the start of the stream, as listed beforehand."""

    command: list[str]
    reference: bytes
    over: threading.Event = field(default_factory=threading.Event)
    checked: list[int] = field(default_factory=list)  # The paths of each stream.

    def read(self, number: int, pieces: int, pause: float | None) -> None:
        """One stream, which is then cancelled. Without `pause` it stalls until the end."""
        command = [*self.command, "--delivery", ("each", "batch")[number % 2]]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as client, ExitStack() as stack:
            stack.callback(client.kill)
            assert client.stdout is not None
            paths = 0
            for start in range(0, pieces * PIECE_BYTES, PIECE_BYTES):
                ending = self.over.wait(pause)
                piece = client.stdout.read(PIECE_BYTES)
                if piece != self.reference[start : start + PIECE_BYTES]:
                    raise Failed(f"client {number} read other paths after byte {start}")
                paths += piece.count(b"\n")
                if ending:
                    break
            self.checked.append(paths)

    def client(self, number: int) -> None:
        rng = random.Random(number)
        while not self.over.is_set():
            if number < STALLED + STEADY:
                pause = None if number < STALLED else PAUSE
                self.read(number, len(self.reference) // PIECE_BYTES, pause)
            else:
                self.read(number, rng.randint(1, 40), PAUSE / 16)


def stream_counter(log: Path) -> Callable[[], int]:
    url = re.findall(r"http://\S+/metrics", log.read_text())[0]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def count() -> int:
        with opener.open(url) as page:
            return int(re.findall(rb"^pathlift_streams (\d+)", page.read(), re.MULTILINE)[0])

    return count


def probe(address: str, graph_id: str, seconds: float) -> dict[str, list[float]]:
    """Times small calls on connections that are kept. It needs a process without the crowd."""
    import grpc
    import pathlift

    times: dict[str, list[float]] = defaultdict(list)
    direct = [("grpc.enable_http_proxy", 0)]
    with pathlift.Client(address) as client, grpc.insecure_channel(address, direct) as channel:
        graph = client.graph(graph_id)
        check: Any = channel.unary_unary("/grpc.health.v1.Health/Check")

        def between() -> int:
            source = f"v{len(times['listings']) % (OTHERS - 1)}"
            return len(list(graph.paths(3, sources=source, targets=f"v{OTHERS - 1}")))

        calls: dict[str, Callable[[], bool]] = {
            "health checks": lambda: check(b"") == SERVING,
            "counts": lambda: graph.count(2) == HUBS * OTHERS,
            "listings": lambda: between() == HUBS,
        }
        end = time.monotonic() + seconds
        while time.monotonic() < end or len(times["listings"]) < 2:
            for name, call in calls.items():
                start = time.perf_counter()
                if not call():
                    raise Failed(f"one of the {name} had a wrong answer")
                times[name].append(time.perf_counter() - start)
            time.sleep(PROBE_PAUSE)
    return times


def watch(context: Context, server: Server, graph: str, streams: Callable[[], int]) -> None:
    deadline = time.monotonic() + 300
    while streams() < STALLED + STEADY:
        if time.monotonic() > deadline:
            raise Failed("the streams did not all start")
        time.sleep(PAUSE)
    memory: list[int] = []
    counts, commands, starts = [], [], []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as prober:
        probes = prober.submit(probe, server.address, graph, context.duration)
        while not probes.done() or len(memory) < 3:
            counts.append(streams())
            memory.append(server.resident_bytes())
            commands.append(server.ask("health")[1])
            starts.append(execute([BIN / "pathlift", "--version"])[1])
            time.sleep(PAUSE)
    third = len(memory) // 3
    peaks = [max(memory[i * third : (i + 1) * third]) for i in range(3)]
    context.expect("memory is flat", peaks[2] <= 1.1 * peaks[1], True)
    rows = [["held for", f"{context.duration:.0f} s"]]
    rows += [["streams: fewest, median", f"{min(counts)}, {statistics.median_low(counts)}"]]
    rows += [["peak memory in each third", ", ".join(f"{peak / 1e6:.0f} MB" for peak in peaks)]]
    whole = {"runs of `pathlift health`": commands, "runs of `pathlift --version`": starts}
    for name, times in (probes.result() | whole).items():
        slow = statistics.quantiles(times, n=100, method="inclusive")[98]
        figures = ", ".join(map(duration, (statistics.median(times), slow, max(times))))
        rows += [[f"{len(times)} {name}: median, 99th percentile, slowest", figures]]
    print_table(["figure", "value"], rows)


def run(context: Context) -> None:
    path = context.scratch / "hubs.edges"
    path.write_text("".join(f"h{hub} v{v}\n" for hub in range(HUBS) for v in range(OTHERS)))
    log = context.scratch / "server.log"
    flags = ["--max-streams", 1100, "--stall-timeout", 0, "--metrics-listen", "127.0.0.1:0"]
    with serving([*SERVER, *flags], log) as server:
        graph = server.submit(path)
        query = ["paths", graph, "-k", 9]
        reference = server.ask(*query, "--limit", REFERENCE_PATHS)[0].encode()
        # The crowd shares the server's cores, which it would not in life, so it gives way.
        command = ["chrt", "--idle", 0, BIN / "pathlift", *query, "--server", server.address]
        crowd = Crowd(words(command), reference)
        size = STALLED + STEADY + CANCELLED
        with ThreadPoolExecutor(size) as pool:
            clients = [pool.submit(crowd.client, number) for number in range(size)]
            try:
                watch(context, server, graph, stream_counter(log))
            finally:
                crowd.over.set()
        for client in clients:
            client.result()
    print(
        f"\nAll {sum(crowd.checked):,} paths read from {len(crowd.checked):,} streams were right."
    )
