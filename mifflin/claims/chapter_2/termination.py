"""The claim about the termination criterion."""

import mifflin
from mifflin.algorithm.record import Stop
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment
from mifflin.claims.runs import last_iteration
from mifflin.problems.suite import suite


@claim(
    "termination.reached",
    section="termination",
    source="Chapter II, termination criterion",
    recorded="holds",
)
def reached() -> Finding:
    """In practice, a run can be stopped once the step and the decrease in f are both below limits
    that the user sets."""
    converged = []
    lengths = []
    for problem in suite():
        run = mifflin.iterate(
            problem.fun, problem.x0, problem.step, step_tol=1e-6, fun_tol=1e-10, maxiter=500
        )
        last = last_iteration(run)
        decrease = last.before.base.fun - last.fun
        converged.append(last.stop is Stop.CONVERGED and last.step < 1e-6 and decrease < 1e-10)
        lengths.append(last.number)
    return experiment(
        all(converged),
        f"With limits of 1e-6 on the step and 1e-10 on the decrease, the runs on {sum(converged)} "
        f"of {len(converged)} test problems end that way. The longest takes {max(lengths)} "
        "iterations.",
    )
