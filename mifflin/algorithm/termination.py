"""The two termination criteria of Chapter II, and the ends that finite precision forces."""

import sys
from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, Vector, is_plain
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.record import Iteration, Stop


class Limits(NamedTuple):
    """When to stop. A limit of `None` is no limit."""

    step_tol: Number = None
    fun_tol: Number = None
    maxfev: int | None = None
    maxiter: int | None = None


def last_decrease(iteration: Iteration, p: Parameters) -> Number:
    """f(x) − f(xₘ)."""
    return iteration.before.base.fun - iteration.fun


def has_converged(step: Number, decrease: Number, limits: Limits) -> bool:
    """The first criterion: s and the decrease are both below their limits, of those given."""
    tests = [(step, limits.step_tol), (decrease, limits.fun_tol)]
    below = [value < limit for value, limit in tests if limit is not None]
    return bool(below) and all(below)


def limit_reached(iteration: Iteration, limits: Limits) -> Stop | None:
    """The second criterion, on evaluations; and Appendix A's limit on iterations."""
    if limits.maxfev is not None and iteration.nfev > limits.maxfev:
        return Stop.EVALUATIONS
    if iteration.number == limits.maxiter:
        return Stop.ITERATIONS
    return None


def underflows(s: Number) -> bool:
    """Whether s², by which step 2 divides, is below the normal range of floats."""
    return is_plain(s) and s * s < sys.float_info.min


def step_exhausted(x: Vector, s: Number) -> Stop | None:
    """Not in the thesis, which has no floor on s: differences need a step that x can feel."""
    if underflows(s):
        return Stop.UNDERFLOW
    if any((x + s == x) | (x - s == x)):
        return Stop.STEP_LOST
    return None
