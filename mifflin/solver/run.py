"""One run of the method: its iterations counted and watched, and its result."""

import math

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri
from scipy.optimize import OptimizeResult

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.method import iterations
from mifflin.solver.model import Model
from mifflin.solver.oracle import Oracle
from mifflin.solver.progress import Record, Watcher
from mifflin.solver.status import Finished, Status


class Run:
    """Drives the method to its end. `result` can be asked at any moment, even after an error."""

    def __init__(self, oracle: Oracle, watchers: list[Watcher]) -> None:
        self.oracle, self.watchers = oracle, watchers
        self.model: Model | None = None
        self.nit = 0

    def finish(self) -> Finished:
        """Iterate until there is a reason to stop, and return the reason."""
        try:
            # Overflow is one more sign of a bad step, which the method tests for where it matters.
            with np.errstate(all="ignore"):
                models = iterations(self.oracle)
                self.model = next(models)
                while self.nit != self.oracle.settings.maxiter:
                    self.model = next(models)
                    self.report()
            return Finished(Status.ITERATIONS)
        except Finished as reason:
            if reason.status is Status.CALLBACK:
                return reason
            ending = reason
        # The iteration that ends the run may have found a better point, which watchers must see.
        try:
            self.report()
        except Finished as reason:
            return reason
        return ending

    def report(self) -> None:
        """Count an iteration, and show its best point to the watchers."""
        self.nit += 1
        if self.watchers:
            record = Record(self.nit, *self.best(), self.oracle.nfev, self.oracle.nrounds)
            for watch in self.watchers:
                self.oracle.as_caller(watch, record)

    def best(self) -> tuple[Vector, float]:
        """The lowest finite value so far, or x0 and NaN while there is none."""
        x, value = self.oracle.evaluator.best or (self.oracle.settings.x0, math.nan)
        return x.copy(), value

    def result(self, reason: Finished) -> OptimizeResult:
        """The best point, with the derivatives of the latest model."""
        oracle = self.oracle
        x, value = self.best()
        jac, hess, hess_inv = self.derivatives(x)
        return OptimizeResult(
            x=x,
            fun=value,
            success=reason.status is Status.CONVERGED,
            status=int(reason.status),
            message=str(reason),
            jac=jac,
            hess=hess,
            hess_inv=hess_inv,
            nit=self.nit,
            nfev=oracle.nfev,
            njev=oracle.njev,
            nhev=oracle.nhev,
            nrounds=oracle.nrounds,
        )

    def derivatives(self, x: Vector) -> tuple[Vector, Matrix, Matrix]:
        """The gradient, Hessian and inverse. What the run could not measure is NaN."""
        n, free = len(x), self.oracle.free
        jac, hess, hess_inv = np.full(n, np.nan), np.full((n, n), np.nan), np.zeros((n, n))
        block = np.ix_(free, free)
        hess_inv[block] = np.nan
        if (model := self.model) is not None:
            with np.errstate(all="ignore"):
                H = model.R.T @ model.R if model.hessian is None else model.hessian
                jac[free] = model.gradient + H @ (x[free] - model.x)
                hess[block], hess_inv[block] = H, definite_inverse(H, model.R)
        return jac, hess, hess_inv


def definite_inverse(H: Matrix, R: Matrix) -> Matrix:
    """The inverse of H if that is positive definite; otherwise that of RᵀR, its modified form."""
    root, failed = dpotrf(H)
    Z: Matrix = dtrtri(R if failed else root)[0]
    return Z @ Z.T
