"""Rescaling of an example by powers of two, which exposes any fixed tolerance in the target.

Multiply x and s by one factor, f by another, and the parameters to match. Every test of the method
then comes out as before. With powers of two, even the rounding errors are the same.
"""

from typing import NamedTuple

from mifflin.acceptance.sampling import Pick

# The thesis squares s, Δf, α and the entries of Δ²f. If none is rescaled by more than 2^±400, no
# square overflows or underflows. Values of f then reach 2^±800.
LARGEST_EXPONENT = 400


class Units(NamedTuple):
    """The exponents of the powers of two that multiply x and Δ²f. The other factors follow."""

    x_exponent: int = 0
    hessian_exponent: int = 0

    @property
    def f_exponent(self) -> int:
        return 2 * self.x_exponent + self.hessian_exponent

    @property
    def x(self) -> float:
        """The factor of x and s."""
        return 2.0**self.x_exponent

    @property
    def f(self) -> float:
        """The factor of the values of f."""
        return 2.0**self.f_exponent

    @property
    def gradient(self) -> float:
        """The factor of Δf."""
        return self.f / self.x

    @property
    def hessian(self) -> float:
        """The factor of Δ²f, α, γ, δ and 1/β²."""
        return 2.0**self.hessian_exponent


UNSCALED = Units()
EXPONENTS = (
    28,
    -28,
    120,
    -120,
    LARGEST_EXPONENT,
    -LARGEST_EXPONENT,
    LARGEST_EXPONENT,
    -LARGEST_EXPONENT,
)


def rescalings(k: int) -> list[Units]:
    """The ways in which an example is rescaled by the exponent k.

    Rescaling f alone is listed twice, since it is the most informative. If x is small, a run may
    stop at once. If x is large, the direction z is negligible beside s, and need not be tried.
    """
    f_alone = Units(x_exponent=0, hessian_exponent=k)
    keeping_the_hessian = Units(x_exponent=k, hessian_exponent=0)
    keeping_f = Units(x_exponent=-k // 2, hessian_exponent=k)
    everything = Units(x_exponent=k // 2, hessian_exponent=k // 2)
    return [f_alone, f_alone, keeping_the_hessian, keeping_f, everything]


RESCALED = [units for k in EXPONENTS for units in rescalings(k)]
# These give steps of about 10⁻⁷ to 10⁻¹⁰: small, and yet above the usual stopping tolerances.
SMALL_STEPS = [Units(-24, 0), Units(-28, 56), Units(-30, 0), Units(-32, 32)]


def any_units(pick: Pick) -> Units:
    """Units for an example. Two examples in three are rescaled."""
    is_rescaled = pick((False, True, True))
    units = pick(RESCALED + SMALL_STEPS)
    return units if is_rescaled else UNSCALED
