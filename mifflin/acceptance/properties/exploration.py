"""Steps 1 and 2, as seen in the points that `iterate` evaluates."""

import contextlib
from collections.abc import Iterator

from mifflin.acceptance.examples import mixtures
from mifflin.acceptance.judging.iteration import Review
from mifflin.acceptance.judging.observation import NAME
from mifflin.acceptance.judging.run import before_step_4, every_iteration
from mifflin.acceptance.judging.stencil import Missing
from mifflin.acceptance.property import Violation, only_if, rule
from mifflin.acceptance.wording import show


@contextlib.contextmanager
def no_point_missing() -> Iterator[None]:
    """Other properties leave an iteration unjudged if a point is missing. Here that is a fault."""
    try:
        yield
    except Missing as missing:
        raise Violation(missing.expected, missing.found) from None


@rule("step1.stencil", page="step-1", needs=NAME, on=mixtures.anything, examples=60)
@before_step_4
@every_iteration
def stencil(review: Review) -> None:
    """Each iteration knows f at x and at x ± s eᵢ for every i."""
    with no_point_missing():
        _ = review.stencil.axis_values


@rule("step2.corners", page="step-2", needs=NAME, on=mixtures.anything, examples=100)
@before_step_4
@every_iteration
def corners(review: Review) -> None:
    """It knows f at each corner x + s σᵢeᵢ + s σⱼeⱼ, where σᵢ is +1 if Δfᵢ ≤ 0 and else −1."""
    only_if(len(review.stencil.sigma) > 1)
    with no_point_missing():
        _ = review.stencil.explored


@rule("step2.best-move", page="step-2", needs=NAME, on=mixtures.exploratory_moves, examples=330)
@before_step_4
@every_iteration
def best_move(review: Review) -> None:
    """A move is at least as good as the best axis point and the best corner point."""
    only_if(not review.stayed)
    stencil = review.stencil
    best = int(stencil.explored.high.argmin())
    possible = review.change(stencil.explored[best])
    made = review.change(review.reached)
    if possible.is_below(made):
        point, value = stencil.x + stencil.s * stencil.steps[best], stencil.explored.mid[best]
        expected = f"a move as good as to {show(point)}, where f = {show(value)}"
        raise Violation(expected, f"{review.observation.after}: {made.gap_to(possible)}")
