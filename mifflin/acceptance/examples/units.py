"""Changes of units. The method has no scale of its own, and a power of two changes no rounding."""

from typing import NamedTuple

from mifflin.acceptance.sampling import Pick

# The thesis squares s, Δf, α and the entries of Δ²f. Within 2^±400 each square is a normal float,
# with room for the example's own numbers. Values of f then reach 2^±800.
LIMIT = 400


class Units(NamedTuple):
    """The powers of two that multiply x and Δ²f. The others follow from them."""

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
        return 2.0**self.f_exponent

    @property
    def gradient(self) -> float:
        return self.f / self.x

    @property
    def hessian(self) -> float:
        """The factor of Δ²f, α, γ, δ and 1/β²."""
        return 2.0**self.hessian_exponent


PLAIN = Units()
EXPONENTS = (28, -28, 120, -120, LIMIT, -LIMIT, LIMIT, -LIMIT)
# For each exponent: f alone, twice; x with Δ²f as it is; x with f as it is; and everything.
# Scaling f alone tells the most, since a run may end at once if x is small, and need not try the
# direction z if x is large.
RESCALED = [
    units
    for k in EXPONENTS
    for units in (Units(0, k), Units(0, k), Units(k, 0), Units(-k // 2, k), Units(k // 2, k // 2))
]
# Steps of 1e-7 to 1e-10 are small, and yet above the usual limits that end a run.
NEAR_THE_END = [Units(-24, 0), Units(-28, 56), Units(-30, 0), Units(-32, 32)]


def any_units(pick: Pick) -> Units:
    """Two in three are rescaled. That costs nothing, since every rule is the same in any units."""
    is_rescaled, units = pick((False, True, True)), pick(RESCALED + NEAR_THE_END)
    return units if is_rescaled else PLAIN
