"""A thousand streams at once: memory, right answers, health checks and small queries."""

import random
import re
import statistics
import subprocess
import threading
import time
import urllib.request
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from harness import BIN, SERVER, Context, Failed, Server, duration, print_table, serving, words

STALLED, STEADY, CANCELLED = 250, 750, 20
HUBS, OTHERS = 5, 1000
REFERENCE_PATHS = 1_000_000
PIECE_BYTES = 1 << 14
PAUSE = 1.0  # Between a steady reader's pieces.
PROBE_PAUSE = 0.02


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


def watch(context: Context, server: Server, graph: str, streams: Callable[[], int]) -> None:
    deadline = time.monotonic() + 300
    while streams() < STALLED + STEADY:
        if time.monotonic() > deadline:
            raise Failed("the streams did not all start")
        time.sleep(PAUSE)
    memory: list[int] = []
    local: list[float] = []
    counts, health, small = [], [], []
    end = time.monotonic() + context.duration
    while time.monotonic() < end or len(memory) < 3:
        counts.append(streams())
        memory.append(server.resident_bytes())
        health.append(server.ask("health")[1])
        answer, seconds = server.ask("count", graph, "-k", 2)
        context.expect("the small count", int(answer), HUBS * OTHERS)
        small.append(seconds)
        ends = ["--from", f"v{len(local) % (OTHERS - 1)}", "--to", f"v{OTHERS - 1}"]
        answer, seconds = server.ask("paths", graph, "-k", 3, *ends)
        context.expect("the small listing", answer.count("\n"), HUBS)
        local.append(seconds)
        time.sleep(PROBE_PAUSE)
    third = len(memory) // 3
    peaks = [max(memory[i * third : (i + 1) * third]) for i in range(3)]
    context.expect("memory is flat", peaks[2] <= 1.1 * peaks[1], True)
    rows = [["held for", f"{context.duration:.0f} s"]]
    rows += [["streams: fewest, median", f"{min(counts)}, {statistics.median_low(counts)}"]]
    rows += [["peak memory in each third", ", ".join(f"{peak / 1e6:.0f} MB" for peak in peaks)]]
    for name, times in {"health checks": health, "counts": small, "listings": local}.items():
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
