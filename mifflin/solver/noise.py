"""How little a change in f can be and still mean something."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dasum, dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.model import EPSILON, Model
from mifflin.solver.oracle import Oracle
from mifflin.solver.stencil import Stencil

TINY = 1e-300
LOWEST_FLOOR = 1e-12
# Uneven places along a ray, so that neither rounding nor a ripple in f keeps time with them.
PLACES = np.sqrt([0.02, 0.07, 0.13, 0.23, 0.37, 0.53, 0.71, 0.97])
# This takes values at those places to what the parabola that fits them best leaves over.
ROUGHNESS = np.linalg.svd(np.vander(PLACES, 3))[0][:, 3:].T
INTERCEPT = np.linalg.pinv(np.vander(PLACES, 3))[-1]  # and this, to its value at x
SPIKE = 20.0  # a value at x this many times the scatter off that parabola is no noise
WIDENING = 7.0
NARROWING = 30.0
SAME_SCATTER = 5.0  # two estimates of one normal noise differ by more in 1 case of 600


class Rounding(NamedTuple):
    """The error in f at a point: in its value, and through the curvature from the last bit of x."""

    of_value: float
    of_x: float
    level: float  # the two together

    def height(self, margin: float) -> float:
        """The second difference that stands `margin` times above the error at its own points."""
        return margin * (self.of_value + margin * self.of_x)


class Noise:
    """Rounding error as the model predicts it, or the noise last measured if that is more."""

    def __init__(self, oracle: Oracle, typical: Vector) -> None:
        self.oracle = oracle
        # A variable near zero counts as this large, or the search for a zero would never end.
        self.floor = self.first_floor = np.minimum(typical, 1)
        self.measured = 0.0
        self.measured_at = math.inf  # the value of f there
        self.ceiling = math.inf  # about the highest value of f near x0
        self.latest: tuple[Model | None, Rounding] = (None, Rounding(0, 0, 0))

    def note_range(self, model: Model, steps: Vector) -> None:
        """Note how far the first model rises within the first steps."""
        rise = abs(model.gradient) @ steps + ((model.R * steps) ** 2).sum()
        self.ceiling = model.fun + float(rise)

    def range(self, model: Model) -> float:
        """How much f has varied over the run."""
        return self.ceiling - model.fun

    def adapt_to(self, model: Model) -> None:
        """Lower the floor of a variable that sweeps the whole range of f in a shorter distance."""
        sweep = math.sqrt(self.range(model)) / np.hypot.reduce(model.R, initial=0)
        self.floor = np.fmax(np.fmin(sweep, self.first_floor), LOWEST_FLOOR * self.first_floor)

    def of_value(self, fun: float) -> float:
        """Noise is taken to shrink with f. If it does not, a search fails and measures it anew."""
        share = abs(fun / self.measured_at) if abs(fun) < abs(self.measured_at) else 1.0
        return max(EPSILON * abs(fun), share * self.measured, TINY)

    def at(self, model: Model) -> Rounding:
        """The error in f at the model's point."""
        if model is not self.latest[0]:
            size = np.maximum(abs(model.x), self.floor)
            of_value = self.of_value(model.fun) + EPSILON * dasum(model.gradient * size)
            root = EPSILON * dnrm2(abs(model.R).dot(size))
            self.latest = (model, Rounding(of_value, root * root, of_value + root * root))
        return self.latest[1]

    def in_stencil(self, stencil: Stencil, fun: float, gradient: Vector, H: Matrix) -> float:
        """The level of the same error, from what a stencil has just measured."""
        last_bits = EPSILON * np.maximum(abs(stencil.x), self.floor)
        shifts = abs(stencil.inverse) @ last_bits
        return self.of_value(fun) + float(abs(gradient) @ last_bits + shifts @ abs(H) @ shifts)

    def negligible(self, model: Model) -> float:
        """A decrease that is far within the tolerance, however flat the direction that gives it."""
        tol = self.oracle.settings.tol
        nearby = self.at(model).of_x / EPSILON**2  # the change in f across the size of x
        return tol**2 * min(tol * nearby, self.range(model))

    def measure(self, model: Model, ray: Vector, size: Vector) -> None:
        """Take the scatter of f along the ray for its noise, if a much shorter ray agrees.

        The scatter that a kink or a third derivative causes shrinks with the ray; noise does not.
        """
        if not self.oracle.allows(model.x + ray):
            return
        scatter = self.scatter(model, ray)
        if scatter is not None and scatter > self.at(model).level:
            closer = self.scatter(model, ray / NARROWING)
            if closer is not None and scatter > SAME_SCATTER * closer:
                return
        while scatter is None:
            ray = WIDENING * ray
            if not ((abs(ray) <= size).all() and self.oracle.allows(model.x + ray)):
                return
            scatter = self.scatter(model, ray)
        self.measured, self.measured_at = 2 * scatter, model.fun
        self.latest = (None, self.latest[1])

    def scatter(self, model: Model, ray: Vector) -> float | None:
        """Of f about a parabola. None if the ray is too short for f's digits to show a change."""
        points = model.x + np.outer(PLACES, ray)
        if (points[0] == points[1]).all() or (points[0] == model.x).all():
            return None
        values = self.oracle.values(points, len(points))
        if values.max() == math.inf:
            return 0.0
        if len(set(values)) <= 2:
            return None
        rises = values - model.fun
        scatter = math.hypot(*ROUGHNESS @ rises) / math.sqrt(len(ROUGHNESS))
        return scatter if abs(INTERCEPT @ rises) <= SPIKE * scatter else 0.0
