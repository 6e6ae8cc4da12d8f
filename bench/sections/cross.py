"""Every task and interface under every kind of rule, each beside a peer or a plain neighbour."""

import subprocess
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from cross import inputs
from cross.interfaces import INTERFACES
from cross.rules import Rule, rules
from cross.stage import Cell, Run, Stage
from cross.tasks import TASKS
from harness import Context, Figures, duration, print_table, serving

COLUMNS = TASKS | INTERFACES
FAR_BEHIND = 1 / 3
ONCE_SECONDS = 0.12  # A run that takes longer is not repeated.
HOPELESS = 5  # Without --only, a command under a rule is cut off so many times behind.
UNLIKE = 4  # A neighbour may have so many times more or fewer solutions.


@dataclass(frozen=True)
class Outcome:
    name: str
    cell: Cell
    ours: Figures
    theirs: Figures

    @property
    def ratio(self) -> float:
        return self.cell.scale * self.theirs["seconds"] / self.ours["seconds"]

    def figure(self) -> str:
        bound = "<" * ("cut off" in self.ours) + ">" * ("cut off" in self.theirs)
        text = f"{bound}{float(f'{self.ratio:.2g}'):g}"
        return f"**{text}**" if self.ratio < FAR_BEHIND else text

    def report(self) -> str:
        def spent(run: Figures) -> str:
            used = f" ({duration(run['processor'])} of processor)" if "processor" in run else ""
            return "over " * ("cut off" in run) + duration(run["seconds"]) + used

        share = f", with {1 / self.cell.scale:.2g} times the solutions" * (self.cell.scale != 1)
        return (
            f"{self.name}: {self.figure()}. {spent(self.ours)}; "
            f"{self.cell.against}{share}: {spent(self.theirs)}\n"
            f"    {self.cell.ours.line}\n    {self.cell.theirs.line}"
        )


def fastest(stage: Stage, run: Run, cap: float) -> Figures:
    done = stage.times[run.line]
    while len(done) < stage.context.repeats and not any(d["seconds"] > ONCE_SECONDS for d in done):
        try:
            done.append(run.measure(cap))
        except subprocess.TimeoutExpired:
            done.append({"seconds": cap, "cut off": True})
    return min(done, key=lambda figures: figures["seconds"])


def settle(stage: Stage, rule: Rule, name: str, cell: Cell) -> Outcome:
    cap = stage.context.cap
    theirs = fastest(stage, cell.theirs, cap)
    if not stage.context.only and not rule.is_plain:
        cap = min(cap, max(HOPELESS * cell.scale * theirs["seconds"], 2 * ONCE_SECONDS))
    ours = fastest(stage, cell.ours, cap)
    if "cut off" not in ours:
        cell.check()
    return Outcome(name, cell, ours, theirs)


def outcomes(context: Context, given: inputs.Input) -> Iterator[tuple[str, str, Outcome]]:
    """Each with its rule and its column."""
    files = inputs.write(given, context.scratch)
    with serving() as server:
        stage = Stage(context, given, files, server)
        for rule in rules(given, files):
            for column, make in (COLUMNS if rule.everywhere else TASKS).items():
                name = f"{given.name}/{rule.name}/{column}"
                if context.wants(name) and (cell := make(stage, rule)):
                    if cell.against == "neighbour" and not 1 / UNLIKE < cell.scale < UNLIKE:
                        context.faults.append(f"{name}: {cell.scale:.2g} times its neighbour")
                    yield rule.name, column, settle(stage, rule, name, cell)


def run(context: Context) -> None:
    by_rule: dict[str, dict[str, list[Outcome]]] = defaultdict(lambda: defaultdict(list))
    for given in inputs.INPUTS:
        cells: dict[str, dict[str, str]] = defaultdict(dict)
        for rule, column, outcome in outcomes(context, given):
            by_rule[rule][column].append(outcome)
            cells[rule][column] = f"{duration(outcome.ours['seconds'])}, {outcome.figure()}"
        if not context.only:
            rows = [[rule, *(row.get(c, "") for c in COLUMNS)] for rule, row in cells.items()]
            print_table([given.name, *COLUMNS], rows)
            print()

    context.overview.append(["rule", *COLUMNS])
    for rule, columns in by_rule.items():
        worst = {c: min(some, key=lambda o: o.ratio).figure() for c, some in columns.items()}
        context.overview.append([rule, *(worst.get(column, "") for column in COLUMNS)])
    everything = (o for columns in by_rule.values() for some in columns.values() for o in some)
    for outcome in sorted(everything, key=lambda outcome: outcome.ratio):
        if context.only or outcome.ratio < FAR_BEHIND:
            print(outcome.report())
