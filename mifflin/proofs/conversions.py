"""The functions of the package that the proofs do not follow, and what each is trusted to mean.

They only tell one kind of number from another, or convert between kinds. The prover has one kind.
Each proof reports which of them it met, and tests/prover compares each with its function.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mifflin import sympy_objective
from mifflin.algorithm import arithmetic, inputs, overflow
from mifflin.prover import arithmetic as operators
from mifflin.prover import library
from mifflin.prover.interpreter import TRUSTED
from mifflin.prover.paths import current
from mifflin.prover.scalars import Real, is_number, symbolic
from mifflin.prover.values import instance

Meaning = Callable[..., Any]


def stands_for(function: Any) -> Callable[[Meaning], Meaning]:
    return lambda meaning: TRUSTED.setdefault(function, meaning)


@stands_for(arithmetic.like)
def like(example: Any, value: Any) -> Any:
    """A conversion to the run's kind of number keeps the value."""
    is_decimal = isinstance(value, float) and current().arithmetic.is_exact
    return symbolic(Fraction(str(value)) if is_decimal else value)


@stands_for(arithmetic.is_plain)
def is_plain(value: Any) -> bool:
    """An unknown is a machine number just if the proof is about floats."""
    is_unknown = isinstance(value, Real)
    return not current().arithmetic.is_exact if is_unknown else isinstance(value, int | float)


@stands_for(arithmetic.square_root)
def square_root(value: Any) -> Any:
    """A square root is exact, although a run on fractions rounds it to 256 bits."""
    return operators.square_root(value)


@stands_for(arithmetic.frozen)
def frozen(record: Any) -> Any:
    """To make a record's arrays read-only does not change them."""
    instance(record, {})
    return record


@stands_for(inputs.unboxed)
def unboxed(value: Any) -> Any:
    """A number that is given as an array of no dimensions is that number."""
    return value


@stands_for(inputs.is_finite_real)
def is_finite_real(value: Any) -> bool:
    """Every unknown number is finite and real."""
    return is_number(value)


@stands_for(inputs.finite_array)
def finite_array(name: str, values: Any, companion: Any = None) -> Any:
    """An array of the caller's numbers has their values."""
    return library.copy(values, library.as_float)


@stands_for(inputs.require_rational_if_sympy)
def require_rational_if_sympy(x: Any) -> None:
    """The start is not one of sympy's irrational numbers."""


@stands_for(overflow.require_finite)
def require_finite(name: str, *values: Any) -> None:
    """Nothing overflows."""


@stands_for(inputs.CheckedObjective)
def CheckedObjective(fun: Any) -> Any:
    """The wrapper that checks and counts the values of f returns them unchanged."""
    return fun


@stands_for(inputs.without_warnings)
def without_warnings(run: Any, f: Any) -> Any:
    """To silence NumPy's warnings does not change a run."""
    return run


@stands_for(sympy_objective.is_expression)
def is_expression(fun: Any) -> bool:
    """f is given as a function, and not as a sympy expression."""
    return False
