"""The hardware and the versions."""

import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

from harness import BIN, Context, print_table

from sections.peers import NAMES

OTHERS = {"scipy": "SciPy", "kuzu": "Kuzu", "duckdb": "DuckDB"}


def field(file: Path, name: str) -> str:
    found = re.search(rf"^{name}\s*[:=]\s*(.*)", file.read_text(), re.MULTILINE)
    return found[1] if found else "unknown"


def run(context: Context) -> None:
    compiler = field(BIN.parent / "CMakeCache.txt", "CMAKE_CXX_COMPILER:[A-Z]+")
    banner = subprocess.run([compiler, "--version"], capture_output=True, text=True).stdout
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    peers = [f"{name} {version(library)}" for library, name in (NAMES | OTHERS).items()]
    rows = [
        ["processor", field(Path("/proc/cpuinfo"), "model name")],
        ["cores and memory", f"{len(os.sched_getaffinity(0))}, {memory / 2**30:.0f} GiB"],
        ["system", platform.freedesktop_os_release()["PRETTY_NAME"]],
        ["compiler", banner.splitlines()[0]],
        ["peers", ", ".join([*peers, f"on Python {platform.python_version()}"])],
    ]
    print_table(["part", "as measured"], rows)
