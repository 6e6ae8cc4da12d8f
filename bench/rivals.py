"""Times Pathlift beside libraries that answer the same question, and compares the answers."""

import multiprocessing
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from multiprocessing.connection import Connection

from harness import SLOW_SECONDS, Context, Failed, duration

# Gets ready, which is not timed, and returns the call that gives the answer.
Entrant = Callable[[], Callable[[], object]]


@dataclass(frozen=True)
class Outcome:
    seconds: float
    answer: object = None  # None if the time ran out.

    def __str__(self) -> str:
        return "over " * (self.answer is None) + duration(self.seconds)


def fastest(ask: Callable[[], object], repeats: int) -> Outcome:
    outcomes: list[Outcome] = []
    while len(outcomes) < repeats and not (outcomes and outcomes[0].seconds > SLOW_SECONDS):
        start = time.perf_counter()
        answer = ask()
        outcomes.append(Outcome(time.perf_counter() - start, answer))
    return min(outcomes, key=lambda outcome: outcome.seconds)


def _work(entrant: Entrant, repeats: int, pipe: Connection) -> None:
    ask = entrant()
    pipe.send(None)
    pipe.send(fastest(ask, repeats))


def apart(entrant: Entrant, repeats: int, cap: float) -> Outcome:
    """In a process of its own, which can be stopped inside a library's call."""
    spawner = multiprocessing.get_context("spawn")
    mine, theirs = spawner.Pipe()
    process = spawner.Process(target=_work, args=(entrant, repeats, theirs))
    process.start()
    theirs.close()
    try:
        mine.recv()
        outcome: Outcome = mine.recv() if mine.poll(cap) else Outcome(cap)
    except EOFError:
        raise Failed("a peer failed") from None
    finally:
        process.kill()
        process.join()
    return outcome


def compare(
    context: Context,
    job: str,
    ours: Outcome,
    peers: Mapping[str, Entrant],
    question: str = "",
    patience: int = 4,
) -> list[str]:
    """A row: the job, Pathlift's time, each peer's, and the lead over the best of them.

    A peer gets `patience` times --cap. With `question`, the lead is a headline.
    """
    cap = patience * context.cap
    outcomes = {name: apart(entrant, context.repeats, cap) for name, entrant in peers.items()}
    for name, outcome in outcomes.items():
        if outcome.answer is not None:
            context.expect(f"{job}, {name}", ours.answer, outcome.answer)
    rival = min(outcomes, key=lambda name: outcomes[name].seconds)
    lead, at_least = outcomes[rival].seconds / ours.seconds, outcomes[rival].answer is None
    if question:
        context.headline(question, rival, lead, at_least)
    return [job, str(ours), *map(str, outcomes.values()), f"{'over ' * at_least}{lead:.1f}x"]
