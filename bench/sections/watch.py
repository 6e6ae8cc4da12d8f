"""A feed of edges: rows a second, the delay of a cycle, and memory over a long feed."""

import os
import random
import subprocess
import time
from pathlib import Path

from harness import BIN, Context, Server, memory_bytes, print_table, serving, words

ROWS = 1_000_000
SINGLE_ROWS = 5000
LONG_FEED = 10_000_000
RULES = ["--directed", "--time", "t", "--within", 2000]


def watch(server: Server, *flags: object) -> "subprocess.Popen[bytes]":
    command = words([BIN / "pathlift", "watch", "-", *RULES, *flags, "--server", server.address])
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)


def write_payments(path: Path) -> None:
    """Each account pays one of its few neighbours."""
    chance = random.Random(1)
    payers = (chance.randrange(2000) for _ in range(ROWS))
    rows = (f"{v},{v ^ chance.randrange(1, 8)},{t}\n" for t, v in enumerate(payers))
    path.write_text("from,to,t\n" + "".join(rows))


def print_rates(context: Context, server: Server) -> None:
    write_payments(path := context.scratch / "payments.csv")
    rows, cycles = [], set()
    for command in ("watch --count", "watch", "cycles"):
        runs = [server.ask(*command.split(), path, *RULES) for _ in range(context.repeats)]
        lines, seconds = runs[0][0].splitlines(), min(seconds for _, seconds in runs)
        found = sum(int(line.split()[2]) for line in lines) if "count" in command else len(lines)
        cycles.add(found)
        rows.append([f"`{command}`", f"{found:,}", f"{ROWS / seconds:,.0f}"])
    context.expect("the numbers of cycles", len(cycles), 1)
    print_table(["command", "cycles", "rows a second"], rows)


def print_delays(server: Server) -> None:
    """From writing a row to the command until reading its cycle, at 1,000 rows a second."""
    delays = []
    with watch(server) as client:
        assert client.stdin and client.stdout
        client.stdin.write(b"from,to,t\n")
        for t in range(SINGLE_ROWS):
            start = time.perf_counter()
            client.stdin.write(f"{t},{t ^ 1},{t}\n".encode())
            if t % 2 == 1:
                os.read(client.stdout.fileno(), 4096)
                delays.append(time.perf_counter() - start)
            time.sleep(max(0, start + 0.001 - time.perf_counter()))
    delays = sorted(delays[1:])  # The first waits for the command to start.
    shares = (0.5, 0.99, 0.999)
    row = [f"{delays[int(share * len(delays))] * 1000:.2f} ms" for share in shares]
    print_table([f"{share:.1%} of cycles within" for share in shares], [row])


def print_memory(server: Server) -> None:
    rows, step = [], LONG_FEED // 100
    with watch(server) as client:
        assert client.stdin
        client.stdin.write(b"from,to,t\n")
        for end in range(step, LONG_FEED + 1, step):
            client.stdin.write(
                "".join(f"v{t},v{t + 1},{t}\n" for t in range(end - step, end)).encode()
            )
            if end in (LONG_FEED // 10, LONG_FEED // 2, LONG_FEED):
                sizes = (server.resident_bytes(), memory_bytes(client.pid, "VmRSS"))
                rows.append([f"{end:,}", *(f"{size / 1e6:.1f} MB" for size in sizes)])
    print_table(["rows with ever new labels", "server", "client"], rows)


def run(context: Context) -> None:
    with serving() as server:
        print_memory(server)
        print()
        print_delays(server)
        print()
        print_rates(context, server)
