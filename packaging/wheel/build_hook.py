"""Puts the two programs into the wheel that is built at the repository's root.

They are compiled, unless PATHLIFT_PROGRAMS names a folder that has them.
"""

import os
import platform
import runpy
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROGRAMS = ("pathlift", "pathlift-server")
THIN = "For the Python package alone, add #subdirectory=client/python to the URL."


def missing_packages(wanted: list[str]) -> list[str]:
    """Without dpkg, packages have other names, and CMake tells what it lacks."""
    if shutil.which("dpkg-query") is None:
        return []
    query = ["dpkg-query", "-W", "-f", "${db:Status-Status} ${Package}\n", *wanted]
    lines = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    return [name for name in wanted if f"installed {name}" not in lines]


def compile_programs(root: Path, build: Path) -> Path:
    lines = (root / "scripts/packages/run.apt").read_text().splitlines()
    wanted = [line for line in lines if line and not line.startswith("#")]
    configure = ["cmake", "-S", str(root), "-B", str(build), "-G", "Ninja", "-DPATHLIFT_TESTS=OFF"]
    if shutil.which("cmake") is None or subprocess.run(configure).returncode != 0:
        missing = " ".join(missing_packages(wanted) or wanted)
        sys.exit(
            "Pathlift's programs cannot be built here. On Debian 12, install what they need with\n"
            f"\n    sudo apt-get install {missing}\n\n{THIN}"
        )
    jobs = str(len(os.sched_getaffinity(0)))
    subprocess.run(["cmake", "--build", build, "-j", jobs, "--target", *PROGRAMS], check=True)
    return build / "bin"


class AddPrograms(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if sys.platform != "linux":
            sys.exit(f"Pathlift's programs run only on Linux. {THIN}")
        root, self._scratch = Path(self.root), tempfile.TemporaryDirectory()
        scratch = Path(self._scratch.name)
        thin = runpy.run_path(str(root / "client/python/hatch_build.py"))
        thin["generate_messages"](root / "proto", scratch)
        for file in scratch.glob("pathlift/v1/*"):
            build_data["force_include"][str(file)] = str(file.relative_to(scratch))
        built = os.environ.get("PATHLIFT_PROGRAMS")
        folder = Path(built) if built else compile_programs(root, scratch / "build")
        for name in PROGRAMS:
            build_data["force_include"][str((folder / name).absolute())] = f"pathlift/bin/{name}"
            launcher = shutil.copy(root / "packaging/wheel/launch.py", scratch / name)
            build_data["shared_scripts"][str(launcher)] = name
        build_data.update(pure_python=False, tag=f"py3-none-linux_{platform.machine()}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
