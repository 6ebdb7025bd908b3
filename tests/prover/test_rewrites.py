"""A rewrite of a step that does not change its results must not break its proofs.

Each rewrite here is an example of one kind of change that someone might make. It is put in with
`broken`, which edits a function's source, though here the edit is harmless.
"""

import inspect
from fractions import Fraction

import numpy as np
import pytest

import mifflin
from mifflin.algorithm import cholesky, differences, directions, moves, search
from mifflin.claims import CLAIMS
from tests.claims.faults import broken


def between(function, first, last):
    """The function's code from the text `first` up to, but not including, the text `last`."""
    _, _, code = inspect.getsource(function).rpartition('"""')  # what follows the docstring
    return code[code.index(first) : code.index(last)]


# The ids of claims, with spaces between them.
ON_FACTORS = "cholesky.reconstructs cholesky.nonnegative cholesky.sharp-bound"
ON_STENCIL = "differences.exact exploration.best-move-taken exploration.free-moves"
# Two pieces of the source of `factorize`.
SETS_D = between(cholesky.factorize, "        D[j] = ", "        E[j] = ")
SETS_E = "        E[j] = D[j] - C[j, j]\n"

# Each is a function, a piece of its source, what that piece becomes, and the claims to prove again.
REWRITES = {
    "np.dot": (
        cholesky.factorize,
        "C[j:, :j] @ L[j, :j]",
        "np.dot(C[j:, :j], L[j, :j])",
        ON_FACTORS,
    ),
    "a range from 0": (cholesky.factorize, "range(len(H))", "range(0, H.shape[0])", ON_FACTORS),
    "E before D": (
        cholesky.factorize,
        SETS_D + SETS_E,
        """\
        pivot = max(abs(C[j, j]), theta**2 / gamma, delta)
        E[j] = pivot - C[j, j]
        D[j] = pivot
""",
        ON_FACTORS,
    ),
    "E after the loop": (cholesky.factorize, SETS_E, "    E = D - np.diag(C)\n", ON_FACTORS),
    "scalar loops": (
        cholesky.factorize,
        between(cholesky.factorize, "        L[j, :j]", "        D[j] = "),
        """\
        for r in range(j):
            L[j, r] = C[j, r] / D[r]
        for i in range(j, len(H)):
            C[i, j] = H[i, j] - sum(C[i, r] * L[j, r] for r in range(j))
        theta = max([abs(C[i, j]) for i in range(j + 1, len(H))], default=0)
""",
        ON_FACTORS,
    ),
    "running totals": (
        cholesky.factorize,
        between(cholesky.factorize, "        C[j:, j] =", "        D[j] = "),
        """\
        for i in range(j, len(H)):
            C[i, j] = H[i, j]
            for r in range(j):
                C[i, j] -= C[i, r] * L[j, r]
        theta = 0 * delta
        for i in range(j + 1, len(H)):
            theta = max(theta, abs(C[i, j]))
""",
        ON_FACTORS,
    ),
    "substitution in place": (
        cholesky.solve_lower,
        between(cholesky.solve_lower, "    y: ", "    return"),
        """\
    y = b.copy()
    for i in range(len(b)):
        for k in range(i):
            y[i] -= L[i, k] * y[k]
""",
        "curvature.negative",
    ),
    "lists in a loop": (
        differences.estimate_gradient,
        between(differences.estimate_gradient, "    values = ", "    gradient = "),
        """\
    forward, backward = [], []
    for unit in e:
        forward.append(f(x + s * unit))
        backward.append(f(x - s * unit))
    ahead, behind = np.array(forward), np.array(backward)
""",
        ON_STENCIL,
    ),
    "branches in a loop": (
        differences.estimate_gradient,
        between(differences.estimate_gradient, "    sigma = ", "    return"),
        """\
    sigma, axis_points = np.zeros_like(gradient), []
    for i, slope in enumerate(gradient):
        sigma[i] = -1 if slope > 0 else 1
        point = x.copy()
        point[i] += s * sigma[i]
        value = behind[i] if slope > 0 else ahead[i]
        axis_points.append(Point(x=point, fun=value, move=Move.AXIS))
""",
        ON_STENCIL,
    ),
    "the diagonal at once": (
        differences.estimate_hessian,
        between(differences.estimate_hessian, "    for i in range(n)", "        for j in"),
        """\
    np.fill_diagonal(hessian, (first.ahead + first.behind - 2 * base.fun) / s**2)
    for i in range(1, n):
""",
        ON_STENCIL,
    ),
    "the best of all points": (
        differences.estimate_hessian,
        "[first.best_axis_point, *corner_points]",
        "list(axis_points) + corner_points",
        ON_STENCIL,
    ),
    "clipping in a loop": (
        directions.build_model,
        "    H = clip(hessian, gamma)\n",
        """\
    H = hessian.copy()
    for i in range(len(H)):
        for j in range(len(H)):
            if abs(H[i, j]) > gamma:
                H[i, j] = gamma * np.sign(H[i, j])
""",
        "clipping.bounded cholesky.reconstructs",
    ),
    "not all": (
        directions.choose_direction,
        "np.any(E != 0)",
        "not (E == 0).all()",
        "direction.downhill convergence.as-good-as-newton",
    ),
    "argmin of scores": (
        directions.choose_direction,
        "min(candidates, key=lambda y: predicted_change(model, y.vector))",
        "candidates[np.argmin([predicted_change(model=model, y=y.vector) for y in candidates])]",
        "direction.downhill",
    ),
    "halving in place": (search.line_search, "t = t / 2", "t /= 2", "search.unit-step"),
    "a copy": (moves.record_sequence_point, "x=base.x,", "x=base.x.copy(),", "sequence.monotone"),
    "array_equal": (
        moves.record_sequence_point,
        "np.any(base.x != last.x)",
        "not np.array_equal(base.x, last.x)",
        "sequence.monotone",
    ),
}


def exact_run():
    """Two iterations on fractions, by which to check that a rewrite changes no result."""

    def f(v):
        return sum(v**4) + v[0] * v[1] - 3 * v[1] * v[2] + v[0]

    run = mifflin.iterate(f, [Fraction(1, 2), 0, 1], Fraction(1, 8), gamma=5, maxiter=2)
    return [(record.x, record.factors, record.sequence_point) for record in run]


@pytest.mark.parametrize(("function", "old", "new", "ids"), REWRITES.values(), ids=REWRITES)
def test_a_rewrite_keeps_the_proofs(function, old, new, ids):
    expected = exact_run()
    with broken(function, old, new):
        np.testing.assert_equal(exact_run(), expected)
        for id in ids.split():
            result = CLAIMS[id].run()
            assert result.verdict == "proved", "\n".join(result.evidence)
