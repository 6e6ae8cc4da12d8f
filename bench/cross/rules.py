"""The rows of the cross: each kind of rule, and the plain question that is its neighbour."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from queries import Options

from cross.inputs import HEAVIEST, LATEST, Files, Input


@dataclass(frozen=True)
class Question:
    file: Path
    options: Options

    def but(self, **options: object) -> "Question":
        return replace(self, options=self.options | options)


@dataclass(frozen=True)
class Rule:
    name: str
    question: Question
    neighbour: Question  # It has no rule, and about as many solutions.
    by_hand: tuple[object, ...] = ()  # The rule for bench-rules-baseline, if that knows it.
    fed: Options | None = None  # The rule for a feed, if `watch` takes it.
    everywhere: bool = False  # Whether it is also listed through every interface.

    @property
    def is_plain(self) -> bool:
        return self.question == self.neighbour


def rules(given: Input, files: Files) -> Iterator[Rule]:
    whole = Question(files.whole, {"k": given.k, "cycles": given.rings})
    plain = replace(whole, file=files.thinned)

    def keeping_a_share(name: str, **options: object) -> Rule:
        return Rule(name, whole.but(**options), plain)

    def in_feeds_too(name: str, **options: object) -> Rule:
        return replace(keeping_a_share(name, **options), fed=options)

    yield Rule("none", plain, plain, fed={}, everywhere=True)
    yield Rule("weight shown", plain.but(weight="w"), plain, fed={"weight": "w"}, everywhere=True)
    budget = given.bound(np.sum, given.hops)
    rule = in_feeds_too("weight bound", weight="w", max_weight=budget)
    yield replace(rule, by_hand=() if given.rings else ("budget", budget))
    product = f"{given.bound(np.prod, given.hops)}e-{2 * given.hops}"
    yield in_feeds_too("product", weight="p", combine="product", max_weight=product)
    widest = round(HEAVIEST * given.edge_share)
    yield keeping_a_share("bottleneck", weight="w", combine="max", max_weight=widest)
    yield keeping_a_share("further total", weight="w", total=f"toll<={budget}")
    yield keeping_a_share(
        "vertex weight", vertex_weight="fee", max_weight=given.bound(np.sum, given.k)
    )
    yield in_feeds_too("where", where=f"toll<={widest}")
    if not given.rings:
        letters = "abbab"[: given.hops - 1] + "b"
        rule = keeping_a_share("pattern", pattern="kind: " + " ".join(letters))
        yield replace(rule, by_hand=("pattern", letters))
    within = LATEST * 9 // 10
    rule = keeping_a_share("time", time="t", within=within)
    yield replace(rule, by_hand=() if given.rings else ("time", within), everywhere=True)
    rule = keeping_a_share("step", step="toll > prev.toll")
    yield replace(rule, fed={"step": "toll >= 0.5 * prev.toll"})
    through = whole.but(k=given.k_through, through="0")
    via = whole.but(k=given.k_via, via=["0", "1"])
    if given.rings:
        yield Rule("induced", plain.but(induced=True), plain.but(k=given.k - 1))
        yield Rule("through", through, plain.but(k=given.k_from))
        yield Rule("via", via, plain.but(k=given.k_between))
    else:
        yield Rule("induced", plain.but(induced=True), plain)
        yield Rule("through", through, whole.but(k=given.k_from, sources=["0", "1", "2"]))
        yield Rule("via", via, whole.but(k=given.k_between, sources="0", targets="1"))
