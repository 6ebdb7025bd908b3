"""The entries of the Hessian off its diagonal: from `jac` or `hess`, or from the corners.

The corners of two lines with the moves dᵢ and dⱼ are the four points x ± dᵢ ± dⱼ.
"""

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Vector
from mifflin.solver.convergence.candidate import Candidate
from mifflin.solver.convergence.lines import AGREEMENT
from mifflin.solver.evaluation.problem import Problem
from mifflin.solver.model.derivatives import if_finite, supplied_hessian
from mifflin.solver.model.noise import SIGNIFICANT, uneven_weights
from mifflin.solver.model.stencil import Stencil, below_diagonal


def checked_supplied_hessian(
    problem: Problem,
    candidate: Candidate,
    stencil: Stencil,
    gradient: Vector,
    diagonal: Vector,
    curved: Vector,
) -> Matrix | None:
    """The Hessian from `jac` or `hess`, if it agrees with the values of f; otherwise None.

    The curved lines check its diagonal. One more point, on a mixture of them all, checks the rest.
    `gradient` and `diagonal` are the differences of f, in the stencil's coordinates.
    """
    H = central_supplied_hessian(problem, stencil)
    if H is None or (abs(H.diagonal() / diagonal - 1) > AGREEMENT)[curved].any():
        return None
    mixture = uneven_weights(len(H)) * curved / len(H)
    quadratic_term = mixture @ H @ mixture / 2
    change = problem.value(stencil.x + mixture @ stencil.moves) - candidate.model.fun
    misfit = abs(change - mixture @ gradient - quadratic_term)
    return H if misfit <= AGREEMENT * abs(quadratic_term) + SIGNIFICANT * candidate.noise else None


def central_supplied_hessian(problem: Problem, stencil: Stencil) -> Matrix | None:
    """As `supplied_hessian`, but with central differences of `jac` if no bound is in the way."""
    uses_gradient = problem.has_gradient and not problem.has_hessian
    gradient = if_finite(problem.gradient(stencil.x)) if uses_gradient else None
    forward = supplied_hessian(problem, stencil, gradient)
    if forward is None or gradient is None or np.any(stencil.one_sided):
        return forward
    backward = supplied_hessian(problem, stencil._replace(moves=-stencil.moves), gradient)
    return forward if backward is None else (forward + backward) / 2


def mixed_differences(
    problem: Problem, stencil: Stencil, fun: float, forward: Vector, four_corners: Vector
) -> Matrix:
    """The Hessian off its diagonal, in the stencil's coordinates.

    `forward` holds the changes in f at the ends of the moves. A pair of lines takes one corner,
    which is accurate to first order. If either is in the mask `four_corners` and neither is
    one-sided, it takes four, which are accurate to second order.
    """
    n = len(four_corners)
    i, j = below_diagonal(n)

    def corners(pairs: Vector | slice, first_sign: int, second_sign: int) -> Vector:
        """The changes in f at x + first_sign·dᵢ + second_sign·dⱼ, for these pairs of lines."""
        ends = list(stencil.x + first_sign * stencil.moves)
        moves = list(second_sign * stencil.moves)
        rows, columns = i[pairs].tolist(), j[pairs].tolist()
        points = (ends[row] + moves[column] for row, column in zip(rows, columns, strict=True))
        return problem.values(points, len(rows)) - fun

    first_corners = corners(slice(None), 1, 1)
    mixed = first_corners - forward[i] - forward[j]
    if four_corners.any():
        four = four_corners[i] | four_corners[j]
        if stencil.one_sided is not None:
            four &= ~(stencil.one_sided[i] | stencil.one_sided[j])
        others = corners(four, -1, -1) - corners(four, 1, -1) - corners(four, -1, 1)
        mixed[four] = (first_corners[four] + others) / 4
    H = np.zeros((n, n))
    H[i, j] = H[j, i] = mixed
    return H
