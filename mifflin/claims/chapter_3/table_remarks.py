"""The claims in the thesis's remarks on the runs of Table I.

The evidence runs the two 1977 programs. `CALLS` has the function and start that each main program
really uses. Those of `FUNCTION_1` to `FUNCTION_3` are the ones that the thesis states.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector, norm
from mifflin.algorithm.points import Move
from mifflin.claims.claim import claim
from mifflin.claims.comparing.methods import corrected_dfp
from mifflin.claims.finding import Finding, experiment, refutation
from mifflin.claims.formatting import show, show_each
from mifflin.claims.table import (
    APPENDIX_B,
    Cell,
    cell_on_arrival,
    printed_row,
    run_method,
    run_program,
)
from mifflin.listing.main_programs import CALLS, Call
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, FUNCTIONS, Problem

ON_THE_TABLE = "Chapter III, paragraph “Table I illustrates”"
ON_FUNCTION_2 = "Chapter III, paragraph “Function 2 was solved”"
ON_FUNCTION_3 = "Chapter III, paragraph “Mifflin's algorithm, however”"
EVALUATIONS_IN_THE_PROSE = 180
STENCIL_COST = 5  # the (n² + 3n)/2 evaluations of steps 1 and 2, for n = 2


@claim(
    "table.same-count-in-prose",
    section="table",
    source=ON_FUNCTION_3,
    recorded="refuted",
    correction="The table has 182. The 180 may be a round figure; our run cannot say which is "
    "right.",
)
def same_count_in_prose() -> Finding:
    """The run of Mifflin's method on Function 3 that Table I reports took 180 evaluations."""
    printed = printed_row("Mifflin", FUNCTION_3).cell
    run = run_program("Mifflin", CALLS["Mifflin", FUNCTION_3.name])
    our_count = run[printed.iterations - 1].nfev
    claim_fails = printed.nfev != EVALUATIONS_IN_THE_PROSE
    # Our run cannot say which figure is right, if it gives neither.
    correction_holds = our_count not in (printed.nfev, EVALUATIONS_IN_THE_PROSE)
    return refutation(
        claim_fails,
        correction_holds,
        f"For the same {printed.iterations} iterations, Table I prints {printed.nfev} evaluations "
        f"and the prose {EVALUATIONS_IN_THE_PROSE}. The program as listed makes {our_count}.",
    )


def first_trial_distance(method: str, problem: Problem) -> float:
    """The distance from the start to the next point at which the program evaluates f."""
    call = CALLS[method, problem.name]
    points = []

    def recording_fun(v: Vector) -> Number:
        points.append(v)
        return call.fun(v)

    run_method(method, call._replace(fun=recording_fun), reading="listing", limit=1)
    return float(norm(points[1] - points[0]))


@claim(
    "table.dfp-initial-step",
    section="table",
    source="Chapter III, paragraph “Function 1 was easily”",
    recorded="refuted",
    kind="program",
    correction="Only Mifflin's program is given a step, and the thesis may mean no more than "
    "that. The DFP program computes the length of its first trial from the value and the slope at "
    "the start.",
)
def dfp_initial_step() -> Finding:
    """Both programs start on Function 1 with a step of 0.1."""
    mifflin_distance = first_trial_distance("Mifflin", FUNCTION_1)
    dfp_distance = first_trial_distance("DFP", FUNCTION_1)
    # For DFP, a "step" might also mean the multiple of −∇f.
    dfp_multiple = dfp_distance / norm(FUNCTION_1.jac(np.array(FUNCTION_1.x0)))
    claim_fails = not np.isclose([dfp_distance, dfp_multiple], FUNCTION_1.step).any()
    correction_holds = np.isclose(mifflin_distance, FUNCTION_1.step)
    return refutation(
        claim_fails,
        correction_holds,
        f"Mifflin's program first tries a point {mifflin_distance:.3g} from the start. The DFP "
        f"program tries one {dfp_distance:.3g} away, which is {dfp_multiple:.3g} times the norm "
        "of the gradient.",
    )


class Costs(NamedTuple):
    """What each program needs to reach the same accuracy on the same problem."""

    mifflin: Cell
    dfp: Cell


def costs_to_reach(target: float, problem: Problem | Call) -> Costs:
    """Run both programs, for up to 100 iterations, and count until f is at most the target."""
    mifflin_run = run_method("Mifflin", problem, reading="listing", limit=100)
    dfp_run = run_method("DFP", problem, reading="listing", limit=100)
    costs = Costs(
        mifflin=cell_on_arrival(mifflin_run, target), dfp=cell_on_arrival(dfp_run, target)
    )
    if max(costs.mifflin.fun, costs.dfp.fun) > target:
        raise RuntimeError(f"one of the programs does not solve the problem: {problem.name}")
    return costs


def as_in_appendix_b(problem: Problem) -> Call:
    """Appendix B's function and start, with the stated step, so that Appendix A can run it too."""
    return APPENDIX_B[problem]._replace(step=problem.step)


@claim("table.more-evaluations", section="table", source=ON_THE_TABLE, recorded="holds")
def more_evaluations() -> Finding:
    """On each of the three functions, Mifflin's method needs more evaluations than DFP, whose
    gradients are not counted."""
    runs = [costs_to_reach(problem.least + 1e-7, problem) for problem in FUNCTIONS]
    return experiment(
        all(run.mifflin.nfev > run.dfp.nfev for run in runs),
        "To come within 1e-7 of the three minima, from the stated starts, Mifflin's program makes "
        f"{show([run.mifflin.nfev for run in runs])} evaluations, and the DFP program makes "
        f"{show([run.dfp.nfev for run in runs])}.",
    )


@claim("table.cost-of-differences", section="table", source=ON_THE_TABLE, recorded="holds")
def cost_of_differences() -> Finding:
    """Mifflin's method needs more evaluations than DFP because it computes its derivatives from
    values of f."""
    runs = [costs_to_reach(problem.least + 1e-7, problem) for problem in FUNCTIONS]
    excesses = [run.mifflin.nfev - run.dfp.nfev for run in runs]
    on_differences = [STENCIL_COST * run.mifflin.iterations for run in runs]
    pairs = zip(excesses, on_differences, strict=True)
    return experiment(
        all(excess > 0 and spent > excess / 2 for excess, spent in pairs),
        "We take this to mean that the differences account for more than half of the extra "
        "evaluations.",
        f"To come within 1e-7 of the three minima, Mifflin's program makes {show(excesses)} more "
        f"evaluations than the DFP program. Its differences take {show(on_differences)} "
        "evaluations.",
    )


@claim(
    "table.fewer-iterations",
    section="table",
    source=ON_FUNCTION_2,
    recorded="refuted",
    correction="To the same accuracy, DFP takes fewer. Table I counts Mifflin's run only until f "
    "has the printed value. DFP's run has that value well before its seventh iteration.",
    headline="On the quartic test function, Mifflin's method is said to take fewer iterations "
    "than its rival, DFP. To the same accuracy it takes more.",
)
def fewer_iterations() -> Finding:
    """Mifflin's method solves Function 2 in slightly fewer iterations than DFP."""
    target = FUNCTION_2.least + 5e-4  # half a unit in the last digit of the printed −10.179
    stated = costs_to_reach(target, FUNCTION_2)
    mirrored = costs_to_reach(target, as_in_appendix_b(FUNCTION_2))  # +10x in place of −10x
    claim_fails = stated.mifflin.iterations >= max(stated.dfp.iterations, mirrored.dfp.iterations)
    correction_holds = all(
        run.dfp.iterations < run.mifflin.iterations for run in (stated, mirrored)
    )
    return refutation(
        claim_fails,
        correction_holds,
        f"To reach −10.179, Mifflin's program takes {stated.mifflin.iterations} iterations, and "
        f"the DFP program takes {stated.dfp.iterations}. On x⁴ + y² + 10x, which the DFP program "
        f"has in place of Function 2, they take {mirrored.mifflin.iterations} and "
        f"{mirrored.dfp.iterations}.",
    )


@claim(
    "table.exploration-often",
    section="table",
    source=ON_FUNCTION_2,
    recorded="refuted",
    correction="It did so once.",
    headline="On the quartic test function, the thesis says that an exploratory move, to one of "
    "the points at which the differences evaluate f, often did better than the line search. It "
    "did so once.",
)
def exploration_often() -> Finding:
    """On Function 2, the exploratory move often gave a better point than the line search."""
    run = run_program("Mifflin", CALLS["Mifflin", FUNCTION_2.name].on_system_360())
    searched = [iteration.number for iteration in run if iteration.direction]
    explored = [iteration.number for iteration in run if iteration.move in (Move.AXIS, Move.CORNER)]
    claim_fails = len(explored) < 2
    correction_holds = len(explored) == 1
    return refutation(
        claim_fails,
        correction_holds,
        f"The program's whole run has {len(run)} iterations, of which Table I counts the first 6. "
        f"It searches in iterations {show_each(searched)}. An exploratory point beats the search "
        f"only in iteration {show_each(explored)}.",
    )


@claim("table.slow-on-function3", section="table", source=ON_FUNCTION_3, recorded="holds")
def slow_on_function_3() -> Finding:
    """On Function 3, Mifflin's method converges slowly compared with DFP."""
    target = 1e-12
    stated = costs_to_reach(target, FUNCTION_3)
    corrected_run = corrected_dfp(FUNCTION_3.fun, np.array(FUNCTION_3.x0), FUNCTION_3.jac)
    corrected = stated._replace(dfp=cell_on_arrival(islice(corrected_run, 100), target))
    runs = {
        "From (−1.2, −1)": costs_to_reach(target, as_in_appendix_b(FUNCTION_3)),
        "From (−1.2, 1)": stated,
        "From (−1.2, 1), with the faulty update in the DFP program corrected": corrected,
    }
    return experiment(
        all(
            run.mifflin.nfev > run.dfp.nfev and run.mifflin.iterations > run.dfp.iterations
            for run in runs.values()
        ),
        *(
            f"{case}, Mifflin's program gets below 1e-12 with {run.mifflin.nfev} evaluations in "
            f"{run.mifflin.iterations} iterations, and the DFP program with {run.dfp.nfev} in "
            f"{run.dfp.iterations}."
            for case, run in runs.items()
        ),
    )
