"""A file is read rightly or refused, whoever wrote it and however it is packed."""

import bz2
import collections
import csv
import datetime
import gzip
import io
import json
import lzma
import random
import re
import subprocess
import tarfile
import zipfile

import openpyxl
import pandas as pd
import pytest
from programs import GRAPHS, PATHLIFT, PATIENCE, needs_data, run, too_large_to_sanitize
from written_files import LABELS, undirected, write_all

MISREAD = GRAPHS.parent / "misread"
TABLE = b"from,to\na,b\nb,c\n"
PATH = undirected(["ab", "bc"])


@pytest.fixture
def read(server):
    """A file's edges, or None if it is refused, and what was said about it."""

    def read(path, *flags, address=server.address):
        command = [PATHLIFT, "paths", path, "-k", "2", *flags, "--server", address]
        result = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=PATIENCE)
        assert result.returncode in (0, 1), result.stderr
        shape = tuple if "--directed" in flags else frozenset
        edges = {shape(line.split("\t")) for line in result.stdout.splitlines()}
        return edges if result.returncode == 0 else None, result.stderr

    return read


@too_large_to_sanitize
@pytest.mark.parametrize("kind", LABELS)
def test_what_libraries_write(read, tmp_path, kind):
    outcomes = collections.Counter()
    for file in write_all(random.Random(kind), kind, tmp_path):
        edges, said = read(file.path)
        outcomes["refused" if edges is None else "read"] += 1
        assert edges in (None, file.edges), (file.path, said)
    assert outcomes["read"] >= 0.9 * outcomes.total() > 40


@needs_data
def test_files_that_were_misread(read, tmp_path):
    with (MISREAD / "expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert rows
    for row in rows:
        shape = tuple if row["options"] else frozenset
        expected = {shape(edge.split("~")) for edge in row["edges"].split("|")}
        plain = (MISREAD / row["file"]).read_bytes()
        for content in plain, b"\xef\xbb\xbf" + plain.replace(b"\n", b"\r\n"):
            (path := tmp_path / row["file"]).write_bytes(content)
            edges, said = read(path, *(row["options"] or "--undirected").split())
            refused = edges is None and "refuse" in row["outcome"]
            assert edges == expected or refused, (row["file"], said)


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


PACKERS = {
    "zip": lambda data: zipped({"é/g.csv": data, "__MACOSX/é/._g.csv": b"x", "README": b"x y"}),
    "tar": lambda data: tarred({"g.csv": data}),
    "bzip2": bz2.compress,
    "xz": lambda data: lzma.compress(data, preset=0),
    "gzip, tar": lambda data: gzip.compress(tarred({"g.csv": data})),
    "zip, gzip": lambda data: zipped({"g.csv.gz": gzip.compress(data)}),
}


def test_a_packed_file_is_read_whole_or_refused(read, server, tmp_path):
    path = tmp_path / "packed"
    for layers, pack in PACKERS.items():
        path.write_bytes(content := pack(TABLE))
        assert read(path)[0] == PATH, layers
        info = json.loads(run("info", path, "--json", "--server", server.address).stdout)
        assert info["compression"] == layers
        path.write_bytes(content[: 520 if layers == "tar" else len(content) - 9])
        edges, said = read(path)
        assert edges is None and ("cut short" in said or "damaged" in said), (layers, said)


def test_one_of_several_members_is_picked(read, tmp_path):
    (path := tmp_path / "g.zip").write_bytes(zipped({"d/nodes.csv": b"a", "d/é.sif": b"a r b"}))
    assert "'d/nodes.csv', 'd/é.sif'; say which to read with --member" in read(path)[1]
    assert read(path, "--member", "é.sif")[0] == undirected(["ab"])


@too_large_to_sanitize
def test_content_past_the_limit_is_refused_without_being_held(read, serve, tmp_path):
    server = serve()
    claims_much = bytearray(zipped({"g": b"a b"}))
    for at in 22, claims_much.index(b"PK\x01\x02") + 24:
        claims_much[at : at + 4] = (2**32 - 2).to_bytes(4, "little")
    lines = b"\n" * (8 << 20)
    for content in claims_much, bz2.compress(lines) * 1000, lzma.compress(lines, preset=0) * 100:
        (path := tmp_path / "large").write_bytes(content)
        edges, said = read(path, address=server.address)
        assert edges is None and "too many bytes" in said
    with open(f"/proc/{server.pid}/status") as status:
        peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    assert peak < 128 << 10  # KiB


def test_zstd_with_a_long_window(read, tmp_path):
    # A frame as `zstd --long=31` writes it from a pipe: no size, and a window of 2 GiB.
    frame = b"\x28\xb5\x2f\xfd\x00\xa8" + (len(TABLE) << 3 | 1).to_bytes(3, "little") + TABLE
    (path := tmp_path / "g.zst").write_bytes(frame)
    assert read(path)[0] == PATH


def test_a_workbooks_sheet_is_chosen_on_evidence(read, tmp_path):
    def save(sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)

    path = tmp_path / "book.xlsx"
    edges = [["Title"], [], [None, "from", "to"], [None, "a", "b"], [None, "b", "c"]]
    save({"People": [["name", "age"], ["a", 3]], "Ties": edges})
    found, said = read(path)
    assert found == PATH and "the sheet 'Ties'" in said
    cells = [["from", "to"], [1.0, 0.1], [datetime.date(2024, 3, 1), 'x,"y"'], ["A", True]]
    save({"Ties": edges, "Cells": cells})
    assert "'Ties', 'Cells'; say which to read with --sheet" in read(path)[1]
    assert read(path, "--sheet", "2")[0] == PATH
    spelled = [("1", "0.1"), ("2024-03-01", 'x,"y"'), ("A", "TRUE")]
    assert read(path, "--sheet", "cells")[0] == undirected(spelled)


def test_a_sheets_times_keep_their_milliseconds(read, tmp_path):
    noon = datetime.datetime(2024, 3, 1, 12)
    times = [noon + datetime.timedelta(milliseconds=ms) for ms in (0, 7, 999)]
    pd.DataFrame({"source": times, "target": "x"}).to_excel(path := tmp_path / "times.xlsx")
    spelled = ["2024-03-01 12:00:00" + fraction for fraction in ("", ".007", ".999")]
    assert read(path)[0] == undirected((time, "x") for time in spelled)


def test_a_formula_needs_a_saved_result(read, tmp_path):
    book = openpyxl.Workbook()
    for row in ["from", "to"], ["a", "b"], ["=B2", "c"]:
        book.active.append(row)
    book.save(path := tmp_path / "book.xlsx")
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = parts[name := "xl/worksheets/sheet1.xml"]

    def with_result(cell):
        changed = re.sub(rb'<c r="A3".*?</c>', cell, sheet)
        path.write_bytes(zipped({**parts, name: changed}))
        return read(path)

    assert "row 3, column 1 has no saved result" in read(path)[1]
    assert "no saved result" in with_result(b'<c r="A3"><f>B2</f><v>0</v></c>')[1]  # XlsxWriter's
    assert with_result(b'<c r="A3" t="str"><f>B2</f><v>b</v></c>')[0] == PATH


def test_merged_cells_count_for_each_row(read, tmp_path):
    frame = pd.DataFrame({"source": ["b", "b"], "target": ["a", "c"]})
    frame.value_counts().sort_index().to_excel(path := tmp_path / "grouped.xlsx")
    assert read(path)[0] == PATH


def test_two_sides_and_missing_ends_reach_the_server(read, tmp_path):
    (path := tmp_path / "g.csv").write_text("user,item\n1,1\n2,?\n")
    assert read(path, "--two-sided", "--missing", "?")[0] == undirected([("L1", "R1")])


@pytest.mark.parametrize("name", ["tsv", "csv", "jsonl"])
def test_lift_takes_back_labels_with_spaces_and_separators(server, tmp_path, name):
    (path := tmp_path / "g.csv").write_text('from,to\n" a","b "\na,b\n"a,b"," "\n" ","  "\n')
    query = [path, "-k", 2, "--kernel", "vertex-cover", "--server", server.address]
    lifted = run("lift", *query, input=run("paths", *query, "--output-format", name).stdout).stdout
    expected = undirected([(" a", "b "), "ab", ("a,b", " "), (" ", "  ")])
    assert undirected(line.split("\t") for line in lifted.splitlines()) == expected
