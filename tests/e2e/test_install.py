"""What `cmake --install` gives, and the C++ example."""

import os
import re
import shlex
import subprocess

import pytest
from programs import BIN, PATIENCE, ROOT, run

CLUBS = ROOT / "examples" / "clubs.edges"


def call(*command, **options):
    command = list(map(str, command))
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **options)


def output(*command, **options):
    result = call(*command, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that has been moved since."""
    folder = tmp_path_factory.mktemp("install")
    output("cmake", "--install", BIN.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def test_the_installed_client_finds_its_server(prefix, tmp_path):
    (tmp_path / "link").symlink_to(prefix / "bin" / "pathlift")
    environment = {**os.environ, "PATH": ""}
    assert output(tmp_path / "link", "count", CLUBS, "-k", 7, env=environment) == "74\n"


def test_the_example_agrees_with_a_count(server):
    first, second = output(BIN / "busiest", server.address, CLUBS, 7).splitlines()
    rows = run("count", CLUBS, "-k", 7, "--by", "vertex").stdout.splitlines()
    visits = {label: int(count) for label, count in map(str.split, rows)}
    most, label = second.split(" through ")
    assert first == "74 paths"
    assert int(most) == visits[label] == max(visits.values())


def test_the_example_reports_a_failure(server):
    result = call(BIN / "busiest", server.address, CLUBS, 0)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith("busiest: ")


def test_find_package_beside_a_users_own_client_folder(prefix, server, tmp_path):
    if re.search("^PATHLIFT_SANITIZE:.*=.", (BIN.parent / "CMakeCache.txt").read_text(), re.M):
        pytest.skip("a sanitized library links only into a sanitized program")
    headers = sorted((prefix / "include" / "pathlift" / "client").iterdir())
    assert [path.name for path in (prefix / "include").iterdir()] == ["pathlift"]
    (tmp_path / "client").mkdir()
    for header in headers:
        (tmp_path / "client" / header.name).write_text("#error the user's own\n")
    (tmp_path / "all.cc").write_text(
        "".join(f"#include <pathlift/client/{header.name}>\n" for header in headers)
        + 'bool Ready() { return pathlift::client::Client("").CheckHealth().ok(); }\n'
    )
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(user LANGUAGES CXX)
        include_directories(.)
        add_subdirectory("{ROOT}/examples/cpp" example)
        find_package(pathlift REQUIRED)
        add_library(plugin SHARED all.cc)
        target_link_libraries(plugin PRIVATE pathlift::client)
    """)
    build = tmp_path / "build"
    output("cmake", "-G", "Ninja", "-S", tmp_path, "-B", build, f"-DCMAKE_PREFIX_PATH={prefix}")
    output("cmake", "--build", build)
    assert output(build / "example" / "busiest", server.address, CLUBS, 7).startswith("74 paths\n")


def complete(prefix, line):
    """What Bash offers at the end of the line, before it falls back on files' names."""
    words = line.split(" ")
    script = f"""
        source share/bash-completion/completions/{words[0]}
        COMP_WORDS=({shlex.join(words)}) COMP_CWORD={len(words) - 1}
        _pathlift bin/{shlex.join([words[0], words[-1], words[-2]])}
        echo "${{COMPREPLY[@]}}"
    """
    return output("bash", "-c", script, cwd=prefix).split()


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("pathlift c", "cycles count"),
        ("pathlift --server unix:s he", "health"),
        ("pathlift --tls he", "health"),
        ("pathlift --tls-ca c", ""),
        ("pathlift count c", ""),
        (
            "pathlift count g --by ",
            "length source target vertex edge last-edge component cells:COLUMN",
        ),
        ("pathlift count g --by = le", "length"),
        ("pathlift count g --cycles --by", "--by"),
        ("pathlift paths g --by", ""),
        ("pathlift paths g --verb", "--verbose"),
        ("pathlift paths g --token-f", "--token-file"),
        ("pathlift paths g --kernel v", "vertex-cover"),
        ("pathlift paths g --output ", ""),
        ("pathlift-server --data", "--data-dir"),
        ("pathlift-server --log-format ", "text json"),
        ("pathlift-server --log-level w", "warning"),
    ],
)
def test_completion(prefix, line, offers):
    assert complete(prefix, line) == offers.split()


def test_completion_knows_every_input_format(prefix):
    refusal = run("info", CLUBS, "--input-format", "x", status=1).stderr
    formats = refusal.split("choose from ")[1].strip().split(", ")
    assert complete(prefix, "pathlift info g --input-format ") == formats
