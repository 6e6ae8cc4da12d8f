"""Totals and edges on their way from a server to the user, also across a lost connection.

The server is a stand-in with a fixed answer, so that it can fail after any solution.
"""

import itertools
import json
import struct
from concurrent.futures import ThreadPoolExecutor

import grpc
import pathlift
import pytest
from pathlift.v1 import pathlift_pb2 as pb
from programs import run

ID = "graphs/" + "0" * 32
LABELS, NAMES = ["s", "m,n", "t"], ["e1", "=e\t2", "é3", "e4"]
# Totals, vertices and edges. The second and third differ only in an edge.
PATHS = [("0", [0], []), ("-1.5", [0, 1, 2], [0, 2]), ("62", [0, 1, 2], [1, 2]), ("7", [0, 2], [3])]
CYCLES = [
    ("1", [0], [3]),
    ("2", [0, 1], [0, 1]),
    ("2", [0, 1], [1, 0]),
    ("3", [0, 1, 2], [0, 2, 3]),
]
RULES = ["--weight", "km", "--parallel", "each", "--edge-id", "id"]


class StandIn(grpc.GenericRpcHandler):
    def __init__(self):
        self.queries, self.most = [], None  # A call fails once it has sent `most` solutions.

    def service(self, details):
        method = details.method.rpartition("/")[2]
        return grpc.unary_stream_rpc_method_handler(
            lambda request, context: self.answer(method, request, context),
            getattr(pb, method + "Request").FromString,
            lambda response: response.SerializeToString(),
        )

    def answer(self, method, request, context):
        kind = getattr(pb, method + "Response")
        version = ("pathlift-version", "1.0.0")
        if method == "GetGraph":
            context.send_initial_metadata([version])
            yield kind(graph=pb.Graph(id=ID, vertex_count=3, kept=pb.KeptColumns(row_count=4)))
            return
        self.queries.append(request.query)
        context.send_initial_metadata([("pathlift-plan", "2/x/0"), version])
        rest = CYCLES if request.query.cycles else PATHS
        if method != "SamplePaths":
            if (point := request.resume_after).vertices:
                rest = rest[[one[1:] for one in rest].index((point.vertices, point.edges)) + 1 :]
            rest = rest[: request.limit] if request.HasField("limit") else rest
        if request.include_new_labels:
            yield kind(new_labels=pb.NewLabels(vertices=range(3), labels=LABELS))
        if method == "StreamPathBatches":
            yield from [batch_of(rest[: self.most], request.query.rules)] if rest else []
        else:
            for total, vertices, edges in rest[: self.most]:
                names = [NAMES[edge] for edge in edges]
                yield kind(total=total, vertices=vertices, edges=edges, edge_names=names)
        if self.most is not None and len(rest) > self.most:
            context.abort(grpc.StatusCode.UNAVAILABLE, "the server is stopping")
        context.set_trailing_metadata([("pathlift-end", "complete")])


def batch_of(solutions, rules):
    """Each solution is a block, whose one tuple is its first vertex."""
    has_edges = rules.parallel == "each" or bool(rules.time)
    shapes, slots, parts = [], [], []
    for total, vertices, edges in solutions:
        steps = itertools.zip_longest(vertices, [3 + edge for edge in edges if has_edges])
        pattern = [slot for step in steps for slot in step if slot is not None]
        shapes += [len(pattern), 0, 0, 0, 0, 1, 1]
        slots += [*pattern, vertices[0]]
        parts += [int(float(total) * 10) - 1, 1] if rules.weight else []
    return pb.StreamPathBatchesResponse(
        path_count=len(solutions),
        vertex_width=1,
        vertices=bytes(slots),
        blocks=pb.Blocks(
            shapes=bytes(shapes),
            shape_width=1,
            first_edge=3 if has_edges else 0,
            parts=struct.pack(f"<{len(parts)}h", *parts),
            part_width=2,
            exponent=-1,
        ),
        new_labels=pb.NewLabels(
            edges=struct.pack("<4I", *range(4)),
            edge_names=b"".join(name.encode() + b"\xff" for name in NAMES),
        ),
    )


@pytest.fixture
def stand_in():
    handler = StandIn()
    server = grpc.server(ThreadPoolExecutor(4), [handler])
    handler.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    handler.run = lambda command, *flags: run(
        command, ID, "-k", "1..", *flags, "--server", handler.address
    )
    server.start()
    yield handler
    server.stop(None).wait()


def records(solutions):
    return [
        {
            "weight": float(total),
            "vertices": [LABELS[v] for v in path],
            "edges": [NAMES[e] for e in edges],
        }
        for total, path, edges in solutions
    ]


def test_lines_have_the_total_first_and_edges_between_vertices(stand_in):
    result = stand_in.run("paths", *RULES)
    assert (
        result.stdout == "0\ts\n-1.5\ts\te1\tm,n\té3\tt\n62\ts\t'=e\\t2\tm,n\té3\tt\n7\ts\te4\tt\n"
    )
    assert stand_in.run("sample", "-n", 4, *RULES).stdout == result.stdout
    lines = stand_in.run("cycles", "--time", "day", "--output-format", "csv").stdout.splitlines()
    assert lines[:2] == ["s,e4", 's,e1,"m,n",\'=e\\t2']
    lines = stand_in.run("paths", "--weight", "km", "--output-format", "jsonl").stdout.splitlines()
    assert lines[3] == '{"weight":7,"vertices":["s","t"]}'


@pytest.mark.parametrize("delivery", ["batch", "each"])
@pytest.mark.parametrize(("command", "solutions"), [("paths", PATHS), ("cycles", CYCLES)])
def test_a_listing_goes_on_after_the_right_edges(stand_in, tmp_path, delivery, command, solutions):
    flags = [*RULES, "--delivery", delivery, "--output", tmp_path / "out.jsonl"]

    def written():
        return [json.loads(line) for line in flags[-1].read_text().splitlines()]

    for limit in range(1, 5):
        stand_in.run(command, *flags, "--resume", "--limit", limit)
        assert written() == records(solutions[:limit])
    stand_in.most = 2
    stand_in.run(command, *flags)
    assert written() == records(solutions)


@pytest.mark.parametrize(("cycles", "solutions"), [(False, PATHS), (True, CYCLES)])
def test_python_gives_details_and_resumes_after_any(stand_in, cycles, solutions):
    def found(items):
        return [{"weight": s.weight, "vertices": list(s), "edges": list(s.edges)} for s in items]

    options = {"weight": "km", "parallel": "each", "edge_id": "id", "cycles": cycles}
    with pathlift.Client(stand_in.address) as client:
        graph = client.graph(ID)
        assert found(graph.sample(1, 4, **options)) == records(solutions)
        paths = graph.paths(1, **options)
        for given, _ in enumerate(paths, 1):
            position = json.loads(json.dumps(paths.position))
            assert found(graph.paths(1, resume_after=position, **options)) == records(
                solutions[given:]
            )
        rows = [
            row for array in graph.arrays(1, order="lightest", **options) for row in array.tolist()
        ]
        assert rows == [vertices for _, vertices, _ in solutions]
        stand_in.most = 2
        assert found(graph.paths(1, **options)) == records(solutions)


def test_both_clients_send_every_option(stand_in):
    options = {
        **{name: name for name in ["weight", "vertex_weight", "edge_id", "time"]},
        **{"combine": "product", "min_weight": -1, "max_weight": 0.3, "order": "longest"},
        **{"parallel": "each", "where": ["a=[1,2]", "b<2"], "vertex_where": ["c!=x"]},
        **{"pattern": "d: a+", "vertex_pattern": "e: .", "within": "7d", "max_gap": "2h"},
        **{"date_order": "dmy", "same_time": True, "induced": True, "maximal": True},
        **{"time_unit": "ms", "allow_unknown": True, "step": ["f > prev.f"], "since": "3"},
        **{"total": ["g<=[1]", "h"], "ties": True, "disjoint": "edges", "max_overlap": "0.5"},
    }
    assert set(options) == set(pb.Rules.DESCRIPTOR.fields_by_name)
    flags = []
    for name, value in options.items():
        for one in value if isinstance(value, list) else [value]:
            flags += ["--" + name.replace("_", "-"), *([] if one is True else [one])]
    stand_in.run("paths", *flags)
    with pathlift.Client(stand_in.address) as client:
        list(client.graph(ID).paths(1, **options))
    expected = pb.Rules(**{**options, "min_weight": "-1", "max_weight": "0.3"})
    assert [query.rules for query in stand_in.queries] == [expected, expected]
