"""The figures. Each function yields the panels of one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import mifflin
from docs.extension.pictures import at_work, iteration, rounding
from docs.extension.pictures.drawing import (
    BLUE,
    FAINT,
    GREEN,
    INK,
    ORANGE,
    Window,
    contours,
    mark,
    panel,
    trace,
    write,
)
from docs.extension.pictures.walkthrough import SADDLE
from mifflin.algorithm.arithmetic import norm
from mifflin.claims import chapter_1, table
from mifflin.claims.appendices.termination import FOUR_WELLS
from mifflin.claims.chapter_2.convergence import cubed_move, errors_by_index
from mifflin.claims.comparing.methods import corrected_dfp
from mifflin.claims.sampling.convex import convex_runs, precise
from mifflin.listing.main_programs import Call
from mifflin.listing.reading import TEXT
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem

READINGS = {"text": "The methods as written", "listing": "The 1977 programs"}
METHODS = {"Mifflin": BLUE, "DFP": ORANGE}


def linear_program() -> Iterator[Axes]:
    """The linear program of the thesis's Figure 2, with its optimum."""
    axes = panel("The feasible set, and lines of equal z", "x₁", "x₂")
    vertices = np.array(list(chapter_1.figure_2_vertices()), dtype=float)
    outline = vertices[np.argsort(np.arctan2(*(vertices - vertices.mean(axis=0)).T))]
    axes.fill(*outline.T, color=BLUE, alpha=0.15)
    trace(axes, [*outline, outline[0]], BLUE)
    gain = chapter_1.OBJECTIVE.astype(float)
    across = np.array([-0.3, 2.2, 2.6])
    best = max(vertices, key=lambda vertex: gain @ vertex)
    for z in np.unique(vertices @ gain):
        line = np.column_stack([across, (z - gain[0] * across) / gain[1]])
        trace(axes, line, GREEN if z == gain @ best else FAINT, marker="")
        write(axes, line[1], f"z = {z:g}", INK, offset=(0, 9))
    mark(axes, best, GREEN, "*", size=14)
    write(axes, best, f"({best[0]:g}, {best[1]:g})", GREEN, offset=(12, 15))
    axes.set(xlim=(-0.3, 2.6), ylim=(-0.9, 1.9))
    yield axes


def stencil_or_directions(view: Callable[[Problem, Any], Axes]) -> Iterator[Axes]:
    """One view of the first iteration of the example that all the step pages use."""
    yield view(SADDLE, next(mifflin.iterate(SADDLE.fun, x0=(0.5, 0), step=0.25, alpha=1)))


def run_of(method: str, problem: Problem | Call, reading: str) -> list[Any]:
    """The iterations of one run, with the limit on iterations that Table I uses."""
    limit = table.PROGRAM_LIMITS[method] if reading == "listing" else table.TEXT_LIMIT
    return table.run_method(method, problem, reading, limit)


def paths(problem: Problem, window: Window) -> Iterator[Axes]:
    """The paths of both methods on one function: first as written, then as programmed."""
    for reading, title in READINGS.items():
        axes = panel(title)
        contours(axes, problem, window)
        axes.set_aspect("equal" if problem is FUNCTION_1 else "auto")
        for method, color in METHODS.items():
            path = [problem.x0, *(step.x for step in run_of(method, problem, reading))]
            trace(axes, path, color, label=method, linestyle="--" if method == "DFP" else "-")
        if reading == "listing" and problem is FUNCTION_3:
            own = table.APPENDIX_B[problem]
            path = [own.x0, *(step.x for step in run_of("DFP", own, reading))]
            trace(axes, path, GREEN, label=f"DFP {own.name}", linestyle=":")
        mark(axes, problem.minimizer, INK, "*", size=11)
        axes.legend()
        yield axes


def rosenbrock_errors() -> Iterator[Axes]:
    """How f falls on Function 3 in each version of each method, by iterations and evaluations."""
    p = FUNCTION_3
    limit = table.PROGRAM_LIMITS["Mifflin"]
    runs = {
        (method, reading, color): table.run_method(method, p, reading, limit)
        for method, color in METHODS.items()
        for reading in READINGS
    }
    runs["DFP", "corrected", GREEN] = list(
        islice(corrected_dfp(p.fun, np.array(p.x0), p.jac), limit)
    )
    for field, xlabel in ("number", "iterations"), ("nfev", "evaluations"):
        axes = panel(f"Function 3, by {xlabel}", xlabel, "log₁₀ f")
        for (method, reading, color), run in runs.items():
            points = [(getattr(step, field), np.log10(max(step.fun, 1e-99))) for step in run]
            line = {} if reading == "text" else {"linestyle": ":", "marker": "x"}
            trace(axes, points, color, label=f"{method}, {reading}", **line)
        axes.set_ylim(-24, 2)
        if field == "number":  # the other panel has no free corner
            axes.legend()
        yield axes


def convergence() -> Iterator[Axes]:
    """The distance from the minimum of a convex function, for two rules for the reduced step r."""
    rules = {
        "our r": (TEXT, BLUE),
        "r = ‖xₘ − x‖³": (replace(TEXT, reduced_step=cubed_move), GREEN),
    }
    titles = "sequence index k", "iterations", "evaluations"
    panels = [panel(f"By {title}", title, "log₁₀ ‖x − x*‖") for title in titles]
    for name, (reading, color) in rules.items():
        *_, run = convex_runs(2, 1e-50, reading=reading)
        digits = [precise.log10(norm(step.x)) for step in run]
        trace(panels[0], enumerate(map(precise.log10, errors_by_index(run)), 1), color, label=name)
        for axes, field in zip(panels[1:], ("number", "nfev"), strict=True):
            counts = [getattr(step, field) for step in run]
            trace(axes, zip(counts, digits, strict=True), color, label=name, marker="")
    for axes in panels:
        axes.legend()
        yield axes


def stall() -> Iterator[Axes]:
    """A run in which Appendix A stops on a steep slope, beside that of Chapter II."""
    p = FOUR_WELLS
    plane = panel("The paths")
    slope = panel("The true gradient", "iterations", "log₁₀ ‖∇f‖")
    contours(plane, p, Window(left=0, right=1.7, bottom=0, top=1.5))
    for reading, name, color in ("text", "Chapter II", BLUE), ("listing", "Appendix A", ORANGE):
        run = list(mifflin.iterate(p.fun, p.x0, p.step, reading=reading, step_tol=1e-8))
        trace(plane, [p.x0, *(step.x for step in run)], color, label=name)
        lengths = [(step.number, np.log10(norm(p.jac(step.x)) + 1e-16)) for step in run]
        trace(slope, lengths, color, label=name, markersize=2.5)
        write(plane, run[-1].x, f"ends with f = {run[-1].fun:.2g}", color, offset=(42, -16))
    for axes in plane, slope:
        axes.legend()
        yield axes


FIGURES: dict[str, Callable[[], Iterator[Axes]]] = {
    "at-work": at_work.panels,
    "linear-program": linear_program,
    "stencil": partial(stencil_or_directions, iteration.stencil),
    "directions": partial(stencil_or_directions, iteration.directions),
    "function-1": partial(paths, FUNCTION_1, Window(left=-1.5, right=11.5, bottom=-1, top=10)),
    "function-2": partial(paths, FUNCTION_2, Window(left=-3.5, right=3.5, bottom=-4, top=3)),
    "function-3": partial(paths, FUNCTION_3, Window(left=-1.6, right=1.6, bottom=-1.3, top=2.1)),
    "rosenbrock-errors": rosenbrock_errors,
    "convergence": convergence,
    "stall": stall,
    "factor-errors": rounding.factors,
    "difference-errors": rounding.differences,
    "function-1-errors": rounding.function_1,
    "choice-of-step": rounding.choice_of_step,
}
