"""A line search for batches, which tries many step lengths t in one round of evaluations.

If the batch has room, the stencils of the likeliest points are evaluated in the same round, on
speculation. When one of those points is nearly the best, the next iteration saves a round.
"""

import math
from itertools import chain

import numpy as np
from scipy.linalg.blas import dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.descent.direction import Step
from mifflin.solver.descent.line_search import SearchResult, highest_in_domain
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.placement import stencil_at
from mifflin.solver.model.quadratic import Model
from mifflin.solver.model.scales import Scales
from mifflin.solver.model.stencil import Extent, Stencil

# These were chosen by experiment.
LIKELIEST = (1.0, 2.0, 0.4, 1.4, 3.0, 0.15, 0.7, 6.0)  # the values of t that get stencils
SPECULATIVE_SHARE = 0.85  # of the batch may go to stencils, if it has room for several
MOST_LENGTHS = 200  # more would only crowd the line
BACKTRACKING = 0.3  # the ratio of each t to the last, while none has lowered f
MOST_BACKTRACKS = 12  # in one round; a larger batch puts its lengths closer together
SPREAD = 0.55  # what the largest |ln t| gains each time that the number of lengths doubles
MOST_ROUNDS = 6  # with a batch of two, they shrink t a millionfold


def batch_search(
    problem: Problem, scales: Scales, model: Model, step: Step, extent: Extent | None
) -> SearchResult:
    """One round of lengths around t = 1, then rounds of shorter ones until f is lower.

    `extent` is that of the stencils to evaluate on speculation, or None for no speculation.
    """
    batch = problem.batch
    stencils = speculative_stencils(problem, scales, model, step, extent)
    room = batch - sum(1 + stencil.extent.count(len(model.x)) for stencil in stencils)
    # If there are stencils, the first of them has t = 1 as its centre already.
    lengths = spread_lengths(room + 1)[1:] if stencils else spread_lengths(room)
    found = search_round(problem, model, step, lengths, stencils)
    shortest = min([*lengths, *LIKELIEST[: len(stencils)]])
    least_factor = BACKTRACKING ** min(batch, MOST_BACKTRACKS)
    factors = np.geomspace(BACKTRACKING, least_factor, num=min(batch, MOST_LENGTHS))
    for _ in range(MOST_ROUNDS):
        if found.t > 0 or shortest * step.predicted_decrease <= model.noise:
            break
        shorter = search_round(problem, model, step, shortest * factors, stencils=[])
        found = shorter._replace(left_domain=found.left_domain)
        shortest *= factors[-1]
    return found


def speculative_stencils(
    problem: Problem, scales: Scales, model: Model, step: Step, extent: Extent | None
) -> list[Stencil]:
    """As many stencils along the step as fit into the round, each with its centre."""
    if extent is None or problem.has_gradient:
        return []
    cost = 1 + extent.count(len(model.x))
    if cost > problem.batch:
        return []
    count = max(int(SPECULATIVE_SHARE * problem.batch / cost), 1)
    centres = problem.inside(model.x + np.outer(LIKELIEST[:count], step.vector))
    return [
        stencil_at(problem, scales, model, x, scales.size(x), step.predicted_decrease, extent)
        for x in distinct(centres, known=[model.x])
    ]


def spread_lengths(count: int) -> Vector:
    """Values of t: first 1, then in turn above and below it, and ever farther apart."""
    count = min(count, MOST_LENGTHS)
    index = np.arange(count)
    positions = (index + 1) // 2 * (-1.0) ** (index + 1) / max(count // 2, 1)  # from −1 to 1
    widest = SPREAD * math.log2(2 * max(count, 1))  # the largest |ln t|
    lengths: Vector = np.exp(widest * positions * np.sqrt(abs(positions)))
    return lengths


def search_round(
    problem: Problem, model: Model, step: Step, lengths: Vector, stencils: list[Stencil]
) -> SearchResult:
    """Evaluate these lengths and stencils side by side, and choose among them.

    The centre of a stencil is chosen if it gains half as much as the best point, since that
    saves one of the iteration's two rounds.
    """
    centres = [stencil.x for stencil in stencils]
    others = problem.inside(model.x + np.outer(lengths, step.vector))
    points = centres + distinct(others, known=[model.x, *centres])
    count = len(points) + sum(stencil.extent.count(len(model.x)) for stencil in stencils)
    values = problem.values(chain(points, *(stencil.points() for stencil in stencils)), count)
    decreases = model.fun - values[: len(points)]
    first_value = values[:1]  # at t = 1 in the first round; empty if there is no new point
    left_domain = bool((first_value > highest_in_domain(model, step)).any())
    if not decreases.max(initial=0) > 0:
        return SearchResult(model.x, model.fun, t=0.0, left_domain=left_domain)
    best, stencil = int(decreases.argmax()), None
    if decreases[: len(stencils)].max(initial=0) > decreases[best] / 2:
        best = int(decreases[: len(stencils)].argmax())
        around_best = values[len(points) :].reshape(len(stencils), -1)[best]
        stencil = stencils[best]._replace(values=around_best)
    ts = (np.linalg.norm(points - model.x, axis=1) / dnrm2(step.vector)).tolist()
    trials = list(zip(ts, (-decreases).tolist(), strict=True))
    return SearchResult(points[best], float(values[best]), ts[best], left_domain, trials, stencil)


def distinct(rows: Matrix, known: list[Vector]) -> list[Vector]:
    """The rows, without repeats and without the known ones. Bounds and rounding make repeats."""
    seen = {row.tobytes() for row in known}
    unique = {row.tobytes(): row for row in rows}
    return [row for key, row in unique.items() if key not in seen]
