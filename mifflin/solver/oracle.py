"""The problem as the method sees it: free variables only, within the bounds and the budget."""

import contextvars
import math
from collections.abc import Iterable
from itertools import islice

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.arguments import Settings
from mifflin.solver.evaluation import Evaluator
from mifflin.solver.functions import Functions, ValueAndGradient, as_array
from mifflin.solver.status import Finished, Status


class Oracle:
    """Answers the method's questions about f, and counts them.

    A value that is not finite comes back as +inf, so that no comparison ever prefers it.
    """

    def __init__(self, functions: Functions, evaluator: Evaluator, settings: Settings) -> None:
        self.functions, self.evaluator, self.settings = functions, evaluator, settings
        self.free = np.flatnonzero(settings.lower < settings.upper)
        self.lower, self.upper = settings.lower[self.free], settings.upper[self.free]
        self.start = settings.x0[self.free]
        self.bounded = bool(np.isfinite([settings.lower, settings.upper]).any())
        self.batch = settings.batch
        self.has_gradient = functions.jac is not None
        self.has_hessian = functions.hess is not None
        # The method runs with numpy's warnings off; the caller's code keeps its own settings.
        self.as_caller = contextvars.copy_context().run
        self.latest: Vector | None = None
        self.nfev = self.njev = self.nhev = self.nrounds = 0

    def value(self, x: Vector) -> float:
        """f at one point."""
        self._spend_one()
        self.latest = x
        value = self.as_caller(self.evaluator.one, self.whole(x) if self.bounded else x)
        return value if -math.inf < value < math.inf else self._not_finite(value)

    def values(self, points: Iterable[Vector], count: int) -> Vector:
        """f at `count` points that do not depend on each other."""
        allowed = min(count, self.settings.maxfev - self.nfev)
        self.nfev += allowed
        self.nrounds += -(-allowed // self.batch)
        points = islice(points, allowed)  # also spares an array the exception that ends its rows
        self.latest = None
        points = map(self.whole, points) if self.bounded else points
        values = self.as_caller(self.evaluator.many, points)
        if allowed < count:
            raise Finished(Status.EVALUATIONS)
        if not math.isfinite(sum(values)):
            values = [v if math.isfinite(v) else self._not_finite(v) for v in values]
        return np.array(values)

    def gradient(self, x: Vector) -> Vector:
        """The caller's gradient."""
        assert self.functions.jac is not None
        if isinstance(self.functions.fun, ValueAndGradient) and not self._is_remembered(x):
            self._spend_one()
            self.latest = x
        self.njev += 1
        x = self.whole(x)
        gradient = self.as_caller(self.functions.jac, x, *self.functions.args)
        return as_array("jac", gradient, x.shape)[self.free]

    def hessian(self, x: Vector) -> Matrix:
        """The caller's Hessian."""
        assert self.functions.hess is not None
        x = self.whole(x)
        self.nhev += 1
        hessian = self.as_caller(self.functions.hess, x, *self.functions.args)
        hessian = as_array("hess", hessian, x.shape * 2)
        return (hessian / 2 + hessian.T / 2)[np.ix_(self.free, self.free)]

    def best(self) -> tuple[Vector, float]:
        """The lowest point so far, whether a search or an exploratory move found it."""
        if self.evaluator.best is None:
            raise Finished(Status.NO_FINITE_VALUE)
        x, value = self.evaluator.best
        return x[self.free] if self.bounded else x, value

    def held(self, x: Vector, gradient: Vector) -> Vector | None:
        """The mask of the variables that lie on a bound and press against it, if any do."""
        if not self.bounded:
            return None
        held = np.where(gradient > 0, x <= self.lower, (x >= self.upper) & (gradient < 0))
        return held if held.any() else None

    def allows(self, x: Vector) -> bool:
        """Whether x is within the bounds."""
        return bool(((self.lower <= x) & (x <= self.upper)).all())

    def inside(self, x: Vector) -> Vector:
        """The nearest point, or rows of points, within the bounds."""
        return np.minimum(np.maximum(x, self.lower), self.upper) if self.bounded else x

    def whole(self, x: Vector) -> Vector:
        """The caller's x, as a new array. Rounding cannot carry it over a bound."""
        whole = self.settings.x0.copy()
        whole[self.free] = self.inside(x)
        return whole

    def _is_remembered(self, x: Vector) -> bool:
        return x is self.latest or np.array_equal(x, self.best()[0])

    def _spend_one(self) -> None:
        if self.nfev == self.settings.maxfev:
            raise Finished(Status.EVALUATIONS)
        self.nfev += 1
        self.nrounds += 1

    def _not_finite(self, value: float) -> float:
        if value == -math.inf:
            raise Finished(Status.UNBOUNDED, "The objective is unbounded: it returned -inf.")
        return math.inf
