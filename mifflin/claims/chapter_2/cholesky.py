"""The claims about the modified Cholesky procedure."""

from fractions import Fraction

import numpy as np
import sympy

from mifflin import modified_cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_trial, together
from mifflin.claims.sampling import samples
from mifflin.claims.sampling.properties import property_test
from mifflin.claims.sampling.samples import DELTA
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import cholesky, cholesky_bound, linear_algebra, links, steps

PROMISES = "Chapter II, paragraph “Given a n by n symmetric matrix”"
IN_STEP_3 = (cholesky_bound.step_3_uses_the_procedure, *links.WITH_FACTORS)
ACTON = "Chapter II, paragraph “Positive definite symmetric matrices”"


@claim("cholesky.reconstructs", "cholesky", PROMISES, "proved")
def reconstructs() -> Finding:
    """For any symmetric H, LDLᵀ − E = H, with L unit lower triangular."""
    return together(
        by_machine(
            ALL_N,
            cholesky.factors_give_back_the_matrix,
            cholesky.reconstructs,
            steps.step_3_factors_its_matrix,
            given=links.WITH_FACTORS,
        ),
        property_test("cholesky.reconstructs"),
    )


@claim("cholesky.pivots", "cholesky", PROMISES, "proved")
def pivots() -> Finding:
    """Every pivot Dᵢᵢ is at least δ."""
    return together(
        by_machine(
            ALL_N,
            cholesky.pivots_are_at_least_delta,
            cholesky.pivots,
            steps.step_3_keeps_the_pivots,
            given=links.IN_EVERY_RUN,
        ),
        property_test("cholesky.pivots"),
    )


@claim("cholesky.nonnegative", "cholesky", PROMISES, "proved")
def nonnegative() -> Finding:
    """The diagonal matrix E has no negative entry."""
    return by_machine(
        ALL_N,
        cholesky.correction_is_nonnegative,
        cholesky.nonnegative,
        steps.step_3_adds_to_the_diagonal,
        given=links.IN_EVERY_RUN,
    )


@claim(
    "cholesky.bound",
    "cholesky",
    PROMISES,
    "proved",
    proviso="below the diagonal only",
)
def bound() -> Finding:
    """Below the diagonal, every entry of LDLᵀ = H + E is less than nγ in magnitude. Here γ is the
    larger of δ and the largest magnitude in H."""
    return by_machine(ALL_N, cholesky_bound.off_the_diagonal, given=IN_STEP_3).noting(
        "The scan's range of indices leaves out the diagonal, the only place where E acts. There "
        "nγ is no bound: see cholesky.sharp-bound."
    )


@claim(
    "cholesky.sharp-bound",
    "cholesky",
    PROMISES,
    "proved",
    kind="remark",
    headline="We prove a sharp bound, for every size, on the entries of the matrix that the "
    "modified Cholesky procedure produces. They can grow with the square of the size.",
)
def sharp_bound() -> Finding:
    """No entry of LDLᵀ = H + E exceeds max(2n − 1, n² − n − 1)·γ in magnitude, where γ is the
    larger of δ and the largest magnitude in H. For each n, some H attains that."""
    matrices = [samples.exact(np.full((n, n), -1)) for n in range(1, 9)]
    largest = [max(H.diagonal() + modified_cholesky(H, DELTA).E) for H in matrices]
    theorems = cholesky_bound.off_the_diagonal, cholesky_bound.bounded
    return by_machine(ALL_N, *theorems, cholesky_bound.bound_is_attained, given=IN_STEP_3).noting(
        f"For n = 1 to 8 that matrix has γ = 1, and gives {', '.join(map(str, largest))}."
    )


def least_pivot(A: Matrix) -> Fraction:
    """The least pivot of plain elimination, from sympy's leading minors."""
    minors = [sympy.Matrix(A[:k, :k]).det() if k else 1 for k in range(len(A) + 1)]
    return Fraction(str(min(minors[k + 1] / minors[k] for k in range(len(A)))))


@claim(
    "cholesky.unmodified",
    "cholesky",
    "Chapter II, paragraph “This factorization is designed”",
    "holds",
)
def unmodified() -> Finding:
    """If H is positive definite and δ is small enough, then E = 0."""
    matrices = [(A, least_pivot(A)) for A, _, _ in samples.convex_quadratics(60)]
    kept = sum(not any(modified_cholesky(A, pivot).E) for A, pivot in matrices)
    changed = sum(any(modified_cholesky(A, pivot + DELTA).E) for A, pivot in matrices)
    return property_trial(
        kept == changed == len(matrices),
        "Small enough means at most the least pivot of ordinary elimination on H. "
        f"Of {len(matrices)} positive definite matrices, in exact arithmetic, "
        f"{kept} have E = 0 at that δ, and {changed} have E ≠ 0 just above it.",
    )


@claim("cholesky.square-root", "cholesky", ACTON, "holds")
def square_root_form() -> Finding:
    """A positive definite matrix is a triangular matrix times its transpose, with no interchange
    of rows."""
    matches = []
    for A, _, _ in samples.convex_quadratics(24):
        L, D, _ = modified_cholesky(A, DELTA)
        root = sympy.Matrix(L) * sympy.diag(*map(sympy.sqrt, D))
        matches.append(root * root.T == sympy.Matrix(A))
    return property_trial(
        all(matches),
        f"The procedure's L√D is that triangular matrix, exactly, for {sum(matches)} of "
        f"{len(matches)} positive definite matrices with n = 1 to 6.",
    )


@claim("cholesky.diagonal-shift", "cholesky", ACTON, "proved")
def diagonal_shift() -> Finding:
    """Adding a constant to the diagonal of a matrix adds it to every eigenvalue."""
    return by_machine(ALL_N, linear_algebra.diagonal_shift)
