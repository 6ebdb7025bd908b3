"""The conditions for a minimum, as a pure function of what was measured."""

import math

from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.model.noise import SIGNIFICANT

# With a least eigenvalue above this, other lines would hardly measure better. Chosen by experiment.
NEARLY_CONJUGATE = 0.3


def certify(measured: Measurement, tol: float) -> float | None:
    """Test five conditions for the Newton step to end at a minimum.

    Return None if one fails. Otherwise return the estimated relative error of the Hessian.

    H is the Hessian on the lines along which f is curved, and d is the Newton step. The minimum
    is that over those lines. If other lines are flat, they remain to be diagnosed.
    """
    noise, step = measured.candidate.noise, measured.newton
    predicted = abs(step.predicted_decrease)  # ½dᵀHd
    chance = SIGNIFICANT * noise  # the most that noise is taken to change a value of f
    # H may be wrong by 1%, or by more if tol is loose: an error of √tol in a step of √tol is tol.
    allowed_error = max(AGREEMENT, 3 * math.sqrt(tol))

    # 1. No line leads down. The best point that was evaluated is on the same bounds as the
    # candidate, and is not much lower than predicted.
    if measured.sloped.any() or measured.changes_bounds:
        return None
    if measured.best_decrease > 2 * predicted + chance:
        return None

    # 2. H is positive definite. Scaled to a unit diagonal, its least eigenvalue is 1 if the lines
    # are conjugate. The smaller that is, the more it magnifies the errors of the entries. So a
    # small one is accepted only if no line is flat, and the errors are within `allowed_error` even
    # when magnified. One that is zero or negative cannot pass.
    least = measured.least_eigenvalue
    if least < NEARLY_CONJUGATE:
        worst_entry_error = measured.entry_error + measured.unseen_error
        if measured.flat.any() or not worst_entry_error < allowed_error * least:
            return None
    measuring_error = measured.entry_error / least

    # 3. H hardly changes over d, or by no more than its error. The drift is the product that
    # Kantorovich's theorem needs to be small: a Lipschitz constant of H, the length √(dᵀHd) of
    # the step, and the norm of the inverse.
    drift = measured.lipschitz * math.sqrt(2 * predicted) / least
    if not drift <= max(allowed_error, measuring_error):
        return None
    error = measuring_error + drift

    # 4. d lowers f by half of the prediction or more. Allowance is made for the noise in the two
    # values, and for the error in the model.
    if measured.newton_decrease < predicted / 2 - 2 * chance - measured.model_error:
        return None

    # 5. The end of d misses the minimum by about error·d, where f is higher by error²·predicted.
    # Either that distance is within tol, or that height is within the noise. For the latter, a
    # large error is trusted only if H was measured over the whole of d.
    is_within_tol = error * step.length <= tol
    is_within_noise = error**2 * predicted <= noise and (error < AGREEMENT or measured.spans_step)
    return error if is_within_tol or is_within_noise else None
