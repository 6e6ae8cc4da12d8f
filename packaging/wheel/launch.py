#!python
"""Becomes the wheel's program of the same name, without importing the package and gRPC."""

import os
import sys
from importlib.machinery import PathFinder

name = os.path.basename(os.path.realpath(sys.argv[0]))
spec = PathFinder.find_spec("pathlift")
if spec is None or spec.origin is None:
    sys.exit(f"{name}: the Python package pathlift is not installed for {sys.executable}")
program = os.path.join(os.path.dirname(spec.origin), "bin", name)
os.execv(program, [program, *sys.argv[1:]])
