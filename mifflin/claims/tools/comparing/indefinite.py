"""Points of the suite's problems at which the matrix of second derivatives is indefinite."""

import copy
import random
from collections.abc import Iterator

import numpy as np

from mifflin.claims.tools.comparing.suite import suite
from mifflin.problems import Problem

DRAWS = 20


def indefinite_problems() -> Iterator[Problem]:
    """Each polynomial problem, from those of 20 starts in [−2, 2]ⁿ that have negative curvature."""
    rng = random.Random(0)
    for problem in suite():
        # Far out along a search, the exponentials of the others overflow.
        for _ in range(DRAWS if problem.expression.is_polynomial() else 0):
            x0 = [rng.uniform(-2, 2) for _ in problem.x0]
            if np.linalg.eigvalsh(problem.hess(np.array(x0)))[0] < -1e-3:
                moved = copy.copy(problem)
                moved.x0 = x0
                yield moved
