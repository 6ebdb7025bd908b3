"""Faults for the claims about the thesis's remarks, and its quotation from Acton."""

from mifflin.algorithm import cholesky, directions, moves
from mifflin.listing import appendix_a
from tests.claims.faults import make_fault_test

PURE_MATHEMATICS = """
    cholesky.least-work cholesky.real-eigenvalues cholesky.positive-eigenvalues
    cholesky.needs-definiteness
"""

FAULTS = [
    (cholesky.factorize, "C[j, :j] / D[:j]", "C[j, :j] / D[:j] * (1 + 2e-15)", "cholesky.stable"),
    (directions.clip, "-gamma, gamma", "-gamma, gamma * 9 / 10", "clipping.inactive"),
    (moves.reduced_step, "return min(", "return 3 * min(", "decrease.decides-the-step"),
    # The search, and not the differences, takes most of the evaluations.
    (
        appendix_a.search,
        "    x = ",
        "    [f(d) for _ in range(20)]\n    x = ",
        "table.cost-of-differences",
    ),
]

test_fault = make_fault_test(FAULTS)
