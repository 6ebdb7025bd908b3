"""The claims about the three test functions."""

from fractions import Fraction

import numpy as np
import sympy

import mifflin
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, proof, refutation, together, trial
from mifflin.claims.formatting import show
from mifflin.claims.sampling.properties import property_test
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem
from mifflin.proofs import function1


def least_only_at(problem: Problem, point: tuple[int, int]) -> Finding:
    """For a function that is written as a sum of squares."""
    squares = problem.expression.args
    zeros = sympy.solve(squares, problem.variables)
    return proof(
        all(square.is_nonnegative for square in squares) and zeros == [point],
        "n = 2",
        f"It is a sum of squares, which are all zero just at {', '.join(map(show, zeros))}.",
    )


@claim(
    "function1.minimum",
    "table",
    "Chapter III, Function 1",
    "proved",
    proviso="with the minus signs restored",
)
def function_1_minimum() -> Finding:
    """(x − 5)² + (y − 5)² has its minimum 0 at (5, 5)."""
    return least_only_at(FUNCTION_1, (5, 5))


@claim(
    "function1.one-iteration",
    "table",
    "Chapter III, paragraph “Function 1 was easily”",
    "proved",
    proviso="if αs ≤ ‖∇f(x₀)‖ and δ ≤ 2 ≤ γ",
)
def one_iteration() -> Finding:
    """Mifflin's method solves Function 1 in one iteration. We add that it does so from every
    start x₀ with αs ≤ ‖∇f(x₀)‖ = 2‖x₀ − (5, 5)‖, where step 4 searches, if δ ≤ 2 ≤ γ."""
    first = next(mifflin.iterate(FUNCTION_1.expression, FUNCTION_1.x0, Fraction(1, 10)))
    return together(
        by_machine("n = 2", function1.one_iteration),
        trial(
            all(first.x == 5),
            f"From the thesis's start (0, 0), with s = 1/10, it moves to {show(first.x)} exactly.",
        ),
        property_test("function1.one-iteration"),
    )


@claim(
    "function2.value",
    "table",
    "Chapter III, Function 2",
    "proved",
    proviso="with the minus sign restored",
)
def function_2_value() -> Finding:
    """The minimum of x⁴ + y² − 10x is about −10.179."""
    minimizer = np.array(FUNCTION_2.minimizer)
    least = FUNCTION_2.fun(minimizer)
    convex = sympy.hessian(FUNCTION_2.expression, FUNCTION_2.variables).is_positive_semidefinite
    return proof(
        convex and abs(least + sympy.Rational("10.179")) < sympy.Rational("0.0005"),
        "n = 2",
        f"It is convex, and its value at the stationary point is {float(least):.6f}.",
    )


@claim(
    "function2.minimizer",
    "table",
    "Chapter III, Function 2",
    "refuted",
    correction="It is at (∛2.5, 0), or about (1.3572, 0).",
    headline="The minimum of the second test function is given with the wrong sign. Its decimal "
    "point is misplaced too, perhaps only by the scan.",
)
def function_2_minimizer() -> Finding:
    """The minimum of x⁴ + y² − 10x is at about (−13.572, 0)."""
    printed = FUNCTION_2.fun(np.array([-13.572, 0]))
    x, y = FUNCTION_2.minimizer
    return refutation(
        printed > FUNCTION_2.fun(np.zeros(2)),
        (x**3, y) == (sympy.Rational(5, 2), 0),
        f"There the function is {printed:.0f}. Its one stationary point is ({float(x):.4f}, {y}).",
        "The decimal point may be the scan's. The sign is that of Appendix B's x⁴ + y² + 10x.",
    )


@claim(
    "function3.minimum",
    "table",
    "Chapter III, Function 3",
    "proved",
    proviso="with the minus signs restored",
)
def function_3_minimum() -> Finding:
    """100(y − x²)² + (1 − x)² has its minimum 0 at (1, 1)."""
    return least_only_at(FUNCTION_3, (1, 1))
