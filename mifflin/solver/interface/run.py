"""One run of the method: its iterations counted and watched, and its result."""

import math

import numpy as np
from scipy.linalg.lapack import dtrtri
from scipy.optimize import OptimizeResult

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.finding import Finding
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.interface.progress import Record, Watcher
from mifflin.solver.method import iterations
from mifflin.solver.model.quadratic import Model
from mifflin.solver.status import Finished, Status


class Run:
    """Drives the method to its end. `result` can be asked at any moment, even after an error."""

    def __init__(self, problem: Problem, watchers: list[Watcher]) -> None:
        self.problem, self.watchers = problem, watchers
        self.first_model: Model | None = None
        self.model: Model | None = None
        self.finding: Finding | None = None
        self.nit = 0

    def finish(self) -> Finished:
        """Iterate until there is a reason to stop, and return the reason."""
        try:
            # Overflow is one more sign of a bad step, which the method tests for where it matters.
            with np.errstate(all="ignore"):
                for count, step in enumerate(iterations(self.problem)):
                    if isinstance(step, Finding):
                        self.finding, self.model = step, step.candidate.model
                        raise Finished(step.status, step.message(self.problem))
                    self.model = step
                    if count == 0:
                        self.first_model = step
                    else:
                        self.report()
                    if self.nit == self.problem.settings.maxiter:
                        break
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
            record = Record(self.nit, *self.best(), self.problem.nfev, self.problem.nrounds)
            for watch in self.watchers:
                self.problem.as_caller(watch, record)

    def best(self) -> tuple[Vector, float]:
        """The lowest finite value so far, or x0 and NaN while there is none."""
        x, value = self.problem.evaluator.best or (self.problem.settings.x0, math.nan)
        # The convergence test may pass over values that are low only by noise, but never f(x0).
        if self.first_model is not None and self.first_model.fun < value:
            x, value = self.problem.whole(self.first_model.x), self.first_model.fun
        return x.copy(), value

    def result(self, reason: Finished) -> OptimizeResult:
        """The best point, with the derivatives of the latest model."""
        problem = self.problem
        x, value = self.best()
        jac, hess, hess_inv = self.derivatives(x)
        if reason.status is Status.STALLED:
            hess_inv[:] = math.nan
        return OptimizeResult(
            x=x,
            fun=value,
            success=reason.status is Status.CONVERGED,
            status=int(reason.status),
            message=str(reason),
            jac=jac,
            hess=hess,
            hess_inv=hess_inv,
            noise=self.finding.candidate.noise if self.finding else math.nan,
            nit=self.nit,
            nfev=problem.nfev,
            njev=problem.njev,
            nhev=problem.nhev,
            nrounds=problem.nrounds,
        )

    def derivatives(self, x: Vector) -> tuple[Vector, Matrix, Matrix]:
        """The gradient, Hessian and inverse. What the run could not measure is NaN."""
        n, free = len(x), self.problem.free
        jac, hess, hess_inv = np.full(n, np.nan), np.full((n, n), np.nan), np.zeros((n, n))
        block = np.ix_(free, free)
        hess_inv[block] = np.nan
        if (model := self.model) is not None:
            with np.errstate(all="ignore"):
                H = model.R.T @ model.R if model.hessian is None else model.hessian
                jac[free], hess[block] = model.gradient + H @ (x[free] - model.x), H
                Z = dtrtri(model.R)[0]
                hess_inv[block] = self.finding.inverse_hessian if self.finding else Z @ Z.T
        return jac, hess, hess_inv
