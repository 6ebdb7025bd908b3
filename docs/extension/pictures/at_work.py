"""The picture of the method at work, for the front page and the README."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

import mifflin
from docs.extension.pictures import drawing
from docs.extension.pictures.drawing import BLUE, GREEN, INK, ORANGE, Window, mark, trace, write
from docs.extension.pictures.iteration import stencil_points
from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.algorithm.differences import Differences
from mifflin.algorithm.record import Iteration
from mifflin.problems import FUNCTION_2, FUNCTION_3

TARGET_VALUE = 1e-10  # the run is shown until f is below this


def panels() -> Iterator[Axes]:
    """One iteration, a whole run, and the values of f along that run."""
    run = []
    for iteration in mifflin.iterate(FUNCTION_3.fun, FUNCTION_3.x0, FUNCTION_3.step):
        run.append(iteration)
        if iteration.fun < TARGET_VALUE:
            break
    yield from (one_iteration(), whole_run(run), progress(run))


def one_iteration() -> Axes:
    """One iteration on Function 2. The valley of Function 3 is too narrow for a clear picture."""
    iteration = next(mifflin.iterate(FUNCTION_2.fun, x0=(0.9, 1.1), step=0.25))
    base = iteration.before.base
    differences = iteration.differences
    axes = drawing.panel("One iteration: sample, fit, move")
    drawing.contours(axes, FUNCTION_2, Window(left=0.2, right=3.8, bottom=-2.1, top=2.1))
    for size in (1 / 3, 2 / 3, 1):
        label = "fitted quadratic" if size == 1 else None
        line = level_line(base.x, differences, size)
        trace(axes, line, ORANGE, marker="", linewidth=0.9, label=label)
    samples = stencil_points(iteration)
    trace(axes, samples, INK, marker="x", linestyle="none", markersize=6, label="samples of f")
    trace(axes, [base.x, iteration.x], BLUE, linewidth=2, label="move")
    axes.legend(loc="upper right")
    return axes


def level_line(x: Vector, differences: Differences, size: float) -> Matrix:
    """An ellipse on which the quadratic fitted at x is constant. That of size 1 goes through x."""
    newton = np.linalg.solve(differences.hessian, -differences.gradient)
    centre = x + newton
    # With Δ²f = LLᵀ, the level lines are circles in the coordinates u = Lᵀ(point − centre).
    L = np.linalg.cholesky(differences.hessian)
    radius = size * np.sqrt(-newton @ differences.gradient)  # the root is ‖u‖ at x
    angles = np.linspace(0, 2 * np.pi, 80)
    circle = radius * np.array([np.cos(angles), np.sin(angles)])
    line: Matrix = centre + np.linalg.solve(L.T, circle).T
    return line


def whole_run(run: list[Iteration]) -> Axes:
    """The path of the run, on the level lines of Function 3."""
    axes = drawing.panel("A whole run, in Rosenbrock's valley")
    drawing.contours(axes, FUNCTION_3, Window(left=-1.6, right=1.5, bottom=-0.5, top=1.6))
    trace(axes, [FUNCTION_3.x0, *(iteration.x for iteration in run)], BLUE)
    mark(axes, run[-1].x, GREEN, "*", size=14)
    write(axes, FUNCTION_3.x0, "start", INK, offset=(0, -13))
    write(axes, run[-1].x, "minimum", GREEN, offset=(-10, 16))
    return axes


def progress(run: list[Iteration]) -> Axes:
    """The value of f against the number of evaluations."""
    axes = drawing.panel("That run speeds up near the end", "evaluations of f", "log₁₀ f")
    values = [(1, run[0].before.base.fun), *((iteration.nfev, iteration.fun) for iteration in run)]
    trace(axes, [(nfev, np.log10(value)) for nfev, value in values], BLUE)
    return axes
