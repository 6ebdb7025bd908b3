"""Whether an objective whose code or data have changed still gives the values in a log.

A crash that was fixed, a new counter or another scratch directory changes the fingerprint but not
the problem, and should not cost anyone their log. Only a value can tell.
"""

import math

import numpy as np

from mifflin.solver.evaluation.evaluator import Evaluator
from mifflin.solver.evaluation.log_format import Evaluation

# The witness lies this far, as a share of the run's whole descent, above the lowest value.
WITNESS_HEIGHT = 1e-6
# There x is some 1e-3 of its way from the minimum, so its last bit is worth about 1e-13 of the
# height. The rest of the tolerance is for rounding within the objective.
TOLERANCE_OF_HEIGHT = 1e-8
TOLERANCE_OF_VALUE = 1e-13
# For normal noise, one difference exceeds this many times another in 1 case of about 70.
NOISE_MARGIN = 40


def could_have_logged(evaluator: Evaluator, logged: list[Evaluation]) -> bool:
    """One new evaluation if the objective is smooth and the same, and otherwise three."""
    witness, height = _witness(logged)

    def agrees(value: float, noise: float = 0.0) -> bool:
        margin = TOLERANCE_OF_HEIGHT * height + NOISE_MARGIN * noise
        close = math.isclose(value, witness.value, rel_tol=TOLERANCE_OF_VALUE, abs_tol=margin)
        return close or (math.isnan(value) and math.isnan(witness.value))

    # The next float towards another logged point is a new point, and within any bounds.
    if agrees(evaluator.one(np.nextafter(witness.x, logged[0].x))):
        return True
    first, second = evaluator.many([witness.x, witness.x])
    return agrees(first, abs(first - second) if math.isfinite(first - second) else 0.0)


def _witness(logged: list[Evaluation]) -> tuple[Evaluation, float]:
    """The evaluation that best tells objectives apart, and its height above the lowest.

    Different objectives often agree at the start (all zeros, no penalty active yet), and at the
    minimum, where in any case rounding is all that is left of the value.
    """
    finite = [evaluation for evaluation in logged if math.isfinite(evaluation.value)]
    if not finite:
        return logged[-1], 0.0
    lowest = min(value for _, value in finite)
    floor = lowest + WITNESS_HEIGHT * (finite[0].value - lowest)
    above = [evaluation for evaluation in finite[1:] if evaluation.value > floor]
    witness = min(above, key=lambda evaluation: evaluation.value, default=finite[-1])
    return witness, witness.value - lowest
