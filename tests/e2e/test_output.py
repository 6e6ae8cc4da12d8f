"""Output formats, and what --output does to a file."""

import csv
import io
import itertools
import json
import os
import resource

import pytest
from programs import clique, limited, quoted_table, run, start, unoriented, wait_until

ODD = 'a,b\tsay "hi"\nsay "hi"\t=SUM(A1)\n=SUM(A1)\t-1\n'


@pytest.mark.parametrize("delivery", ["each", "batch"])
def test_csv_and_jsonl_read_back(ask, delivery):
    def listing(name):
        return ask(
            ODD, f"paths -k 4 --from a,b --output-format {name} --delivery {delivery}"
        ).stdout

    assert json.loads(listing("jsonl")) == ["a,b", 'say "hi"', "=SUM(A1)", "-1"]
    assert list(csv.reader(io.StringIO(listing("csv")))) == [["a,b", 'say "hi"', "'=SUM(A1)", "-1"]]


@pytest.mark.parametrize("delivery", ["each", "batch"])
def test_tsv_guards_what_a_spreadsheet_would_run(ask, delivery):
    guarded, plain = ["=2*3", "+f(1)", "-x|y", "@s!A1"], ["@bob", "-1.5", "+x", "a=b", "f(1)"]
    chain = quoted_table(itertools.pairwise(guarded + plain))
    line = ask(chain, f"paths -k 9 --directed --delivery {delivery}").stdout
    assert line.split() == ["'" + label for label in guarded] + plain
    assert ask("=a b\n", "count -k 2 --by vertex").stdout == "'=a\t1\nb\t1\n"


def test_lift_refuses_a_spelling_that_two_labels_share(tmp_path):
    (tmp_path / "graph.csv").write_text(quoted_table([("hub", "=x"), ("hub", "'=x")]))
    query = ["lift", tmp_path / "graph.csv", "-k", 2, "--kernel", "vertex-cover"]
    assert "line 1: two labels" in run(*query, input="hub\t'=x\n", status=1).stderr
    assert run(*query, input='["hub","=x"]\n').stdout == run(*query, input="hub\t=x\n").stdout


@pytest.mark.parametrize("line", ["paths", "count", "sample -n 1", "kernel", "draw"])
def test_the_name_of_a_workbook_is_refused(ask, tmp_path, line):
    for name in "out.xlsx", "OUT.XLS":
        assert ".csv" in ask(clique(3), f"{line} -o {tmp_path / name}", status=1).stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("line", ["paths", "paths --resume", "paths --jobs 2", "count", "kernel"])
def test_no_other_file_is_taken_for_the_plan(ask, tmp_path, line):
    out, plan, other = tmp_path / "tour", tmp_path / "tour.plan", tmp_path / "other"
    ask(clique(4), f"paths -o {other}")
    other_plan = (tmp_path / "other.plan").read_text()
    out.write_text("earlier\n")
    for plant in (
        lambda: plan.write_text("day 1: Rome\n"),
        plan.touch,
        lambda: plan.symlink_to("other.plan"),
        lambda: plan.symlink_to("nowhere"),
        lambda: os.mkfifo(plan),
    ):
        plant()
        before = plan.lstat()
        assert "tour.plan is not a plan" in ask(clique(4), f"{line} -o {out}", status=1).stderr
        assert (plan.lstat().st_ino, plan.lstat().st_size) == (before.st_ino, before.st_size)
        plan.unlink()
    assert (out.read_text(), (tmp_path / "other.plan").read_text()) == ("earlier\n", other_plan)
    assert not (tmp_path / "nowhere").exists()


@pytest.mark.parametrize("line", ["paths", "count"])
def test_files_with_the_names_of_drafts_are_left_alone(ask, tmp_path, line):
    names = ["out.plan.new", "out.new", ".out.pathlift-draft"]
    for name in names:
        (tmp_path / name).write_text("mine\n")
    for _ in range(2):
        ask(clique(4), f"{line} -o {tmp_path / 'out'}")
    left = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert set(left) - {"out", "out.plan"} == set(names)
    assert {left[name] for name in names} == {"mine\n"}


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a link to another user")
def test_another_users_link_in_an_open_folder_is_not_followed(ask, tmp_path):
    mine, link = tmp_path / "mine", tmp_path / "open" / "out"
    mine.write_text("mine\n")
    link.parent.mkdir()
    link.parent.chmod(0o777)
    link.symlink_to(mine)
    os.lchown(link, 4321, 4321)
    assert "another user's link" in ask(clique(3), f"paths -o {link}", status=1).stderr
    assert mine.read_text() == "mine\n"


@pytest.mark.parametrize("line", ["paths", "paths --delivery each", "paths --jobs 2", "sample -n1"])
def test_a_failure_before_the_first_result_leaves_the_earlier_file(server, maze, tmp_path, line):
    out, plan = tmp_path / "out", tmp_path / "out.plan"
    flags = ["--kernel", "none", "-o", out, "--server", server.address]
    run("paths", maze, "-k", 2, *flags)
    before = out.read_text(), plan.read_text()
    failure = run(*line.split(), maze, "-k", 76, "--timeout", "300ms", *flags, status=1)
    assert "timed out" in failure.stderr
    assert (out.read_text(), plan.read_text()) == before
    run(*line.split(), maze, "-k", 999, *flags)
    assert out.read_text() == ""


def test_a_bad_first_line_for_lift_leaves_the_earlier_file(hubs, tmp_path):
    out = tmp_path / "out"
    out.write_text("earlier\n")
    command = ["lift", hubs(1, 3), "-k", 2, "--kernel", "vertex-cover", "-o", out]
    run(*command, input="v0 v1\n", status=1)
    assert out.read_text() == "earlier\n"
    run(*command, input="")
    assert out.read_text() == ""


def test_an_order_holds_under_jobs(ask):
    lines = ask(clique(7), "paths --order longest --jobs 4").stdout.splitlines()
    lengths = [line.count("\t") for line in lines]
    assert len(lines) == 6846 and lengths == sorted(lengths, reverse=True)


def test_counts_in_each_format(ask):
    graph = "=a b\n"
    assert ask(graph, "count -k 2 --output-format jsonl").stdout == '{"count":"1"}\n'
    assert ask(graph, "count -k 2 --by vertex --output-format csv").stdout == "'=a,1\nb,1\n"
    rows = ask(graph, "count -k 1.. --by length --output-format jsonl").stdout.splitlines()
    assert list(map(json.loads, rows)) == [{"length": 1, "count": "2"}, {"length": 2, "count": "1"}]


@pytest.mark.parametrize("line", ["paths -k 3", "count -k 3", "sample -k 3 -n 5 --seed 1"])
@pytest.mark.parametrize("name", ["tsv", "csv", "jsonl"])
def test_a_file_gets_what_stdout_would_in_the_format_of_its_name(ask, tmp_path, line, name):
    path = tmp_path / f"out.{name}"
    path.write_text("old\n" * 100)
    assert ask(clique(4), f"{line} --output {path}").stdout == ""
    assert path.read_text() == ask(clique(4), f"{line} --output-format {name}").stdout


@pytest.mark.parametrize("line", ["paths", "count", "sample -n 1", "lift --kernel clique"])
def test_a_refused_query_changes_no_file(tmp_path, line):
    graph, old = tmp_path / "graph", tmp_path / "old"
    graph.write_text(clique(4))
    old.write_text("precious\n")
    command = [*line.split(), graph, "-k", 3]
    for output in old, tmp_path / "new":
        run(*command, "--from", "nobody", "--output", output, status=1, input="")
    assert "an input of this" in run(*command, "--output", graph, status=1, input="").stderr
    assert sorted(tmp_path.iterdir()) == [graph, old]
    assert (graph.read_text(), old.read_text()) == (clique(4), "precious\n")


def test_no_input_is_written_over(hubs, tmp_path):
    mine = tmp_path / "mine"
    mine.write_text("h0\n")
    flags = [hubs(1, 3), "-k", 1, "--kernel", "vertex-cover", "--output", mine]
    with mine.open() as solutions:
        assert "an input" in run("lift", *flags, stdin=solutions, status=1).stderr
    for command in "paths", "kernel":
        assert "an input" in run(command, *flags, "--modulator", mine, status=1).stderr
    assert mine.read_text() == "h0\n"


@pytest.mark.parametrize(
    ("line", "name"), [("paths -k 2", "o.csv.gz"), ("kernel", "o.gml"), ("draw", "o.jpg")]
)
def test_a_name_that_promises_another_format_gets_a_note(ask, tmp_path, line, name):
    assert "whatever its name" in ask(clique(3), f"{line} --output {tmp_path / name}").stderr


@pytest.mark.parametrize("name", ["tsv", "csv", "jsonl"])
def test_lift_reads_every_format(tmp_path, name):
    graph = tmp_path / "graph"
    graph.write_text(ODD)
    query = [graph, "-k", 4, "--kernel", "vertex-cover"]
    solutions = run("paths", *query, "--output-format", name).stdout
    assert unoriented(run("lift", *query, input=solutions).stdout) == unoriented(
        run("paths", *query).stdout
    )


def test_wrong_usage_names_the_first_wrong_word():
    assert "no command 'path'" in run("path", "graph", "-k", 3, status=2).stderr
    assert "'--source'" in run("paths", "graph", "-k", 3, "--source", "a", status=2).stderr
    assert "not a URL" in run("list", "--server", "http://127.0.0.1:1", status=2).stderr


def test_a_full_disk_is_an_error(ask):
    assert "No space" in ask(clique(6), "paths -k 4 --output /dev/full", status=1).stderr


@pytest.mark.parametrize("line", ["kernel --kernel none", "draw", "count -k 2 --by vertex"])
def test_a_full_disk_leaves_no_part_of_a_file_that_would_pass_for_the_whole(server, tmp_path, line):
    old, new, link = tmp_path / "old.dot", tmp_path / "new.dot", tmp_path / "link.dot"
    old.write_text("precious\n")
    old.chmod(0o640)
    link.symlink_to(old)

    def write(path, **options):
        command = [*line.split(), "-", "--output", path, "--server", server.address]
        return run(*command, input=clique(30), **options)

    full_disk = {"preexec_fn": limited(resource.RLIMIT_FSIZE, 100), "status": 1}
    for path in old, new:
        assert "File too large" in write(path, **full_disk).stderr
    assert old.read_text() == "precious\n"
    write(link, **full_disk)
    assert old.read_text() == ""
    assert sorted(tmp_path.iterdir()) == [link, old]
    for path in old, new:
        write(path)
    assert (old.read_text(), old.stat().st_mode & 0o777) == (new.read_text(), 0o640)


def test_two_commands_never_write_one_file(maze, tmp_path):
    path = tmp_path / "out"
    command = ["paths", maze, "-k", 75, "--kernel", "none", "--output", path]
    with start(*command) as first:
        try:
            wait_until(lambda: path.exists() and path.read_text())
            assert "another command is writing" in run(*command, status=1).stderr
        finally:
            first.kill()
    assert path.read_text().count("\n") == 1
