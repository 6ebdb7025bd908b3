"""The claims about Newton's step and conjugate directions."""

from typing import NamedTuple

import numpy as np
import sympy

from mifflin.algorithm.arithmetic import Matrix, Number, Vector
from mifflin.algorithm.cholesky import reconstruct
from mifflin.algorithm.directions import Model, newton_direction
from mifflin.claims.claim import claim
from mifflin.claims.finding import ALL_N, Finding, proof, refutation
from mifflin.claims.formatting import show
from mifflin.claims.sampling import samples
from mifflin.claims.symbolic import symbols
from mifflin.claims.symbolic.symbols import EVERY_SIZE, SIZES, vanishes
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.dfp.line_search import minimize_along
from mifflin.dfp.samples import Sampler
from mifflin.proofs import linear_algebra

SECTION = "conjugate-directions"
IDENTITY = "With symbols for the quadratic, the start and the directions, it is an identity."


def newton_lands(n: int) -> bool:
    factors = symbols.factors(n, modified=False)
    A, b, x0 = reconstruct(factors), symbols.vector("b", n), symbols.vector("x", n)
    return vanishes(b + A @ (x0 + newton_direction(Model(b + A @ x0, A, factors))))


@claim(
    "newton.one-step",
    SECTION,
    "Chapter III, paragraph “Since the first three terms”",
    "proved",
    proviso="if the quadratic is strictly convex",
)
def newton_step() -> Finding:
    """On a strictly convex quadratic, Newton's step from any x₀ to x₀ − [∇²f]⁻¹∇f lands on the
    minimum: it is exact in direction and in length."""
    return proof(
        all(map(newton_lands, SIZES)),
        EVERY_SIZE,
        "We ran step 4's Newton direction y¹ with symbols for the quadratic and for x₀. The "
        "gradient at x₀ + y¹ is identically zero.",
    )


def gradient_is_3_1(n: int, weight: Number) -> bool:
    """Whether bᵀx + weight · xᵀAx has the gradient b + Ax."""
    A, b, x = symbols.symmetric("a", n), symbols.vector("b", n), symbols.vector("x", n)
    F = b @ x + weight * (x @ A @ x)
    return vanishes(np.array([F.diff(variable) for variable in x]) - (b + A @ x))


@claim(
    "conjugate.gradient",
    SECTION,
    "Chapter III, (3.1)",
    "refuted",
    kind="repair",
    correction="The quadratic is F(x) = c + bᵀx + ½ xᵀAx.",
)
def quadratic_gradient() -> Finding:
    """The quadratic F(x) = c + bᵀx + xᵀAx has the gradient b + Ax."""
    return refutation(
        not gradient_is_3_1(1, 1),
        all(gradient_is_3_1(n, sympy.Rational(1, 2)) for n in SIZES),
        "For n = 1 the slope of bx + ax² is b + 2ax. With ½, (3.1) is an identity for n = 1 to 3.",
    )


def minimize_in_turn(problem: samples.Quadratic, directions: Matrix) -> Vector:
    """(3.5), with the package's own line search."""
    evaluate = Sampler(problem.fun, problem.jac)
    here = evaluate(problem.x0)
    for s in directions:
        here = minimize_along(evaluate, here, -s if here.gradient @ s > 0 else s) or here
    return here.x


@claim(
    "conjugate.definition",
    SECTION,
    "Chapter III, (3.3)",
    "refuted",
    kind="repair",
    correction="Directions are A-conjugate if sᵢᵀA sⱼ = 0 for i ≠ j.",
)
def definition() -> Finding:
    """Searches along n directions with sᵢᵀsⱼ = 0 for i ≠ j reach the minimum of a quadratic."""
    problem = samples.Quadratic(*map(samples.exact, ([[2, 1], [1, 2]], [0, 0], [0, 4])))
    orthogonal = minimize_in_turn(problem, samples.exact([[1, 0], [0, 1]]))
    conjugate = minimize_in_turn(problem, samples.exact([[1, 0], [1, -2]]))
    return refutation(
        any(orthogonal),
        not any(conjugate),
        f"On x² + xy + y² from (0, 4), the two axes lead to {show(orthogonal)}. "
        f"The conjugate pair (1, 0), (1, −2) leads to {show(conjugate)}.",
    )


@claim(
    "conjugate.independent",
    SECTION,
    "Chapter III, (3.3)",
    "proved",
    proviso="if A is positive definite",
)
def independent() -> Finding:
    """If A is positive definite, then n directions that are A-conjugate and not zero are linearly
    independent."""
    return by_machine(ALL_N, linear_algebra.conjugate_directions_are_independent)


class Conjugate(NamedTuple):
    """A quadratic, its minimiser, a start, and n conjugate directions, all in general form."""

    A: Matrix
    minimizer: Vector
    x0: Vector
    directions: Matrix

    def slope(self, x: Vector, s: Vector) -> Number:
        """sᵀ∇F(x), with b = −Ax* from (3.1)."""
        return s @ self.A @ (x - self.minimizer)

    def length(self, x: Vector, s: Vector) -> Number:
        """−(b + Ax)ᵀs / sᵀAs: at x₀ this is β of (3.4), and at xᵢ it is αᵢ."""
        return -self.slope(x, s) / (s @ self.A @ s)

    def path(self) -> list[Vector]:
        """x₀ to xₙ, by (3.5)."""
        points = [self.x0]
        for s in self.directions:
            points.append(points[-1] + s * self.length(points[-1], s))
        return points


def general_case(n: int) -> Conjugate:
    """Given independent rows S, the matrices for which they are conjugate are S⁻¹DS⁻ᵀ."""
    S, D = symbols.matrix("s", n), np.diag(symbols.vector("d", n))
    inverse = np.array(sympy.Matrix(S).adjugate())  # D takes up the determinant
    start, end = symbols.vector("u", n) @ S, symbols.vector("v", n) @ S
    return Conjugate(*symbols.rational_functions(inverse @ D @ inverse.T, end, start, S))


@claim("conjugate.coefficients", SECTION, "Chapter III, (3.4)", "proved")
def coefficients() -> Finding:
    """From any x₀, and with n conjugate directions sᵢ, the minimum of F(x) = c + bᵀx + ½ xᵀAx is at
    x₀ + Σ βᵢsᵢ, where βᵢ = −(b + Ax₀)ᵀsᵢ / sᵢᵀA sᵢ."""
    cases = map(general_case, SIZES)
    gaps = [c.x0 + sum(s * c.length(c.x0, s) for s in c.directions) - c.minimizer for c in cases]
    return proof(not any(map(any, gaps)), EVERY_SIZE, IDENTITY)


@claim("conjugate.step-lengths", SECTION, "Chapter III, (3.6)", "proved")
def step_lengths() -> Finding:
    """A move from xᵢ by αᵢ = −(b + Axᵢ)ᵀsᵢ / sᵢᵀA sᵢ along the conjugate direction sᵢ ends where
    the quadratic is level along sᵢ. That αᵢ equals the coefficient βᵢ of (3.4)."""
    gaps = [
        (case.slope(after, s), case.length(before, s) - case.length(case.x0, s))
        for case in map(general_case, SIZES)
        for path in [case.path()]
        for s, before, after in zip(case.directions, path, path[1:], strict=False)
    ]
    return proof(not any(map(any, gaps)), EVERY_SIZE, IDENTITY)


@claim(
    "conjugate.n-steps",
    SECTION,
    "Chapter III, sentence “Hence, this sequential”",
    "proved",
    proviso="if the quadratic is strictly convex",
)
def n_steps() -> Finding:
    """Minimising along n conjugate directions in turn reaches the minimum of a strictly convex
    quadratic."""
    gaps = [case.path()[-1] - case.minimizer for case in map(general_case, SIZES)]
    return proof(not any(map(any, gaps)), EVERY_SIZE, IDENTITY)
