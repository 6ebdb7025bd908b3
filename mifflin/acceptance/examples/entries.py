"""Generators of single numbers and of vectors, and the lists of sizes that the examples use."""

import math
from collections.abc import Callable

import numpy as np

from mifflin.acceptance.sampling import Pick
from mifflin.algorithm.arithmetic import Vector

# A generator of one entry of a vector or matrix.
EntryKind = Callable[[Pick], float]


def integers_by_magnitude(limit: int) -> list[int]:
    """0, 1, −1, 2, −2, …: the whole numbers up to the limit, simplest first."""
    return sorted(range(limit, -limit - 1, -1), key=abs)


SMALL_INTEGERS = integers_by_magnitude(3)

HUNDREDTHS = integers_by_magnitude(400)

DECIMAL_EXPONENTS = integers_by_magnitude(12)

# 17 and 33 are the first sizes that overflow a buffer of 16 or 32.
EVERY_SIZE = (*range(1, 18), 33)

# Every size, with the small ones more often: they are cheap, and rich in zeros and ties.
MOSTLY_SMALL_SIZES = sorted((*EVERY_SIZE, *(2, 2, 3, 3, 4) * 4, 1, 5))

# One pivot is multiplied by one of these, from 10⁻³ to 10⁻¹¹, to make a matrix ill conditioned.
SMALL_PIVOT_FACTORS = tuple(2.0**-power for power in (10, 20, 28, 33, 36))


def small_integer(pick: Pick) -> float:
    """From −3 to 3. With so few values, zeros and ties are common, and floats hold them exactly."""
    return float(pick(SMALL_INTEGERS))


def decimal(pick: Pick) -> float:
    """From −4 to 4 in hundredths, which floats must round."""
    return pick(HUNDREDTHS) / 100


def nearly_integer(pick: Pick) -> float:
    """An integer plus a few times 10⁻¹⁰, in which code with a fixed tolerance sees false ties."""
    return pick((0, 0, 1, -1, 2)) + pick(SMALL_INTEGERS) * 1e-10


def full_precision(pick: Pick) -> float:
    """A number that uses all 53 bits, so that any loss of precision changes it."""
    return decimal(pick) * math.pi / 3


ENTRY_KINDS = (small_integer, decimal, nearly_integer, full_precision)


def any_magnitude(pick: Pick) -> float:
    """Zero, or a number of any magnitude from 10⁻¹² to 10¹³."""
    return float(f"{pick((0, 1, -1, 2.5, -3, 7.3, -9.1))}e{pick(DECIMAL_EXPONENTS)}")


def vector(pick: Pick, n: int, entry_kind: EntryKind) -> Vector:
    """n independent entries."""
    return np.array([entry_kind(pick) for _ in range(n)])


def nonzero_vector(pick: Pick, n: int) -> Vector:
    """Each entry is between 2 and 6 in magnitude."""
    entries = vector(pick, n, decimal)
    return entries + np.where(entries < 0, -2, 2)


def variable_scales(pick: Pick, n: int) -> Vector:
    """A scale for each variable. They are powers of two, from 1 down to as little as 10⁻¹⁰."""
    least = pick((-7, -14, -24, -33))
    exponents = [pick((0, least // 2, least, least)) for _ in range(n)]
    # Make sure that both extremes occur.
    index = pick(range(n))
    exponents[index - 1] = 0
    exponents[index] = least
    scales: Vector = 2.0 ** np.array(exponents)
    return scales
