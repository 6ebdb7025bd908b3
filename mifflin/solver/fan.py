"""Step 5 for a batch: many directions and lengths in one round.

Where the batch has room, the likeliest points bring their stencils along. If one of those is
nearly the best point of the round, the next iteration has its differences without waiting.
"""

import math
from itertools import chain

import numpy as np
from scipy.linalg.blas import dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.layout import Layout
from mifflin.solver.model import Model
from mifflin.solver.search import Found, wall_height
from mifflin.solver.stencil import Extent, Stencil
from mifflin.solver.steps import Step, escape_step, newton_step

RIDERS = (1.0, 2.0, 0.4, 1.4, 3.0, 0.15, 0.7, 6.0)  # the t of those points, likeliest first
RIDERS_SHARE = 0.85  # of the batch, once there is more than one of them
NEARLY_BEST = 0.5  # of the round's greatest decrease
RADII = (0.3, 4.0, 0.08, 0.02)  # of the further directions, relative to the step's length
LEAST_LENGTHS = 12  # on each direction, if there are several
MOST_LENGTHS = 200
MOST_ROUNDS = 6


def fan_search(layout: Layout, model: Model, step: Step, extent: Extent | None) -> Found:
    """One round; then more, each of shorter steps along d, while no point is lower than x."""
    batch, noise = layout.oracle.batch, layout.noise.at(model).level
    riders = rider_stencils(layout, model, step, extent)
    room = batch - sum(1 + rider.extent.count(len(model.x)) for rider in riders)
    directions = fan_directions(layout, model, step, room // LEAST_LENGTHS)
    ts = lengths(room // len(directions) + bool(riders))[bool(riders) :]
    moves = (ts[:, None, None] * directions).reshape(-1, len(model.x))
    found = one_round(layout, model, step, moves, riders)
    shortest = min([*ts, *RIDERS[: len(riders)]])
    for _ in range(MOST_ROUNDS):
        if found.t > 0 or shortest * step.promise <= noise:
            break
        ts = shortest * np.geomspace(0.3, 0.3 ** min(batch, 12), min(batch, MOST_LENGTHS))
        shorter = one_round(layout, model, step, np.outer(ts, step.vector), [])
        found, shortest = shorter._replace(blocked=found.blocked), ts[-1]
    return found


def rider_stencils(
    layout: Layout, model: Model, step: Step, extent: Extent | None
) -> list[Stencil]:
    """The stencils that fit into the round beside their centres."""
    oracle = layout.oracle
    if extent is None or oracle.has_gradient:
        return []
    each = 1 + extent.count(len(model.x))
    count = max(int(RIDERS_SHARE * oracle.batch / each), int(each <= oracle.batch))
    centres = oracle.inside(model.x + np.outer(RIDERS[:count], step.vector))
    return [layout.around(x, model, extent, step.promise) for x in distinct(centres, [model.x])]


def fan_directions(layout: Layout, model: Model, step: Step, count: int) -> Matrix:
    """d itself; then y³ if there is one, and y¹ as other radii would bend it."""
    oracle, size = layout.oracle, layout.size(model.x)
    steps = [step]
    if model.escape is not None and count > 1:
        steps.append(escape_step(oracle, model, size, step.length))
    radii = RADII[: max(count - len(steps), 0)]
    steps += [newton_step(oracle, model, size, share * step.length) for share in radii]
    return np.array(distinct(np.array([each.vector for each in steps]), []))


def lengths(count: int) -> Vector:
    """Values of t: first 1, then crowded around it and thinning out towards both ends."""
    count = min(count, MOST_LENGTHS)
    ranks = (np.arange(count) + 1) // 2 * (-1.0) ** np.arange(1, count + 1) / max(count // 2, 1)
    reach = 0.55 * math.log2(2 * count)
    ts: Vector = np.exp(reach * ranks * np.sqrt(abs(ranks)))
    return ts


def one_round(
    layout: Layout, model: Model, step: Step, moves: Matrix, riders: list[Stencil]
) -> Found:
    """Evaluate the moves and the riders side by side, and choose among them."""
    oracle = layout.oracle
    centres = [rider.x for rider in riders]
    points = centres + distinct(oracle.inside(model.x + moves), [model.x, *centres])
    count = len(points) + sum(rider.extent.count(len(model.x)) for rider in riders)
    values = oracle.values(chain(points, *(rider.points() for rider in riders)), count)
    decreases = model.fun - values[: len(points)]
    blocked = bool((values[:1] > wall_height(model, step)).any())
    if not decreases.max(initial=0) > 0:
        return Found(model.x, model.fun, 0.0, blocked)
    best, stencil = int(decreases.argmax()), None
    if decreases[: len(riders)].max(initial=0) > NEARLY_BEST * decreases[best]:
        best = int(decreases[: len(riders)].argmax())
        stencil = riders[best]._replace(values=values[len(points) :].reshape(len(riders), -1)[best])
    t = dnrm2((points[best] - model.x) / layout.size(model.x)) / step.length
    return Found(points[best], float(values[best]), t, blocked, stencil)


def distinct(rows: Matrix, known: list[Vector]) -> list[Vector]:
    """The rows, without repeats and without the known ones. Bounds and rounding make repeats."""
    seen = {row.tobytes() for row in known}
    return [row for key, row in {row.tobytes(): row for row in rows}.items() if key not in seen]
