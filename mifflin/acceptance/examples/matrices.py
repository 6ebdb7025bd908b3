"""Generators of numbers, vectors and symmetric matrices, with the hard cases built in."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.sampling import Pick
from mifflin.acceptance.wording import assignments
from mifflin.algorithm.arithmetic import Matrix, Vector

Entry = Callable[[Pick], float]
Kind = Callable[[Pick, int, Entry], Matrix]


def integers_by_magnitude(limit: int) -> list[int]:
    """0, 1, −1, 2, −2, …: the whole numbers up to the limit, simplest first."""
    return sorted(range(limit, -limit - 1, -1), key=abs)


SMALL = integers_by_magnitude(3)
HUNDREDTHS = integers_by_magnitude(400)
EXPONENTS = integers_by_magnitude(12)
# 17 and 33 are the first sizes that overflow a buffer of 16 or 32.
EVERY_SIZE = (*range(1, 18), 33)
# Every size, with the small ones more often: they are cheap, and rich in zeros and ties.
MOSTLY_SMALL = sorted((*EVERY_SIZE, *(2, 2, 3, 3, 4) * 4, 1, 5))
# Factors for one pivot, from 10⁻³ to 10⁻¹¹.
SMALL_PIVOTS = tuple(2.0**-power for power in (10, 20, 28, 33, 36))


def whole(pick: Pick) -> float:
    """So few values that zeros and ties are common, and floats hold them exactly."""
    return float(pick(SMALL))


def decimal(pick: Pick) -> float:
    """From −4 to 4 in hundredths, which floats must round."""
    return pick(HUNDREDTHS) / 100


def nearly_whole(pick: Pick) -> float:
    """Zeros and ties that are broken in the tenth digit, where a guessed tolerance hides them."""
    return pick((0, 0, 1, -1, 2)) + pick(SMALL) * 1e-10


def irrational(pick: Pick) -> float:
    """With all 53 bits in use, so that none can be dropped unseen."""
    return decimal(pick) * math.pi / 3


ENTRIES = (whole, decimal, nearly_whole, irrational)


def wide(pick: Pick) -> float:
    """Of any magnitude from 1e-12 to 1e12."""
    return float(f"{pick((0, 1, -1, 2.5, -3, 7.3, -9.1))}e{pick(EXPONENTS)}")


def vector(pick: Pick, n: int, entry: Entry) -> Vector:
    return np.array([entry(pick) for _ in range(n)])


def nonzero_vector(pick: Pick, n: int) -> Vector:
    """Each entry is between 2 and 6 in magnitude."""
    entries = vector(pick, n, decimal)
    return entries + np.where(entries < 0, -2, 2)


def variable_scales(pick: Pick, n: int) -> Vector:
    """Powers of two in any order. The largest is 1, and the smallest may be 10⁻¹⁰."""
    least = pick((-7, -14, -24, -33))
    exponents = [pick((0, least // 2, least, least)) for _ in range(n)]
    place = pick(range(n))
    exponents[place - 1] = 0
    exponents[place] = least
    scales: Vector = 2.0 ** np.array(exponents)
    return scales


def symmetric(pick: Pick, n: int, entry: Entry) -> Matrix:
    """Independent entries: for n > 1 the matrix is most often indefinite."""
    H = np.diag(vector(pick, n, entry))
    for i in range(n):
        H[i, :i] = H[:i, i] = vector(pick, i, entry)
    return H


def gram(pick: Pick, n: int, entry: Entry, rank: int) -> Matrix:
    """BBᵀ: positive semidefinite, and singular if the rank is below n."""
    B = np.array([vector(pick, rank, entry) for _ in range(n)])
    product = np.tril(B @ B.T)
    H: Matrix = product + np.tril(product, -1).T
    return H


def positive_definite(pick: Pick, n: int, entry: Entry) -> Matrix:
    H: Matrix = gram(pick, n, entry, min(n, 3)) + np.eye(n) * pick((1, 4, 0.25))
    return H.round(13)  # a sum of products of decimals stays short


def singular(pick: Pick, n: int, entry: Entry) -> Matrix:
    return gram(pick, n, entry, min(n - 1, 2))


def weak_diagonal(pick: Pick, n: int, entry: Entry) -> Matrix:
    """The diagonal is small or zero, so that the third term of Dⱼⱼ wins."""
    H = symmetric(pick, n, entry)
    np.fill_diagonal(H, np.diag(H) * pick((0, 0.01)))
    return H


def positive_diagonal(pick: Pick, n: int, entry: Entry) -> Matrix:
    """Any negative curvature comes from the entries off the diagonal."""
    H = symmetric(pick, n, entry)
    np.fill_diagonal(H, abs(np.diag(H)))
    return H


def with_zero_row(pick: Pick, n: int, entry: Entry) -> Matrix:
    H = symmetric(pick, n, entry)
    row = pick(range(n))
    H[row, :] = H[:, row] = 0
    return H


def negative(pick: Pick, n: int, entry: Entry) -> Matrix:
    """No entry is positive, so the largest entry is not the largest magnitude."""
    return -abs(symmetric(pick, n, entry))


def dominant_last_row(pick: Pick, n: int) -> Matrix:
    """The third term of Dⱼⱼ wins, and both its numerator and γ come from the last row."""
    H = symmetric(pick, n, decimal) / (4 * n)
    H[-1, 0] = H[0, -1] = 4
    H[-1, n - 2] = H[n - 2, -1] = -5
    return H


def underflowing(pick: Pick, n: int) -> Matrix:
    """The diagonal is so far above the other entries that those of L are subnormal, or zero."""
    H = symmetric(pick, n, decimal) * pick((1e-200, 1e-215))
    np.fill_diagonal(H, vector(pick, n, decimal) * 1e115)
    return H


class CholeskyInput(NamedTuple):
    H: Matrix
    delta: float

    def __str__(self) -> str:
        return assignments(**self._asdict())


# The size, and whether the matrix is that of `dominant_last_row`.
CHOLESKY_CASES = sorted([(n, False) for n in MOSTLY_SMALL * 3] + [(n, True) for n in EVERY_SIZE])


def cholesky_inputs(pick: Pick) -> CholeskyInput:
    """Every kind and size of symmetric matrix, with δ from far below its entries to above."""
    n, has_dominant_row = pick(CHOLESKY_CASES)
    scale = any_units(pick).hessian
    entry = pick((*ENTRIES, wide))
    if has_dominant_row:
        return CholeskyInput(dominant_last_row(pick, n) * scale, 0.01 * scale)
    if n <= 2 and pick((False, False, True)):
        if n == 2 and pick((False, True)):
            return CholeskyInput(underflowing(pick, n), pick((1.0, 1e120)))
        # On a diagonal nothing is squared, so it can go to the ends of the range of floats.
        H = np.diag(vector(pick, n, decimal))
        scale = 2.0 ** pick((1000, -1000))
        return CholeskyInput(H * scale, pick((1, 0.1)) * scale)
    if entry is wide:
        H = pick((symmetric, weak_diagonal, with_zero_row, negative))(pick, n, entry)
        return CholeskyInput(H * scale, 10.0 ** pick(EXPONENTS) * scale)
    kind = pick((symmetric, positive_definite, singular, weak_diagonal, with_zero_row, negative))
    H = kind(pick, n, entry)
    just_above = abs(H).max() + 0.25  # then γ is δ, and yet the third term can win
    delta = pick((1, 1 / 3, 1e-3, 1e-8, 1e-20, 2, 10, just_above, just_above))
    return CholeskyInput(H * scale, float(delta * scale))
