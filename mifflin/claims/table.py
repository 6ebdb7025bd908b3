"""Table I as printed, beside what the programs give in two arithmetics, and what the text gives."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

import mifflin
from mifflin.listing.main_programs import CALLS, Call
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem

# Appendix B's main program does not run quite the problems that Chapter III states.
APPENDIX_B = {problem: CALLS["DFP", problem.name] for problem in (FUNCTION_2, FUNCTION_3)}
PROGRAM_LIMITS = {"Mifflin": 30, "DFP": 20}
TEXT_LIMIT = 100
ARITHMETICS: dict[str, Callable[[Call], Call]] = {
    "System/360": Call.on_system_360,
    "IEEE": lambda call: call,
}
ZERO = 1e-20  # a run has arrived at a printed 0 once it is this close


class Counting(StrEnum):
    """The two ways to say what a run cost."""

    ON_ARRIVAL = "on arrival"  # when f first has the printed accuracy; failing that, its lowest
    AT_THE_END = "at the end"  # when the run stops


MOMENTS = {
    Counting.ON_ARRIVAL: "f first has the printed value",
    Counting.AT_THE_END: "the run stops",
}


class Cell(NamedTuple):
    """The three columns of Table I."""

    nfev: int
    iterations: int
    fun: float

    @classmethod
    def after(cls, iteration: Any) -> "Cell":
        return cls(iteration.nfev, iteration.number, float(iteration.fun))

    def __str__(self) -> str:
        return f"f = {self.fun:.7g} after {self.nfev} evaluations, in iteration {self.iterations}"


class Printed(NamedTuple):
    """A row of Table I. Its `caveat` is what our run needs, beyond the thesis's text, to match."""

    method: str
    problem: Problem
    cell: Cell
    remark: str = ""
    caveat: str = ""

    @property
    def title(self) -> str:
        return f"{self.method}, {self.problem.name}"

    @property
    def rounding(self) -> float:
        """Half a unit in the last printed digit of f. A printed 0 is exact."""
        last_place = int(Decimal(str(self.cell.fun)).as_tuple().exponent)
        return 10.0**last_place / 2 if self.cell.fun else 0

    def is_given_by(self, cell: Cell) -> bool:
        """Whether the cell has both printed counts, and every printed digit of f."""
        return cell[:2] == self.cell[:2] and abs(cell.fun - self.cell.fun) <= self.rounding


PRINTED = (
    Printed("Mifflin", FUNCTION_1, Cell(nfev=9, iterations=1, fun=0)),
    Printed("DFP", FUNCTION_1, Cell(nfev=3, iterations=2, fun=0)),
    Printed(
        "Mifflin",
        FUNCTION_2,
        Cell(nfev=46, iterations=6, fun=-10.179),
        caveat="only with a repaired digit and sign: we read the scan's 10079 as −10.179",
    ),
    Printed(
        "DFP",
        FUNCTION_2,
        Cell(nfev=20, iterations=7, fun=-10.179),
        remark="The program has +10x where Function 2 has −10x. Its last iterations work at the "
        "level of rounding, where even the way to multiply out x⁴ changes the count of "
        "evaluations.",
    ),
    Printed(
        "Mifflin",
        FUNCTION_3,
        Cell(nfev=182, iterations=25, fun=0.93617e-13),
        remark="Both arithmetics give the same counts, so rounding is an unlikely cause. The "
        "output of 1977 is not in the thesis, and may have come from another version of the "
        "program.",
    ),
    Printed(
        "DFP",
        FUNCTION_3,
        Cell(nfev=60, iterations=18, fun=0.2e-26),
        caveat="only from the program's start (−1.2, −1), and not from the stated (−1.2, 1)",
    ),
)


class Run(NamedTuple):
    """One run, counted both ways."""

    name: str
    cells: dict[Counting, Cell]


class Row(NamedTuple):
    """A printed row, the program's runs just as it is listed, and other runs for comparison."""

    printed: Printed
    as_listed: tuple[Run, ...]
    others: tuple[Run, ...]

    @property
    def runs(self) -> tuple[Run, ...]:
        return self.as_listed + self.others

    @property
    def matches(self) -> dict[str, Counting]:
        """Each arithmetic in which the program gives the printed row, and how it is counted."""
        return {
            arithmetic: counting
            for arithmetic, run in zip(ARITHMETICS, self.as_listed, strict=True)
            for counting, cell in run.cells.items()
            if self.printed.is_given_by(cell)
        }

    @property
    def verdict(self) -> str:
        """Whether the row reproduces, and how."""
        if not (matches := self.matches):
            return "Not reproduced."
        moments = " or ".join(dict.fromkeys(MOMENTS[counting] for counting in matches.values()))
        caveat = f", but {self.printed.caveat}" if self.printed.caveat else ""
        arithmetics = " and ".join(matches)
        return f"Reproduced in {arithmetics} arithmetic, if counted when {moments}{caveat}."


def iterations(method: str, problem: Problem | Call, reading: str, limit: int) -> list[Any]:
    """The whole run, of at most that many iterations."""
    options: dict[str, Any] = {"reading": reading, "maxiter": limit}
    if method == "DFP":
        return list(mifflin.iterate_dfp(problem.fun, problem.x0, problem.jac, **options))
    return list(mifflin.iterate(problem.fun, problem.x0, problem.step, **options))


def program(method: str, problem: Problem | Call) -> list[Any]:
    """The run of the 1977 program, with its own limit on iterations."""
    return iterations(method, problem, "listing", PROGRAM_LIMITS[method])


def arrival(run: Iterable[Any], target: float) -> Cell:
    """The first iteration to reach the target, or else to reach the run's lowest value."""
    return Cell.after(min(run, key=lambda iteration: max(iteration.fun, target)))


def printed_row(method: str, problem: Problem) -> Printed:
    (printed,) = (p for p in PRINTED if (p.method, p.problem) == (method, problem))
    return printed


def row(method: str, problem: Problem) -> Row:
    """One row of Table I, recomputed."""
    printed = printed_row(method, problem)
    call = CALLS[method, problem.name]
    target = printed.cell.fun + (printed.rounding or ZERO)

    def counted(name: str, run: list[Any]) -> Run:
        on_arrival = arrival(run, target)
        at_the_end = Cell.after(run[-1])
        return Run(name, {Counting.ON_ARRIVAL: on_arrival, Counting.AT_THE_END: at_the_end})

    as_listed = tuple(
        counted(f"program, {name}", program(method, convert(call)))
        for name, convert in ARITHMETICS.items()
    )
    # A call has a name only if its problem differs from the one that the thesis states.
    stated = [counted("program, stated problem", program(method, problem))] if call.name else []
    text = counted("text", iterations(method, problem, "text", TEXT_LIMIT))
    return Row(printed, as_listed, (*stated, text))


def compute() -> tuple[Row, ...]:
    """All six rows."""
    return tuple(row(printed.method, printed.problem) for printed in PRINTED)


def caveats(rows: Iterable[Row]) -> list[str]:
    """What must be said with any count of the rows that reproduce, as sentences."""
    reproduced = [row for row in rows if row.matches]
    sentences = []
    for row in reproduced:
        title = row.printed.title
        if row.printed.caveat:
            sentences.append(f"{title} reproduces {row.printed.caveat}.")
        if len(row.matches) < len(ARITHMETICS):
            sentences.append(f"{title} reproduces only in {' and '.join(row.matches)} arithmetic.")
    early = [row for row in reproduced if Counting.AT_THE_END not in row.matches.values()]
    if early:
        sentences.append(
            f"{len(early)} of the rows ({'; '.join(row.printed.title for row in early)}) reproduce "
            f"only if counted when {MOMENTS[Counting.ON_ARRIVAL]}, before the run stops."
        )
    return sentences
