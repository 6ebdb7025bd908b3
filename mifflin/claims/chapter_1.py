"""The claims of Chapter I: linear and convex programs, and penalty functions."""

import itertools
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

import mifflin
from mifflin.algorithm import estimate_gradient
from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.algorithm.points import Point
from mifflin.claims.claim import claim
from mifflin.claims.comparing.comparison import last_iteration
from mifflin.claims.finding import Finding, proof, property_trial, refutation, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.problems import x
from mifflin.proofs import linear_algebra
from mifflin.prover import prove

LINEAR = "Chapter I, paragraph “In a linear program”"

# Figure 2: maximise GAINᵀx subject to ROWS x ≤ LIMITS.
GAIN = samples.exact([1, 3])
ROWS = samples.exact([[-1, 1], [1, 1], [-1, 0], [0, -1]])
LIMITS = samples.exact([1, 2, 0, 0])

TWO_WELLS = 3 * x**4 - 4 * x**3 - 12 * x**2


def figure_2_vertices() -> dict[tuple[Any, ...], bool]:
    """Each vertex, and whether the gain rises along one of the two edges that leave it."""
    vertices = {}
    for pair in map(list, itertools.combinations(range(len(ROWS)), 2)):
        inverse = np.array(sympy.Matrix(ROWS[pair]).inv())
        vertex, edges = inverse @ LIMITS[pair], -inverse.T
        if all(ROWS @ vertex <= LIMITS):
            vertices[tuple(vertex)] = any(edges @ GAIN > 0)
    return vertices


@claim("linear.local-is-global", "background", LINEAR, "holds")
def linear_program() -> Finding:
    """In a linear program, a local optimum is a global one."""
    vertices = figure_2_vertices()
    local_optima = [vertex for vertex, rises in vertices.items() if not rises]
    highest = max(GAIN @ vertex for vertex in vertices)
    return trial(
        prove(linear_algebra.points_between_are_better)
        and [GAIN @ vertex for vertex in local_optima] == [highest],
        "The proof is in prose, for any number of variables and constraints. z3 checks its "
        "algebra: a point between a feasible one and a better one is feasible, and is better too.",
        f"In the program of Figure 2, no edge leads upwards from {show(local_optima)[1:-1]}. No "
        f"vertex has a higher objective than {highest}, which is the value there.",
    )


@claim("nonlinear.local-not-global", "background", LINEAR, "proved")
def nonlinear_program() -> Finding:
    """In a nonlinear program, a local optimum need not be a global one."""
    stationary = sympy.solve(TWO_WELLS.diff(x))
    minima = {p: TWO_WELLS.subs(x, p) for p in stationary if TWO_WELLS.diff(x, 2).subs(x, p) > 0}
    return proof(
        len(set(minima.values())) > 1,
        "n = 1",
        f"One example is enough: 3x⁴ − 4x³ − 12x² has strict local minima at {show([*minima])}, "
        f"with values {show([*minima.values()])}.",
    )


def upper_envelope(pieces: list[samples.Quadratic]) -> Objective:
    """The largest of some convex functions, which is convex but not smooth."""
    return lambda point: max(piece.fun(point) for piece in pieces)


def grid_minima(f: Objective, origin: Vector, direction: Vector) -> list[Number]:
    """The values that are no higher than their neighbours, among 25 points along a segment."""
    values = [f(origin + Fraction(i, 4) * direction) for i in range(-12, 13)]
    return [v for i, v in enumerate(values) if v == min(values[max(i - 1, 0) : i + 2])]


@claim("convex.local-is-global", "background", "Chapter I, paragraph “Any local minimum”", "holds")
def convex_program() -> Finding:
    """Every local minimum of a convex function over a convex set is a global minimum."""
    distinct = []
    for rng, n in samples.sizes(24, largest=4):
        origin, direction = samples.integers(rng, 2, n)
        slopes = samples.integers(rng, 3, n, limit=40)
        pieces = [samples.Quadratic(samples.definite_matrix(rng, n), b, origin) for b in slopes]
        distinct.append(len(set(grid_minima(upper_envelope(pieces), origin, direction))))
    control = grid_minima(lambda v: TWO_WELLS.subs(x, v[0]), *samples.exact([[0], [1]]))
    return property_trial(
        max(distinct) == 1 and len(set(control)) > 1,
        f"We sampled {len(distinct)} convex functions that are not smooth, each exactly and on a "
        f"grid along a segment. The local minima of each have {max(distinct)} distinct value.",
        f"The same test finds {len(set(control))} values on a function that is not convex.",
    )


@claim(
    "feasible-directions.stopping-rule",
    "background",
    "Chapter I, paragraph “In methods of feasible directions”",
    "refuted",
    kind="repair",
    correction="It stops where no such direction can be found.",
)
def stopping_rule() -> Finding:
    """A method of feasible directions stops where it can find a direction that is feasible and
    improves the objective."""
    vertices = figure_2_vertices()
    highest = max(GAIN @ vertex for vertex in vertices)
    return refutation(
        vertices[0, 0] and highest > 0,
        all(rises == (GAIN @ vertex < highest) for vertex, rises in vertices.items()),
        "In the linear program of Figure 2, that rule would stop at (0, 0), where the objective is "
        f"0. The optimum is {highest}.",
        f"Of the {len(vertices)} vertices, just the optimal one has no such direction.",
    )


def with_penalty(weight: float) -> Objective:
    """(x + 1)² subject to x ≥ 0, whose solution 0 is on the boundary."""
    return lambda v: (v[0] + 1) ** 2 + (weight * v[0] ** 2 if v[0] < 0 else 0)


def has_slope_at_solution(weight: float, step: float) -> bool:
    """Whether step 1 gets a finite difference there."""
    f, solution = with_penalty(weight), np.zeros(1)
    try:
        estimate_gradient(f, Point(solution, f(solution)), step)
    except OverflowError:
        return False
    return True


@claim(
    "penalty.impractical", "penalty", "Chapter I, paragraph “Penalty function techniques”", "holds"
)
def penalty_in_practice() -> Finding:
    """A penalty lets an unconstrained method solve a constrained problem. The penalty that is
    infinite outside the constraints is not a very practical one."""
    weights, steps = (1e2, 1e4, 1e6), (1e-1, 1e-6, 1e-12)
    ends = [
        last_iteration(mifflin.iterate(with_penalty(weight), [1], 0.1)).x[0] for weight in weights
    ]
    finite = sum(has_slope_at_solution(np.inf, step) for step in steps)
    return trial(
        all(abs(end) < 2 / weight for end, weight in zip(ends, weights, strict=True))
        and not finite,
        "The least (x + 1)² subject to x ≥ 0 is at 0. With the penalty w·min(x, 0)² for "
        f"w = {show(weights)}, the method ends at {show(ends)}.",
        f"With the infinite penalty, {finite} of the steps {show(steps)} give a finite slope at "
        "that solution. Without one, there is no direction.",
    )
