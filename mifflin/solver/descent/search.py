"""A search from the model's point: along the best step, and along the boundary of f's domain."""

import math

import numpy as np

from mifflin.solver.descent.batch_search import batch_search
from mifflin.solver.descent.direction import (
    FIRST_RADIUS,
    Step,
    best_step,
    newton_step,
    shortened,
    trust_region_step,
)
from mifflin.solver.descent.line_search import SearchResult, highest_in_domain, line_search
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import Extent

SHORT = 0.5  # a search that ends below this t has found the step too long


def search(
    problem: Problem,
    scales: Scales,
    model: Model,
    newton: Step,
    extent: Extent | None,
    radius: float = FIRST_RADIUS,
) -> SearchResult:
    """The lowest point found, with a first trial in the trust region of this radius.

    `extent` is that of the stencil which will follow, if a batch may evaluate it in advance.
    """
    size = scales.size(model.x)
    step = newton = trust_region_step(problem, model, newton, size, radius)
    if model.negative_curvature is not None:
        step = best_step(problem, model, newton, size)
    found = search_along(problem, scales, model, step, extent)
    if found.t == 0 and step.slope > 0:  # a bound had turned the negative curvature uphill
        step = newton
        found = search_along(problem, scales, model, step, extent)
    if found.left_domain and found.t < SHORT and len(model.x) > 1:
        return search_along_boundary(problem, scales, model, step, found)
    return found


def search_along(
    problem: Problem, scales: Scales, model: Model, step: Step, extent: Extent | None
) -> SearchResult:
    """The line search that suits the size of the batch."""
    if not (0 < step.length < math.inf and step.predicted_decrease > 0):
        return SearchResult(model.x, model.fun, t=0.0)
    if problem.batch > 1:
        return batch_search(problem, scales, model, step, extent)
    return line_search(problem, model, step)


def search_along_boundary(
    problem: Problem, scales: Scales, model: Model, step: Step, found: SearchResult
) -> SearchResult:
    """Limit the variables that leave f's domain when moved alone, and search with the others."""
    moving = step.vector != 0
    moved_alone = (model.x + np.diag(step.vector))[moving]
    leaving = np.zeros_like(moving)
    leaving[moving] = problem.values(moved_alone, len(moved_alone)) > highest_in_domain(model, step)
    if leaving[moving].all() or not leaving.any():
        return found
    limits = np.where(leaving, found.t * abs(step.vector), math.inf)
    limited = shortened(newton_step(problem, model, scales.size(model.x), limits), step.length)
    other = search_along(problem, scales, model, limited, extent=None)
    return other if other.fun < found.fun else found
