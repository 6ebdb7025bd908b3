"""The functions of the package whose code the proofs do not run, and what each is trusted to mean.

These functions tell one kind of number from another, convert between kinds, or guard against
overflow. The prover has only one kind of number, so each gets a simpler meaning here. Its docstring
is the assumption that this makes, and the audit prints it with each proof that meets the function.
tests/prover/test_constructs.py tries the meanings against the real functions.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mifflin import sympy_objective
from mifflin.algorithm import arithmetic, inputs, overflow
from mifflin.prover import arithmetic as operators
from mifflin.prover.array_functions import as_float, new_array
from mifflin.prover.interpreter import TRUSTED
from mifflin.prover.paths import current
from mifflin.prover.scalars import Real, is_number, symbolic
from mifflin.prover.values import frozen_copy

Meaning = Callable[..., Any]


def stands_for(function: Any) -> Callable[[Meaning], Meaning]:
    """A decorator that tells the prover to use the decorated function in the place of this one."""
    return lambda meaning: TRUSTED.setdefault(function, meaning)


@stands_for(arithmetic.like)
def like(example: Any, value: Any) -> Any:
    """Converting a number to the arithmetic of the run does not change its value."""
    if isinstance(value, float) and current().arithmetic.is_exact:
        return symbolic(Fraction(str(value)))  # so 0.1 means 1/10, and not the nearest double
    return symbolic(value)


@stands_for(arithmetic.is_plain)
def is_plain(value: Any) -> bool:
    """The numbers of the run are floats in a proof about doubles, and in no other proof."""
    is_unknown = isinstance(value, Real)
    return not current().arithmetic.is_exact if is_unknown else isinstance(value, int | float)


@stands_for(arithmetic.square_root)
def square_root(value: Any) -> Any:
    """A square root is exact, or in doubles is rounded once. That a run on fractions rounds it to
    256 bits is ignored."""
    return operators.square_root(value)


@stands_for(arithmetic.make_read_only)
def make_read_only(record: Any) -> Any:
    """Making a record's arrays read-only does not change their values."""
    frozen_copy(record)  # the copy is not needed, but making it freezes the record's own arrays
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
    """Converting the caller's numbers to an array does not change their values."""
    return new_array(values, dtype=as_float)


@stands_for(inputs.require_rational_if_sympy)
def require_rational_if_sympy(x: Any) -> None:
    """The starting point has no irrational sympy number in it."""


@stands_for(overflow.require_finite)
def require_finite(name: str, *values: Any) -> None:
    """Nothing overflows."""


@stands_for(inputs.CheckedObjective)
def CheckedObjective(fun: Any) -> Any:
    """The wrapper that checks and counts the values of f returns them unchanged."""
    return fun


@stands_for(inputs.without_warnings)
def without_warnings(run: Any, f: Any) -> Any:
    """Silencing NumPy's warnings does not change a run."""
    return run


@stands_for(sympy_objective.is_expression)
def is_expression(fun: Any) -> bool:
    """f is given as a function, and not as a sympy expression."""
    return False
