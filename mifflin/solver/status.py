"""Why a run ended."""

from enum import IntEnum


class Status(IntEnum):
    """`result.status`. Only zero is a success; 99 is SciPy's code for a callback that stopped."""

    CONVERGED = 0
    EVALUATIONS = 1  # maxfev is spent
    ITERATIONS = 2  # maxiter is spent
    UNBOUNDED = 3  # or f approaches an asymptote: either way, there is no minimum
    NO_FINITE_VALUE = 4
    STALLED = 5
    INTERRUPTED = 6
    CALLBACK = 99


MESSAGES = {
    Status.CONVERGED: "Converged: the gradient is small and no negative curvature is left.",
    Status.EVALUATIONS: "The budget of evaluations (maxfev) is spent.",
    Status.ITERATIONS: "The budget of iterations (maxiter) is spent.",
    Status.UNBOUNDED: "The objective appears to be unbounded: it falls without reaching a minimum.",
    Status.NO_FINITE_VALUE: "The objective has no finite value around x.",
    Status.STALLED: (
        "Stalled: no step lowers the objective, but the gradient is not small. "
        "It may have a kink, a jump or the edge of its domain here."
    ),
    Status.INTERRUPTED: "Interrupted by an exception.",
    Status.CALLBACK: "Stopped by the callback, which raised StopIteration.",
}
# Two other messages for STALLED.
UNCONFIRMED_MESSAGE = (
    "Stalled: no step lowers the objective, but a minimum could not be confirmed. "
    "It may be very noisy or nearly singular here."
)
OVERFLOW = "Stalled: the derivatives of the objective overflow."


class Finished(Exception):
    """Ends the run, from wherever the reason comes to light."""

    def __init__(self, status: Status, message: str | None = None) -> None:
        super().__init__(message or MESSAGES[status])
        self.status = status
