"""The search direction: Newton's within the bounds and a trust region, or negative curvature."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import ddot, dnrm2
from scipy.linalg.lapack import dpotrs, dtrtrs

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import EPSILON, Model, decoupled, with_rows_added

# The trust region for the first trial of a line search, relative to the typical size of x. Far from
# the minimum the Newton step can be absurdly long. The search may go farther if f keeps falling.
# The radius is adapted as the run goes on. First values from 0.25 to 1.5 differ little.
FIRST_RADIUS = 0.5
RADIUS_TOLERANCE = 2.0  # a step of up to this many radii will do, since the search corrects it
MOST_SHIFTS = 10  # only a safeguard: the iteration for λ takes two or three
# At a saddle the Newton step is zero, so a step of negative curvature needs a length of its own.
LEAST_CURVATURE_STEP = 0.01  # relative to the typical size of x


class Step(NamedTuple):
    """A step d from the model's point, and what the model predicts for it."""

    vector: Vector
    length: float  # relative to the typical size of x
    slope: float  # gradientᵀd
    predicted_decrease: float


def newton_step(problem: Problem, model: Model, size: Vector, limits: Vector | None = None) -> Step:
    """The step to the model's minimum within the bounds.

    If `limits` is given, no variable moves farther than its entry there.
    """
    R, gradient = model.R, model.gradient
    active = problem.active_set(model.x, gradient)
    if active is not None:
        R, gradient = decoupled(R, active), gradient * ~active
    d = -dpotrs(R, gradient)[0]
    if limits is not None or (problem.bounded and not problem.allows(model.x + d)):
        low, high = problem.lower - model.x, problem.upper - model.x
        if limits is not None:
            low, high = np.maximum(low, -limits), np.minimum(high, limits)
        d = step_within_box(R, gradient, d, low, high)
    slope = ddot(gradient, d)
    return Step(d, dnrm2(d / size), slope, -slope / 2)


def trust_region_step(
    problem: Problem, model: Model, newton: Step, size: Vector, radius: float
) -> Step:
    """The Newton step, or if that is too long, the model's minimum within about the radius.

    This is the iteration of Moré and Sorensen, as in SciPy's `trust-exact`. It adds λ/size² to the
    diagonal of the Hessian, and finds λ by Newton's method on 1/length = 1/radius. Merely cutting
    the step would let one direction of little curvature take up all of it.
    """
    step, R, shift = newton, model.R, 0.0
    for _ in range(MOST_SHIFTS):
        if not RADIUS_TOLERANCE * radius < step.length < math.inf:
            break
        direction = step.vector / size / step.length
        w, _ = dtrtrs(R, direction / size, trans=1)
        shift += (step.length / radius - 1) / w.dot(w)
        R = with_rows_added(model.R, np.diag(np.sqrt(shift) / size))
        step = newton_step(problem, model._replace(R=R), size)
    return step


def shortened(step: Step, longest: float) -> Step:
    """The Newton step, cut to the given length if it is longer."""
    if step.length <= longest:
        return step
    t = longest / step.length
    decrease = t * (2 - t) * step.predicted_decrease  # on a parabola whose minimum is at t = 1
    return Step(t * step.vector, longest, t * step.slope, decrease)


def step_within_box(R: Matrix, gradient: Vector, d: Vector, low: Vector, high: Vector) -> Vector:
    """A step between `low` and `high`, by an active-set method that never frees a variable.

    Follow d to the first bound, fix that variable, take the Newton step in the others, and repeat.
    """
    step, fixed = 0 * d, np.zeros(len(d), dtype=bool)
    while True:
        bounds = np.where(d > 0, high, low)
        shares = np.where(fixed | (d == 0), np.inf, (bounds - step) / d)
        first = shares.argmin()
        if not shares[first] < 1:
            return np.asarray(step + d)
        step = step + max(shares[first], 0) * d
        step[first] = bounds[first] * (1 + 4 * EPSILON)  # so that clipping puts x on the bound
        fixed[first] = True
        d = -dpotrs(decoupled(R, fixed), (gradient + R.T @ (R @ step)) * ~fixed)[0]


def best_step(problem: Problem, model: Model, newton: Step, size: Vector) -> Step:
    """The Newton step, or one of the same length along the model's negative curvature.

    The choice goes to the larger predicted decrease. Both signs of that direction are candidates,
    since a bound may block one.
    """
    z = model.negative_curvature
    assert z is not None
    z = z * max(newton.length, LEAST_CURVATURE_STEP) / dnrm2(z / size)
    both_ways = [problem.inside(model.x + d) - model.x for d in (z, -z)]
    steps = [by_measured_hessian(model, d, size) for d in both_ways]
    best = max(steps, key=lambda step: step.predicted_decrease)
    to_beat = by_measured_hessian(model, newton.vector, size).predicted_decrease
    return best if best.predicted_decrease > to_beat else newton


def by_measured_hessian(model: Model, d: Vector, size: Vector) -> Step:
    """The step d, with the decrease that the unmodified Hessian predicts."""
    slope = float(model.gradient @ d)
    decrease = -slope - float(d @ model.hessian @ d) / 2
    return Step(d, length=dnrm2(d / size), slope=slope, predicted_decrease=decrease)
