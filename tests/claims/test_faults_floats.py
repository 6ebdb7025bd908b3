"""Each `Fault` here must change the verdict of a claim about doubles."""

from mifflin.algorithm import cholesky, differences, directions, error_bounds, moves
from tests.claims.faults import Fault, make_fault_test

# Each of these makes one term of an error bound smaller, so that the bound is false.
BOUNDS_TOO_TIGHT = [
    Fault(error_bounds.reconstruction_bound, old="(n + 3) * u", new="3 * u",
          claims=["floats.reconstructs"]),
    Fault(error_bounds.reconstruction_bound, old="2 * tau * (", new="0 * tau * (",
          claims=["floats.reconstructs"]),
    Fault(error_bounds.hessian_bound, old="return 4 * noise", new="return 3 * noise",
          claims=["floats.differences"]),
]  # fmt: skip

# In exact arithmetic these change nothing. In doubles, adding and then subtracting a large number
# loses digits, and x / 49 * 49 need not be x: it is below 1 for x = 1.
EXTRA_ROUNDING = [
    Fault(cholesky.factorize, old="/ D[:j]", new="/ D[:j] + 1000 - 1000",
          claims=["floats.reconstructs"]),
    Fault(cholesky.factorize, old="max(delta,", new="max(delta / 49 * 49,",
          claims=["floats.pivots"]),
    Fault(cholesky.factorize, old="D[j] - C[j, j]", new="D[j] / 49 * 49 - C[j, j]",
          claims=["floats.pivots"]),
    Fault(differences.estimate_gradient, old="(2 * s)", new="(2 * s) + 1000 - 1000",
          claims=["floats.differences"]),
    Fault(differences.estimate_hessian,
          old="value + base.fun",
          new="value + 1000 + base.fun - 1000",
          claims=["floats.differences"]),
    Fault(moves.assess_move, old="MODEST, s", new="MODEST, s / 49 * 49",
          claims=["floats.monotone"]),
    Fault(directions.newton_direction, old="w / D", new="w / D + 1e9 - 1e9",
          claims=["floats.function1"]),
]  # fmt: skip

# Without this guard, step 6 can accept a move that does not lower f, once α²β²s² underflows to 0.
NO_GUARD_AGAINST_UNDERFLOW = [
    Fault(moves.assess_move, old=" or change >= 0", new="",
          claims=["floats.monotone"]),
]  # fmt: skip

FAULTS = BOUNDS_TOO_TIGHT + EXTRA_ROUNDING + NO_GUARD_AGAINST_UNDERFLOW

test_fault = make_fault_test(FAULTS)
