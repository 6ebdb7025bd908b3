"""The method's loop."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mifflin.algorithm import directions
from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.cholesky import entry_bound, factorize
from mifflin.algorithm.differences import take_differences
from mifflin.algorithm.points import Point
from mifflin.solver.oracle import Oracle
from mifflin.solver.status import Finished, Status


class Model(NamedTuple):
    """The derivatives at x."""

    x: Vector
    gradient: Vector
    hessian: Matrix


class Method:
    """Newton's method on the differences of steps 1 and 2."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle = oracle
        self.model: Model | None = None

    def iterations(self) -> Iterator[None]:
        """Yield after each iteration, and end by raising `Finished`."""
        oracle = self.oracle
        x = oracle.settings.x0[oracle.free]
        base = Point(x, oracle.value(x))
        while math.isfinite(base.fun):
            g, H, *_ = take_differences(oracle.value, base, 1e-5)
            self.model = Model(base.x, g, H)
            factors = factorize(H, 1e-8, entry_bound(H, 1e-8))
            d = directions.newton_direction(directions.Model(g, H, factors))
            if abs(d).max() < 1e-6:
                raise Finished(Status.CONVERGED)
            points = oracle.inside(base.x + np.outer(0.5 ** np.arange(8), d))
            values = oracle.values(points, len(points))
            if values.min() >= base.fun:
                raise Finished(Status.STALLED)
            base = Point(points[values.argmin()], values.min())
            yield
        raise Finished(Status.NO_FINITE_VALUE)
