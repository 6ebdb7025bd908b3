"""Two views of one recorded iteration: its stencil, and its directions."""

import numpy as np
from matplotlib.axes import Axes

from docs.extension.pictures import drawing
from docs.extension.pictures.drawing import BLUE, INK, ORANGE, PURPLE, mark, trace, write
from mifflin.algorithm.arithmetic import Vector, norm
from mifflin.algorithm.record import Iteration
from mifflin.problems import Problem

NAMES = {"y1": "y¹", "y2": "y²", "y3": "y³", "z": "z"}
COLORS = {"y1": BLUE, "y2": ORANGE, "y3": PURPLE, "z": PURPLE}


def number(value: float, digits: int = 4) -> str:
    """The value as text, with a true minus sign. Adding 0.0 turns −0 into 0."""
    return f"{value + 0.0:.{digits}g}".replace("-", "−")


def stencil_points(iteration: Iteration) -> list[Vector]:
    """The four axis points and the corner, for a function of two variables."""
    base, s, _ = iteration.before
    offsets = (*np.eye(2), *-np.eye(2), iteration.differences.sigma)
    return [base.x + s * offset for offset in offsets]


def stencil(problem: Problem, iteration: Iteration) -> Axes:
    """The points of steps 1 and 2, each labelled with f there minus f(x)."""
    base, s, _ = iteration.before
    differences = iteration.differences
    axes = drawing.bare_panel(f"Stencil, s = {number(s, 3)}: f − f(x)")
    drawing.contours(axes, problem, drawing.square_around([base.x - s, base.x + s], 0.3), grid=20)
    points = [(2 * base.x - point.x, INK, "x") for point in differences.axis_points]
    points += [(point.x, BLUE, "o") for point in differences.axis_points]
    points += [(point.x, ORANGE, "s") for point in differences.corner_points]
    for x, color, marker in points:
        trace(axes, [base.x, x], color, marker="", linewidth=0.7, linestyle="dashed")
        mark(axes, x, color, marker)
        below = x[1] < base.x[1]
        write(
            axes, x, number(problem.fun(x) - base.fun, 3), color, offset=(0, -18 if below else 18)
        )
    drawing.ring(axes, iteration.explored.x)
    mark(axes, base.x, INK, "o")
    write(axes, base.x, "x", INK, offset=(-10 * differences.sigma[0], -10 * differences.sigma[1]))
    return axes


def directions(problem: Problem, iteration: Iteration) -> Axes:
    """The candidates of step 4 at their true lengths, the chosen one in bold, and the move."""
    base, s, _ = iteration.before
    chosen = iteration.direction
    axes = drawing.bare_panel(
        f"Directions: d = {NAMES[chosen.name]}" if chosen else "No direction: x stays"
    )
    tips = [base.x + candidate.vector for candidate in iteration.candidates]
    window = drawing.square_around([base.x - s, base.x + s, *tips], 0.2)
    drawing.contours(axes, problem, window, grid=50)
    for (name, vector), tip in zip(iteration.candidates, tips, strict=True):
        width = 2.6 if chosen and name == chosen.name else 1.1
        arrow = {"arrowstyle": "-|>", "color": COLORS[name], "linewidth": width, "shrinkA": 0}
        axes.annotate("", tuple(tip), (base.x[0], base.x[1]), arrowprops=arrow)
        write(axes, tip, NAMES[name], COLORS[name], offset=tuple(20 * vector / norm(vector)))
    for point in stencil_points(iteration):
        mark(axes, point, INK, "o", size=2)
    mark(axes, base.x, INK, "o")
    drawing.ring(axes, iteration.x)
    return axes
