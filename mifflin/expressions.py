"""A sympy expression as an objective, with its exact derivatives.

sympy is imported only once an expression is in hand, so that `import mifflin` stays quick.
"""

import re
import sys
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector


def is_expression(candidate: object) -> bool:
    """Whether this is a sympy expression. There can be none unless sympy is loaded."""
    sympy = sys.modules.get("sympy")
    return (
        sympy is not None
        and isinstance(candidate, sympy.Expr)
        and not isinstance(candidate, sympy.Lambda)
    )


def natural_order(symbol: Any) -> list[Any]:
    """A sort key that puts x before y, and x2 before x10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(symbol))]


class Compiled:
    """An expression as functions of a vector x. Each derivative is worked out on first use."""

    def __init__(self, expression: Any, variables: Sequence[Any] | None = None) -> None:
        import sympy

        if variables is None:
            variables = sorted(expression.free_symbols, key=natural_order)
        self.variables = tuple(variables)
        # Without this, sympy differentiates |x| as a function of a complex variable.
        self._reals = [sympy.Dummy(real=True) for _ in self.variables]
        self._expression = expression.xreplace(dict(zip(variables, self._reals, strict=True)))
        self._value = self._evaluator(self._expression)

    def fun(self, x: Vector) -> Number:
        """The value at x."""
        return self._value(x)[()]

    def jac(self, x: Vector) -> Vector:
        """The gradient at x."""
        return self._gradient(x)

    def hess(self, x: Vector) -> Matrix:
        """The Hessian at x."""
        return self._hessian(x)

    @cached_property
    def _slopes(self) -> list[Any]:
        return [self._expression.diff(variable) for variable in self._reals]

    @cached_property
    def _gradient(self) -> Callable[[Vector], Vector]:
        return self._evaluator(self._slopes)

    @cached_property
    def _hessian(self) -> Callable[[Vector], Matrix]:
        return self._evaluator([[slope.diff(v) for v in self._reals] for slope in self._slopes])

    def _evaluator(self, formulas: Any) -> Callable[[Vector], Vector]:
        import sympy

        # The spike in the second derivative of |x| is zero wherever it has a value.
        without_spikes = np.vectorize(
            lambda formula: formula.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero), [object]
        )
        formulas = without_spikes(np.array(formulas, dtype=object))
        on_floats = sympy.lambdify(self._reals, formulas.tolist(), ["scipy", "numpy"], cse=True)

        def evaluate(x: Vector) -> Vector:
            x = self._checked(x)
            if x.dtype == object:
                return substitute(formulas, self._reals, x)
            with np.errstate(all="ignore"):  # outside its domain a formula is NaN, quietly
                return np.array(on_floats(*x.astype(float)), dtype=float)

        return evaluate

    def _checked(self, x: Vector) -> Vector:
        x = np.atleast_1d(x)
        if len(x) != len(self.variables):
            names = ", ".join(map(str, self.variables)) or "none"
            raise ValueError(
                f"the expression has {len(self.variables)} variables ({names}), "
                f"but x has {len(x)} values"
            )
        return x


def substitute(formulas: Matrix, variables: Sequence[Any], x: Vector) -> Matrix:
    """The formulas at an exact or mpmath x, in the arithmetic of x where that can hold them."""
    import sympy

    def value_of(formula: Any) -> Number:
        value = formula.xreplace(dict(zip(variables, map(sympy.sympify, x), strict=True)))
        if hasattr(x[0], "context"):
            return x[0].context.mpf(sympy.N(value, x[0].context.dps + 3))
        if isinstance(x[0], sympy.Basic):
            return value
        return type(x[0])(value.p, value.q) if value.is_Rational else float(value)

    values: Matrix = np.vectorize(value_of, [object])(formulas)
    return values


def compile_expression(expression: Any, variables: Sequence[Any] | None = None) -> Compiled:
    """Functions for the expression. Unless given, its variables are in the order of their names."""
    return Compiled(expression, variables)
