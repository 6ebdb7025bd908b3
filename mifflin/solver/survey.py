"""Exploratory moves far beyond the stencil, made before any run is allowed to end.

Two derivatives cannot tell a minimum from an inflection such as that of x³, from a plateau, from
the bottom of a ripple or a kink, or from a variable whose true scale is far above that of x0.
"""

from itertools import chain, repeat

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.layout import Layout
from mifflin.solver.model import Model

DISTANCES = (0.002, 0.03, 0.3)  # relative to the size of x
FIRST_GROWTHS = (3.0, 3.0)  # the way off a plateau is seldom far
GROWTH = 30.0
FARTHEST = 1e12  # relative to the size of x, or to 1 if that is more
LEVEL = 10.0  # times the margin: a change too small to show which way f slopes
BEYOND_STENCIL = (3.0, 30.0)  # in steps: at a kink, the curvature falls tenfold between them
LEAST_BEND = 0.25
VANISHING = 1e-6  # of the rise in f at the nearest distance


class Survey:
    """Looks both ways from the model's point, along the moves of a stencil and their mixture."""

    def __init__(self, layout: Layout, model: Model, moves: Matrix) -> None:
        self.oracle, self.model = layout.oracle, model
        self.size = np.maximum(abs(model.x), layout.noise.floor)
        self.moves = np.vstack([moves, mixture(moves)]) if len(moves) > 1 else moves
        lengths = abs(self.moves / self.size).max(axis=1)
        self.units = self.moves / lengths[:, None]
        self.is_fine = BEYOND_STENCIL[-1] * lengths < DISTANCES[0]
        self.seen = {model.x.tobytes(): model.fun}

    def finds_lower(self, margin: float) -> bool:
        """Is a point lower by more than the margin? While f stays level, it looks ever farther."""
        axes = np.diag(DISTANCES[0] * self.size)  # in case the stencil's directions are all askew
        changes = self.probe(np.vstack([axes, *(distance * self.units for distance in DISTANCES)]))
        moves, changes = DISTANCES[-1] * self.units, changes[:, -len(self.units) :]
        for growth in chain(FIRST_GROWTHS, repeat(GROWTH)):
            level = ~(abs(changes) > LEVEL * margin).any(axis=0) & ~np.isnan(changes).all(axis=0)
            within_reach = (abs(moves) < FARTHEST * np.maximum(self.size, 1)).all(axis=1)
            moves = growth * moves[level & within_reach]
            if self.oracle.best()[1] < self.model.fun - margin or not moves.size:
                break
            changes = self.probe(moves)
        return self.oracle.best()[1] < self.model.fun - margin

    def is_sharp(self) -> bool:
        """Whether f bends much less at the nearest distance than the model would have it."""
        moves = DISTANCES[0] * self.units[self.is_fine]
        expected = ((moves @ self.model.R.T) ** 2).sum(axis=1)
        return bool((self.probe(moves).sum(axis=0) < LEAST_BEND * expected).any())

    def has_kink(self) -> bool:
        """Whether f is no parabola even close to the stencil, where a narrow well still is one."""
        moves = self.moves[self.is_fine]
        near, far = (self.probe(times * moves).sum(axis=0) / times**2 for times in BEYOND_STENCIL)
        return bool((far < LEAST_BEND * near).any())

    def is_zero_of_a_norm(self) -> bool:
        """A kink may hide a way down, but one at which f vanishes is taken for that of ‖r(x)‖."""
        nearby = np.nanmax(self.probe(DISTANCES[0] * self.units))
        return bool(abs(self.model.fun) <= VANISHING * nearby)

    def probe(self, moves: Matrix) -> Matrix:
        """The changes in f ahead and behind. It is NaN where a bound cut the move short."""
        wanted = self.model.x + np.vstack([moves, -moves])
        points = self.oracle.inside(wanted)
        keys = [point.tobytes() for point in points]
        new = {key: point for key, point in zip(keys, points, strict=True) if key not in self.seen}
        self.seen.update(zip(new, self.oracle.values(new.values(), len(new)), strict=True))
        changes = np.array([self.seen[key] for key in keys]) - self.model.fun
        return np.where((points == wanted).all(axis=1), changes, np.nan).reshape(2, -1)


def mixture(moves: Matrix) -> Vector:
    """A mean of the moves, in uneven parts so that no symmetry of f hides it."""
    weights = np.sqrt(np.arange(2, len(moves) + 2))
    mean: Vector = weights @ moves / weights.sum()
    return mean
