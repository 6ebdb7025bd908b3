"""The runs of the walk-through, recorded and put into words. The browser only shows them."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import mifflin
from docs.extension.pictures import drawing
from docs.extension.pictures.drawing import BLUE, INK
from docs.extension.pictures.iteration import NAMES, directions, number, stencil
from mifflin.algorithm.arithmetic import norm
from mifflin.algorithm.directions import Model, predicted_change, weakest_pivot
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.record import Iteration
from mifflin.problems import FUNCTIONS, Problem, x, y

SADDLE = Problem("A saddle", x**4 + y**2 - 4 * x * y, (-0.5, 0.5), 0.25, least=-4)
TOLERANCE = 1e-6  # a run has reached the minimum when f is within this of its least value


class Run(NamedTuple):
    """A run as the template shows it, with one frame for each iteration."""

    name: str
    description: str
    frames: list[dict[str, Any]]


def recorded_runs() -> list[Run]:
    """The runs on the thesis's three functions, and on one with a saddle."""
    with drawing.style():
        return [record(problem) for problem in (*FUNCTIONS, SADDLE)]


def record(problem: Problem) -> Run:
    """The run as far as the minimum, and one iteration more to show what happens there."""
    run: list[Iteration] = []
    for iteration in mifflin.iterate(problem.fun, problem.x0, problem.step):
        run.append(iteration)
        if iteration.before.base.fun < problem.least + TOLERANCE:
            break
    formula = str(problem.expression).replace("**2", "²").replace("**4", "⁴")
    formula = formula.replace("*", "").replace("-", "−")
    description = f"f = {formula}, from {vector(problem.x0)} with s = {problem.step}."
    return Run(problem.name, description, [frame(problem, run, iteration) for iteration in run])


def vector(values: Iterable[float], digits: int = 4) -> str:
    return f"({', '.join(number(value, digits) for value in values)})"


def whole_run(problem: Problem, run: list[Iteration], iteration: Iteration) -> Any:
    """The panel with the path up to this iteration."""
    path = [run[0].before.base.x, *(each.x for each in run)]
    axes = drawing.bare_panel("The run so far")
    drawing.contours(axes, problem, drawing.square_around(path, 0.2), grid=70)
    drawing.trace(axes, path[: iteration.number + 1], BLUE)
    drawing.mark(axes, iteration.before.base.x, INK, "o")
    drawing.ring(axes, iteration.x)
    return axes


def frame(problem: Problem, run: list[Iteration], iteration: Iteration) -> dict[str, Any]:
    """The pictures and the texts for one iteration, as the template takes them."""
    base, s, _ = iteration.before
    L, D, E = iteration.factors
    panels = (
        whole_run(problem, run, iteration),
        stencil(problem, iteration),
        directions(problem, iteration),
    )
    name = f"{problem.name.replace(' ', '-')}-{iteration.number}"
    return {
        "iteration": iteration,
        "panels": [drawing.as_svg(axes, f"{name}-{i}") for i, axes in enumerate(panels)],
        "base": vector(base.x, 6),
        "step": number(s),
        "gradient": vector(iteration.differences.gradient),
        "hessian": [map(number, row) for row in iteration.differences.hessian],
        "L": [map(number, row) for row in L],
        "D": vector(D),
        "E": vector(E),
        "branch": describe_branch(iteration),
        "search": describe_search(iteration),
        "decrease": describe_decrease(iteration),
        "outcome": f"now x = {vector(iteration.x, 6)}, f = {number(iteration.fun, 7)} and "
        f"s = {number(iteration.step)}, after {iteration.nfev} evaluations.",
    }


def describe_branch(iteration: Iteration) -> str:
    """What step 4 did, in words."""
    model = Model(iteration.differences.gradient, iteration.differences.hessian, iteration.factors)
    threshold = Parameters().alpha * iteration.before.step
    slope = norm(model.gradient)
    _, pivot = weakest_pivot(model.factors)
    changes = ", ".join(
        f"{number(predicted_change(model, vector))} along {NAMES[name]}"
        for name, vector in iteration.candidates
    )
    relation = "≤" if threshold <= slope else ">"
    outcome = f"The model predicts {changes}." if changes else "On to step 7."
    return (
        f"αs = {number(threshold)} {relation} ‖Δf‖ = {number(slope)}, and the least entry of D − E "
        f"is {number(pivot)}. {outcome}"
    )


def describe_search(iteration: Iteration) -> str:
    """What step 5 did, in words."""
    if iteration.direction is None:
        return "Skipped."
    exploration = f"The best exploratory point has f = {number(iteration.explored.fun, 7)}."
    found = iteration.searched
    if found is None:
        return f"No t gives a sufficient decrease. {exploration}"
    t = norm(found.x - iteration.before.base.x) / norm(iteration.direction.vector)
    value = number(found.fun, 7)
    return f"t = {number(t)} gives a sufficient decrease, with f = {value}. {exploration}"


def describe_decrease(iteration: Iteration) -> str:
    """What steps 6 to 8 did, in words."""
    fall = f"f falls by {number(iteration.before.base.fun - iteration.fun)}"
    outcome = {
        None: "Step 7 keeps x and halves s.",
        Decrease.INSUFFICIENT: "The decrease is insufficient, so step 7 keeps x and halves s.",
        Decrease.LARGE: f"{fall}, which is large, so s is reduced.",
        Decrease.MODEST: f"{fall}, which is modest, so s is kept.",
    }[iteration.decrease]
    point = iteration.sequence_point
    return outcome + (
        f" Step 8 records the base point as sequence point k = {point.k}." if point else ""
    )
