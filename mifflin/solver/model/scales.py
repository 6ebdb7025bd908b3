"""The typical sizes of x and f, and the error to expect in f.

Each variable has three lengths. Its `size` comes from its first step and from the distance that it
has travelled, so that it need not depend on the origin of x. Its `magnitude` is about |x|, because
rounding does depend on the origin. Its `unit` is the smaller of the two. A date near 2459790 whose
first step is 0.01 starts with the size 0.1, the magnitude 2459790 and the unit 0.1.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.blas import dasum, dnrm2

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.model.quadratic import EPSILON, Model, column_norms

TINY = 1e-300  # the least error in f, just clear of underflow
RESOLUTION = 100 * EPSILON  # points closer than this, relative to |x|, count as the same


class Scales(NamedTuple):
    """What a run has learnt about the sizes of x and f."""

    start: Vector  # x0
    first_size: Vector  # of each variable: ten times its first difference step
    least_magnitude: Vector  # a variable near zero is taken to be rounded as if it were this large
    highest_fun: float = math.inf  # about the highest value of f on the first stencil
    noise: float = 0.0  # as last measured
    fun_at_noise: float = math.inf  # the value of f where it was measured

    def size(self, x: Vector) -> Vector:
        """The typical size of a move in each variable."""
        size: Vector = np.maximum(abs(x - self.start), self.first_size)
        return size

    def magnitude(self, x: Vector) -> Vector:
        """The number whose rounding error is that of each variable."""
        magnitude: Vector = np.maximum(abs(x), self.least_magnitude)
        return magnitude

    def unit(self, x: Vector) -> Vector:
        """What accuracy in each variable is relative to: the smaller of size and magnitude."""
        unit: Vector = np.minimum(self.size(x), self.magnitude(x))
        return unit

    def range(self, fun: float) -> float:
        """How much f has varied in the run, the first stencil included."""
        return abs(self.highest_fun - fun)

    def hidden_rounding(self, fun: float) -> float:
        """The rounding error that f has near zero if it is a difference, as cosh(x) − 1 is.

        The terms are guessed to be of size 1, unless the whole range of f is less.
        """
        return EPSILON * min(self.range(fun), 1)

    def error_in_value(self, fun: float) -> float:
        """The error in f where it has this value: its rounding, or the noise last measured.

        The noise is assumed to shrink with |f|. If it does not, a line search soon fails, and the
        convergence test measures it again.
        """
        share = abs(fun / self.fun_at_noise) if abs(fun) < abs(self.fun_at_noise) else 1.0
        return max(EPSILON * abs(fun), share * self.noise, TINY)

    def expected_noise(self, x: Vector, fun: float, gradient: Vector, R: Matrix) -> float:
        """The error in the value, plus the first- and second-order effects of rounding x."""
        magnitude = self.magnitude(x)
        first_order = EPSILON * dasum(gradient * magnitude)
        second_order_root = RESOLUTION * dnrm2(abs(R).dot(magnitude))
        return float(self.error_in_value(fun) + first_order + second_order_root * second_order_root)

    def with_noise(self, model: Model) -> Model:
        """The model, with the noise that these scales expect at its point."""
        noise = self.expected_noise(model.x, model.fun, model.gradient, model.R)
        return model._replace(noise=noise)

    def with_magnitudes_from(self, model: Model) -> "Scales":
        """The scales with each least magnitude set anew, from the model's curvature.

        It is about the distance along that axis over which f would cover its whole range, but no
        more than it was at the start.
        """
        distance = math.sqrt(self.range(model.fun)) / column_norms(model.R)
        most = np.minimum(self.first_size, 1)
        return self._replace(least_magnitude=np.fmax(np.fmin(distance, most), RESOLUTION * most))
