"""The package's decoder of blocks, against a naive expansion."""

import random
from decimal import Decimal

import numpy as np
import pathlift
import pytest
from pathlift import _blocks
from pathlift._details import with_details
from pathlift._edge_names import EdgeNames
from pathlift.v1 import pathlift_pb2 as pb

VERTICES = 6


def seeded(seed):
    """A message, and each of its solutions as its vertices, edges and total."""
    dice = random.Random(seed)
    edged, cycles, form = seed % 2, seed // 2 % 2, ("", "parts", "texts")[seed % 3]
    exponent = dice.randint(-4, 2)
    shapes, slots, parts, solutions = [], [], [], []

    def draw(hole, width):
        values = [
            dice.randrange(VERTICES) + VERTICES * (i % 2 * edged) for i in range(hole, hole + width)
        ]
        return values, dice.randint(-300, 3000)

    def first_vertex(values):
        return next((value for value in values if value < VERTICES), None)

    while len(shapes) < 7 * 12:
        length = dice.randint(1, 6) * (1 + edged) - (edged and not cycles)
        holes = dice.choices(range(length), k=2)
        spans = [range(hole, min(length, hole + dice.randint(1, 3))) for hole in holes]
        outer, inner = ([draw(s.start, len(s)) for _ in range(dice.randint(1, 4))] for s in spans)
        if set(spans[0]) & set(spans[1]) or None in map(first_vertex, (outer[0][0], inner[0][0])):
            outer, spans[0] = [], range(0)
        stem = draw(0, length)
        shapes += [length, spans[0].start, len(spans[0]), len(outer)]
        shapes += [spans[1].start, len(spans[1]), len(inner)]
        for values, part in [stem, *outer, *inner]:
            slots += values
            parts.append(part)
        for first, first_part in outer or [([], 0)]:
            for second, second_part in inner:
                if outer and first_vertex(first) == first_vertex(second):
                    continue
                one = list(stem[0])
                one[spans[0].start : spans[0].stop] = first
                one[spans[1].start : spans[1].stop] = second
                total = Decimal(stem[1] + first_part + second_part).scaleb(exponent)
                edges = [slot - VERTICES for slot in one if slot >= VERTICES]
                vertices = [slot for slot in one if slot < VERTICES]
                solutions.append((vertices, edges, f"{total.normalize():f}" if form else ""))
    message = pb.StreamPathBatchesResponse(
        path_count=len(solutions),
        vertex_width=1,
        vertices=bytes(slots),
        totals="".join(f"{total} " for *_, total in solutions if form == "texts").encode(),
        blocks=pb.Blocks(
            shapes=bytes(shapes),
            shape_width=1,
            first_edge=VERTICES * edged,
            parts=np.array(parts if form == "parts" else [], "<i2").tobytes(),
            part_width=2,
            exponent=exponent,
        ),
    )
    return message, solutions


def decoded(message):
    names, found = EdgeNames(are_numbers=True), []
    for edge in (1, 0, *range(2, VERTICES)):
        names.learn(pb.NewLabels(edges=edge.to_bytes(4, "little"), edge_names=b"%d\xff" % edge))
    for batch in _blocks.Blocks(message).batches():
        plain = batch.solutions(batch.vertices.astype(object)).iterator
        for i, one in enumerate(with_details(plain, batch, names, pb.Rules(weight="w"))):
            assert batch.place(i) == (list(one), list(one.edges or ()))
            found.append((*batch.place(i), one.total))
    return found


@pytest.mark.parametrize("slots_at_once", [1, 50, 1 << 18])
def test_blocks_give_what_a_naive_expansion_gives(monkeypatch, slots_at_once):
    monkeypatch.setattr(_blocks, "_SLOTS_AT_ONCE", slots_at_once)
    for seed in range(48):
        message, solutions = seeded(seed)
        assert decoded(message) == solutions, seed


@pytest.mark.parametrize(
    "change",
    [
        {"path_count": 1},
        {"path_count": 9999},
        {"vertex_width": 3},
        {"vertices": b"\0"},
        {"totals": b"1 "},
        {"blocks": {"shapes": b"\1\0\0\0\0\1"}},
        {"blocks": {"parts": b"\0\0"}},
        {"blocks": {"exponent": 10**9}},
        {"blocks": {"first_edge": 200}},
    ],
)
def test_fields_that_disagree_are_malformed(change):
    message, _ = seeded(1)
    message.MergeFrom(pb.StreamPathBatchesResponse(**change))
    with pytest.raises(pathlift.Error, match="malformed"):
        decoded(message)


def test_a_hole_beyond_its_stem_is_malformed():
    blocks = pb.Blocks(shapes=bytes([2, 0, 0, 0, 2, 1, 1]), shape_width=1, part_width=1)
    message = pb.StreamPathBatchesResponse(
        path_count=1, vertex_width=1, vertices=bytes(3), blocks=blocks
    )
    with pytest.raises(pathlift.Error, match="malformed"):
        decoded(message)
