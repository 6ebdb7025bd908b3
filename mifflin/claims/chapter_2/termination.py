"""The claim about the termination criterion."""

import mifflin
from mifflin.algorithm.record import Stop
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import last_iteration
from mifflin.claims.finding import Finding, trial
from mifflin.problems.suite import suite


@claim("termination.reached", "termination", "Chapter II, termination criterion", "holds")
def reached() -> Finding:
    """In practice, a run can be stopped once the step and the decrease in f are both below limits
    that the user sets."""
    ends = [
        last_iteration(
            mifflin.iterate(p.fun, p.x0, p.step, step_tol=1e-6, fun_tol=1e-10, maxiter=500)
        )
        for p in suite()
    ]
    met = sum(
        end.stop is Stop.CONVERGED and end.step < 1e-6 and end.before.base.fun - end.fun < 1e-10
        for end in ends
    )
    return trial(
        met == len(ends),
        f"With limits of 1e-6 on the step and 1e-10 on the decrease, {met} of {len(ends)} test "
        f"problems end that way, the longest after {max(end.number for end in ends)} iterations.",
    )
