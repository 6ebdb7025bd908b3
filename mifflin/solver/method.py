"""The method's loop: descend until the model predicts no more decrease, then test the point."""

import math
from collections.abc import Generator, Iterator

import numpy as np
from scipy.linalg.blas import dnrm2
from scipy.linalg.lapack import dtrtri

from mifflin.algorithm.points import Point
from mifflin.solver.convergence.axes import USUAL_STEP, usual_second_difference
from mifflin.solver.convergence.candidate import Candidate
from mifflin.solver.convergence.check import check_convergence
from mifflin.solver.convergence.diagnosis.stall import diagnose_stall, try_pattern_move
from mifflin.solver.convergence.finding import Finding, Verdict
from mifflin.solver.descent.direction import Step, newton_step
from mifflin.solver.descent.iteration import (
    LEAST_DECREASE,
    DescentState,
    first_iteration,
    iterate,
    restart,
    state_at,
    take_last_step,
)
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import SIGNIFICANT
from mifflin.solver.model.quadratic import EPSILON, Model, column_norms
from mifflin.solver.model.start import first_model
from mifflin.solver.status import MESSAGES, Finished, Status

# These three were chosen by experiment.
MOST_STALLS = 8  # in a row
RESTART_AT = 5  # at this many stalls the descent starts afresh: long steps can see past a kink
TIGHTENING = 0.01  # each failed test multiplies the descent's `accuracy` by this
# f is taken to be unbounded once x or f is this many times what it was at the start.
DIVERGENT_X, DIVERGENT_F = 1e20, 1e100


def iterations(problem: Problem) -> Iterator[Model | Finding]:
    """The first model, the model after each iteration, and the final finding."""
    scales, stencil, model = first_model(problem)
    yield model
    state = first_iteration(problem, state_at(model, scales), stencil)
    if state.model is not model:  # otherwise no iteration was made
        yield state.model
    finding = yield from descend_and_test(problem, state, path=[Point(model.x, model.fun)])
    yield finding


def descend_and_test(
    problem: Problem, state: DescentState, path: list[Point]
) -> Generator[Model, None, Finding]:
    """Alternate between the descent and the convergence test, until the test ends the run.

    A stall is a failed test with no real descent since the last one. Too many in a row end it too.
    """
    # From within √tol of the minimum, the convergence test's own Newton step ends within tol.
    accuracy = min(math.sqrt(problem.tol) / 2, 10 * USUAL_STEP)
    stalls = 0
    lowest_tested = math.inf
    while True:
        iterates_before = len(path)
        state = yield from descend(problem, state, path, accuracy)
        finding = check_convergence(problem, state.scales, state.model, path)
        if finding.is_conclusive:
            return finding

        has_progressed = len(path) > iterates_before and is_progress(finding, lowest_tested)
        stalls = 0 if has_progressed else stalls + 1
        if stalls == MOST_STALLS:
            return diagnose_stall(problem, finding, path)
        if stalls > 0:
            finding = try_pattern_move(problem, finding)

        lowest_tested = min(lowest_tested, finding.candidate.model.fun)
        accuracy *= TIGHTENING
        state = resume(problem, finding, stalls)
        yield state.model


def descend(
    problem: Problem, state: DescentState, path: list[Point], accuracy: float
) -> Generator[Model, None, DescentState]:
    """Iterate until the minimum seems close or a search fails. Add each iterate to the path."""
    # If the descent begins with a measured Hessian, that is accurate enough to be worth one
    # iteration, however close the minimum. So `accuracy` applies only from the second.
    is_measured = state.model.hessian is not None
    while True:
        refuse_divergence(problem, state)
        newton = newton_step(problem, state.model, state.size)
        if is_close(state, newton, accuracy=0 if is_measured else accuracy):
            return take_last_step(problem, state, newton)
        following = iterate(problem, state, newton)
        if following is None:
            return take_last_step(problem, state, newton) if is_measured else state
        state = following
        is_measured = False
        path.append(Point(state.model.x, state.model.fun))
        yield state.model


def is_close(state: DescentState, newton: Step, accuracy: float) -> bool:
    """Whether the predicted decrease is lost in the noise, or the minimum is within `accuracy`.

    The accuracy is relative to the unit of x, and is tested twice. The Newton step must be no
    longer. And its predicted decrease must be no more than the second difference of a step of that
    length, along the axis of least curvature.
    """
    model = state.model
    if model.negative_curvature is not None:
        return False
    if newton.predicted_decrease <= LEAST_DECREASE * model.noise:
        return True
    if not newton.length <= accuracy:
        return False
    conjugate_directions, _ = dtrtri(model.R * state.scales.unit(model.x))
    least_curvature = column_norms(conjugate_directions).max() ** -2
    usual = usual_second_difference(least_curvature, model.noise)
    # A second difference is proportional to the square of its step.
    return newton.predicted_decrease <= (accuracy / USUAL_STEP) ** 2 * usual


def is_progress(finding: Finding, lowest_tested: float) -> bool:
    """Whether the candidate is lower than all earlier ones, by more than a negligible amount.

    At a kink the descent can creep on for ever. It is worth that only while f heads for zero.
    """
    fun = finding.candidate.model.fun
    if finding.verdict is Verdict.NOT_SMOOTH and not 0 < fun < lowest_tested / 2:
        return False
    return bool(fun < lowest_tested - negligible(finding.candidate))


def negligible(candidate: Candidate) -> float:
    """A decrease too small to count: noise, or the rounding of f's change over a unit of x."""
    model = candidate.model
    change = min(candidate.scales.range(model.fun), np.square(model.R * candidate.unit).sum())
    return float(max(SIGNIFICANT * candidate.noise, EPSILON * change))


def resume(problem: Problem, finding: Finding, stalls: int) -> DescentState:
    """The state from which the descent goes on after a failed convergence test."""
    model, scales = finding.candidate.model, finding.candidate.scales
    if finding.verdict is Verdict.UNCONFIRMED and stalls != RESTART_AT:
        return state_at(scales.with_noise(model), scales)
    return restart(problem, scales, problem.best())


def refuse_divergence(problem: Problem, state: DescentState) -> None:
    """End the run if x or f has grown out of all proportion to where it began."""
    x, fun = state.model.x, state.model.fun
    if fun < -DIVERGENT_F and fun < -DIVERGENT_F * abs(state.scales.highest_fun):
        raise Finished(Status.UNBOUNDED)
    if dnrm2(x) > DIVERGENT_X:
        given = np.concatenate([problem.start, problem.lower, problem.upper])
        divergent = abs(x) > DIVERGENT_X * abs(given[np.isfinite(given)]).max(initial=1)
        if divergent.any():
            message = MESSAGES[Status.UNBOUNDED].removesuffix(".")
            raise Finished(Status.UNBOUNDED, f"{message}, along {problem.names(divergent)}.")
