"""Computes an array of sympy formulas at a point, in floats or in exact arithmetic."""

import builtins
import dis
from collections.abc import Iterator, Sequence
from types import CodeType
from typing import Any

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector


def lambdified(formulas: Matrix, variables: list[Any], modules: list[str]) -> Any:
    """The formulas as a function of floats, or None if the modules lack something that they use."""
    import sympy

    # NumPy's functions reject integers beyond 64 bits, so those become floats.
    integers = {n for formula in formulas.flat for n in formula.atoms(sympy.Integer)}
    as_floats = {n: sympy.Float(n) for n in integers if abs(n) >= 2**63}
    convert_integers = np.vectorize(lambda formula: formula.xreplace(as_floats), [object])
    # sympy's elimination of common subexpressions (cse) would move a subexpression out of the sum
    # or integral that binds its variable.
    cse = not any(f.has(sympy.Sum, sympy.Product, sympy.Integral) for f in formulas.flat)
    try:
        function = sympy.lambdify(variables, convert_integers(formulas).tolist(), modules, cse=cse)
    except (NotImplementedError, ValueError, KeyError):
        return None
    # For a function that the modules lack, sympy writes a call that would fail with a NameError.
    defined = function.__globals__.keys() | vars(builtins)
    return function if set(_globals_used(function.__code__)) <= defined else None


def _globals_used(code: CodeType) -> Iterator[str]:
    """The global names that the code reads, including those in its nested functions."""
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals_used(instruction.argval)


def substitute(formulas: Matrix, variables: Sequence[Any], x: Vector) -> Matrix:
    """The values of the formulas at an x of mpmath, sympy or `Fraction` numbers.

    They are numbers of the same kind as x, except that an irrational value cannot be a `Fraction`,
    and becomes a float.
    """
    import sympy

    def value_of(formula: Any) -> Number:
        value = formula.xreplace(dict(zip(variables, map(sympy.sympify, x), strict=True)))
        if hasattr(x[0], "context"):  # mpmath
            return x[0].context.mpf(sympy.N(value, x[0].context.dps + 3))
        if isinstance(x[0], sympy.Basic):
            return value
        return type(x[0])(value.p, value.q) if value.is_Rational else float(value)

    values: Matrix = np.vectorize(value_of, [object])(formulas)
    return values
