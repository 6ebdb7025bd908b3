"""Table I as printed, and recomputed by the 1977 programs and by the methods as written.

A method is "Mifflin" or "DFP". Start at `PRINTED`, which is the table, and at `recompute_row`.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

import mifflin
from mifflin.listing.main_programs import CALLS, Call
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem

# On these two functions, Appendix B's main program does not run the problem that Chapter III
# states.
APPENDIX_B = {problem: CALLS["DFP", problem.name] for problem in (FUNCTION_2, FUNCTION_3)}

# The limits on iterations: the main programs' own, and ours for the methods as written.
PROGRAM_LIMITS = {"Mifflin": 30, "DFP": 20}
TEXT_LIMIT = 100

# Each arithmetic, and the function that converts a main program's call to it.
ARITHMETICS: dict[str, Callable[[Call], Call]] = {
    "System/360": Call.on_system_360,
    "IEEE": lambda call: call,
}
NEARLY_ZERO = 1e-20  # a run has arrived at a printed 0 once f is this small


class Counting(StrEnum):
    """When the cost of a run is counted. The thesis does not say, so we try both."""

    ON_ARRIVAL = "on arrival"  # when f first has the printed accuracy, or else its lowest value
    AT_THE_END = "at the end"  # when the run stops


COUNTED_WHEN = {
    Counting.ON_ARRIVAL: "f first has the printed value",
    Counting.AT_THE_END: "the run stops",
}


class Cell(NamedTuple):
    """What Table I reports of a run: its evaluations, its iterations and the value of f."""

    nfev: int
    iterations: int
    fun: float

    @classmethod
    def after(cls, iteration: Any) -> "Cell":
        """The counts and the value of a run at the end of that iteration."""
        return cls(iteration.nfev, iteration.number, float(iteration.fun))

    def __str__(self) -> str:
        return f"f = {self.fun:.7g} after {self.nfev} evaluations, in iteration {self.iterations}"


class Printed(NamedTuple):
    """A row of Table I, as the thesis prints it."""

    method: str
    problem: Problem
    cell: Cell
    remark: str = ""  # what we know of why the row does not reproduce
    caveat: str = ""  # what our run needs, beyond the thesis's text, to reproduce it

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
        same_counts = (cell.nfev, cell.iterations) == (self.cell.nfev, self.cell.iterations)
        return same_counts and abs(cell.fun - self.cell.fun) <= self.rounding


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
        remark="The program has +10x where Function 2 has −10x. Its last iterations are governed "
        "by rounding error, so even the order of the multiplications in x⁴ changes the number of "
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


def printed_row(method: str, problem: Problem) -> Printed:
    """The row of Table I for that method and function."""
    (printed,) = (row for row in PRINTED if (row.method, row.problem) == (method, problem))
    return printed


class Run(NamedTuple):
    """One of our runs, counted in both ways."""

    name: str
    cells: dict[Counting, Cell]


class Row(NamedTuple):
    """A printed row, with our runs of the same method and function."""

    printed: Printed
    as_listed: dict[str, Run]  # the program exactly as it is listed, in each arithmetic
    for_comparison: tuple[Run, ...]

    @property
    def runs(self) -> tuple[Run, ...]:
        return (*self.as_listed.values(), *self.for_comparison)

    @property
    def matches(self) -> dict[str, Counting]:
        """Each arithmetic in which the program gives the printed row, and how it is counted."""
        return {
            arithmetic: counting
            for arithmetic, run in self.as_listed.items()
            for counting, cell in run.cells.items()
            if self.printed.is_given_by(cell)
        }

    @property
    def verdict(self) -> str:
        """A sentence that says whether the row reproduces, and how."""
        if not self.matches:
            return "Not reproduced."
        arithmetics = " and ".join(self.matches)
        countings = dict.fromkeys(self.matches.values())  # without repeats
        when = " or ".join(COUNTED_WHEN[counting] for counting in countings)
        caveat = f", but {self.printed.caveat}" if self.printed.caveat else ""
        return f"Reproduced in {arithmetics} arithmetic, if counted when {when}{caveat}."


def run_method(method: str, problem: Problem | Call, reading: str, limit: int) -> list[Any]:
    """Run the method for at most `limit` iterations, and return their records.

    The reading is "text" for the method as the thesis states it, or "listing" for its program.
    """
    options: dict[str, Any] = {"reading": reading, "maxiter": limit}
    if method == "DFP":
        return list(mifflin.iterate_dfp(problem.fun, problem.x0, problem.jac, **options))
    return list(mifflin.iterate(problem.fun, problem.x0, problem.step, **options))


def run_program(method: str, problem: Problem | Call) -> list[Any]:
    """Run the 1977 program, with its own limit on iterations, and return their records."""
    return run_method(method, problem, reading="listing", limit=PROGRAM_LIMITS[method])


def cell_on_arrival(run: Iterable[Any], target: float) -> Cell:
    """The cell of the first iteration with f ≤ target. If there is none, that of the lowest f."""
    # All the iterations that reach the target have the same key, and `min` takes the first.
    return Cell.after(min(run, key=lambda iteration: max(iteration.fun, target)))


def cell_at_the_end(run: Sequence[Any]) -> Cell:
    """The cell of the last iteration."""
    return Cell.after(run[-1])


def recompute_row(method: str, problem: Problem) -> Row:
    """Make our runs for one row of Table I."""
    printed = printed_row(method, problem)
    call = CALLS[method, problem.name]
    target = printed.cell.fun + (printed.rounding or NEARLY_ZERO)

    def counted(name: str, run: list[Any]) -> Run:
        cells = {
            Counting.ON_ARRIVAL: cell_on_arrival(run, target),
            Counting.AT_THE_END: cell_at_the_end(run),
        }
        return Run(name, cells)

    as_listed = {
        arithmetic: counted(f"program, {arithmetic}", run_program(method, convert(call)))
        for arithmetic, convert in ARITHMETICS.items()
    }
    for_comparison = []
    if call.name:  # a call has a name only if its problem is not the one that the thesis states
        for_comparison.append(counted("program, stated problem", run_program(method, problem)))
    as_written = run_method(method, problem, reading="text", limit=TEXT_LIMIT)
    for_comparison.append(counted("text", as_written))
    return Row(printed, as_listed, tuple(for_comparison))


def compute() -> tuple[Row, ...]:
    """Recompute all six rows."""
    return tuple(recompute_row(printed.method, printed.problem) for printed in PRINTED)


def caveats(rows: Iterable[Row]) -> list[str]:
    """The sentences that must go with any statement of how many rows reproduce."""
    reproduced = [row for row in rows if row.matches]
    sentences = []
    for row in reproduced:
        title = row.printed.title
        if row.printed.caveat:
            sentences.append(f"{title} reproduces {row.printed.caveat}.")
        if len(row.matches) < len(ARITHMETICS):
            sentences.append(f"{title} reproduces only in {' and '.join(row.matches)} arithmetic.")
    only_on_arrival = [
        row.printed.title for row in reproduced if Counting.AT_THE_END not in row.matches.values()
    ]
    if only_on_arrival:
        sentences.append(
            f"{len(only_on_arrival)} of the rows ({'; '.join(only_on_arrival)}) reproduce only if "
            f"counted when {COUNTED_WHEN[Counting.ON_ARRIVAL]}, before the run stops."
        )
    return sentences
