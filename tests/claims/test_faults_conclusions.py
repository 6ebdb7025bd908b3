"""Faults for the claims about Chapter I, conjugate directions and the conclusions."""

from mifflin.algorithm import cholesky, differences, directions, moves, search, start
from mifflin.claims.comparing import methods
from mifflin.dfp.samples import Sampler
from mifflin.listing import loop as reading_loop
from tests.claims.faults import make_fault_test

PURE_MATHEMATICS = """
    linear.local-is-global nonlinear.local-not-global convex.local-is-global conjugate.independent
    conjugate.coefficients conjugate.step-lengths conjugate.n-steps
"""

FAULTS = [
    (cholesky.solve_transposed, "L.T[", "L[", "newton.one-step"),
    (cholesky.factorize, "max(delta,", "max(delta, 1e-5,", "roundoff.small-delta"),
    # A one-sided difference never meets the infinite penalty.
    (
        differences.estimate_gradient,
        "f(x - s * e[i])",
        "2 * f(x) - f(x + s * e[i])",
        "penalty.impractical",
    ),
    (
        differences.estimate_hessian,
        "in range(i)",
        "in range(i)[-1:]",
        "cost.mifflin",
    ),
    (directions.choose_direction, "E[q] < 0", "E[q] <= 0", "minimum.saddle"),
    (moves.reject_move, "s / 2", "max(s / 2, 1e-4)", "roundoff.small-step"),
    (start.initialize, "base = P", "x = -x; base = P", "minimum.local minimum.nearest"),
    (search.line_search, "like(s, 1)", "like(s, 0.5)", "conclusion.level-with-dfp"),
    (
        directions.choose_direction,
        "direction = min(",
        "direction = max(",
        "direction.taylor-is-best",
    ),
    # The rest make the winner of a comparison more expensive, or take away its advantage.
    (
        Sampler.__call__,
        "value = self.f(x)",
        "value = [self.f(x) for _ in range(3 * len(x))][0]",
        "cost.dfp conclusion.dfp-with-gradients conclusion.dfp-with-differences "
        "conclusion.same-start",
    ),
    (
        Sampler.__call__,
        "value, gradient)",
        "value, gradient.round(3))",
        "conclusion.accuracy-is-speed",
    ),
    (
        methods.with_derivatives,
        "counted.evaluations += 1",
        "counted.evaluations += (len(point) ** 2 + 3 * len(point))",
        "conclusion.analytic-derivatives conclusion.gradient-differences",
    ),
    (
        reading_loop.iterate_once,
        "explored if searched is None else lowest([explored, searched])",
        "searched or base",
        "conclusion.exploration-helps",
    ),
]

test_fault = make_fault_test(FAULTS)
