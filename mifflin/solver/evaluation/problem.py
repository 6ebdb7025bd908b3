"""The problem as the method sees it: free variables only, within the bounds and the budget."""

import contextvars
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.points import Point
from mifflin.solver.evaluation import Evaluator
from mifflin.solver.evaluation.functions import Functions, as_array
from mifflin.solver.evaluation.objective import ValueAndGradient
from mifflin.solver.status import Finished, Status


class Settings(NamedTuple):
    """The checked arguments. All but the two limits decide which points a run visits."""

    x0: Vector
    lower: Vector
    upper: Vector
    step: Vector | None
    tol: float
    batch: int
    maxfev: int
    maxiter: int | None


class Problem:
    """Evaluates f and counts the calls. A value that is not finite comes back as +inf."""

    def __init__(self, functions: Functions, evaluator: Evaluator, settings: Settings) -> None:
        self.functions, self.evaluator, self.settings = functions, evaluator, settings
        self.free = np.flatnonzero(settings.lower < settings.upper)
        self.lower, self.upper = settings.lower[self.free], settings.upper[self.free]
        self.start = settings.x0[self.free]
        self.bounded = bool(np.isfinite([settings.lower, settings.upper]).any())
        self.batch, self.tol = settings.batch, settings.tol
        self.has_gradient = functions.jac is not None
        self.has_hessian = functions.hess is not None
        # The method runs with numpy's warnings off; the caller's code keeps its own settings.
        self.as_caller = contextvars.copy_context().run
        self.is_checking = False
        self.nfev = self.njev = self.nhev = self.nrounds = 0

    def value(self, x: Vector) -> float:
        """f at one point."""
        if self.is_checking:
            return float(self.values([x], 1)[0])
        self._spend_one()
        value = self.as_caller(self.evaluator.one, self.whole(x) if self.bounded else x)
        return value if -math.inf < value < math.inf else self._not_finite(value)

    def values(self, points: Iterable[Vector], count: int) -> Vector:
        """f at `count` points that do not depend on each other."""
        allowed = min(count, self.settings.maxfev - self.nfev)
        self.nfev += allowed
        self.nrounds += -(-allowed // self.batch)
        points = islice(points, allowed)  # also spares an array the exception that ends its rows
        evaluate = self.evaluator.probe if self.is_checking else self.evaluator.many
        values = self.as_caller(evaluate, map(self.whole, points) if self.bounded else points)
        if allowed < count:
            raise Finished(Status.EVALUATIONS)
        if not math.isfinite(sum(values)):
            values = [v if math.isfinite(v) else self._not_finite(v) for v in values]
        return np.array(values)

    @contextmanager
    def checking(self) -> Iterator[None]:
        """For points that only check a result: where f raises or is −inf, it just has no value."""
        self.is_checking = True
        try:
            yield
        finally:
            self.is_checking = False

    def gradient(self, x: Vector) -> Vector:
        """The caller's gradient."""
        fun, jac, _, args = self.functions
        assert jac is not None
        x = self.whole(x)
        if isinstance(fun, ValueAndGradient) and not fun.remembers(x):
            self._spend_one()
        self.njev += 1
        return as_array("jac", self.as_caller(jac, x, *args), x.shape)[self.free]

    def hessian(self, x: Vector) -> Matrix:
        """The caller's Hessian."""
        _, _, hess, args = self.functions
        assert hess is not None
        x = self.whole(x)
        self.nhev += 1
        hessian = as_array("hess", self.as_caller(hess, x, *args), x.shape * 2)
        return (hessian / 2 + hessian.T / 2)[np.ix_(self.free, self.free)]

    def best(self) -> Point:
        """The lowest point so far, in the free variables."""
        if self.evaluator.best is None:
            raise Finished(Status.NO_FINITE_VALUE)
        x, value = self.evaluator.best
        return Point(x[self.free] if self.bounded else x, value)

    def reset_best(self, point: Point) -> None:
        """Forget the values below this one, which proved to be noise."""
        self.evaluator.reset_best(self.whole(point.x), point.fun)

    def active_set(self, x: Vector, gradient: Vector) -> Vector | None:
        """The mask of the variables that lie on a bound and press against it, if any do."""
        if not self.bounded:
            return None
        active = np.where(gradient > 0, x <= self.lower, (x >= self.upper) & (gradient < 0))
        return active if active.any() else None

    def room(self, x: Vector) -> Vector:
        """The distance of each variable from its nearer bound."""
        room: Vector = np.minimum(x - self.lower, self.upper - x)
        return room

    def on_same_bounds(self, x: Vector, other: Vector) -> bool:
        """Whether the same variables lie on a bound at both points."""
        return not self.bounded or bool(((self.room(x) == 0) == (self.room(other) == 0)).all())

    def is_open_towards(self, direction: Vector) -> Vector:
        """The mask of the variables that have no bound on that side."""
        is_open: Vector = np.isinf(np.where(direction > 0, self.upper, self.lower))
        return is_open

    def allows(self, x: Vector) -> bool:
        """Whether x is within the bounds."""
        return not self.bounded or bool(self.room(x).min() >= 0)

    def inside(self, x: Vector) -> Vector:
        """The nearest point, or rows of points, within the bounds."""
        return np.minimum(np.maximum(x, self.lower), self.upper) if self.bounded else x

    def whole(self, x: Vector) -> Vector:
        """The caller's x, as a new array. Rounding cannot carry it over a bound."""
        whole = self.settings.x0.copy()
        whole[self.free] = self.inside(x)
        return whole

    def names(self, variables: Vector) -> str:
        """The masked variables, by their places in the caller's x."""
        return ", ".join(f"x[{i}]" for i in self.free[variables])

    def _spend_one(self) -> None:
        if self.nfev == self.settings.maxfev:
            raise Finished(Status.EVALUATIONS)
        self.nfev += 1
        self.nrounds += 1

    def _not_finite(self, value: float) -> float:
        if value == -math.inf and not self.is_checking:
            raise Finished(Status.UNBOUNDED, "The objective is unbounded: it returned -inf.")
        return math.inf
