"""The outcomes of the convergence test, and the status and message of each."""

import math
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.candidate import Candidate
from mifflin.solver.convergence.covariance import inverse_hessian
from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.status import MESSAGES, UNCONFIRMED_MESSAGE, Status


class Verdict(Enum):
    """What the convergence test found at the candidate."""

    # These end the run.
    MINIMUM = auto()
    ZERO_OF_NORM = auto()  # a kink at which f is zero, as for |x|
    ASYMPTOTE = auto()  # f levels off without a minimum, as eˣ does
    # After these the descent goes on, until it has stalled too often.
    UNCONFIRMED = auto()  # from the candidate, with the model that the test measured
    LOWER_POINT = auto()  # afresh, from the lower point that the test found
    NOT_SMOOTH = auto()  # afresh, from the best point


class Finding(NamedTuple):
    """A verdict, with what the caller is to be told about it."""

    verdict: Verdict
    candidate: Candidate
    # The mask of the variables that the message names: for MINIMUM those that f does not determine,
    # and for ASYMPTOTE those along which it levels off. By default, none.
    variables: Vector | np.bool = np.False_
    inverse_hessian: Matrix | float = math.nan
    hessian_error: float = 0.0

    @property
    def is_conclusive(self) -> bool:
        """Whether the verdict ends the run at once."""
        return self.status is not Status.STALLED

    @property
    def status(self) -> Status:
        """The status of a run that ends with this finding."""
        if self.verdict in (Verdict.MINIMUM, Verdict.ZERO_OF_NORM):
            return Status.CONVERGED
        return Status.UNBOUNDED if self.verdict is Verdict.ASYMPTOTE else Status.STALLED

    def message(self, problem: Problem) -> str:
        """The message of a run that ends with this finding."""
        names = problem.names(np.asarray(self.variables)) if self.variables.any() else ""
        match self.verdict:
            case Verdict.MINIMUM:
                return MESSAGES[Status.CONVERGED] + cautions(names, self.hessian_error)
            case Verdict.ZERO_OF_NORM:
                return (
                    "Converged: the objective is zero, though no Hessian could be measured there."
                )
            case Verdict.ASYMPTOTE:
                return f"There is no minimum: the objective levels off along {names}."
            case Verdict.NOT_SMOOTH:
                return MESSAGES[Status.STALLED]
        return UNCONFIRMED_MESSAGE


def cautions(undetermined: str, hessian_error: float) -> str:
    """What must be said about the standard errors.

    A standard error is a square root, so it has half the relative error of the Hessian. The whole
    is reported, since the noise may have been underestimated twofold.
    """
    text = ""
    if undetermined:
        text += f" No curvature above the noise determines {undetermined}."
    if hessian_error > AGREEMENT:
        text += f" Standard errors from hess_inv may be off by {math.ceil(100 * hessian_error)}%."
    return text


def at_minimum(measured: Measurement, hessian_error: float) -> Finding:
    """The finding that the candidate is a minimum."""
    inverse, undetermined = inverse_hessian(measured)
    return Finding(Verdict.MINIMUM, measured.candidate, undetermined, inverse, hessian_error)
