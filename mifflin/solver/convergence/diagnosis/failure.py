"""How the descent should go on from a candidate that could not be certified."""

from mifflin.solver.convergence.finding import Finding, Verdict
from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.noise import SIGNIFICANT
from mifflin.solver.status import Finished, Status


def diagnose_failure(problem: Problem, measured: Measurement) -> Finding:
    """Whether the descent resumes from a lower point far away, or from the measured model."""
    candidate, predicted = measured.candidate, measured.newton.predicted_decrease
    explained = 2 * max(predicted, measured.newton_decrease) + SIGNIFICANT * candidate.noise
    if measured.best_decrease > explained and not candidate.is_near(problem.best().x):
        return Finding(Verdict.LOWER_POINT, candidate)
    # Closer to the minimum than this, a slightly inexact `jac` would disagree too.
    if predicted > AGREEMENT**2 * candidate.scales.range(candidate.model.fun):
        refuse_wrong_gradient(problem, measured)
    if not measured.flat.any():  # a flat line's curvature is a stand-in, and gives no length
        candidate = candidate._replace(
            scales=candidate.scales.with_magnitudes_from(candidate.model)
        )
    return Finding(Verdict.UNCONFIRMED, candidate)


def refuse_wrong_gradient(problem: Problem, measured: Measurement) -> None:
    """End the run if `jac` gives a slope that is far from one that two steps have confirmed."""
    if not problem.has_gradient:
        return
    derivatives = measured.derivatives
    stencil, slopes, H = derivatives.stencil, derivatives.gradient, derivatives.hessian
    slopes_from_jac = stencil.moves @ problem.gradient(stencil.x)
    is_wrong = abs(slopes_from_jac - slopes) > abs(slopes) / 2 + abs(H.diagonal())
    if is_wrong[(measured.curved | measured.sloped) & (problem.room(stencil.x) > 0)].any():
        raise Finished(Status.STALLED, "Stalled: jac disagrees with the values of fun.")
