"""A feed of edges: the delay of a cycle, and memory over a long feed."""

import os
import subprocess
import time

from harness import BIN, Context, Server, memory_bytes, print_table, serving, words

SINGLE_ROWS = 3000
LONG_FEED = 4_000_000
RULES = ["--directed", "--time", "t", "--within", 2000]


def watch(server: Server, *flags: object) -> "subprocess.Popen[bytes]":
    command = words([BIN / "pathlift", "watch", "-", *RULES, *flags, "--server", server.address])
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)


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
            if end in (LONG_FEED // 4, LONG_FEED // 2, LONG_FEED):
                sizes = (server.resident_bytes(), memory_bytes(client.pid, "VmRSS"))
                rows.append([f"{end:,}", *(f"{size / 1e6:.1f} MB" for size in sizes)])
    print_table(["rows with ever new labels", "server", "client"], rows)


def run(context: Context) -> None:
    with serving() as server:
        print_memory(server)
        print()
        print_delays(server)
