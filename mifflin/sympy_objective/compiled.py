"""A sympy expression as an objective function, with its exact gradient and Hessian."""

import sys
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.sympy_objective.evaluation import lambdified, substitute
from mifflin.sympy_objective.scalar import as_scalar, variables_of

Function = Callable[[Vector], Vector]
# A derivative may be None. The type says Any, so that a caller who knows that its own expression is
# differentiable need not test for None.
Derivative = Function | Any

# Where complex terms cancel in exact arithmetic, rounding may leave an imaginary part of up to this
# fraction of the real part.
IMAGINARY_ROUNDING = 1e-8


def is_expression(candidate: object) -> bool:
    """Whether this is a sympy expression. If sympy has not been imported, it cannot be one."""
    sympy = sys.modules.get("sympy")
    kinds = (sympy.Expr, sympy.MatrixBase, sympy.Poly) if sympy else ()
    return isinstance(candidate, kinds)


class CompiledExpression:
    """An expression as three functions of a vector x: `fun`, `jac` and `hess`.

    The entries of x are the values of `variables`. Those are sorted by name, unless the expression
    is a `sympy.Lambda`, which has its own order. Each derivative is worked out on first use.
    """

    def __init__(self, expression: Any) -> None:
        import sympy

        if isinstance(expression, sympy.Lambda):
            self.variables = tuple(expression.variables)
            expression = as_scalar(expression.expr)
        else:
            expression = as_scalar(expression)
            self.variables = tuple(variables_of(expression))
        # Unless the variables are real, sympy differentiates |x| as a function of a complex x.
        self._reals = [sympy.Dummy(real=True) for _ in self.variables]
        self._expression = expression.xreplace(dict(zip(self.variables, self._reals, strict=True)))
        value = self._evaluator(self._expression, ["scipy", "numpy"])
        if value is None:
            value = self._evaluator(self._expression, ["mpmath"])
        if value is None:
            raise ValueError(
                f"sympy cannot evaluate {expression} numerically: give fun as a Python function"
            )
        self._value = value
        if expression.has(sympy.I):
            # Test at an arbitrary point, since a complex expression may well be real at 0 or 1.
            sample = value(1 / np.sqrt(np.arange(len(self.variables)) + np.e))
            if _is_complex(sample):
                raise ValueError(
                    f"{expression} is complex: minimise its magnitude (sympy.Abs) "
                    "or its real part (sympy.re)"
                )

    def fun(self, x: Vector) -> Number:
        """The value at x, or NaN where it has no real one."""
        value = self._value(x)
        if value.dtype == object:
            return value[()]
        return np.nan if _is_complex(value) else value.real[()]

    @cached_property
    def jac(self) -> Derivative:
        """The gradient as a function, or None if sympy finds no formula that can be evaluated."""
        return self._derivative(self._gradient)

    @cached_property
    def hess(self) -> Derivative:
        """The Hessian as a function, or None if sympy finds no formula that can be evaluated."""
        return self._derivative([[slope.diff(v) for v in self._reals] for slope in self._gradient])

    @cached_property
    def _gradient(self) -> list[Any]:
        """The formula for each partial derivative."""
        import sympy

        # Replace |u|², as in a norm, by u². sympy's derivative of |u|² allows for a complex u, and
        # is 0/0 at u = 0.
        def is_real_square(part: Any) -> bool:
            is_square = part.is_Pow and part.exp.is_even and isinstance(part.base, sympy.Abs)
            return bool(is_square and not part.has(sympy.I))

        smooth = self._expression.replace(is_real_square, lambda p: p.base.args[0] ** p.exp)
        return [smooth.diff(variable) for variable in self._reals]

    def _derivative(self, formulas: Any) -> Function | None:
        """The formulas as a real-valued function of x, or None if they cannot be evaluated."""
        evaluate = self._evaluator(formulas, ["scipy", "numpy"])
        if evaluate is None:
            return None
        return lambda x: evaluate(x).real

    def _evaluator(self, formulas: Any, modules: list[str]) -> Function | None:
        """The formulas as a function of x, or None if the modules cannot evaluate them.

        At an x of floats, the function's values are complex.
        """
        import sympy

        # The second derivative of |x| has a Dirac delta, which is zero wherever it is defined.
        without_deltas = np.vectorize(
            lambda formula: formula.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero), [object]
        )
        formulas = without_deltas(np.array(formulas, dtype=object))
        on_floats = lambdified(formulas, self._reals, modules)
        if on_floats is None:
            return None

        def evaluate(x: Vector) -> Vector:
            x = self._checked(x)
            if x.dtype == object:
                return substitute(formulas, self._reals, x)
            with np.errstate(all="ignore"):  # outside its domain a formula is NaN, with no warning
                return np.array(on_floats(*x.astype(float)), dtype=complex)

        return evaluate

    def _checked(self, x: Vector) -> Vector:
        """Check that x has one entry for each variable, and return it as an array."""
        x = np.atleast_1d(x)
        if len(x) != len(self.variables):
            names = ", ".join(map(str, self.variables)) or "none"
            raise ValueError(
                f"the expression has {len(self.variables)} variables ({names}), "
                f"but x has {len(x)} values"
            )
        return x


def _is_complex(value: Any) -> bool:
    """Whether the imaginary part is larger than rounding can explain."""
    return bool(abs(value.imag) > IMAGINARY_ROUNDING * abs(value.real))
