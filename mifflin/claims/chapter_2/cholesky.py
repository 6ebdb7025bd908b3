"""The claims about the modified Cholesky procedure."""

import itertools
from fractions import Fraction

import numpy as np
import sympy

from mifflin import modified_cholesky
from mifflin.algorithm.arithmetic import Matrix
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, property_test, together
from mifflin.claims.formatting import show_each
from mifflin.claims.sampling import samples
from mifflin.claims.sampling.properties import acceptance_property
from mifflin.claims.sampling.samples import DELTA
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.proofs import cholesky, cholesky_bound, linear_algebra, links, steps

ON_THE_FACTORS = "Chapter II, paragraph “Given a n by n symmetric matrix”"
# This paragraph of the thesis quotes its reference 1, a book by Acton.
QUOTING_ACTON = "Chapter II, paragraph “Positive definite symmetric matrices”"

# The theorems that carry a result about the procedure over to step 3 of every run.
IN_STEP_3 = (cholesky_bound.step_3_uses_the_procedure, *links.WITH_FACTORS)


@claim("cholesky.reconstructs", section="cholesky", source=ON_THE_FACTORS, recorded="proved")
def reconstructs() -> Finding:
    """For any symmetric H, the factors satisfy LDLᵀ − E = H, with L unit lower triangular."""
    return together(
        by_machine(
            ALL_N,
            cholesky.factors_give_back_the_matrix,
            cholesky.reconstructs,
            steps.step_3_factors_its_matrix,
            supported_by=links.WITH_FACTORS,
        ),
        acceptance_property("cholesky.reconstructs"),
    )


@claim("cholesky.pivots", section="cholesky", source=ON_THE_FACTORS, recorded="proved")
def pivots() -> Finding:
    """Every pivot Dᵢᵢ is at least δ."""
    return together(
        by_machine(
            ALL_N,
            cholesky.pivots_are_at_least_delta,
            cholesky.pivots,
            steps.step_3_keeps_the_pivots,
            supported_by=links.IN_EVERY_RUN,
        ),
        acceptance_property("cholesky.pivots"),
    )


@claim("cholesky.nonnegative", section="cholesky", source=ON_THE_FACTORS, recorded="proved")
def nonnegative() -> Finding:
    """The diagonal matrix E has no negative entry."""
    return by_machine(
        ALL_N,
        cholesky.correction_is_nonnegative,
        cholesky.nonnegative,
        steps.step_3_adds_to_the_diagonal,
        supported_by=links.IN_EVERY_RUN,
    )


@claim(
    "cholesky.bound",
    section="cholesky",
    source=ON_THE_FACTORS,
    recorded="proved",
    proviso="below the diagonal only",
)
def bound() -> Finding:
    """Below the diagonal, every entry of LDLᵀ = H + E is less than nγ in magnitude. Here γ is the
    larger of δ and the largest magnitude in H."""
    return by_machine(ALL_N, cholesky_bound.off_the_diagonal, supported_by=IN_STEP_3).noting(
        "As scanned, the range of indices leaves out the diagonal, which is the only place where "
        "E changes H. On the diagonal, an entry can exceed nγ: see cholesky.sharp-bound."
    )


@claim(
    "cholesky.sharp-bound",
    section="cholesky",
    source=ON_THE_FACTORS,
    recorded="proved",
    kind="remark",
    headline="We prove a sharp bound on the entries of the matrix that the modified Cholesky "
    "procedure produces, for every number n of variables. They can grow as n².",
)
def sharp_bound() -> Finding:
    """No entry of LDLᵀ = H + E exceeds max(2n − 1, n² − n − 1)·γ in magnitude, where γ is the
    larger of δ and the largest magnitude in H. For each n, some H attains that bound."""
    matrices = [samples.exact(np.full((n, n), -1)) for n in range(1, 9)]
    largest = [max(H.diagonal() + modified_cholesky(H, DELTA).E) for H in matrices]
    return by_machine(
        ALL_N,
        cholesky_bound.off_the_diagonal,
        cholesky_bound.bounded,
        cholesky_bound.bound_is_attained,
        supported_by=IN_STEP_3,
    ).noting(
        "The matrix whose entries are all −1 has γ = 1. For n = 1 to 8, the largest entry of its "
        f"H + E is {show_each(largest)}."
    )


def smallest_pivot(A: Matrix) -> Fraction:
    """The smallest pivot of ordinary elimination. Each is a ratio of successive leading minors."""
    minors = [1, *samples.leading_minors(A)]
    return Fraction(str(min(after / before for before, after in itertools.pairwise(minors))))


@claim(
    "cholesky.unmodified",
    section="cholesky",
    source="Chapter II, paragraph “This factorization is designed”",
    recorded="holds",
)
def unmodified() -> Finding:
    """If H is positive definite and δ is small enough, then E = 0."""
    cases = [(problem.A, smallest_pivot(problem.A)) for problem in samples.convex_quadratics(60)]
    unchanged = sum(not any(modified_cholesky(A, delta=pivot).E) for A, pivot in cases)
    changed = sum(any(modified_cholesky(A, delta=pivot + DELTA).E) for A, pivot in cases)
    return property_test(
        unchanged == changed == len(cases),
        "“Small enough” means at most the smallest pivot of ordinary elimination on H. Of "
        f"{len(cases)} positive definite matrices, in exact arithmetic, {unchanged} have E = 0 "
        f"when δ equals that pivot, and {changed} have E ≠ 0 when δ is slightly larger.",
    )


@claim("cholesky.square-root", section="cholesky", source=QUOTING_ACTON, recorded="holds")
def square_root_form() -> Finding:
    """A positive definite matrix can be factored as a triangular matrix times its transpose, with
    no interchange of rows."""
    matches = []
    for problem in samples.convex_quadratics(24):
        L, D, _ = modified_cholesky(problem.A, DELTA)
        root = sympy.Matrix(L) * sympy.diag(*map(sympy.sqrt, D))
        matches.append(root * root.T == sympy.Matrix(problem.A))
    return property_test(
        all(matches),
        f"The procedure's L√D is that triangular matrix, exactly, for {sum(matches)} of "
        f"{len(matches)} positive definite matrices with n = 1 to 6.",
    )


@claim("cholesky.diagonal-shift", section="cholesky", source=QUOTING_ACTON, recorded="proved")
def diagonal_shift() -> Finding:
    """Adding a constant to the diagonal of a matrix adds it to every eigenvalue."""
    return by_machine(ALL_N, linear_algebra.diagonal_shift)
