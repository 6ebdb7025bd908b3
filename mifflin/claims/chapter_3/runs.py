"""The claims of Table I, and the remarks on its runs."""

from itertools import islice

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector, norm
from mifflin.algorithm.points import Move
from mifflin.claims import table
from mifflin.claims.claim import claim
from mifflin.claims.comparing.methods import corrected_dfp
from mifflin.claims.finding import Finding, refutation, reproduction, trial
from mifflin.claims.formatting import show
from mifflin.claims.table import APPENDIX_B, Cell, Counting
from mifflin.listing.main_programs import CALLS, Call
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, FUNCTIONS, Problem

ON_FUNCTION_2 = "Chapter III, paragraph “Function 2 was solved”"
ON_SLOWNESS = "Chapter III, paragraph “Mifflin's algorithm, however”"
EVALUATIONS_IN_THE_PROSE = 180
STENCIL = 5  # the (n² + 3n)/2 evaluations of steps 1 and 2, for n = 2


def row_of(method: str, number: int) -> str:
    return f"Chapter III, Table I, Function {number}, {method}"


def reproduce(method: str, problem: Problem) -> Finding:
    """Whether the program, as it is listed, gives its row of Table I."""
    row = table.row(method, problem)
    return reproduction(
        row.matches,
        f"{row.verdict} {row.printed.remark}".strip(),
        *(
            f"In {arithmetic} arithmetic the program gets to {cells[Counting.ON_ARRIVAL]}. "
            f"It stops with {cells[Counting.AT_THE_END]}."
            for arithmetic, (_, cells) in zip(table.ARITHMETICS, row.as_listed, strict=True)
        ),
    )


@claim(
    "table.mifflin-function1",
    "table",
    row_of("Mifflin", 1),
    "holds",
    proviso="if counted when f first has the printed value",
)
def mifflin_function_1() -> Finding:
    """Mifflin's method takes 9 evaluations and 1 iteration on Function 1, and reaches 0."""
    return reproduce("Mifflin", FUNCTION_1)


@claim("table.dfp-function1", "table", row_of("DFP", 1), "holds")
def dfp_function_1() -> Finding:
    """DFP takes 3 evaluations and 2 iterations on Function 1, and reaches 0."""
    return reproduce("DFP", FUNCTION_1)


@claim(
    "table.mifflin-function2",
    "table",
    row_of("Mifflin", 2),
    "holds",
    proviso="with a repaired digit, and if counted when f first has the printed value",
)
def mifflin_function_2() -> Finding:
    """Mifflin's method takes 46 evaluations and 6 iterations on Function 2, and reaches −10.179."""
    return reproduce("Mifflin", FUNCTION_2)


def multiplied_in_turn(v: Vector) -> Number:
    """Appendix B's quartic, with x⁴ as x·x·x·x and not as (x·x)·(x·x)."""
    x, y = v
    return x * x * x * x + y**2 + 10 * x


@claim("table.dfp-function2", "table", row_of("DFP", 2), "open")
def dfp_function_2() -> Finding:
    """DFP takes 20 evaluations and 7 iterations on Function 2, and reaches −10.179."""
    call = APPENDIX_B[FUNCTION_2]._replace(fun=multiplied_in_turn).on_system_360()
    return reproduce("DFP", FUNCTION_2).noting(
        "We take x⁴ as (x·x)·(x·x). With x·x·x·x, the run on System/360 ends with "
        f"{Cell.after(table.program('DFP', call)[-1])}."
    )


@claim(
    "table.mifflin-function3",
    "table",
    row_of("Mifflin", 3),
    "open",
    headline="Two of the six rows in the thesis's table of results do not reproduce, in the "
    "arithmetic of 1977 or today's. Of the four that do, one needs a repaired digit, and one needs "
    "both the arithmetic of 1977 and another starting point than the text's.",
)
def mifflin_function_3() -> Finding:
    """Mifflin's method takes 182 evaluations and 25 iterations on Function 3, and reaches
    9.3617e-14."""
    call = CALLS["Mifflin", FUNCTION_3.name]._replace(x0=APPENDIX_B[FUNCTION_3].x0)
    return reproduce("Mifflin", FUNCTION_3).noting(
        "Nor does the DFP program's start (−1.2, −1) explain it. From there, in IEEE, the run "
        f"gets to {table.arrival(table.program('Mifflin', call), 0)}."
    )


@claim(
    "table.dfp-function3",
    "table",
    "Chapter III, paragraph “Function 3 was solved”",
    "refuted",
    correction="Those are the figures of the run from (−1.2, −1), where the program starts.",
    headline="The thesis's table compares the two methods on Rosenbrock's function from different "
    "starting points, though it says that they are the same.",
)
def dfp_function_3() -> Finding:
    """From (−1.2, 1), the start that Mifflin's method had, DFP solves Function 3 with 60
    evaluations in 18 iterations."""
    listed = APPENDIX_B[FUNCTION_3]
    stated, own = (
        Cell.after(table.program("DFP", call.on_system_360())[-1])
        for call in (listed._replace(x0=FUNCTION_3.x0), listed)
    )
    return refutation(
        stated.fun > 1e-3,
        table.printed_row("DFP", FUNCTION_3).is_given_by(own),
        "From (−1.2, 1), in System/360 arithmetic, the program of Appendix B reaches its limit on "
        f"iterations with {stated}.",
        f"From (−1.2, −1), which its statement 14 sets, it ends with {own}.",
    )


@claim(
    "table.dfp-function3-as-listed",
    "table",
    row_of("DFP", 3),
    "holds",
    kind="remark",
    proviso="only from (−1.2, −1) and in System/360 arithmetic",
    headline="In the arithmetic of an IBM mainframe of 1977, the DFP program gives the thesis's "
    "figures for Rosenbrock's function exactly, but only from its own starting point, which is not "
    "the text's. In today's arithmetic it does not.",
)
def dfp_function_3_as_listed() -> Finding:
    """From its own start (−1.2, −1), Appendix B gives Table I's 60 evaluations, 18 iterations and
    2e-27 on Function 3. It does so in System/360 arithmetic, and not in IEEE."""
    printed, call = table.printed_row("DFP", FUNCTION_3), APPENDIX_B[FUNCTION_3]
    then, now = (Cell.after(table.program("DFP", c)[-1]) for c in (call.on_system_360(), call))
    return trial(
        printed.is_given_by(then) and not printed.is_given_by(now),
        f"On System/360 it ends with {then}.",
        f"In IEEE double precision it ends with {now}.",
    )


@claim(
    "table.same-count-in-prose",
    "table",
    ON_SLOWNESS,
    "refuted",
    correction="The table has 182. The 180 may be a round figure; our run cannot say which is "
    "right.",
)
def same_count_in_prose() -> Finding:
    """The run of Mifflin's method on Function 3 that Table I reports took 180 evaluations."""
    printed = table.printed_row("Mifflin", FUNCTION_3).cell
    ours = table.program("Mifflin", CALLS["Mifflin", FUNCTION_3.name])[printed.iterations - 1]
    return refutation(
        printed.nfev != EVALUATIONS_IN_THE_PROSE,
        ours.nfev not in (printed.nfev, EVALUATIONS_IN_THE_PROSE),
        f"For the same {printed.iterations} iterations, Table I prints {printed.nfev} evaluations "
        f"and the prose {EVALUATIONS_IN_THE_PROSE}. The program as listed makes {ours.nfev}.",
    )


def first_trial_distance(method: str, problem: Problem) -> float:
    """How far from the start the program makes its second evaluation."""
    call, points = CALLS[method, problem.name], []

    def watched(v: Vector) -> Number:
        points.append(v)
        return call.fun(v)

    table.iterations(method, call._replace(fun=watched), "listing", limit=1)
    return float(norm(points[1] - points[0]))


@claim(
    "table.dfp-initial-step",
    "table",
    "Chapter III, paragraph “Function 1 was easily”",
    "refuted",
    kind="program",
    correction="Only Mifflin's program is given a step, and the sentence may mean no more. DFP's "
    "works out its own first trial, from the value and the slope at the start.",
)
def dfp_initial_step() -> Finding:
    """Both programs start on Function 1 with a step of 0.1."""
    ours, theirs = (first_trial_distance(method, FUNCTION_1) for method in ("Mifflin", "DFP"))
    slope = norm(FUNCTION_1.jac(np.array(FUNCTION_1.x0)))
    return refutation(
        not np.isclose([theirs, theirs / slope], FUNCTION_1.step).any(),
        np.isclose(ours, FUNCTION_1.step),
        f"Mifflin's program first tries a point {ours:.3g} from the start. DFP's tries one "
        f"{theirs:.3g} away, which is {theirs / slope:.3g} times the length of the gradient.",
    )


def side_by_side(problem: Problem, accuracy: float, as_dfp: bool = False) -> tuple[Cell, Cell]:
    """Both programs on the stated problem, or on Appendix B's, with room for 100 iterations."""
    run_on: Problem | Call = APPENDIX_B[problem]._replace(step=problem.step) if as_dfp else problem
    runs = [table.iterations(method, run_on, "listing", limit=100) for method in ("Mifflin", "DFP")]
    ours, theirs = (table.arrival(run, problem.least + accuracy) for run in runs)
    if max(ours.fun, theirs.fun) > problem.least + accuracy:
        raise RuntimeError(f"one of the programs does not solve {problem.name}")
    return ours, theirs


@claim("table.more-evaluations", "table", "Chapter III, paragraph “Table I illustrates”", "holds")
def more_evaluations() -> Finding:
    """On each of the three functions, Mifflin's method needs more evaluations than DFP, whose
    gradients are not counted."""
    pairs = [side_by_side(problem, 1e-7) for problem in FUNCTIONS]
    return trial(
        all(ours.nfev > theirs.nfev for ours, theirs in pairs),
        "To come within 1e-7 of the three minima, from the stated starts, Mifflin's program makes "
        f"{show([ours.nfev for ours, _ in pairs])} evaluations and DFP's "
        f"{show([theirs.nfev for _, theirs in pairs])}.",
    )


@claim(
    "table.cost-of-differences", "table", "Chapter III, paragraph “Table I illustrates”", "holds"
)
def cost_of_differences() -> Finding:
    """Mifflin's method needs more evaluations than DFP because it must pay for its derivatives."""
    pairs = [side_by_side(problem, 1e-7) for problem in FUNCTIONS]
    excesses = [ours.nfev - theirs.nfev for ours, theirs in pairs]
    on_differences = [STENCIL * ours.iterations for ours, _ in pairs]
    return trial(
        all(0 < excess < 2 * spent for excess, spent in zip(excesses, on_differences, strict=True)),
        "We take this to mean that the differences account for more than half of the excess.",
        f"To come within 1e-7 of the three minima, Mifflin's program makes {show(excesses)} more "
        f"evaluations than DFP's. It spends {show(on_differences)} on its differences.",
    )


@claim(
    "table.fewer-iterations",
    "table",
    ON_FUNCTION_2,
    "refuted",
    correction="To the same accuracy DFP takes fewer. Table I counts Mifflin's run only until it "
    "has the printed value, which DFP's has well before its seventh iteration.",
    headline="On the quartic test function, Mifflin's method is said to take fewer iterations than "
    "its rival, DFP. To the same accuracy it takes more.",
)
def fewer_iterations() -> Finding:
    """Mifflin's method solves Function 2 in slightly fewer iterations than DFP."""
    stated, own = (side_by_side(FUNCTION_2, 5e-4, as_dfp) for as_dfp in (False, True))
    return refutation(
        stated[0].iterations >= max(stated[1].iterations, own[1].iterations),
        all(theirs.iterations < ours.iterations for ours, theirs in (stated, own)),
        f"To reach −10.179, Mifflin's program takes {stated[0].iterations} iterations and DFP's "
        f"{stated[1].iterations}. On x⁴ + y² + 10x, which DFP's program has in place of "
        f"Function 2, they take {own[0].iterations} and {own[1].iterations}.",
    )


@claim(
    "table.exploration-often",
    "table",
    ON_FUNCTION_2,
    "refuted",
    correction="It did so once.",
    headline="On the quartic test function, the thesis says that a move to one of the points of "
    "the differences often did better than the line search. It did so once.",
)
def exploration_often() -> Finding:
    """On Function 2, the exploratory move often gave a better point than the line search."""
    run = table.program("Mifflin", CALLS["Mifflin", FUNCTION_2.name].on_system_360())
    searches = [i.number for i in run if i.direction]
    explored = [i.number for i in run if i.move in (Move.AXIS, Move.CORNER)]
    return refutation(
        len(explored) < 2,
        len(explored) == 1,
        f"The program's whole run has {len(run)} iterations, of which Table I counts the first 6. "
        f"It searches in iterations {show(searches)[1:-1]}. An exploratory point beats the search "
        f"only in iteration {show(explored)[1:-1]}.",
    )


@claim("table.slow-on-function3", "table", ON_SLOWNESS, "holds")
def slow_on_function_3() -> Finding:
    """On Function 3, Mifflin's method converges slowly beside DFP."""
    stated, own = (side_by_side(FUNCTION_3, 1e-12, as_dfp) for as_dfp in (False, True))
    corrected = corrected_dfp(FUNCTION_3.fun, np.array(FUNCTION_3.x0), FUNCTION_3.jac)
    pairs = {
        "From (−1.2, −1)": own,
        "From (−1.2, 1)": stated,
        "From (−1.2, 1), with the faulty update in DFP's program corrected": (
            stated[0],
            table.arrival(islice(corrected, 100), 1e-12),
        ),
    }
    return trial(
        all(a.nfev > b.nfev and a.iterations > b.iterations for a, b in pairs.values()),
        *(
            f"{case}, Mifflin's program gets below 1e-12 with {a.nfev} evaluations in "
            f"{a.iterations} iterations, and DFP's with {b.nfev} in {b.iterations}."
            for case, (a, b) in pairs.items()
        ),
    )
