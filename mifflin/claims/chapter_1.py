"""The claims of Chapter I: linear and convex programs, and penalty functions."""

import itertools
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

import mifflin
from mifflin.algorithm import estimate_gradient
from mifflin.algorithm.arithmetic import Matrix, Number, Objective, Vector
from mifflin.algorithm.points import Point
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment, proof, property_test, refutation
from mifflin.claims.formatting import show, show_each
from mifflin.claims.runs import last_iteration
from mifflin.claims.sampling import samples
from mifflin.problems import x
from mifflin.proofs import linear_algebra
from mifflin.prover import prove

ON_LINEAR_PROGRAMS = "Chapter I, paragraph “In a linear program”"

# The linear program of Figure 2: maximise OBJECTIVEᵀx subject to CONSTRAINTS x ≤ LIMITS.
OBJECTIVE = samples.exact([1, 3])
CONSTRAINTS = samples.exact([[-1, 1], [1, 1], [-1, 0], [0, -1]])
LIMITS = samples.exact([1, 2, 0, 0])

DOUBLE_WELL = 3 * x**4 - 4 * x**3 - 12 * x**2  # in the sympy symbol x; local minima at −1 and 2


Vertex = tuple[Any, ...]


def edges_by_vertex() -> dict[Vertex, Matrix]:
    """Each vertex of Figure 2's feasible set, with the directions of the two edges from it."""
    edges_from = {}
    for active in map(list, itertools.combinations(range(len(CONSTRAINTS)), 2)):
        inverse = np.array(sympy.Matrix(CONSTRAINTS[active]).inv())
        vertex = inverse @ LIMITS[active]
        edges = -inverse.T  # each row leaves one active constraint, and keeps to the other
        if all(CONSTRAINTS @ vertex <= LIMITS):
            edges_from[tuple(vertex)] = edges
    return edges_from


def figure_2_vertices() -> list[Vertex]:
    return list(edges_by_vertex())


def can_improve_from(vertex: Vertex) -> bool:
    """Whether the objective rises along some edge from that vertex."""
    return any(edges_by_vertex()[vertex] @ OBJECTIVE > 0)


@claim("linear.local-is-global", section="background", source=ON_LINEAR_PROGRAMS, recorded="holds")
def linear_program() -> Finding:
    """In a linear program, a local optimum is a global one."""
    vertices = figure_2_vertices()
    local_optima = [vertex for vertex in vertices if not can_improve_from(vertex)]
    highest = max(OBJECTIVE @ vertex for vertex in vertices)
    return experiment(
        prove(linear_algebra.points_between_are_better)
        and [OBJECTIVE @ vertex for vertex in local_optima] == [highest],
        "The proof is in prose, for any number of variables and constraints. z3 checks its "
        "algebra: each point between a feasible point and a better feasible one is itself "
        "feasible, and is better than the first.",
        "In the program of Figure 2, the only vertex from which no edge improves the objective is "
        f"{show_each(local_optima)}. The value there is {highest}, and no vertex has a higher one.",
    )


@claim(
    "nonlinear.local-not-global",
    section="background",
    source=ON_LINEAR_PROGRAMS,
    recorded="proved",
)
def nonlinear_program() -> Finding:
    """In a nonlinear program, a local optimum need not be a global one."""
    stationary = sympy.solve(DOUBLE_WELL.diff(x))
    minimizers = [point for point in stationary if DOUBLE_WELL.diff(x, 2).subs(x, point) > 0]
    values = [DOUBLE_WELL.subs(x, point) for point in minimizers]
    return proof(
        len(set(values)) > 1,
        "n = 1",
        "One example is enough: 3x⁴ − 4x³ − 12x² has strict local minima at the two points "
        f"{show(minimizers)}, with the different values {show(values)}.",
    )


def pointwise_maximum(pieces: list[samples.Quadratic]) -> Objective:
    """The largest of some convex functions, which is convex but not smooth."""
    return lambda point: max(piece.fun(point) for piece in pieces)


def local_minima_on_grid(f: Objective, origin: Vector, direction: Vector) -> set[Number]:
    """Evaluate f at 25 points along a line, and return the values that no neighbour is below."""
    values = [f(origin + Fraction(i, 4) * direction) for i in range(-12, 13)]
    return {value for i, value in enumerate(values) if value == min(values[max(i - 1, 0) : i + 2])}


@claim(
    "convex.local-is-global",
    section="background",
    source="Chapter I, paragraph “Any local minimum”",
    recorded="holds",
)
def convex_program() -> Finding:
    """Every local minimum of a convex function over a convex set is a global minimum."""
    counts = []  # for each function, how many distinct values its local minima have
    for rng, n in samples.seeds_and_sizes(24, largest=4):
        origin, direction = samples.integers(rng, 2, n)  # two vectors of length n
        slopes = samples.integers(rng, 3, n, limit=40)
        pieces = [samples.Quadratic(samples.definite_matrix(rng, n), b, x0=origin) for b in slopes]
        counts.append(len(local_minima_on_grid(pointwise_maximum(pieces), origin, direction)))
    well_minima = local_minima_on_grid(
        lambda v: DOUBLE_WELL.subs(x, v[0]), origin=samples.exact([0]), direction=samples.exact([1])
    )
    return property_test(
        max(counts) == 1 and len(well_minima) > 1,
        f"We evaluated {len(counts)} convex functions that are not smooth, in exact arithmetic, "
        f"on a grid along a segment. On each grid, the local minima have only {max(counts)} "
        "distinct value.",
        f"The same test finds {len(well_minima)} distinct values on a function that is not convex.",
    )


@claim(
    "feasible-directions.stopping-rule",
    section="background",
    source="Chapter I, paragraph “In methods of feasible directions”",
    recorded="refuted",
    kind="repair",
    correction="It stops where no such direction can be found.",
)
def stopping_rule() -> Finding:
    """A method of feasible directions stops where it can find a direction that is feasible and
    improves the objective."""
    vertices = figure_2_vertices()
    highest = max(OBJECTIVE @ vertex for vertex in vertices)
    origin = (0, 0)
    claim_fails = can_improve_from(origin) and OBJECTIVE @ origin < highest
    correction_holds = all(
        can_improve_from(vertex) == (OBJECTIVE @ vertex < highest) for vertex in vertices
    )
    return refutation(
        claim_fails,
        correction_holds,
        "In the linear program of Figure 2, that rule would stop at (0, 0), where the objective "
        f"is 0. The optimum is {highest}.",
        f"Of the {len(vertices)} vertices, only the optimal one has no such direction.",
    )


def with_penalty(weight: float) -> Objective:
    """(x + 1)², plus the penalty weight·x² where the constraint x ≥ 0 is broken."""
    return lambda v: (v[0] + 1) ** 2 + (weight * v[0] ** 2 if v[0] < 0 else 0)


def gradient_at_zero_is_finite(f: Objective, step: float) -> bool:
    """Whether step 1 gets a finite Δf at x = 0."""
    zero = np.zeros(1)
    try:
        estimate_gradient(f, Point(zero, f(zero)), step)
    except OverflowError:  # step 1 refuses a difference that is not finite
        return False
    return True


@claim(
    "penalty.impractical",
    section="penalty",
    source="Chapter I, paragraph “Penalty function techniques”",
    recorded="holds",
)
def penalty_in_practice() -> Finding:
    """A penalty lets an unconstrained method solve a constrained problem. The penalty that is
    infinite outside the constraints is not a very practical one."""
    weights = (1e2, 1e4, 1e6)
    ends = [
        last_iteration(mifflin.iterate(with_penalty(weight), x0=[1], step=0.1)).x[0]
        for weight in weights
    ]
    # The penalised minimum is at −1/(1 + weight).
    ends_are_near = all(abs(end) < 2 / weight for end, weight in zip(ends, weights, strict=True))
    steps = (1e-1, 1e-6, 1e-12)
    finite_count = sum(gradient_at_zero_is_finite(with_penalty(np.inf), step) for step in steps)
    return experiment(
        ends_are_near and finite_count == 0,
        "The minimum of (x + 1)² subject to x ≥ 0 is at 0. With the finite penalty w·min(x, 0)² "
        f"and the weights w = {show(weights)}, the method ends at {show(ends)}.",
        f"With the infinite penalty, {finite_count} of the steps {show(steps)} give a finite Δf "
        "at that solution. Without a finite Δf, the method cannot choose a direction.",
    )
