"""A shared server keeps nothing that it was not asked to, and tells nobody of another's data."""

import json
import random
import time

import pytest
from calls import SERVICE, call, connect
from pathlift.v1 import pathlift_pb2 as pb
from programs import clique, run, running

PAYROLL = "from,to,hours,salary\nquilla,zorban,3,hush1\nzorban,yevgra,n/e,hush2\n"
SECRETS = ["quilla", "zorban", "yevgra", "hush", "n/e", "payroll"]


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


@pytest.fixture
def payroll(tmp_path):
    (tmp_path / "payroll.csv").write_text(PAYROLL)
    return tmp_path / "payroll.csv"


@pytest.mark.parametrize("line", ["paths", "count --kernel vertex-cover", "info --keep all"])
def test_a_file_for_one_command_is_not_stored_and_leaves_memory(watched, payroll, tmp_path, line):
    server = watched("--data-dir", tmp_path / "store", "--temporary-for", "200ms")
    on = ["--server", server.address]
    before = on_disk(tmp_path / "store")
    assert run(*line.split(), payroll, *on).stdout
    assert (run("list", *on).stdout, on_disk(tmp_path / "store") == before) == ("", True)
    for metric in "loaded_bytes", "kernel_cache_bytes", "stored_bytes", "graphs":
        server.wait_for(f"pathlift_{metric}", 0)


def test_a_temporary_graph_stays_while_it_is_used_and_comes_again(watched, hubs):
    server = watched("--temporary-for", "200ms")
    command = ["lift", hubs(1, 3), "-k", 1, "--kernel", "vertex-cover", "--server", server.address]
    with running(*command, stdin=-1) as lift:
        lift.stdin.write(b"h0\n")
        lift.stdin.flush()
        assert lift.stdout.readline() == b"h0\n"
        server.wait_for("pathlift_loaded_bytes", 0)
        assert lift.communicate(b"h0\n")[0] == b"h0\n"
    assert len(server.calls("SubmitGraph")) >= 2


@pytest.mark.parametrize("durable", [False, True])
def test_a_submitted_graph_stays_whoever_else_uploads_it(watched, payroll, tmp_path, durable):
    server = watched("--temporary-for", "100ms", *["--data-dir", tmp_path / "store"] * durable)
    on = ["--server", server.address]
    run("count", payroll, *on)
    graph = run("submit", payroll, *on).stdout.strip()
    run("count", payroll, *on)
    other = json.loads(run("info", "-", "--json", *on, input="a b\n").stdout)["id"]
    server.wait_for("pathlift_streams", 0)
    time.sleep(0.3)
    assert "no graph" in run("count", other, *on, status=1).stderr
    assert (run("count", graph, *on).stdout, run("list", *on).stdout.split()[0]) == ("3\n", graph)


def test_temporary_graphs_make_room(serve):
    on = ["--server", serve("--graph-memory", "64KiB").address]
    for size in range(80, 86):
        edges = size * (size - 1) // 2
        assert run("count", "-", "-k", 2, *on, input=clique(size)).stdout == f"{edges}\n"
    run("submit", "-", *on, input=clique(100))
    assert "delete some" in run("count", "-", *on, input=clique(90), status=1).stderr


def test_submit_keeps_only_the_named_columns(serve, payroll, tmp_path):
    server = serve("--data-dir", tmp_path / "store")
    run("submit", payroll, "--keep", "hours", "--server", server.address)
    stored = on_disk(tmp_path / "store")
    assert [word for word in SECRETS if word.encode() in stored] == SECRETS[:3] + ["n/e"]


def test_the_log_holds_no_label_cell_or_file_name(watched, payroll):
    server = watched("--max-upload", "1KiB")
    on = ["--server", server.address]
    for flags in "--from quillo", "--weight hours", "--where salary=hush3", "--columns x,y":
        run("paths", payroll, *flags.split(), *on, status=1)
    run("delete", payroll, *on, status=1)
    payroll.write_text(PAYROLL * 50)
    run("paths", payroll, *on, status=1)
    server.wait_for("pathlift_streams", 0)
    assert "INVALID_ARGUMENT" in server.log.read_text()
    assert [word for word in SECRETS if word in server.log.read_text()] == []


def test_an_error_names_only_the_callers_own_files(server, payroll, tmp_path):
    on = ["--server", server.address]
    staff = tmp_path / "staff.csv"
    staff.write_text("id,age\nquilla,30\nzorban,old\nyevgra,50\n")
    graph = run("submit", payroll, "--keep", "hours,age", "--vertices", staff, *on).stdout.strip()
    for flags in "--weight hours", "--vertex-weight age":
        error = run("paths", graph, *flags.split(), *on, status=1).stderr
        assert ":3: " in error and ".csv" not in error
    assert "payroll.csv:3: " in run("paths", payroll, "--weight", "hours", *on, status=1).stderr
    assert "stdin:3: " in run("paths", "-", "--weight=hours", *on, input=PAYROLL, status=1).stderr
    flags = ["--vertices", staff, "--vertex-weight", "age"]
    assert "staff.csv:3: " in run("paths", payroll, *flags, *on, status=1).stderr


def test_a_deleted_graph_is_wiped(serve, tmp_path):
    server = serve("--data-dir", tmp_path)
    rng = random.Random(4)
    ids = {}
    with connect(server.address) as channel:

        def ask(method, request):
            return next(call(channel, SERVICE + method, [request.SerializeToString()]))

        def delete(name):
            assert name.encode() in on_disk(tmp_path)
            ask("DeleteGraph", pb.DeleteGraphRequest(graph_id=ids.pop(name)))
            assert name.encode() not in on_disk(tmp_path)

        for step in range(15):
            name = f"[secret{step}]"
            size = 90_000 if step == 9 else rng.choice([3, 5, 20, 60, 200, 900])
            edges = pb.EdgeChunk(labels=[name * size, "b"], ends=[0, 1])
            answer = ask("SubmitGraph", pb.SubmitGraphRequest(edges=edges, last=True))
            ids[name] = pb.SubmitGraphResponse.FromString(answer).graph.id
            if rng.random() < 0.4:
                delete(rng.choice(sorted(ids)))
        for name in rng.sample(sorted(ids), len(ids)):
            delete(name)
