"""The package's own implementation, as a target with the four functions."""

from dataclasses import dataclass
from typing import Any

from mifflin import iterate
from mifflin.algorithm import cholesky
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.points import Point
from mifflin.dfp import method
from mifflin.interface.readings import MIFFLIN_READINGS


@dataclass(frozen=True)
class Reference:
    """The four functions of a target, from one reading of the thesis."""

    reading: str  #: "text" for Chapters II and III, or "listing" for the program in Appendix A.

    def modified_cholesky(self, H: Matrix, delta: Number) -> cholesky.Factors:
        if self.reading == "text":
            return cholesky.modified_cholesky(H, delta)
        # The 1977 program differs only in how it finds the procedure's γ.
        bound = MIFFLIN_READINGS[self.reading].entry_bound(H, delta)
        return cholesky.factorize(H, delta, bound)

    def differences(self, fun: Objective, x: Vector, step: Number) -> tuple[Vector, Matrix]:
        steps = MIFFLIN_READINGS[self.reading]
        differences = steps.take_differences(fun, Point(x, fun(x)), step)
        return differences.gradient, differences.hessian

    def iterate(self, fun: Objective, x0: Vector, step: Number, **parameters: Any) -> Any:
        return iterate(fun, x0, step, reading=self.reading, **parameters)

    def dfp_update(self, H: Matrix, sigma: Vector, y: Vector) -> Matrix:
        # Both readings have this formula. Appendix B can divide by a value from an earlier
        # iteration, but that is a fault of its loop, and not of the update.
        return method.dfp_update(H, sigma, y)


def reference(reading: str = "text") -> Reference:
    """Return the package's own implementation, in the form that `check_property` takes.

    Parameters
    ----------
    reading
        ``"text"`` for the methods of Chapters II and III, which conform. ``"listing"`` for the
        steps of the 1977 program in Appendix A, which do not.

    Returns
    -------
    Reference
        An object with the four functions `modified_cholesky`, `differences`, `iterate` and
        `dfp_update`.

    Raises
    ------
    ValueError
        If there is no such reading.

    Examples
    --------
    The differences of x₁x₂ at (1, 2), to compare with those of your own code:

    >>> import numpy as np
    >>> from mifflin.acceptance import PROPERTIES, check_property, reference
    >>> gradient, hessian = reference().differences(lambda x: x[0] * x[1], np.array([1.0, 2]), 0.5)
    >>> gradient.tolist(), hessian.tolist()
    ([2.0, 1.0], [[0.0, 1.0], [1.0, 0.0]])

    The 1977 program does not apply the test of step 5:

    >>> check_property(PROPERTIES["step5.test"], reference("listing")).failed
    True
    """
    if reading not in MIFFLIN_READINGS:
        raise ValueError(f"reading must be 'text' or 'listing', not {reading!r}")
    return Reference(reading)
