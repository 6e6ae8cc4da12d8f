"""Generates the API's message classes whenever the package is built."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


def generate_messages(protos: Path, out: Path) -> None:
    protoc = [sys.executable, "-m", "grpc_tools.protoc", "--proto_path=."]
    outputs = [f"--python_out={out}", f"--pyi_out={out}"]
    subprocess.run([*protoc, *outputs, "pathlift/v1/pathlift.proto"], cwd=protos, check=True)


class GenerateMessages(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        # A source distribution has its own copy.
        protos = root / "proto" if (root / "proto").is_dir() else root.parents[1] / "proto"
        generate_messages(protos, root)
