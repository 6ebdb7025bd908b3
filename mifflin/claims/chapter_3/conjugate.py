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
from mifflin.claims.symbolic.symbols import SCOPE, SIZES, vanishes
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.dfp.line_search import minimize_along
from mifflin.dfp.samples import Sampler
from mifflin.proofs import linear_algebra

IS_AN_IDENTITY = "With symbols for the quadratic, the start and the directions, it is an identity."


def newton_step_is_exact(n: int) -> bool:
    """Whether the gradient of a general strictly convex quadratic is zero after Newton's step."""
    factors = symbols.definite_factors(n)
    A = reconstruct(factors)
    b = symbols.vector("b", n)
    x0 = symbols.vector("x", n)
    x1 = x0 + newton_direction(Model(gradient=b + A @ x0, hessian=A, factors=factors))
    return vanishes(b + A @ x1)


@claim(
    "newton.one-step",
    section="conjugate-directions",
    source="Chapter III, paragraph “Since the first three terms”",
    recorded="proved",
    proviso="if the quadratic is strictly convex",
)
def newton_step() -> Finding:
    """On a strictly convex quadratic, Newton's step from any x₀ to x₀ − [∇²f]⁻¹∇f lands on the
    minimum: it is exact in direction and in length."""
    return proof(
        all(map(newton_step_is_exact, SIZES)),
        SCOPE,
        "We computed step 4's Newton direction y¹ with symbols for the quadratic and for x₀. The "
        "gradient at x₀ + y¹ is identically zero.",
    )


def has_gradient_b_plus_ax(n: int, factor: Number) -> bool:
    """Whether bᵀx + factor · xᵀAx has the gradient b + Ax, as in (3.1)."""
    A = symbols.symmetric("a", n)
    b = symbols.vector("b", n)
    x = symbols.vector("x", n)
    F = b @ x + factor * (x @ A @ x)
    gradient = np.array([F.diff(variable) for variable in x])
    return vanishes(gradient - (b + A @ x))


@claim(
    "conjugate.gradient",
    section="conjugate-directions",
    source="Chapter III, (3.1)",
    recorded="refuted",
    kind="repair",
    correction="The quadratic is F(x) = c + bᵀx + ½ xᵀAx.",
)
def quadratic_gradient() -> Finding:
    """The quadratic F(x) = c + bᵀx + xᵀAx has the gradient b + Ax."""
    claim_fails = not has_gradient_b_plus_ax(n=1, factor=1)
    correction_holds = all(has_gradient_b_plus_ax(n, factor=sympy.Rational(1, 2)) for n in SIZES)
    return refutation(
        claim_fails,
        correction_holds,
        "For n = 1 the derivative of bx + ax² is b + 2ax. With ½ on the quadratic term, (3.1) is "
        "an identity for n = 1 to 3.",
    )


def minimize_in_turn(problem: samples.Quadratic, directions: Matrix) -> Vector:
    """Minimise along each direction in turn, as in (3.5), with the package's line search."""
    evaluate = Sampler(problem.fun, problem.jac)
    current = evaluate(problem.x0)
    for s in directions:
        downhill = -s if current.gradient @ s > 0 else s
        current = minimize_along(evaluate, current, downhill) or current
    return current.x


@claim(
    "conjugate.definition",
    section="conjugate-directions",
    source="Chapter III, (3.3)",
    recorded="refuted",
    kind="repair",
    correction="Directions are A-conjugate if sᵢᵀA sⱼ = 0 for i ≠ j.",
)
def definition() -> Finding:
    """Searches along n directions with sᵢᵀsⱼ = 0 for i ≠ j reach the minimum of a quadratic."""
    problem = samples.Quadratic(
        A=samples.exact([[2, 1], [1, 2]]), b=samples.exact([0, 0]), x0=samples.exact([0, 4])
    )
    after_orthogonal = minimize_in_turn(problem, samples.exact([[1, 0], [0, 1]]))
    after_conjugate = minimize_in_turn(problem, samples.exact([[1, 0], [1, -2]]))
    claim_fails = any(after_orthogonal != 0)
    correction_holds = all(after_conjugate == 0)
    return refutation(
        claim_fails,
        correction_holds,
        "On x² + xy + y² from (0, 4), searches along the two axes end at "
        f"{show(after_orthogonal)}. Searches along the conjugate pair (1, 0), (1, −2) end at the "
        f"minimiser, {show(after_conjugate)}.",
    )


@claim(
    "conjugate.independent",
    section="conjugate-directions",
    source="Chapter III, (3.3)",
    recorded="proved",
    proviso="if A is positive definite",
)
def independent() -> Finding:
    """If A is positive definite, then n directions that are A-conjugate and not zero are linearly
    independent."""
    return by_machine(ALL_N, linear_algebra.conjugate_directions_are_independent)


class GeneralCase(NamedTuple):
    """A quadratic F, its minimiser, a start, and n conjugate directions, all in symbols."""

    A: Matrix
    minimizer: Vector
    x0: Vector
    directions: Matrix  # one in each row

    def slope(self, x: Vector, s: Vector) -> Number:
        """The directional derivative sᵀ∇F(x), with b = −Ax* from (3.1)."""
        return s @ self.A @ (x - self.minimizer)

    def step_length(self, x: Vector, s: Vector) -> Number:
        """−(b + Ax)ᵀs / sᵀAs. For the direction sᵢ, this is βᵢ of (3.4) at x₀, and αᵢ at xᵢ."""
        return -self.slope(x, s) / (s @ self.A @ s)

    def path(self) -> list[Vector]:
        """The points x₀ to xₙ of (3.5)."""
        points = [self.x0]
        for s in self.directions:
            points.append(points[-1] + s * self.step_length(points[-1], s))
        return points


def general_case(n: int) -> GeneralCase:
    """The general case in n variables.

    Let the directions be the rows of an invertible S. They are A-conjugate exactly if SASᵀ is a
    diagonal matrix D, so that A = S⁻¹DS⁻ᵀ. Every point is a combination of them.
    """
    S = symbols.matrix("s", n)
    D = np.diag(symbols.vector("d", n))
    # The adjugate is S⁻¹ times det S. It serves as well, since D can absorb that factor.
    adjugate = np.array(sympy.Matrix(S).adjugate())
    A = adjugate @ D @ adjugate.T
    x0 = symbols.vector("u", n) @ S
    minimizer = symbols.vector("v", n) @ S
    return GeneralCase(*symbols.rational_functions(A, minimizer, x0, S))


@claim(
    "conjugate.coefficients",
    section="conjugate-directions",
    source="Chapter III, (3.4)",
    recorded="proved",
)
def coefficients() -> Finding:
    """From any x₀, and with n conjugate directions sᵢ, the minimum of F(x) = c + bᵀx + ½ xᵀAx is at
    x₀ + Σ βᵢsᵢ, where βᵢ = −(b + Ax₀)ᵀsᵢ / sᵢᵀA sᵢ."""
    residuals: list[Number] = []
    for case in map(general_case, SIZES):
        point = case.x0 + sum(s * case.step_length(case.x0, s) for s in case.directions)
        residuals.extend(point - case.minimizer)
    return proof(not any(residuals), SCOPE, IS_AN_IDENTITY)


@claim(
    "conjugate.step-lengths",
    section="conjugate-directions",
    source="Chapter III, (3.6)",
    recorded="proved",
)
def step_lengths() -> Finding:
    """A move from xᵢ by αᵢ = −(b + Axᵢ)ᵀsᵢ / sᵢᵀA sᵢ along the conjugate direction sᵢ ends where
    the derivative of the quadratic along sᵢ is zero. That αᵢ equals the coefficient βᵢ of (3.4)."""
    residuals = []
    for case in map(general_case, SIZES):
        path = case.path()
        for i, s in enumerate(case.directions):
            residuals.append(case.slope(path[i + 1], s))
            residuals.append(case.step_length(path[i], s) - case.step_length(case.x0, s))
    return proof(not any(residuals), SCOPE, IS_AN_IDENTITY)


@claim(
    "conjugate.n-steps",
    section="conjugate-directions",
    source="Chapter III, sentence “Hence, this sequential”",
    recorded="proved",
    proviso="if the quadratic is strictly convex",
)
def n_steps() -> Finding:
    """Minimising along n conjugate directions in turn reaches the minimum of a strictly convex
    quadratic."""
    residuals: list[Number] = []
    for case in map(general_case, SIZES):
        residuals.extend(case.path()[-1] - case.minimizer)
    return proof(not any(residuals), SCOPE, IS_AN_IDENTITY)
