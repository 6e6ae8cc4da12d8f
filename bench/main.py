"""Prints the benchmarks. Every ratio compares programs that ran side by side.

A section is a module in sections/ with a docstring and a function run(Context).
"""

import argparse
import importlib
import io
import os
import pkgutil
import re
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

import page
from harness import BENCH, Context, Failed, Skipped

HEADLINES = ["machine", "cross", "peers", "text"]  # These run first.
ON_REQUEST = {"crowd"}


def parse_arguments(sections: dict[str, ModuleType]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        epilog="\n".join(f"{name:12} {module.__doc__}" for name, module in sections.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="by default, all but crowd")
    parser.add_argument(
        "--data",
        type=Path,
        default=BENCH.parents[1] / "shared" / "data" / "graphs",
        help="the folder of revere.edges and the other public graphs",
    )
    parser.add_argument("--repeats", type=int, default=2, help="the fastest of so many runs counts")
    parser.add_argument(
        "--threads",
        type=int,
        default=2,
        help="for Graphillion, and for the counts of known answers",
    )
    parser.add_argument("--cap", type=float, default=2, help="seconds for a run that may never end")
    parser.add_argument("--duration", type=float, default=300, help="seconds for crowd")
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="FOLDER",
        help="write the generated inputs there, and keep them",
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--only",
        default="",
        metavar="REGEX",
        help="only the rows or cells whose names match, in the sections that take long",
    )
    choice.add_argument("--write", action="store_true", help="also put the figures into the pages")
    args = parser.parse_args()
    if unknown := set(args.sections) - set(sections):
        parser.error(f"no section {min(unknown)}; choose from {', '.join(sections)}")
    try:
        re.compile(args.only)
    except re.error as error:
        parser.error(f"--only: {error}")
    if min(args.repeats, args.threads, args.cap) <= 0:
        parser.error("--repeats, --threads and --cap must be positive")
    return args


def run_section(name: str, section: ModuleType, args: argparse.Namespace) -> list[str]:
    """Returns the wrong answers and failures."""
    print(f"\n## {name}: {section.__doc__}\n", flush=True)
    start = time.perf_counter()
    output = io.StringIO()
    with tempfile.TemporaryDirectory() as temporary, redirect_stdout(output):
        scratch = (args.keep / name).resolve() if args.keep else Path(temporary)
        scratch.mkdir(parents=True, exist_ok=True)
        context = Context(
            args.data, scratch, args.repeats, args.threads, args.cap, args.only, args.duration
        )
        try:
            section.run(context)
            if args.write and not context.faults:
                page.refresh(name, output.getvalue(), context.scratch.glob("*.svg"))
                page.summarize(context.overview, context.headlines)
        except Skipped as reason:
            print(f"Skipped: {reason}")
        except Failed as failure:
            context.faults.append(str(failure))
    print(f"{output.getvalue()}\nThis took {time.perf_counter() - start:.0f} s.", flush=True)
    return [f"{name}: {fault}" for fault in context.faults]


def main() -> None:
    names = [module.name for module in pkgutil.iter_modules([str(BENCH / "sections")])]
    sections = {name: importlib.import_module(f"sections.{name}") for name in HEADLINES + names}
    args = parse_arguments(sections)
    os.environ.pop("PATHLIFT_SERVER", None)
    # For Graphillion. Threads that spin while they wait slow it down many times on shared cores.
    os.environ.update(OMP_NUM_THREADS=str(args.threads), OMP_WAIT_POLICY="passive")
    faults = []
    for name in args.sections or [name for name in sections if name not in ON_REQUEST]:
        faults += run_section(name, sections[name], args)
    if faults:
        sys.exit("\n".join(["\nFAILED", *faults]))


if __name__ == "__main__":
    main()
