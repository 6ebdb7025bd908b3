"""Exploratory moves far beyond the stencil, made before any run is allowed to end.

Two derivatives cannot tell a minimum from an inflection such as that of x³, from a plateau, or
from a variable whose true scale is far above the size of x0.
"""

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.layout import Layout
from mifflin.solver.model import Model
from mifflin.solver.oracle import Oracle

DISTANCES = (0.002, 0.03, 0.3)  # relative to the size of x
GROWTH = 10.0
FARTHEST = 1e12  # relative to the size of x, or to 1 if that is more


def survey(layout: Layout, model: Model, moves: Matrix, margin: float) -> bool:
    """Look both ways along each move and a mixture of them, and ever farther while f stays level.

    Returns whether a point is lower than the model's own by more than the margin.
    """
    oracle, size = layout.oracle, np.maximum(abs(model.x), layout.noise.floor)
    moves = moves / abs(moves / size).max(axis=1)[:, None]
    if len(moves) > 1:
        moves = np.vstack([moves, mixture(moves)])
    changes = probe(oracle, model, np.vstack([distance * moves for distance in DISTANCES]))
    moves, changes = DISTANCES[-1] * moves, changes[-len(moves) :]
    while oracle.best()[1] >= model.fun - margin:
        within_reach = (abs(moves) < FARTHEST * np.maximum(size, 1)).all(axis=1)
        moves = GROWTH * moves[(changes <= margin) & within_reach]
        if not moves.size:
            return False
        changes = probe(oracle, model, moves)
    return True


def mixture(moves: Matrix) -> Vector:
    """A mean of the moves, in uneven parts so that no symmetry of f hides it."""
    weights = np.sqrt(np.arange(2, len(moves) + 2))
    mean: Vector = weights @ moves / weights.sum()
    return mean


def probe(oracle: Oracle, model: Model, moves: Matrix) -> Vector:
    """For each move, the greater change in f of the two ways; infinite if bounds cut both short."""
    wanted = model.x + np.vstack([moves, -moves])
    points = oracle.inside(wanted)
    keys = [point.tobytes() for point in points]
    new = dict(zip(keys, points, strict=True))
    new.pop(model.x.tobytes(), None)
    values = dict(zip(new, oracle.values(new.values(), len(new)), strict=True))
    changes = abs(np.array([values.get(key, model.fun) for key in keys]) - model.fun)
    shut_in = (points != wanted).any(axis=1).reshape(2, -1).all(axis=0)
    return np.where(shut_in, np.inf, changes.reshape(2, -1).max(axis=0))
