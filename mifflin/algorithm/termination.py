"""The two termination criteria of Chapter II, and the ends that finite precision forces."""

from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector, square_underflows
from mifflin.algorithm.record import Iteration, Stop


class Limits(NamedTuple):
    """When to stop. A limit of `None` is no limit."""

    step_tol: Number | None = None
    fun_tol: Number | None = None
    maxfev: int | None = None
    maxiter: int | None = None


def last_decrease(iteration: Iteration) -> Number:
    """f(x) − f(xₘ)."""
    return iteration.before.base.fun - iteration.fun


def reason_to_stop(iteration: Iteration, decrease: Number, limits: Limits) -> Stop | None:
    """The two criteria of Chapter II, and Appendix A's limit on iterations, tried after step 9."""
    if has_converged(iteration.step, decrease, limits):
        return Stop.CONVERGED
    if limits.maxfev is not None and iteration.nfev > limits.maxfev:
        return Stop.EVALUATIONS
    if limits.maxiter is not None and iteration.number == limits.maxiter:
        return Stop.ITERATIONS
    return step_exhausted(iteration.x, iteration.step)


def has_converged(s: Number, decrease: Number, limits: Limits) -> bool:
    """Whether s is below its limit, and the decrease too if it has one."""
    step_is_small = limits.step_tol is not None and s < limits.step_tol
    decrease_is_small = limits.fun_tol is None or decrease < limits.fun_tol
    return bool(step_is_small and decrease_is_small)


def step_exhausted(x: Vector, s: Number) -> Stop | None:
    """Whether s is too small for differences in floats. The thesis has no lower bound on s."""
    if square_underflows(s):
        return Stop.UNDERFLOW
    if np.any((x + s == x) | (x - s == x)):
        return Stop.STEP_LOST
    return None
