"""The suite's problems again, started from points at which the Hessian has negative curvature."""

import copy
import random
from collections.abc import Iterator

import numpy as np

from mifflin.problems.problem import Problem
from mifflin.problems.suite import suite

STARTS_TRIED = 20  # for each problem


def indefinite_problems() -> Iterator[Problem]:
    """Draw random starts in [−2, 2]ⁿ, and keep those where the Hessian has a negative eigenvalue.

    Only the polynomial problems are used, since exponentials overflow far out along a search.
    """
    rng = random.Random(0)
    polynomials = [problem for problem in suite() if problem.expression.is_polynomial()]
    for problem in polynomials:
        for _ in range(STARTS_TRIED):
            x0 = [rng.uniform(-2, 2) for _ in problem.x0]
            least_eigenvalue = np.linalg.eigvalsh(problem.hess(np.array(x0)))[0]
            if least_eigenvalue < -1e-3:
                restarted = copy.copy(problem)
                restarted.x0 = x0
                yield restarted
