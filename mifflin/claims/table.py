"""Table I as printed, beside what each reading gives."""

from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NamedTuple

import mifflin
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem, x, y

# Appendix B's main program does not run quite the problems that Chapter III states.
APPENDIX_B = {
    FUNCTION_2: Problem("x⁴ + y² + 10x", x**4 + y**2 + 10 * x, (-3, -3), 1, FUNCTION_2.least),
    FUNCTION_3: Problem("from (−1.2, −1)", FUNCTION_3.expression, (-1.2, -1), 0.1),
}
PROGRAM_LIMITS = {"Mifflin": 30, "DFP": 20}
TEXT_LIMIT = 100


class Counting(StrEnum):
    """The two ways to say what a run cost."""

    ON_ARRIVAL = "on arrival"  # when f first has the printed accuracy; failing that, its lowest
    AT_THE_END = "at the end"  # when the run stops


class Cell(NamedTuple):
    """The three columns of Table I."""

    nfev: int
    iterations: int
    fun: float

    def __str__(self) -> str:
        return f"f = {self.fun:.7g} after {self.nfev} evaluations, in iteration {self.iterations}"


class Printed(NamedTuple):
    """A row of Table I. `accuracy` is how far above the minimum its value shows the run to be."""

    method: str
    problem: Problem
    cell: Cell
    accuracy: float
    remark: str = ""


# The scan has "10079 D 02" for Function 2, which we read as −.10179 D 02.
PRINTED = (
    Printed("Mifflin", FUNCTION_1, Cell(9, 1, 0), 1e-20),
    Printed("DFP", FUNCTION_1, Cell(3, 2, 0), 1e-20),
    Printed("Mifflin", FUNCTION_2, Cell(46, 6, -10.179), 5e-4),
    Printed(
        "DFP", FUNCTION_2, Cell(20, 7, -10.179), 5e-4,
        "Appendix B minimises x⁴ + y² + 10x instead. Its last iterations work at the level of "
        "rounding, and the arithmetic of 1977 is not to be had.",
    ),
    Printed(
        "Mifflin", FUNCTION_3, Cell(182, 25, 0.93617e-13), 0.93618e-13,
        "The prose says 180. The cause is unknown; the output of 1977 is missing, and may come "
        "from another version of the program.",
    ),
    Printed(
        "DFP", FUNCTION_3, Cell(60, 18, 0.2e-26), 0.25e-26,
        "Appendix B starts from (−1.2, −1), not the stated (−1.2, 1). Only that run comes close.",
    ),
)  # fmt: skip


class Run(NamedTuple):
    """One reading on one problem, counted both ways. `note` says if that is not the stated one."""

    reading: str
    note: str
    cells: dict[Counting, Cell]


class Row(NamedTuple):
    """A printed row and our runs: the listing, the listing on its own problem if any, the text."""

    printed: Printed
    runs: tuple[Run, ...]

    @property
    def matches(self) -> list[str]:
        """Each run and way of counting that gives both printed counts, and the printed accuracy."""
        _, problem, printed, accuracy, _ = self.printed
        return [
            f"{run.reading}, counted {counting}"
            for run in self.runs
            for counting, cell in run.cells.items()
            if cell[:2] == printed[:2] and cell.fun - problem.least <= accuracy
        ]

    @property
    def verdict(self) -> str:
        """Whether the row reproduces, and how."""
        return f"Reproduces: {'; '.join(self.matches)}." if self.matches else "Not reproduced."


def iterations(method: str, problem: Problem, reading: str, limit: int) -> list[Any]:
    """The whole run, of at most that many iterations."""
    options: dict[str, Any] = {"reading": reading, "maxiter": limit}
    if method == "DFP":
        return list(mifflin.iterate_dfp(problem.fun, problem.x0, problem.jac, **options))
    return list(mifflin.iterate(problem.fun, problem.x0, problem.step, **options))


def arrival(run: Iterable[Any], target: float) -> Cell:
    """The first iteration to reach the target, or else to reach the run's lowest value."""
    first = min(run, key=lambda iteration: max(iteration.fun, target))
    return Cell(first.nfev, first.number, first.fun)


def measure(printed: Printed, reading: str, problem: Problem) -> Run:
    limit = PROGRAM_LIMITS[printed.method] if reading == "listing" else TEXT_LIMIT
    run = iterations(printed.method, problem, reading, limit)
    cells = {
        Counting.ON_ARRIVAL: arrival(run, problem.least + printed.accuracy),
        Counting.AT_THE_END: Cell(run[-1].nfev, run[-1].number, run[-1].fun),
    }
    return Run(reading, "" if problem is printed.problem else problem.name, cells)


def row(method: str, problem: Problem) -> Row:
    """One row of Table I, recomputed."""
    (printed,) = (p for p in PRINTED if (p.method, p.problem) == (method, problem))
    own = [("listing", APPENDIX_B[problem])] if method == "DFP" and problem in APPENDIX_B else []
    plans = [("listing", problem), *own, ("text", problem)]
    return Row(printed, tuple(measure(printed, *plan) for plan in plans))


def compute() -> tuple[Row, ...]:
    """All six rows."""
    return tuple(row(printed.method, printed.problem) for printed in PRINTED)
