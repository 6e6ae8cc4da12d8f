"""The cross's tasks on the command line. Each makes the cell for a rule, or None if it has none."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from harness import BIN, Figures
from queries import flags

from cross.rules import Question, Rule
from cross.stage import Cell, Run, Stage, program

SAMPLES = 10_000
BEST = 1000

Task = Callable[[Stage, Rule], Cell | None]
Expect = Callable[[object, object], object]


def expecting(stage: Stage, rule: Rule, what: str) -> Expect:
    job = f"{stage.given.name}/{rule.name}: {what}"
    return lambda found, expected: stage.context.expect(job, found, expected)


def by_search(stage: Stage, question: Question) -> Run:
    """A formula visits no solution, so it would be no fair neighbour."""
    return stage.command(stage.arguments("count", question, "--counter", "search"))


def beside_neighbour(
    stage: Stage, rule: Rule, ask: Callable[[Question], Run], check: Callable[[], None]
) -> Cell:
    """Without a rule, the neighbour of a task is the count of the same solutions."""
    if rule.is_plain:
        return Cell(ask(rule.question), by_search(stage, rule.question), "count", check)
    scale = stage.count(rule.question) / stage.count(rule.neighbour)
    return Cell(ask(rule.question), ask(rule.neighbour), "neighbour", check, scale)


def or_baseline(stage: Stage, rule: Rule, mode: str, cell: Cell) -> Cell | None:
    """Puts a hand-written search in the neighbour's place, where there is one."""
    file, k = rule.question.file, stage.given.k
    if rule.by_hand:
        run = program(BIN / "bench-rules-baseline", mode, file, k, *rule.by_hand)
    elif rule.is_plain and not stage.given.rings:
        run = program(BIN / "bench-baseline", mode, "paths", k, file)
    else:
        return None if rule.is_plain else cell
    expect = expecting(stage, rule, "the baseline's count")

    def measure(cap: float) -> Figures:
        figures = run.measure(cap)
        expect(stage.count(rule.question), figures["count"])
        return figures

    return replace(cell, theirs=Run(run.line, measure), against="baseline", scale=1)


def listing(stage: Stage, rule: Rule) -> Cell | None:
    def check() -> None:
        lines = stage.server.lines(*stage.arguments("list", rule.question))
        expecting(stage, rule, "lines")(lines, stage.count(rule.question))

    cell = beside_neighbour(stage, rule, lambda q: stage.command(stage.arguments("list", q)), check)
    return or_baseline(stage, rule, "print", cell)


def first(stage: Stage, rule: Rule) -> Cell:
    """Against the same graph without the rule, or else against a query that needs no search."""

    def ask(question: Question) -> Run:
        return stage.first_command(question.file, stage.arguments("list", question, "--limit", 1))

    def check() -> None:
        lines = len(stage.text(stage.arguments("list", rule.question, "--limit", 1)))
        expecting(stage, rule, "first lines")(lines, 1)

    file = rule.question.file
    if rule.is_plain:
        trivial = stage.first_command(file, ["count", stage.graph(file), "-k", 1])
        return Cell(ask(rule.question), trivial, "counting the vertices", check)
    return Cell(ask(rule.question), ask(replace(rule.neighbour, file=file)), "neighbour", check)


def counting(stage: Stage, rule: Rule) -> Cell | None:
    """The other tasks check its answer."""
    ours = stage.command(stage.arguments("count", rule.question))
    scale = stage.count(rule.question) / stage.count(rule.neighbour)
    cell = Cell(ours, by_search(stage, rule.neighbour), "neighbour", scale=scale)
    return or_baseline(stage, rule, "count", cell)


def by_group(stage: Stage, rule: Rule) -> Cell:
    """By vertex, so each solution is in k groups. The neighbour may use no formula."""

    def ask(question: Question) -> Run:
        counter = ["--counter", "search"] * (question != rule.question)
        return stage.command(stage.arguments("count", question, "--by", "vertex", *counter))

    def check() -> None:
        rows = stage.text(stage.arguments("count", rule.question, "--by", "vertex"))
        expected = rule.question.options["k"] * stage.count(rule.question)
        expecting(stage, rule, "the groups' counts")(sum(int(row[-1]) for row in rows), expected)

    return beside_neighbour(stage, rule, ask, check)


def weighted(question: Question) -> Question:
    has_weight = question.options.keys() & {"weight", "vertex_weight"}
    return question if has_weight else question.but(weight="w")


def summing(stage: Stage, rule: Rule) -> Cell | None:
    if rule.question == weighted(rule.neighbour):
        return None

    def check() -> None:
        [(count, _)] = stage.text(stage.arguments("sum", weighted(rule.question)))
        expecting(stage, rule, "the sum's count")(int(count), stage.count(rule.question))

    return beside_neighbour(
        stage, rule, lambda q: stage.command(stage.arguments("sum", weighted(q))), check
    )


def sampling(stage: Stage, rule: Rule) -> Cell:
    more = ["-n", SAMPLES, "--seed", 1]

    def check() -> None:
        lines = len(stage.text(stage.arguments("sample", rule.question, *more)))
        expecting(stage, rule, "samples")(lines, SAMPLES)

    cell = beside_neighbour(
        stage, rule, lambda q: stage.command(stage.arguments("sample", q, *more)), check
    )
    return replace(cell, scale=1)


def best(stage: Stage, rule: Rule) -> Cell | None:
    """Without a rule, against listing as many by a bound on the weight that is given."""
    if rule.question == weighted(rule.neighbour):
        return None

    def arguments(question: Question) -> list[object]:
        return [
            *stage.arguments("list", weighted(question), "--order", "lightest", "--limit", BEST)
        ]

    def totals() -> list[Decimal]:
        return [Decimal(row[0]) for row in stage.text(arguments(rule.question))]

    def check() -> None:
        found = totals()
        expecting(stage, rule, "the best, in order")((len(found), found), (BEST, sorted(found)))
        if lighter := [total for total in found if total < found[-1]]:
            count = stage.count(weighted(rule.question).but(max_weight=lighter[-1]))
            expecting(stage, rule, "those before the last total")(len(lighter), count)

    ours = stage.command(arguments(rule.question))
    if rule.is_plain:
        bounded = weighted(rule.question).but(max_weight=totals()[-1])
        return Cell(ours, stage.command(stage.arguments("list", bounded)), "bound", check)
    return Cell(ours, stage.command(arguments(rule.neighbour)), "neighbour", check)


def watching(stage: Stage, rule: Rule) -> Cell | None:
    """Against `cycles`, which reads the same file and prints the same lines."""
    if rule.fed is None:
        return None
    options = {"k": f"..{stage.given.k}", "time": "t", "within": stage.given.window} | rule.fed
    query = [stage.files.whole, stage.direction, *flags(options)]

    def check() -> None:
        watched, listed = (stage.server.lines(task, *query) for task in ("watch", "cycles"))
        expecting(stage, rule, "a feed's cycles")(watched, listed)

    return Cell(
        stage.command(["watch", *query]), stage.command(["cycles", *query]), "cycles", check
    )


TASKS: dict[str, Task] = {
    "list": listing,
    "first": first,
    "count": counting,
    "by vertex": by_group,
    "sum": summing,
    "sample": sampling,
    "best": best,
    "watch": watching,
}
