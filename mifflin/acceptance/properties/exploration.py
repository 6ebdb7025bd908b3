"""Steps 1 and 2, as seen in the points that `iterate` evaluates."""

import contextlib
from collections.abc import Iterator

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.formatting import show
from mifflin.acceptance.oracle.iteration import AnalyzedIteration
from mifflin.acceptance.oracle.run import every_iteration, ignoring_later_failures
from mifflin.acceptance.oracle.stencil import MissingEvaluation
from mifflin.acceptance.property import Violation, only_if, rule


@contextlib.contextmanager
def requiring_evaluations() -> Iterator[None]:
    """Make it a failure if the block needs a point at which f was never evaluated.

    Elsewhere a `MissingEvaluation` only makes the iteration inconclusive.
    """
    try:
        yield
    except MissingEvaluation as missing:
        raise Violation(missing.expected, missing.found) from None


@rule("step1.stencil", page="step-1", needs="iterate", generator=mixtures.general, examples=60)
@ignoring_later_failures
@every_iteration
def stencil(iteration: AnalyzedIteration) -> None:
    """Each iteration has the values of f at x and at x ± s eᵢ, for every i."""
    with requiring_evaluations():
        _ = iteration.stencil.axis_values  # raises if one is missing


@rule("step2.corners", page="step-2", needs="iterate", generator=mixtures.general, examples=100)
@ignoring_later_failures
@every_iteration
def corners(iteration: AnalyzedIteration) -> None:
    """Each iteration has the value of f at every corner point x + s σᵢeᵢ + s σⱼeⱼ with i ≠ j, where
    σᵢ is +1 if Δfᵢ ≤ 0, and −1 otherwise.
    """
    only_if(len(iteration.stencil.sigma) > 1)
    with requiring_evaluations():
        _ = iteration.stencil.exploratory_values  # raises if one is missing


@rule(
    "step2.best-move",
    page="step-2",
    needs="iterate",
    generator=mixtures.exploratory_moves,
    examples=330,
)
@ignoring_later_failures
@every_iteration
def best_move(iteration: AnalyzedIteration) -> None:
    """If x moves, f is no higher at the new point than at any axis point or corner point."""
    only_if(not iteration.stayed)
    stencil = iteration.stencil
    best = int(stencil.exploratory_values.high.argmin())
    best_change = iteration.change_to(stencil.exploratory_values[best])
    change = iteration.change_to(iteration.new_value)
    if best_change.is_certainly_below(change):
        point = stencil.x + stencil.s * stencil.exploratory_offsets[best]
        value = stencil.exploratory_values.mid[best]
        expected = f"a move as good as to {show(point)}, where f = {show(value)}"
        raise Violation(
            expected, f"{iteration.observation.after}: {change.discrepancy_from(best_change)}"
        )
