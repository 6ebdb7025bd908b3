"""Faults for the claims about doubles.

Those that are put into the steps only add rounding error. In exact arithmetic they change nothing.
"""

from mifflin.algorithm import cholesky, differences, directions, error_bounds, moves
from tests.claims.faults import make_fault_test

BOUND = error_bounds.reconstruction_bound
# With either term much smaller, the bound is false.
TOO_TIGHT = [
    (BOUND, "(n + 3) * u", "3 * u", "floats.reconstructs"),
    (BOUND, "2 * tau * (", "0 * tau * (", "floats.reconstructs"),
    (error_bounds.hessian_bound, "return 4 * noise", "return 3 * noise", "floats.differences"),
]

FAULTS = [
    *TOO_TIGHT,
    (cholesky.factorize, "/ D[:j]", "/ D[:j] + 1000 - 1000", "floats.reconstructs"),
    (cholesky.factorize, "max(delta,", "max(delta / 49 * 49,", "floats.pivots"),
    (cholesky.factorize, "D[j] - C[j, j]", "D[j] / 49 * 49 - C[j, j]", "floats.pivots"),
    (differences.estimate_gradient, "(2 * s)", "(2 * s) + 1000 - 1000", "floats.differences"),
    (differences.estimate_hessian, "value + base.fun", "value + 1000 + base.fun - 1000",
     "floats.differences"),
    (moves.assess_move, " or change >= 0", "", "floats.monotone"),
    (moves.assess_move, "MODEST, s", "MODEST, s / 49 * 49", "floats.monotone"),
    (directions.newton_direction, "w / D", "w / D + 1e9 - 1e9", "floats.function1"),
]  # fmt: skip

test_fault = make_fault_test(FAULTS)
