"""Faults that turn the claims about doubles. Over the reals, each changes nothing at all."""

from mifflin.algorithm import cholesky, differences, directions, moves
from tests.claims.faults import each_turns_its_claims

FAULTS = [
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

test_fault = each_turns_its_claims(FAULTS)
