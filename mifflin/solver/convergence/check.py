"""The convergence test from start to end: measure, certify, and diagnose what is left."""

from collections.abc import Sequence

from mifflin.algorithm.points import Point
from mifflin.solver.convergence.candidate import select_candidate
from mifflin.solver.convergence.certify import certify
from mifflin.solver.convergence.diagnosis.failure import diagnose_failure
from mifflin.solver.convergence.diagnosis.singular import DOUBTFUL, diagnose_singular
from mifflin.solver.convergence.finding import Finding, Verdict, at_minimum
from mifflin.solver.convergence.measure import measure
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.scales import Scales


def check_convergence(
    problem: Problem, scales: Scales, model: Model, path: Sequence[Point]
) -> Finding:
    """Decide whether the descent, whose iterates are `path`, has ended at a minimum.

    The descent's model gives the directions and steps to try first. All else is measured afresh.
    """
    with problem.checking():  # here an exception from f only means that it has no value
        candidate = select_candidate(problem, scales, model, path)
        measurement = measure(problem, candidate)
        if measurement is None:  # f has a kink or a jump, or its domain ends
            return Finding(Verdict.NOT_SMOOTH, candidate)
        hessian_error = certify(measurement, problem.tol)
        if hessian_error is None:  # a condition for a minimum has failed
            return diagnose_failure(problem, measurement)
        minimum = at_minimum(measurement, hessian_error)
        if measurement.is_regular and hessian_error < DOUBTFUL:
            return minimum
        # The Hessian is singular, or may be. Values of f farther away can still overturn `minimum`.
        return diagnose_singular(problem, measurement, minimum, path)
