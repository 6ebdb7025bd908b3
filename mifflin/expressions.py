"""A sympy expression as an objective, with its exact derivatives.

sympy is imported only once an expression is in hand, so that `import mifflin` stays quick.
"""

import builtins
import dis
import re
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector

Function = Callable[[Vector], Vector]
Derivative = Function | Any  # None is possible, but a caller who knows the formula need not check

# Complex terms that cancel on paper may leave this share of a value as its imaginary part.
IMAGINARY_ROUNDING = 1e-8


def is_expression(candidate: object) -> bool:
    """Whether this is a sympy expression. There can be none unless sympy is loaded."""
    sympy = sys.modules.get("sympy")
    kinds = (sympy.Expr, sympy.MatrixBase, sympy.Poly) if sympy else ()
    return isinstance(candidate, kinds)


def natural_order(symbol: Any) -> list[Any]:
    """A sort key that puts x before y, and x2 before x10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(symbol))]


class Compiled:
    """An expression as functions of a vector x. Each derivative is worked out on first use."""

    def __init__(self, expression: Any, variables: Sequence[Any] | None = None) -> None:
        import sympy

        if isinstance(expression, sympy.Lambda):
            variables, expression = expression.variables, expression.expr
        expression = _written_out(expression)
        self.variables = tuple(_variables_of(expression) if variables is None else variables)
        # Without this, sympy differentiates |x| as a function of a complex variable.
        self._reals = [sympy.Dummy(real=True) for _ in self.variables]
        self._expression = expression.xreplace(dict(zip(self.variables, self._reals, strict=True)))
        value = self._evaluator(self._expression, ["scipy", "numpy"])
        value = value or self._evaluator(self._expression, ["mpmath"])
        if value is None:
            raise ValueError(
                f"sympy cannot evaluate {expression} in numbers: give fun as a function"
            )
        self._value = value
        if expression.has(sympy.I):
            # An arbitrary point, since a complex expression may well be real at 0 or 1.
            sample = value(1 / np.sqrt(np.arange(len(self.variables)) + np.e))
            if _is_complex(sample):
                raise ValueError(f"{expression} is complex: minimise its Abs, or its re")

    def fun(self, x: Vector) -> Number:
        """The value at x, or NaN where it has no real one."""
        value = self._value(x)
        if value.dtype == object:
            return value[()]
        return np.nan if _is_complex(value) else value.real[()]

    @cached_property
    def jac(self) -> Derivative:
        """The gradient as a function, or None if sympy cannot write it so that it evaluates."""
        return self._derivative(self._slopes)

    @cached_property
    def hess(self) -> Derivative:
        """The Hessian, or None likewise."""
        return self._derivative([[slope.diff(v) for v in self._reals] for slope in self._slopes])

    @cached_property
    def _slopes(self) -> list[Any]:
        import sympy

        # sympy's derivative of |u|², as in a norm, allows for a complex u, and is 0/0 at u = 0.
        def is_real_square(part: Any) -> bool:
            is_square = part.is_Pow and part.exp.is_even and isinstance(part.base, sympy.Abs)
            return bool(is_square and not part.has(sympy.I))

        smooth = self._expression.replace(is_real_square, lambda p: p.base.args[0] ** p.exp)
        return [smooth.diff(variable) for variable in self._reals]

    def _derivative(self, formulas: Any) -> Function | None:
        evaluate = self._evaluator(formulas, ["scipy", "numpy"])
        return evaluate and (lambda x: evaluate(x).real)

    def _evaluator(self, formulas: Any, modules: list[str]) -> Function | None:
        import sympy

        # The spike in the second derivative of |x| is zero wherever it has a value.
        without_spikes = np.vectorize(
            lambda formula: formula.replace(sympy.DiracDelta, lambda *_: sympy.S.Zero), [object]
        )
        formulas = without_spikes(np.array(formulas, dtype=object))
        if (on_floats := lambdified(formulas, self._reals, modules)) is None:
            return None

        def evaluate(x: Vector) -> Vector:
            x = self._checked(x)
            if x.dtype == object:
                return substitute(formulas, self._reals, x)
            with np.errstate(all="ignore"):  # outside its domain a formula is NaN, quietly
                return np.array(on_floats(*x.astype(float)), dtype=complex)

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


def _written_out(expression: Any) -> Any:
    """One scalar, with each element of a matrix, and each term of a sum over elements, in sight."""
    import sympy

    def term_by_term(series: Any) -> Any:
        *inner, (index, first, last) = series.limits
        if not (first.is_Integer and last.is_Integer):
            return series
        term = series.func(series.function, *inner) if inner else series.function
        combine = sympy.Add if isinstance(series, sympy.Sum) else sympy.Mul
        return combine(*(_written_out(term.subs(index, i)) for i in range(first, last + 1)))

    if expression.has(sympy.MatrixSymbol, sympy.Derivative, sympy.Determinant, sympy.Trace):
        matrices = {matrix: matrix.as_explicit() for matrix in expression.atoms(sympy.MatrixSymbol)}
        expression = expression.xreplace(matrices).doit(integrals=False)
    if expression.is_Matrix:
        if expression.shape != (1, 1):
            raise ValueError(f"fun must be a scalar, not a matrix of shape {expression.shape}")
        expression = expression[0, 0]
    return expression.as_expr().replace(
        lambda part: isinstance(part, sympy.Sum | sympy.Product) and part.has(*_element_types()),
        term_by_term,
    )


def _element_types() -> tuple[type, ...]:
    from sympy import Indexed
    from sympy.matrices.expressions.matexpr import MatrixElement

    return Indexed, MatrixElement


def _variables_of(expression: Any) -> list[Any]:
    """Its symbols, and its elements such as x[0], in the natural order of their names."""
    import sympy

    elements = expression.atoms(*_element_types())
    for element in elements:
        if not all(index.is_Integer for index in element.args[1:]):
            raise ValueError(f"{element} is no one variable: give numbers for indices and limits")
    stand_ins = {element: sympy.Dummy() for element in elements}
    symbols = expression.xreplace(stand_ins).free_symbols - set(stand_ins.values())
    variables = sorted(elements | symbols, key=natural_order)
    for one, other in pairwise(variables):
        if str(one) == str(other):
            raise ValueError(f"two symbols are named {one}, with different assumptions: use one")
    return variables


def lambdified(formulas: Matrix, variables: list[Any], modules: list[str]) -> Any:
    """The formulas as a function of floats, or None if the modules lack something that they use."""
    import sympy

    # numpy has no functions of integers beyond 64 bits.
    long = {n for f in formulas.flat for n in f.atoms(sympy.Integer) if abs(n) >= 2**63}
    shortened = np.vectorize(lambda f: f.xreplace({n: sympy.Float(n) for n in long}), [object])
    # A common subexpression would be taken out of the sum or integral that binds its variable.
    cse = not any(f.has(sympy.Sum, sympy.Product, sympy.Integral) for f in formulas.flat)
    try:
        function = sympy.lambdify(variables, shortened(formulas).tolist(), modules, cse=cse)
    except (NotImplementedError, ValueError, KeyError):
        return None
    known = function.__globals__.keys() | vars(builtins)
    return function if set(_globals_used(function.__code__)) <= known else None


def _globals_used(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals_used(instruction.argval)


def _is_complex(value: Any) -> bool:
    return bool(abs(value.imag) > IMAGINARY_ROUNDING * abs(value.real))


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
