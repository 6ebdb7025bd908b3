"""Whether an objective gives the values in a log.

Only a value can tell. The same code may read other data, and a crash that was fixed changes the
code but not the problem. So the objective is called again beside one or two logged evaluations,
the *witnesses*.
"""

import math
from collections.abc import Callable

import numpy as np

from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.log_format import Evaluation

# One witness lies this far, as a share of the run's whole descent, above the lowest value.
WITNESS_HEIGHT = 1e-6
# There x is some 1e-3 of its way from the minimum, so its last bit is worth about 1e-13 of the
# height. The rest of the tolerance is for rounding within the objective.
TOLERANCE_OF_HEIGHT = 1e-8
TOLERANCE_OF_VALUE = 1e-13
# Noise is measured by repeats, until this many times their range covers the disagreement.
NOISE_MARGIN = 4
MOST_REPEATS = 20
MOST_EQUAL_REPEATS = 6  # a noisy count may well give the same value a few times

ValuesAt = Callable[[list[Vector]], list[float]]


def could_have_logged(values_at: ValuesAt, logged: list[Evaluation]) -> bool:
    """Whether the objective agrees with the witnesses, to within its rounding or its noise.

    That takes two new evaluations if it is smooth and the same, and a few more otherwise.
    """
    witnesses = _witnesses(logged)
    margin = TOLERANCE_OF_HEIGHT * _spread([witness.value for witness in witnesses])
    # The next float towards another logged point is a new point, and within any bounds.
    beside = values_at([np.nextafter(witness.x, logged[0].x) for witness in witnesses])
    for witness, nearby in zip(witnesses, beside, strict=True):
        repeats: list[float] = []
        while not any(_agree(value, witness.value, margin) for value in (nearby, *repeats)):
            if noise := _spread(repeats):
                return _agrees_within_noise(values_at, _neighbour(witnesses[-1], logged), noise)
            if len(repeats) == MOST_EQUAL_REPEATS:
                return False
            repeats += values_at([witness.x])
    return True


def _agrees_within_noise(values_at: ValuesAt, witness: Evaluation, noise: float) -> bool:
    repeats: list[float] = []
    while len(repeats) < MOST_REPEATS:
        repeats += values_at([witness.x])
        margin = NOISE_MARGIN * max(noise, _spread(repeats))
        if any(_agree(value, witness.value, margin) for value in repeats):
            return True
    return False


def _neighbour(lowest: Evaluation, logged: list[Evaluation]) -> Evaluation:
    """The nearest other evaluation. Under noise the lowest is the luckiest, and may never recur."""
    others = [other for other in logged if other is not lowest and math.isfinite(other.value)]
    return min(others, key=lambda other: math.dist(other.x, lowest.x), default=lowest)


def _witnesses(logged: list[Evaluation]) -> list[Evaluation]:
    """An evaluation a little above the lowest, and the lowest, which a replay would report.

    The lowest alone will not do. Different objectives often share their minimum, as they often
    agree at the start (all zeros, no penalty active yet).
    """
    finite = [evaluation for evaluation in logged if math.isfinite(evaluation.value)]
    if not finite:
        return logged[-1:]
    lowest = min(finite, key=lambda evaluation: evaluation.value)
    floor = lowest.value + WITNESS_HEIGHT * (finite[0].value - lowest.value)
    above = [evaluation for evaluation in finite[1:] if evaluation.value > floor]
    higher = min(above, key=lambda evaluation: evaluation.value, default=finite[0])
    return [lowest] if higher is lowest else [higher, lowest]


def _spread(values: list[float]) -> float:
    finite = list(filter(math.isfinite, values))
    return max(finite) - min(finite) if finite else 0.0


def _agree(value: float, logged: float, margin: float) -> bool:
    close = math.isclose(value, logged, rel_tol=TOLERANCE_OF_VALUE, abs_tol=margin)
    return close or (math.isnan(value) and math.isnan(logged))
