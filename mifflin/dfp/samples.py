"""Evaluates f and its gradient for DFP. The two together count as one evaluation."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.algorithm.inputs import CheckedObjective, finite_array
from mifflin.algorithm.overflow import require_finite


class Sample(NamedTuple):
    """x, f(x) and ∇f(x)."""

    x: Vector
    fun: Number
    gradient: Vector


class Sampler:
    """Calls the caller's f and gradient at a point, checks the results, and counts the calls."""

    def __init__(self, fun: Callable[[Vector], Any], jac: Callable[[Vector], Any]) -> None:
        if not callable(jac):
            raise TypeError(
                f"DFP needs the gradient: jac must be callable, not {jac!r}, "
                "unless the objective is a sympy expression"
            )
        self.f = CheckedObjective(fun)
        self.jac = jac

    @property
    def nfev(self) -> int:
        return self.f.nfev

    def __call__(self, x: Vector) -> Sample:
        require_finite("the point x", x)
        value = self.f(x)
        given = self.f.call(self.jac, x)
        gradient = np.ravel(finite_array("the gradient from jac", given, x[0]))
        if gradient.shape != x.shape:
            raise ValueError(f"jac must return {len(x)} numbers, but gave {gradient.size}")
        return Sample(x, value, gradient)
