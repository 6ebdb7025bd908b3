"""Measured rounding errors, beside their proved bounds. Each function yields a figure's panels."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import mifflin
from docs.extension.pictures.drawing import BLUE, GREEN, INK, ORANGE, panel
from mifflin.acceptance import reference
from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.error_bounds import (
    DOUBLE,
    effective_noise,
    function_1_bound,
    gradient_bound,
    hessian_bound,
    reconstruction_bound,
)

STEPS = np.logspace(-9, 0, 91)
MINIMUM = (5, 5)


def exactly(values: Any) -> Matrix:
    """The floats as exact fractions."""
    fractions: Matrix = np.vectorize(Fraction, otypes=[object])(values)
    return fractions


def draw(axes: Axes, steps: Vector, errors: Sequence[Any], **options: Any) -> None:
    """Errors against steps, on logarithmic scales. An error of exactly 0 is left out."""
    logarithms = [math.log10(error) if error else math.nan for error in errors]
    axes.plot(np.log10(steps), logarithms, **options)


def plot_errors_and_bounds(axes: Axes, errors: Sequence[Any], bounds: Sequence[Any]) -> Axes:
    """Plot an error and its bound for each of `STEPS`, and return the panel."""
    draw(axes, STEPS, bounds, color=ORANGE, label="proved bound")
    draw(axes, STEPS, errors, color=BLUE, label="measured", marker="o", markersize=2.5, linewidth=0)
    axes.legend()
    return axes


def error_over_bound(H: Matrix) -> float:
    """The largest ratio of an entry of |LDLᵀ − E − H| to its bound."""
    L, D, E = map(exactly, mifflin.modified_cholesky(H, 1e-5))
    error = (L * D) @ L.T - np.diag(E) - exactly(H)
    return float((abs(error) / reconstruction_bound(L, D)).max())


def factors() -> Iterator[Axes]:
    """The error in the Cholesky factors of random matrices, as a fraction of its bound."""
    axes = panel("The factors of random matrices", "n", "largest error ÷ its bound")
    random = np.random.default_rng(1977)
    sizes = np.repeat(np.arange(2, 13), 12)
    squares = [random.standard_normal((n, n)) for n in sizes]
    indefinite = [error_over_bound(M + M.T) for M in squares]
    definite = [error_over_bound(M @ M.T) for M in squares]
    axes.axhline(1, color=ORANGE, label="proved bound")
    axes.plot(sizes - 0.15, indefinite, "o", color=BLUE, markersize=2.5, label="M + Mᵀ")
    axes.plot(sizes + 0.15, definite, "s", color=GREEN, markersize=2.5, label="MMᵀ")
    axes.set_ylim(0, 1.05)
    axes.legend(loc="center right")
    yield axes


def function_1_value(v: Vector) -> Any:
    return (v[0] - 5) ** 2 + (v[1] - 5) ** 2


def differences() -> Iterator[Axes]:
    """The errors in Δf and Δ²f of Function 1, against s.

    At (0, 0) the points of the stencil are exact, so the only noise η is the rounding in f.
    """
    taken = [reference().differences(function_1_value, np.zeros(2), s) for s in STEPS]
    largest = 2 * (5 + STEPS) ** 2
    noise = effective_noise(5 * DOUBLE.u * largest, largest)
    yield plot_errors_and_bounds(
        panel("Δf of Function 1 at (0, 0)", "log₁₀ s", "log₁₀ error"),
        errors=[abs(gradient + 10).max() for gradient, _ in taken],
        bounds=gradient_bound(noise, STEPS),
    )
    yield plot_errors_and_bounds(
        panel("Δ²f of Function 1 at (0, 0)", "log₁₀ s", "log₁₀ error"),
        errors=[abs(hessian - 2 * np.eye(2)).max() for _, hessian in taken],
        bounds=hessian_bound(noise, STEPS),
    )


def function_1() -> Iterator[Axes]:
    """How far from the minimum the first iteration on Function 1 ends, against s."""
    distance = math.hypot(*MINIMUM)
    firsts = [next(mifflin.iterate(function_1_value, (0, 0), s)) for s in STEPS]
    bounds = [function_1_bound(distance, s) for s in STEPS]
    yield plot_errors_and_bounds(
        panel("One iteration from (0, 0)", "log₁₀ s", "log₁₀ distance from (5, 5)"),
        errors=[math.dist(first.x, MINIMUM) for first in firsts],
        bounds=[bound if bound <= distance / 1000 else math.nan for bound in bounds],
    )


def choice_of_step() -> Iterator[Axes]:
    """The errors in Δf and Δ²f of exp(x + y) at (0, 0), where every derivative is 1, against s."""
    axes = panel("The differences of exp(x + y) at (0, 0)", "log₁₀ s", "log₁₀ error")
    taken = [reference().differences(lambda v: math.exp(sum(v)), np.zeros(2), s) for s in STEPS]
    draw(axes, STEPS, [abs(gradient - 1).max() for gradient, _ in taken], color=BLUE, label="Δf")
    draw(axes, STEPS, [abs(hessian - 1).max() for _, hessian in taken], color=GREEN, label="Δ²f")
    axes.axvline(math.log10(DOUBLE.u) / 3, color=INK, linestyle=":", label="s = ∛u")
    axes.legend()
    yield axes
