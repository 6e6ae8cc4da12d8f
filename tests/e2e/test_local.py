"""Paths between two ends and cycles through a vertex travel as tuples of two, unchanged."""

import random

import pathlift
import pytest
from programs import edge_list, run


@pytest.mark.parametrize("directed", [False, True])
def test_every_way_of_delivery_gives_the_same_stream(server, tmp_path, directed):
    dice = random.Random(1)
    file = tmp_path / "graph.edges"
    pairs = ((a, b) for a in range(30) for b in range(0 if directed else a, 30) if a != b)
    file.write_text(edge_list(pair for pair in pairs if dice.random() < 0.35))
    flags = ["--server", server.address, *["--directed"] * directed]
    with pathlift.Client(server.address) as client:
        graph = client.submit(file, directed=directed)
        for command, stream in [
            ("paths -k 2..6 --from 0 --to 1", graph.paths((2, 6), sources="0", targets="1")),
            ("paths -k 6 --from 1 --to 0", graph.paths(6, sources="1", targets="0")),
            ("cycles -k 3..5 --through 2", graph.cycles((3, 5), through="2")),
        ]:
            each = run(*command.split(), file, *flags, "--delivery", "each").stdout
            assert each.count("\n") > 500
            assert run(*command.split(), file, *flags).stdout == each
            assert "".join("\t".join(path) + "\n" for path in stream) == each
