"""Reduces an expression with matrices or sums to one scalar formula, and finds its variables."""

import re
from itertools import pairwise
from typing import Any


def as_scalar(expression: Any) -> Any:
    """Rewrite the expression as a scalar in which each variable appears explicitly.

    Matrix symbols are expanded into their elements, and derivatives, determinants and traces are
    worked out. A sum or product over elements, such as the sum of x[i]² for i from 0 to 2, is
    written out term by term.
    """
    import sympy

    def is_series_of_elements(part: Any) -> bool:
        return isinstance(part, sympy.Sum | sympy.Product) and part.has(*_element_types())

    if expression.has(sympy.MatrixSymbol, sympy.Derivative, sympy.Determinant, sympy.Trace):
        matrices = {matrix: matrix.as_explicit() for matrix in expression.atoms(sympy.MatrixSymbol)}
        expression = expression.xreplace(matrices).doit(integrals=False)
    if expression.is_Matrix:
        if expression.shape != (1, 1):
            raise ValueError(f"fun must be a scalar, not a matrix of shape {expression.shape}")
        expression = expression[0, 0]
    return expression.as_expr().replace(is_series_of_elements, _term_by_term)


def _term_by_term(series: Any) -> Any:
    """Write out a sum or a product, if the limits of its outermost index are integers."""
    import sympy

    *inner_limits, (index, first, last) = series.limits
    if not (first.is_Integer and last.is_Integer):
        return series
    term = series.func(series.function, *inner_limits) if inner_limits else series.function
    combine = sympy.Add if isinstance(series, sympy.Sum) else sympy.Mul
    return combine(*(as_scalar(term.subs(index, i)) for i in range(first, last + 1)))


def variables_of(expression: Any) -> list[Any]:
    """The expression's symbols, and its elements such as x[0], sorted by `natural_order`."""
    import sympy

    elements = expression.atoms(*_element_types())
    for element in elements:
        _, *indices = element.args
        if not all(index.is_Integer for index in indices):
            raise ValueError(
                f"{element} is not a single variable: give numbers for indices and limits"
            )
    # Hide the elements, or the x of x[0] would count as a symbol too.
    placeholders = {element: sympy.Dummy() for element in elements}
    symbols = expression.xreplace(placeholders).free_symbols - set(placeholders.values())
    variables = sorted(elements | symbols, key=natural_order)
    for one, other in pairwise(variables):
        if str(one) == str(other):
            raise ValueError(f"two symbols are named {one}, with different assumptions: use one")
    return variables


def natural_order(symbol: Any) -> list[Any]:
    """A sort key that puts x before y, and x2 before x10."""
    return [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(symbol))]


def _element_types() -> tuple[type, ...]:
    """sympy's classes for an element of a vector or a matrix."""
    from sympy import Indexed
    from sympy.matrices.expressions.matexpr import MatrixElement

    return Indexed, MatrixElement
