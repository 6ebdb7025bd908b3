"""Each `Fault` here must change a verdict about Chapter I, Newton's step or the conclusions."""

from mifflin.algorithm import cholesky, differences, directions, moves, search, start
from mifflin.claims.comparing import methods
from mifflin.dfp.samples import Sampler
from mifflin.listing import loop as listing_loop
from tests.claims.faults import Fault, make_fault_test

PURE_MATHEMATICS = [
    "linear.local-is-global",
    "nonlinear.local-not-global",
    "convex.local-is-global",
    "conjugate.independent",
    "conjugate.coefficients",
    "conjugate.step-lengths",
    "conjugate.n-steps",
]

FAULTS = [
    Fault(cholesky.solve_transposed, old="L.T[", new="L[",
          claims=["newton.one-step"]),
    Fault(cholesky.factorize, old="max(delta,", new="max(delta, 1e-5,",
          claims=["roundoff.small-delta"]),
    # The next fault makes the difference one-sided, so that it never meets the infinite penalty.
    Fault(differences.estimate_gradient, old="f(x - s * e[i])", new="2 * f(x) - f(x + s * e[i])",
          claims=["penalty.impractical"]),
    Fault(differences.estimate_hessian, old="in range(i)", new="in range(i)[-1:]",
          claims=["cost.mifflin"]),
    Fault(directions.choose_direction, old="E[q] < 0", new="E[q] <= 0",
          claims=["minimum.saddle"]),
    Fault(moves.reject_move, old="s / 2", new="max(s / 2, 1e-4)",
          claims=["roundoff.small-step"]),
    Fault(start.initialize, old="base = P", new="x = -x; base = P",
          claims=["minimum.local", "minimum.nearest"]),
    Fault(search.line_search, old="like(s, 1)", new="like(s, 0.5)",
          claims=["conclusion.level-with-dfp"]),
    Fault(directions.choose_direction, old="direction = min(", new="direction = max(",
          claims=["direction.taylor-is-best"]),
    # The rest make the winner of a comparison more expensive, or take away its advantage.
    Fault(Sampler.__call__,
          old="value = self.f(x)",
          new="value = [self.f(x) for _ in range(3 * len(x))][0]",
          claims=["cost.dfp", "conclusion.dfp-with-gradients",
                  "conclusion.dfp-with-differences", "conclusion.same-start"]),
    Fault(Sampler.__call__, old="value, gradient)", new="value, gradient.round(3))",
          claims=["conclusion.accuracy-is-speed"]),
    Fault(methods.with_derivatives,
          old="counted.evaluations += 1",
          new="counted.evaluations += (len(point) ** 2 + 3 * len(point))",
          claims=["conclusion.analytic-derivatives", "conclusion.gradient-differences"]),
    Fault(listing_loop.iterate_once,
          old="explored if searched is None else lowest([explored, searched])",
          new="searched or base",
          claims=["conclusion.exploration-helps"]),
]  # fmt: skip

test_fault = make_fault_test(FAULTS)
