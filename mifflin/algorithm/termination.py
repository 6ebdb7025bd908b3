"""When a run stops: Chapter II's two criteria, a limit on iterations, and two tests for floats."""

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
    """Why the run stops after this iteration, or None. The first two criteria are those of
    Chapter II, and the limit on iterations is that of Appendix A."""
    if has_converged(iteration.step, decrease, limits):
        return Stop.CONVERGED
    if limits.maxfev is not None and iteration.nfev > limits.maxfev:
        return Stop.EVALUATIONS
    if limits.maxiter is not None and iteration.number == limits.maxiter:
        return Stop.ITERATIONS
    return step_exhausted(iteration.x, iteration.step)


def has_converged(s: Number, decrease: Number, limits: Limits) -> bool:
    """Whether s is below `step_tol`, and the decrease is below `fun_tol` if that is given."""
    step_is_small = limits.step_tol is not None and s < limits.step_tol
    decrease_is_small = limits.fun_tol is None or decrease < limits.fun_tol
    return bool(step_is_small and decrease_is_small)


def step_exhausted(x: Vector, s: Number) -> Stop | None:
    """Why s is too small for differences in floats, or None. The thesis lets s shrink for ever."""
    if square_underflows(s):
        return Stop.UNDERFLOW
    if np.any((x + s == x) | (x - s == x)):
        return Stop.STEP_LOST
    return None
