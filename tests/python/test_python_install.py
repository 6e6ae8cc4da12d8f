"""The example, on the package as users install it, outside the checkout."""

import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from programs import BIN, PATIENCE, ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-build-isolation", "--no-deps", "--no-index", "--no-cache-dir"]


def output(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_example_runs_on_the_installed_package(way, server, tmp_path):
    repository, site = tmp_path / "repository", tmp_path / "site"
    generated = shutil.ignore_patterns("*_pb2.py*", "__pycache__")
    for folder in ("client/python", "proto"):
        shutil.copytree(ROOT / folder, repository / folder, ignore=generated)
    if way == "wheel":
        # By way of the source distribution, as a release is built.
        build = [sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path]
        output(*build, cwd=repository / "client" / "python")
        output(*PIP, "wheel", *OFFLINE, "-w", tmp_path, *tmp_path.glob("*.tar.gz"))
        [source] = tmp_path.glob("*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
        for words in ("init", "add .", "commit -m all"):
            output(*git, *words.split(), cwd=repository)
        source = f"git+{repository.as_uri()}#subdirectory=client/python"
    output(*PIP, "install", *OFFLINE, "--target", site, source)
    for file in ("py.typed", "dask.py", "v1/pathlift_pb2.py", "v1/pathlift_pb2.pyi"):
        assert (site / "pathlift" / file).is_file()

    example = [ROOT / "examples" / "remote.py", server.address, ROOT / "examples" / "clubs.edges"]
    environment = {**os.environ, "PYTHONPATH": str(site)}
    lines = output(sys.executable, *example, "7", cwd=tmp_path, env=environment).splitlines()
    assert lines[0] == "74 paths, such as:"
    assert [line.count(" - ") for line in lines[1:4]] == [6, 6, 6]
    assert sorted(lines[4:]) == [f"74 pass through {club}" for club in ("chess", "choir", "rowing")]


def test_the_root_installs_with_the_programs(tmp_path):
    """With programs that are built already; scripts/check-wheel tries the bundled libraries."""
    environment = os.environ | {"PATHLIFT_PROGRAMS": str(BIN)}
    output(*PIP, "install", *OFFLINE, "--target", tmp_path, ROOT, env=environment)
    options = {
        "cwd": tmp_path,
        "env": {"PYTHONPATH": str(tmp_path), "PATH": str(tmp_path / "none")},
    }
    clubs = ROOT / "examples" / "clubs.edges"
    assert output(tmp_path / "bin" / "pathlift", "count", clubs, "-k", "7", **options) == "74\n"
    program = f"import pathlift; print(pathlift.count({str(clubs)!r}, 7))"
    assert output(sys.executable, "-c", program, **options) == "74\n"


def test_the_root_names_what_its_build_lacks(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    environment = {"PATH": str(tmp_path)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode != 0 and "sudo apt-get install cmake g++" in done.stderr


def test_both_ways_declare_the_same_package():
    whole, thin = (
        tomllib.loads((ROOT / folder / "pyproject.toml").read_text())
        for folder in (".", "client/python")
    )
    assert whole["build-system"] == thin["build-system"]
    assert whole["project"] | {"description": ""} == thin["project"] | {"description": ""}
