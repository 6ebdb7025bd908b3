"""The claims about the three test functions."""

from fractions import Fraction

import numpy as np
import sympy

import mifflin
from mifflin.claims.claim import claim
from mifflin.claims.finding import Finding, experiment, proof, refutation, together
from mifflin.claims.formatting import show, show_each
from mifflin.claims.sampling.properties import acceptance_property
from mifflin.claims.symbolic.theorems import by_machine
from mifflin.problems import FUNCTION_1, FUNCTION_2, FUNCTION_3, Problem
from mifflin.proofs import function1


def has_minimum_zero_at(problem: Problem, point: tuple[int, int]) -> Finding:
    """Prove that a sum of squares is zero at that point, and nowhere else."""
    squares = problem.expression.args
    zeros = sympy.solve(squares, problem.variables)
    return proof(
        all(square.is_nonnegative for square in squares) and zeros == [point],
        "n = 2",
        "It is a sum of squares, and the only point at which they are all zero is "
        f"{show_each(zeros)}.",
    )


@claim(
    "function1.minimum",
    section="table",
    source="Chapter III, Function 1",
    recorded="proved",
    proviso="with the minus signs restored",
)
def function_1_minimum() -> Finding:
    """(x − 5)² + (y − 5)² has its minimum 0 at (5, 5)."""
    return has_minimum_zero_at(FUNCTION_1, (5, 5))


@claim(
    "function1.one-iteration",
    section="table",
    source="Chapter III, paragraph “Function 1 was easily”",
    recorded="proved",
    proviso="if αs ≤ ‖∇f(x₀)‖ and δ ≤ 2 ≤ γ",
)
def one_iteration() -> Finding:
    """Mifflin's method solves Function 1 in one iteration. We add that, if δ ≤ 2 ≤ γ, it does so
    from every start x₀ at which step 4 chooses a direction. Those are the starts with
    αs ≤ ‖∇f(x₀)‖ = 2‖x₀ − (5, 5)‖."""
    first = next(mifflin.iterate(FUNCTION_1.expression, FUNCTION_1.x0, step=Fraction(1, 10)))
    return together(
        by_machine("n = 2", function1.one_iteration),
        experiment(
            all(first.x == 5),
            f"From the thesis's start (0, 0), with s = 1/10, it moves to {show(first.x)} exactly.",
        ),
        acceptance_property("function1.one-iteration"),
    )


@claim(
    "function2.value",
    section="table",
    source="Chapter III, Function 2",
    recorded="proved",
    proviso="with the minus sign restored",
)
def function_2_value() -> Finding:
    """The minimum of x⁴ + y² − 10x is about −10.179."""
    value = FUNCTION_2.fun(np.array(FUNCTION_2.minimizer))
    hessian = sympy.hessian(FUNCTION_2.expression, FUNCTION_2.variables)
    rounds_as_stated = abs(value + sympy.Rational("10.179")) < sympy.Rational("0.0005")
    return proof(
        hessian.is_positive_semidefinite and rounds_as_stated,
        "n = 2",
        f"It is convex, and its value at the stationary point is {float(value):.6f}.",
    )


@claim(
    "function2.minimizer",
    section="table",
    source="Chapter III, Function 2",
    recorded="refuted",
    correction="It is at (∛2.5, 0), or about (1.3572, 0).",
    headline="The minimiser of the second test function is given with the wrong sign. Its decimal "
    "point is misplaced too, perhaps only by the scan.",
)
def function_2_minimizer() -> Finding:
    """The minimum of x⁴ + y² − 10x is at about (−13.572, 0)."""
    at_stated_point = FUNCTION_2.fun(np.array([-13.572, 0]))
    x, y = FUNCTION_2.minimizer
    claim_fails = at_stated_point > FUNCTION_2.fun(np.zeros(2))
    correction_holds = x**3 == sympy.Rational(5, 2) and y == 0
    return refutation(
        claim_fails,
        correction_holds,
        f"At that point the function is {at_stated_point:.0f}. Its only stationary point is "
        f"({float(x):.4f}, {y}).",
        "The misplaced decimal point may be an error of the scan. The minus sign would be right "
        "for x⁴ + y² + 10x, the function in Appendix B.",
    )


@claim(
    "function3.minimum",
    section="table",
    source="Chapter III, Function 3",
    recorded="proved",
    proviso="with the minus signs restored",
)
def function_3_minimum() -> Finding:
    """100(y − x²)² + (1 − x)² has its minimum 0 at (1, 1)."""
    return has_minimum_zero_at(FUNCTION_3, (1, 1))
