"""Step 5, the line search.

Its test is a sufficient-decrease condition: the change in f must be at most ρ times the change that
the quadratic model predicts. Any t that passes the test will do, and a search may fail to find one.
"""

import contextlib

import numpy as np

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.examples.objectives import Quadratic
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import UNSCALED
from mifflin.acceptance.formatting import discrepancy, round_to_digits, show, show_rounded
from mifflin.acceptance.oracle.ball import ZERO, Ball
from mifflin.acceptance.oracle.evaluations import Evaluations
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.run import every_iteration
from mifflin.acceptance.oracle.stencil import MissingEvaluation
from mifflin.acceptance.oracle.value_error import value_error_bound
from mifflin.acceptance.property import Inconclusive, Violation, only_if, rule
from mifflin.algorithm.arithmetic import Vector
from mifflin.algorithm.error_bounds import gradient_bound, hessian_bound

TRIALS_SHOWN = 12


def describe_trials(iteration: AnalyzedIteration) -> str:
    """For a report: each trial of the search, with both sides of its test."""
    trials = iteration.trials
    changes = iteration.change_to(Ball(trials.values)).mid
    excesses = iteration.excess_over_bound(trials)
    lines = []
    for i, label in enumerate(trial_labels(iteration)):
        if not excesses[i].excludes(0):
            result = "ties"
        elif ZERO.is_certainly_below(excesses[i]):
            result = "fails"
        else:
            result = "passes"
        limit = changes[i] - excesses[i].mid
        lines.append(f"{label} {result} (change {changes[i]:.12g}, limit {limit:.12g})")
    if len(lines) > TRIALS_SHOWN:
        lines[TRIALS_SHOWN // 2 : -TRIALS_SHOWN // 2] = ["…"]
    return f"The trials, in order: {'; '.join(lines) or 'none that is new in this iteration'}"


def trial_labels(iteration: AnalyzedIteration) -> list[str]:
    """A name for each trial: its t if all lie along an allowed direction, or else its move."""
    points = iteration.trials.points
    with contextlib.suppress(Inconclusive):
        for direction in iteration.directions:
            positions = iteration.relative_to_line(points, direction.vector)
            if positions.at_positive_t.any() and positions.on_line.all():
                return [f"t = {show(round_to_digits(t, 6))}" for t in positions.t]
    return [f"x + {show_rounded(point - iteration.stencil.x)}" for point in points]


@rule("step5.test", page="step-5", needs="iterate", generator=mixtures.near_the_test, examples=460)
@every_iteration
def passes_the_test(iteration: AnalyzedIteration) -> None:
    """x moves to a search point x + td only if that passes the test of sufficient decrease,
    f(x + td) − f(x) ≤ ρt(dᵀΔf + ½t dᵀΔ²f d).
    """
    only_if(iteration.moved_to_search_point)
    taken = Evaluations(iteration.observation.after.x[None], iteration.new_value.low[None])
    excess = iteration.excess_over_bound(taken)[0]
    if ZERO.is_certainly_below(excess):
        change = iteration.change_to(iteration.new_value).mid
        limit = change - excess.mid
        raise Violation(
            f"a move by {show(iteration.move)} only for a change in f of at most {show(limit)}",
            f"a change of {show(change)}: {excess.discrepancy_from(0)}. "
            + describe_trials(iteration),
        )


@rule(
    "step5.search-point",
    page="step-5",
    needs="iterate",
    generator=mixtures.passing_searches,
    examples=220,
)
@every_iteration
def search_point(iteration: AnalyzedIteration) -> None:
    """A search point that passes the test becomes the move point xₘ, if f is lower there than at
    every axis point and corner point.

    If x does not move at all, the properties of step 6 decide whether that is right.
    """
    highest = iteration.highest_trial_if_all_pass
    only_if(not iteration.stayed and (highest or iteration.moved_to_search_point))
    if highest is None:
        return
    highest_change = iteration.change_to(Ball(highest.values))
    change = iteration.change_to(iteration.new_value)
    if highest_change.is_certainly_below(change):
        raise Violation(
            f"a move as good as to {show(highest.points)}, which passes the test with "
            f"f = {show(highest.values)}",
            f"{iteration.observation.after}: {change.discrepancy_from(highest_change)}. "
            + describe_trials(iteration),
        )


def stencil_sees_the_quadratic(iteration: AnalyzedIteration) -> bool:
    """Whether f equals the example's quadratic on this iteration's stencil.

    Some examples alter f on the first stencil, and check only a later iteration. Its stencil must
    then lie inside the first one, or well away from it.
    """
    scenario, before = iteration.scenario, iteration.observation.before
    is_inside = (before.x == scenario.x0).all() and before.step < scenario.step
    is_away = abs(before.x - scenario.x0).max() > 2 * scenario.step
    return bool(iteration.observation.number == 1 or is_inside or is_away)


def optimality_gap(f: Quadratic, x: Vector) -> float:
    """f(x) less the least value of f, computed without cancellation."""
    error = x - f.stationary_point()
    return float(error @ f.A @ error / 2)


def newton_point_tolerance(scenario: Scenario, x: Vector, s: float) -> float:
    """How far above its minimum f may be after a correct iteration from x, in unscaled units.

    Let G and K bound the errors in the entries of Δf and Δ²f, and let λ be the least eigenvalue of
    the Hessian. The Newton step y then leaves a residual of length at most r = √n·(G + K‖y‖₁). If
    nK < λ/2, f at the Newton point is at most 2r²/λ above the minimum. A search that compares
    values of f may also prefer a point that is higher by their rounding error.
    """
    f, n = scenario.f, len(x)
    least_eigenvalue = np.linalg.eigvalsh(f.A)[0]
    noise = value_error_bound(f, x, reach=s)
    G, K = gradient_bound(noise, s), hessian_bound(noise, s)
    # Whatever the rounding, step 4 must take the Newton direction: αs < ‖Δf‖ and E = 0.
    only_if(scenario.alpha * s < np.linalg.norm(f.g + f.A @ (x - f.origin)) - n * G)
    only_if(n * K < (least_eigenvalue - scenario.delta) / 2)

    newton_step = f.stationary_point() - x
    residual = n**0.5 * (G + K * abs(newton_step).sum())
    value_error = value_error_bound(f, x, reach=abs(newton_step) + s)
    return float(2 * residual**2 / least_eigenvalue + 2 * value_error)


@rule(
    "step5.newton-point",
    page="step-5",
    needs="iterate",
    generator=mixtures.convex_quadratics,
    examples=200,
)
@every_iteration
def newton_point(iteration: AnalyzedIteration) -> None:
    """On a convex quadratic with αs ≤ ‖Δf‖ and E = 0, one iteration reaches the minimum, since the
    trial t = 1 lands there and passes the test.
    """
    # If there was a search but no move, the fault may be in step 6, whose properties decide.
    with contextlib.suppress(MissingEvaluation):
        only_if(not (iteration.stayed and len(iteration.trials.values)))
    only_if(stencil_sees_the_quadratic(iteration))

    unscaled = iteration.scenario.in_units(UNSCALED)
    units = iteration.scenario.f.units
    before, after = iteration.observation.before, iteration.observation.after
    x = before.x / units.x
    tolerance = newton_point_tolerance(unscaled, x, before.step / units.x)
    only_if(optimality_gap(unscaled.f, x) > tolerance)  # or x is at the minimum already
    gap = optimality_gap(unscaled.f, after.x / units.x)
    if gap > tolerance:
        found = f"{after}: {discrepancy(gap * units.f, tolerance * units.f, ' in f')}"
        with contextlib.suppress(MissingEvaluation, Inconclusive):
            found += f". {describe_trials(iteration)}"
        minimum = unscaled.f.stationary_point() * units.x
        raise Violation(f"a move to the minimum, {show(minimum)}", found)
