"""A packed file is read whole, or refused."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from programs import run

FIRST, SECOND = b"a b\nb c\n", b"c d\nd e\n"


def tar(files):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture
def edges(server, tmp_path):
    """The number of edges in these bytes or, with `status`, the refusal."""

    def count(content, *options, status=0):
        (tmp_path / "packed").write_bytes(content)
        command = ["count", tmp_path / "packed", "-k", 2, *options, "--server", server.address]
        result = run(*command, status=status)
        return result.stderr if status else int(result.stdout)

    return count


@pytest.mark.parametrize("library", [bz2, gzip, lzma])
def test_streams_in_a_row_are_one_file_that_may_not_be_cut(edges, library):
    first, second = library.compress(FIRST), library.compress(SECOND)
    assert edges(first + second) == 4
    assert edges(first + second + bytes(8)) == 4
    for size in (1, 4, 12, 13, 14, len(second) - 1):
        assert "data is" in edges(first + second[:size], status=1), size
    assert "data is" in edges(first[:7], status=1)
    assert "data is" in edges(first + SECOND, status=1)


def test_a_tar_archive_has_an_end_and_nothing_after_it(edges):
    both = tar({"one.txt": FIRST, "two.txt": SECOND})
    for size in (1024, 1030, 1536):
        assert "cut short" in edges(both[:size], status=1)
    joined = tar({"one.txt": FIRST}) + tar({"two.txt": FIRST + SECOND})
    assert "--member" in edges(joined, status=1)
    assert edges(joined, "--member", "two.txt") == 4


@pytest.mark.parametrize("pack", [tar, zipped])
def test_a_second_table_is_not_taken_for_a_readme(edges, pack):
    for name in ("README", "readme.txt", "LICENSE-MIT", "d/Licence.md", "._net.txt"):
        assert edges(pack({"net.txt": FIRST, name: SECOND})) == 2, name
    assert edges(pack({"out.net1": FIRST, "meta.net1": SECOND})) == 2
    for name in ("licenses.txt", "license.csv", "readme_links.txt", "meta.txt"):
        assert "--member" in edges(pack({"net.txt": FIRST, name: SECOND}), status=1), name
