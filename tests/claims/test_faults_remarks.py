"""Each `Fault` here must change a verdict about a remark or a quotation in the thesis."""

from mifflin.algorithm import cholesky, directions, moves
from mifflin.listing import appendix_a
from tests.claims.faults import Fault, make_fault_test

PURE_MATHEMATICS = [
    "cholesky.least-work",
    "cholesky.real-eigenvalues",
    "cholesky.positive-eigenvalues",
    "cholesky.needs-definiteness",
]

FAULTS = [
    Fault(cholesky.factorize, old="C[j, :j] / D[:j]", new="C[j, :j] / D[:j] * (1 + 2e-15)",
          claims=["cholesky.stable"]),
    Fault(directions.clip, old="-gamma, gamma", new="-gamma, gamma * 9 / 10",
          claims=["clipping.inactive"]),
    Fault(moves.reduced_step, old="return min(", new="return 3 * min(",
          claims=["decrease.decides-the-step"]),
    # With the next fault the search, and not the differences, takes most of the evaluations.
    Fault(appendix_a.search, old="    x = ", new="    [f(d) for _ in range(20)]\n    x = ",
          claims=["table.cost-of-differences"]),
]  # fmt: skip

test_fault = make_fault_test(FAULTS)
