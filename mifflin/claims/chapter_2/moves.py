"""The claims about steps 6 and 7, which accept or reject a move.

Step 6 makes two tests of the decrease in f. The first asks for at least α²β²s², and decides whether
x moves. The second asks for at least β²‖Δf‖², and decides whether the step s is reduced.
"""

import itertools
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import mifflin
from mifflin.algorithm.arithmetic import Number
from mifflin.algorithm.moves import Decrease, judge_decrease
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Move
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_test, refutation
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import exploration, iteration, links

ON_STEPS_6_AND_7 = "Chapter II, paragraph “In steps 6 and 7”"


@claim("decrease.sufficient", section="step-6", source=ON_STEPS_6_AND_7, recorded="proved")
def sufficient() -> Finding:
    """The base point moves only if f falls by enough relative to s². If it does not move, the step
    is halved."""
    return by_machine(ALL_N, iteration.sufficient_decrease, supported_by=links.WITH_TRUE_VALUES)


@claim(
    "decrease.second-test",
    section="step-6",
    source=ON_STEPS_6_AND_7,
    recorded="refuted",
    kind="repair",
    correction="It is relative to ‖Δf‖², as in step 6 itself and in Appendix A. The exponent 2 is "
    "misplaced.",
)
def second_test() -> Finding:
    """As scanned, the remarks say that step 6's second test is relative to ‖Δ²f‖."""
    beta = Fraction(1, 10)
    x0 = Fraction(1, 100)
    first = next(mifflin.iterate(lambda v: v @ v, x0=[x0], step=x0 / 10, beta=beta, gamma=2))
    gradient = first.differences.gradient
    decrease = x0**2 - first.fun
    scanned_threshold = beta**2 * first.differences.hessian[0, 0]
    threshold = beta**2 * gradient @ gradient
    # What step 6 would find in that iteration, if f fell by the threshold or by slightly less.
    s = first.before.step
    p = Parameters(beta=beta)
    at_threshold = judge_decrease(-threshold, gradient, s, p)
    just_below = judge_decrease(-threshold * Fraction(999, 1000), gradient, s, p)
    claim_fails = first.decrease is Decrease.LARGE and decrease < scanned_threshold
    correction_holds = at_threshold is Decrease.LARGE and just_below is Decrease.MODEST
    return refutation(
        claim_fails,
        correction_holds,
        f"On x² from x = {x0}, with β = {beta}, the first move lowers f by {decrease}, and passes "
        f"the test. That is far less than β²‖Δ²f‖ = {scanned_threshold}. The smallest decrease "
        f"that passes is β²‖Δf‖² = {threshold}.",
        "The same paragraph also lets the reduced step r equal s, where step 6 asks for r < s.",
    )


def moves_on_quadratics() -> Iterator[tuple[Number, Any]]:
    """β and the record of each iteration that moves, from exact runs on convex quadratics.

    With γ = 1, clipping spoils the model, so that some of the moves lower f only a little.
    """
    options: Any = {"alpha": 1, "gamma": 1, "rho": Fraction(9, 10), "maxiter": 3}
    problems = [problem for problem in samples.convex_quadratics(18) if len(problem.x0) <= 3]
    for problem, beta in itertools.product(problems, (Fraction(1, 5), Fraction(1, 20))):
        run = mifflin.iterate(problem.fun, problem.x0, step=Fraction(1, 4), beta=beta, **options)
        yield from ((beta, record) for record in run if record.move is not Move.NONE)


@claim("decrease.decides-the-step", section="step-6", source=ON_STEPS_6_AND_7, recorded="holds")
def decrease_decides_the_step() -> Finding:
    """A move that passes step 6's second test lets the step be reduced, and makes x a sequence
    point. A move that fails that test leaves the step as it is, and skips step 8."""
    # For each move that passes or fails the test, whether what follows is as the claim says.
    after_passing = []
    after_failing = []
    for beta, record in moves_on_quadratics():
        before = record.before
        sequence_point = record.sequence_point
        gradient = record.differences.gradient
        if before.base.fun - record.fun >= beta**2 * (gradient @ gradient):
            x_is_recorded = sequence_point is not None and all(sequence_point.x == before.base.x)
            after_passing.append(x_is_recorded and 0 < record.step <= before.step)
        else:
            after_failing.append(sequence_point is None and record.step == before.step)
    return property_test(
        after_passing and after_failing and all(after_passing + after_failing),
        f"In exact runs on quadratics, {len(after_passing)} moves lower f by at least β²‖Δf‖². "
        f"After {sum(after_passing)} of them, x is recorded, and the new step is positive and no "
        "larger than the old.",
        f"{len(after_failing)} moves lower f by less. After {sum(after_failing)} of them, nothing "
        "is recorded and the step is the same.",
    )


@claim(
    "exploration.best-move-taken",
    section="step-7",
    source="Chapter III, paragraph “The algorithm of Mifflin also”",
    recorded="proved",
    kind="remark",
)
def best_move_taken() -> Finding:
    """Chapter III says, in summary, that each iteration moves to the lowest of its exploratory and
    search points. That is true exactly when step 4 chooses a direction and step 6 finds the
    decrease sufficient."""
    first = next(mifflin.iterate(lambda v: v @ v, x0=[Fraction(1)], step=1, alpha=10))
    return by_machine(
        ALL_N,
        exploration.move_point_beats_each_axis,
        exploration.move_point_beats_each_corner,
        iteration.takes_the_better_move,
        supported_by=(exploration.best_points_are_on_the_stencil, *links.WITH_TRUE_VALUES),
    ).noting(
        f"For x² at 1 with s = 1, the axis point {first.explored.x[0]} is the minimiser itself. "
        f"But with α = 10, step 4 goes to step 7, and x stays at {first.x[0]}."
    )
