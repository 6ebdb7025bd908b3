"""Measure the gradient and Hessian at the candidate, with their errors, and try the Newton step."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dsyevd

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.axes import lines_of, stencil_for_lines
from mifflin.solver.convergence.candidate import Candidate, confirm_best_point
from mifflin.solver.convergence.corners import checked_supplied_hessian, mixed_differences
from mifflin.solver.convergence.lines import AGREEMENT, Estimate, Shape, best_second_difference
from mifflin.solver.convergence.steps import StepSearch
from mifflin.solver.descent.direction import Step, newton_step
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import VALUES_IN_A_DIFFERENCE, model_from_differences
from mifflin.solver.model.noise import RESOLVED
from mifflin.solver.model.quadratic import with_rows_added
from mifflin.solver.model.stencil import HUGE_RISE, Stencil

MOST_ONE_CORNER_ERROR = AGREEMENT / 3  # a larger `curvature_change` calls for four corners


class Derivatives(NamedTuple):
    """The gradient and Hessian in the coordinates of the stencil, and each line's accuracy.

    The stencil's i-th move is the step chosen on the i-th line. So the gradient holds the first
    differences on the lines, and the Hessian's diagonal holds the second.
    """

    stencil: Stencil
    gradient: Vector
    hessian: Matrix  # a flat line has the most curvature that the noise could hide
    errors: Vector  # of each row of the Hessian, relative to the diagonal
    curvature_changes: Vector  # the share by which each line's curvature may change over its step


class Measurement(NamedTuple):
    """All that the convergence test has measured at the candidate."""

    candidate: Candidate  # with the measured model and noise
    derivatives: Derivatives
    # Masks of the lines by their `Shape`. `curved` and `flat` omit those that start on a bound.
    curved: Vector
    flat: Vector
    sloped: Vector
    active: Vector  # f rises from a bound
    # The Hessian on the curved lines.
    least_eigenvalue: float  # once it is scaled to a unit diagonal
    entry_error: float  # the largest in any entry, relative to the diagonal
    model_error: float  # what that error makes of f, over one step of the stencil
    # Mixed third derivatives show on no line. If they change the Hessian wholly over one unit of
    # x, they add this relative error, which is the longest step in units.
    unseen_error: float
    lipschitz: float  # the Hessian's relative change over a step d with dᵀHd = 1
    # The Newton step.
    newton: Step
    spans_step: bool  # whether the stencil reaches as far as the step
    newton_decrease: float  # the actual decrease in f at its end
    # The lowest point that was evaluated.
    best_decrease: float  # 0 if noise explains it
    changes_bounds: bool  # whether it differs from the candidate in which variables are on a bound

    @property
    def is_regular(self) -> bool:
        """Whether f is curved along every line, or rises from a bound."""
        return bool((self.curved | self.active).all())


def measure(problem: Problem, candidate: Candidate) -> Measurement | None:
    """Evaluate f on the lines, at the corners and after the Newton step. None if f is not smooth.

    The problem's best point is updated too: see `confirm_best_point`.
    """
    stencil = stencil_for_lines(problem, candidate)
    search = StepSearch(problem, candidate, lines_of(problem, candidate, stencil))
    search.run()
    candidate, shapes = candidate.with_noise(search.noise), search.shapes
    derivatives = None
    if Shape.NOT_SMOOTH not in shapes:
        derivatives = complete_derivatives(problem, candidate, stencil, search)
    if derivatives is None:
        confirm_best_point(problem, candidate)  # the descent will start afresh from there
        return None
    candidate = with_measured_model(problem, candidate, derivatives, mask(shapes, Shape.FLAT))
    model, newton = candidate.model, newton_step(problem, candidate.model, candidate.unit)
    newton_decrease = 0.0 if Shape.SLOPED in shapes else try_step(problem, candidate, newton)
    best_decrease = confirm_best_point(problem, candidate)

    # If variable i is on a bound, only line i changes it. So this mask of variables fits the lines.
    off_bounds = problem.room(model.x) > 0
    curved = mask(shapes, Shape.CURVED) & off_bounds
    second_differences = derivatives.hessian.diagonal()[curved]
    entry_error = derivatives.errors[mask(shapes, Shape.CURVED)].max(initial=0)
    return Measurement(
        candidate=candidate,
        derivatives=derivatives,
        curved=curved,
        flat=mask(shapes, Shape.FLAT) & off_bounds,
        sloped=mask(shapes, Shape.SLOPED),
        active=mask(shapes, Shape.ACTIVE),
        least_eigenvalue=least_eigenvalue(derivatives.hessian, curved),
        entry_error=entry_error,
        model_error=entry_error * second_differences.max(initial=0),
        unseen_error=abs(derivatives.stencil.moves[curved] / candidate.unit).max(initial=0),
        lipschitz=lipschitz_constant(derivatives, curved, candidate.noise),
        newton=newton,
        spans_step=abs(derivatives.stencil.inverse.dot(newton.vector)).max() < 1,
        newton_decrease=newton_decrease,
        best_decrease=best_decrease,
        changes_bounds=not problem.on_same_bounds(problem.best().x, model.x),
    )


def lipschitz_constant(derivatives: Derivatives, lines: Vector, noise: float) -> float:
    """The fastest relative change in curvature on the masked lines, per length √(dᵀHd)."""
    second_differences = derivatives.hessian.diagonal()[lines]
    # The noise could hide a change of about this share: compare `Estimate.curvature_change`.
    hidden_changes = np.sqrt(noise / second_differences) / VALUES_IN_A_DIFFERENCE
    rates = (derivatives.curvature_changes[lines] + hidden_changes) / np.sqrt(second_differences)
    fastest: float = rates.max(initial=0)
    return fastest


def mask(shapes: list[Shape], shape: Shape) -> Vector:
    """The mask of the lines that have this shape."""
    return np.array([each is shape for each in shapes])


def complete_derivatives(
    problem: Problem,
    candidate: Candidate,
    stencil: Stencil,
    search: StepSearch,
) -> Derivatives | None:
    """Add the mixed derivatives to those along the lines. None if f is undefined at a corner."""
    shapes, chosen = search.shapes, search.chosen
    fun, curved, flat = candidate.model.fun, mask(shapes, Shape.CURVED), mask(shapes, Shape.FLAT)
    steps = np.array([each.short.t for each in chosen])
    forward = np.array([each.short.forward for each in chosen])
    gradient = np.array([first for first, _ in map(Estimate.extrapolated, chosen)])
    diagonal = np.array(list(map(best_second_difference, chosen, search.estimates)))
    errors = np.array([each.error for each in chosen])
    changes = np.array([each.curvature_change() for each in chosen])
    gradient[flat], diagonal[flat] = 0, RESOLVED * candidate.noise
    stencil = stencil.scaled(steps)
    four_corners = flat | (curved & (changes > MOST_ONE_CORNER_ERROR))
    if Shape.SLOPED in shapes:  # this is no minimum, so a rough Hessian will do
        four_corners[:] = False
    H = None
    if not four_corners.any():
        H = checked_supplied_hessian(problem, candidate, stencil, gradient, diagonal, curved)
    if H is None:
        H = mixed_differences(problem, stencil, fun, forward, four_corners) + np.diag(diagonal)
    if not abs(H).max() < HUGE_RISE * (candidate.scales.range(fun) + abs(diagonal).max()):
        return None  # a corner gave NaN, infinity or a huge number
    # One corner is accurate to first order in the change of curvature, and four to second order.
    corner_errors = np.where(four_corners, changes * changes, changes)
    return Derivatives(stencil, gradient, H, np.maximum(errors, corner_errors), changes)


def with_measured_model(
    problem: Problem, candidate: Candidate, derivatives: Derivatives, flat: Vector
) -> Candidate:
    """The candidate, with the model that these derivatives give."""
    stencil, gradient, H = derivatives.stencil, derivatives.gradient, derivatives.hessian
    if flat.any():
        # Between two flat lines, a mixed difference holds nothing but higher derivatives.
        H = np.where(flat & flat[:, None], np.diag(H.diagonal()), H)
    # `model_from_differences` adds VALUES_IN_A_DIFFERENCE times its noise to the diagonal of H. So
    # much would bias small curvatures, and this division makes it add the noise only once.
    noise = candidate.noise / VALUES_IN_A_DIFFERENCE
    model = model_from_differences(problem, stencil, candidate.model.fun, gradient, H, noise)
    # This stencil's moves do not form a triangular matrix, so neither does R until it is factored.
    triangular = with_rows_added(np.zeros_like(H), model.R)
    return candidate._replace(model=model._replace(R=triangular))


def try_step(problem: Problem, candidate: Candidate, step: Step) -> float:
    """Evaluate f at the end of the step, and return its decrease."""
    model = candidate.model
    x = problem.inside(model.x + step.vector)
    if not step.length < math.inf or (x == model.x).all():
        return 0.0
    return float(model.fun - problem.value(x))


def least_eigenvalue(H: Matrix, lines: Vector) -> float:
    """The least eigenvalue of H on the masked lines, scaled to a unit diagonal; 1 without any."""
    if not lines.any():
        return 1.0
    values, _, _ = dsyevd(with_unit_diagonal(H, lines), compute_v=False)
    return float(values[0])


def with_unit_diagonal(H: Matrix, lines: Vector) -> Matrix:
    """The masked rows and columns of H, scaled symmetrically so that the diagonal is 1."""
    block = H[lines][:, lines]
    roots = np.sqrt(block.diagonal())
    scaled: Matrix = block / roots / roots[:, None]
    return scaled
