"""The conditions for a minimum, as a pure function of what was measured."""

import math

from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.model.noise import SIGNIFICANT

CONJUGATE = 0.3  # with a least eigenvalue above this, other lines would hardly measure better


def certify(measured: Measurement, tol: float) -> float | None:
    """The Hessian's relative error if the Newton step ends at a minimum, and otherwise None.

    The minimum is that over the lines along which f is curved. If other lines are flat, they
    remain to be diagnosed.
    """
    noise, step = measured.candidate.noise, measured.newton
    predicted = abs(step.predicted_decrease)
    allowed = max(AGREEMENT, 3 * math.sqrt(tol))

    # 1. No line leads down, and no point that was evaluated is much lower than predicted.
    if measured.sloped.any() or measured.leaves_bounds:
        return None
    if measured.best_decrease > 2 * predicted + SIGNIFICANT * noise:
        return None

    # 2. The Hessian is positive definite beyond its error. With a unit diagonal, its least
    # eigenvalue is 1 if the lines are conjugate, and divides the error if they are not.
    least, worst_error = measured.least_eigenvalue, measured.error + measured.unseen_error
    if least < CONJUGATE and (measured.flat.any() or not worst_error < allowed * least):
        return None
    error = measured.error / least

    # 3. The Hessian hardly changes over the Newton step. This is Kantorovich's condition for a
    # minimum to exist near the step's end.
    drift = measured.lipschitz * math.sqrt(2 * predicted) / least
    if not drift <= max(allowed, error):
        return None
    error += drift

    # 4. The step lowers f by half of the prediction, as far as the noise and the misfit can tell.
    if measured.newton_decrease < predicted / 2 - 2 * SIGNIFICANT * noise - measured.misfit:
        return None

    # 5. What the Hessian's error leaves of the step is within tol, or worth less than the noise.
    is_within_tol = error * step.length <= tol
    is_within_noise = error**2 * predicted <= noise and (error < AGREEMENT or measured.spans_step)
    return error if is_within_tol or is_within_noise else None
