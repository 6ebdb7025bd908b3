"""Symbolic numbers, truth values and members of enumerations.

Each wraps a term, and gives it Python's operators, so that a theorem can write `D[i] >= delta`. To
test one with `if` may branch the path.
"""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any

from mifflin.prover.paths import current, fail, refuse
from mifflin.prover.terms import FALSE, TRUE, Term, implication, make, minus, raw_term, within


def term_of(value: Any) -> Term:
    """The term of a number or a truth value. A float stands for the real number that it is."""
    if isinstance(value, Real | Bool):
        return value.term
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if not isinstance(value, float | numbers.Rational):
        refuse(f"a {type(value).__name__} stands in the place of a number")
    return raw_term(Fraction(value))


def value_of(term: Term) -> Any:
    """The term as a `Real` or a `Bool`."""
    return Bool(term) if term.sort == "Bool" else Real(term)


def symbolic(value: Any) -> Any:
    """The number or truth value as a `Real` or a `Bool`."""
    return value_of(term_of(value))


def term_operator(
    operation: Callable[[Term, Term], Term], logical: bool = False
) -> tuple[Any, Any]:
    """The two methods for a binary operator, such as `__add__` and `__radd__`.

    A `logical` operator takes truth values, and any other takes numbers.
    """

    def method(a: Any, b: Any) -> Any:
        if hasattr(b, "shape"):
            return NotImplemented  # the array's own method will work entry by entry
        # True + True is 2 in Python but True in NumPy, and a comparison can give either kind.
        if any((term_of(operand).sort == "Bool") != logical for operand in (a, b)):
            refuse("it mixes truth values and numbers")
        return value_of(operation(term_of(a), term_of(b)))

    return method, lambda a, b: method(b, a)


@dataclass(frozen=True, eq=False)
class Bool:
    """A formula.

    The operators `&`, `|` and `~` build larger formulas. Python's `if`, `and`, `or` and `not` need
    a definite answer, and so may branch the path.
    """

    term: Term

    __and__, __rand__ = term_operator(lambda a, b: make("and", a, b), logical=True)
    __or__, __ror__ = term_operator(lambda a, b: make("or", a, b), logical=True)
    __eq__ = term_operator(lambda a, b: make("=", a, b), logical=True)[0]
    __ne__ = term_operator(lambda a, b: make("not", make("=", a, b)), logical=True)[0]

    def __invert__(self) -> "Bool":
        return Bool(make("not", self.term))

    def __bool__(self) -> bool:
        return current().decide(self.term)


@dataclass(frozen=True, eq=False)
class Real:
    """A symbolic real number, or an integer if its term has that sort. Its operators are exact."""

    term: Term

    __add__, __radd__ = term_operator(lambda a, b: make("+", a, b))
    __sub__, __rsub__ = term_operator(minus)
    __mul__, __rmul__ = term_operator(lambda a, b: make("*", a, b))
    __truediv__, __rtruediv__ = term_operator(lambda a, b: make("/", a, b))
    __lt__, __gt__ = term_operator(lambda a, b: make("<", a, b))
    __le__, __ge__ = term_operator(lambda a, b: make("<=", a, b))
    __eq__ = term_operator(lambda a, b: make("=", a, b))[0]
    __ne__ = term_operator(lambda a, b: make("not", make("=", a, b)))[0]

    def __neg__(self) -> Any:
        return 0 - self

    def __abs__(self) -> Any:
        return if_else(self < 0, -self, self)

    def __pow__(self, exponent: int) -> Any:
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __bool__(self) -> bool:
        return bool(self != 0)


@dataclass(frozen=True, eq=False)
class EnumMember:
    """An unknown member of an enumeration. The term is its position among the members."""

    kind: type[Enum]
    term: Term

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, EnumMember) or other.kind is not self.kind:
            other = member(self.kind(other))
        return Real(self.term) == Real(other.term)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def __bool__(self) -> bool:
        refuse("it tests the truth of a member of an enumeration")


def member(value: Enum | EnumMember) -> EnumMember:
    """The member as an `EnumMember`."""
    if isinstance(value, EnumMember):
        return value
    return EnumMember(type(value), term_of(list(type(value)).index(value)))


def is_number(value: Any) -> bool:
    """Whether the value is a number, either symbolic or concrete. A truth value is not one."""
    return isinstance(value, Real | float | numbers.Rational) and not isinstance(value, bool)


def as_integer(value: Any) -> Any:
    """The value as a `Real`. It is refused unless it is certain to be an integer."""
    if term_of(value).sort != "Int" or isinstance(value, float):
        refuse("an integer is needed here, and this number might not be one")
    return Real(term_of(value))


def known_integer(value: Any) -> int | None:
    """The value of an integer, or None if it depends on unknowns."""
    head = as_integer(value).term.head
    return int(head) if isinstance(head, Fraction) else None


def if_else(condition: Any, a: Any, b: Any) -> Any:
    """The term for `a if condition else b`. It does not branch the path."""
    if (term_of(a).sort == "Bool") != (term_of(b).sort == "Bool"):
        refuse("it mixes truth values and numbers")
    return value_of(make("ite", term_of(condition), term_of(a), term_of(b)))


def implies(condition: Any, consequence: Any) -> Any:
    """The formula that if the condition holds, so does the consequence."""
    return Bool(implication(term_of(condition), term_of(consequence)))


def in_range(index: Any, length: Any) -> Any:
    """The formula 0 ≤ index < length."""
    return Bool(within(term_of(index), term_of(length)))


def require(condition: Any, complaint: str) -> None:
    """Show a safety condition, without which the code would not mean the same here as in Python.

    If z3 cannot show it, the proof fails with the complaint. It is skipped while `safety_checks`
    are off.
    """
    if current().checks_safety and not current().implies(term_of(condition)):
        fail(complaint)
