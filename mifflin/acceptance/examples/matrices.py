"""Generators of symmetric matrices, one for each kind that is hard for the Cholesky procedure.

Most take the size n, and a generator `entry_kind` for the numbers. The "third term" of a pivot
Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ) is θ²/γ: see spec/cholesky.md.
"""

from collections.abc import Callable

import numpy as np

from mifflin.acceptance.examples.entries import EntryKind, decimal, vector
from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Matrix

MatrixKind = Callable[[Pick, int, EntryKind], Matrix]


def symmetric(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """A matrix of independent entries. For n > 1 it is most often indefinite."""
    H = np.diag(vector(pick, n, entry_kind))
    for i in range(n):
        H[i, :i] = H[:i, i] = vector(pick, i, entry_kind)
    return H


def gram(pick: Pick, n: int, entry_kind: EntryKind, rank: int) -> Matrix:
    """BBᵀ for a B with `rank` columns: positive semidefinite, and singular if rank < n."""
    B = np.array([vector(pick, rank, entry_kind) for _ in range(n)])
    product = np.tril(B @ B.T)
    H: Matrix = product + np.tril(product, -1).T
    return H


def positive_definite(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """A positive semidefinite matrix, plus a multiple of I."""
    H: Matrix = gram(pick, n, entry_kind, min(n, 3)) + np.eye(n) * pick((1, 4, 0.25))
    return H.round(13)  # removes rounding error, so that decimal entries stay short in a report


def singular(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """Positive semidefinite, with a rank below n."""
    return gram(pick, n, entry_kind, min(n - 1, 2))


def small_diagonal(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """The diagonal is small or zero, so that the third term of Dⱼⱼ is the largest."""
    H = symmetric(pick, n, entry_kind)
    np.fill_diagonal(H, np.diag(H) * pick((0, 0.01)))
    return H


def positive_diagonal(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """Any negative curvature comes from the entries off the diagonal."""
    H = symmetric(pick, n, entry_kind)
    np.fill_diagonal(H, abs(np.diag(H)))
    return H


def with_zero_row(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """One row and its column are zero."""
    H = symmetric(pick, n, entry_kind)
    row = pick(range(n))
    H[row, :] = H[:, row] = 0
    return H


def negative(pick: Pick, n: int, entry_kind: EntryKind) -> Matrix:
    """No entry is positive, so the largest entry is not the largest magnitude."""
    return -abs(symmetric(pick, n, entry_kind))


def dominant_last_row(pick: Pick, n: int) -> Matrix:
    """The third term of Dⱼⱼ is the largest, and both θ and γ come from the last row.

    A loop that stops one row short therefore gives a wrong pivot.
    """
    H = symmetric(pick, n, decimal) / (4 * n)
    H[-1, 0] = H[0, -1] = 4
    H[-1, n - 2] = H[n - 2, -1] = -5
    return H


def underflowing(pick: Pick, n: int) -> Matrix:
    """The diagonal is so much larger than the other entries that the entries of L underflow."""
    H = symmetric(pick, n, decimal) * pick((1e-200, 1e-215))
    np.fill_diagonal(H, vector(pick, n, decimal) * 1e115)
    return H
