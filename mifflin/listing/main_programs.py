"""The six problems that the main programs of Appendices A and B solve.

Each formula does its operations in the same order as the listing, since that affects the rounding.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.listing.system360 import SHORT, Hexadecimal


class Call(NamedTuple):
    """The arguments with which a main program calls its minimisation subroutine."""

    fun: Objective  #: The function f.
    x0: Sequence[Number]  #: The starting point.
    step: Number = None  #: The starting step, in Appendix A.
    jac: Callable[[Vector], Any] | None = None  #: The gradient, in Appendix B.
    name: str = ""  #: How the problem differs from the one in Chapter III, if it does.

    def on_system_360(self) -> "Call":
        """The same call in System/360 numbers. The start and the step are chopped to single
        precision, since both main programs write them as single-precision constants."""
        return self._replace(
            x0=[Hexadecimal(entry, SHORT) for entry in self.x0],
            step=self.step and Hexadecimal(self.step, SHORT),
        )


def quadratic(v: Vector) -> Number:
    """Function 1: statement 44 of Appendix A, and 66 of Appendix B."""
    x, y = v
    return (x - 5) ** 2 + (y - 5) ** 2


def quadratic_gradient(v: Vector) -> tuple[Number, Number]:
    """Statements 67 and 68 of Appendix B."""
    x, y = v
    return 2 * (x - 5), 2 * (y - 5)


def quartic(v: Vector) -> Number:
    """Function 2: statement 36 of Appendix A."""
    x, y = v
    return x**4 + y**2 - 10 * x


def mirrored_quartic(v: Vector) -> Number:
    """Statement 52 of Appendix B, which has +10x where Function 2 has −10x."""
    x, y = v
    return x**4 + y**2 + 10 * x


def mirrored_quartic_gradient(v: Vector) -> tuple[Number, Number]:
    """Statements 53 and 54 of Appendix B."""
    x, y = v
    return 4 * x**3 + 10, 2 * y


def rosenbrock(v: Vector) -> Number:
    """Function 3: statement 29 of Appendix A, and 38 of Appendix B."""
    x, y = v
    return 100 * (y - x**2) ** 2 + (1 - x) ** 2


def rosenbrock_gradient(v: Vector) -> tuple[Number, Number]:
    """Statements 39 and 40 of Appendix B."""
    x, y = v
    return -400 * x * (y - x**2) - 2 * (1 - x), 200 * (y - x**2)


CALLS = {
    ("Mifflin", "Function 1"): Call(quadratic, (0, 0), step=0.1),
    ("Mifflin", "Function 2"): Call(quartic, (-3, -3), step=1),
    ("Mifflin", "Function 3"): Call(rosenbrock, (-1.2, 1), step=0.1),
    ("DFP", "Function 1"): Call(quadratic, (0, 0), jac=quadratic_gradient),
    ("DFP", "Function 2"): Call(
        mirrored_quartic, (-3, -3), jac=mirrored_quartic_gradient, name="on x⁴ + y² + 10x"
    ),
    ("DFP", "Function 3"): Call(
        rosenbrock, (-1.2, -1), jac=rosenbrock_gradient, name="from (−1.2, −1)"
    ),
}
