"""Unknown numbers, truth values and members of enumerations. Testing one can branch the path."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Any

from mifflin.prover.paths import current, fail, refuse
from mifflin.prover.terms import FALSE, TRUE, Term, implication, make, minus, node, within


def term_of(value: Any) -> Term:
    """The term of a number or a truth value. A float stands for the real number that it is."""
    if isinstance(value, Real | Bool):
        return value.term
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if not isinstance(value, float | numbers.Rational):
        refuse(f"a {type(value).__name__} stands in the place of a number")
    return node(Fraction(value))


def value_of(term: Term) -> Any:
    return Bool(term) if term.sort == "Bool" else Real(term)


def symbolic(value: Any) -> Any:
    """The number or truth value as a `Real` or a `Bool`."""
    return value_of(term_of(value))


def binary(operation: Callable[[Term, Term], Term], logical: bool = False) -> tuple[Any, Any]:
    """An operator's method and its reflection. An array takes over, entry by entry."""

    def method(a: Any, b: Any) -> Any:
        if hasattr(b, "shape"):
            return NotImplemented
        # True + True is 2 in Python but True in NumPy, and a comparison can give either kind.
        if any((term_of(operand).sort == "Bool") != logical for operand in (a, b)):
            refuse("it mixes truth values and numbers")
        return value_of(operation(term_of(a), term_of(b)))

    return method, lambda a, b: method(b, a)


@dataclass(frozen=True, eq=False)
class Bool:
    """A formula. `&`, `|` and `~` join formulas; `if`, `and`, `or` and `not` branch the path."""

    term: Term

    __and__, __rand__ = binary(lambda a, b: make("and", a, b), logical=True)
    __or__, __ror__ = binary(lambda a, b: make("or", a, b), logical=True)
    __eq__ = binary(lambda a, b: make("=", a, b), logical=True)[0]
    __ne__ = binary(lambda a, b: make("not", make("=", a, b)), logical=True)[0]

    def __invert__(self) -> "Bool":
        return Bool(make("not", self.term))

    def __bool__(self) -> bool:
        return current().decide(self.term)


@dataclass(frozen=True, eq=False)
class Real:
    """An unknown real number, or an unknown whole one. Its operators are exact."""

    term: Term

    __add__, __radd__ = binary(lambda a, b: make("+", a, b))
    __sub__, __rsub__ = binary(minus)
    __mul__, __rmul__ = binary(lambda a, b: make("*", a, b))
    __truediv__, __rtruediv__ = binary(lambda a, b: make("/", a, b))
    __lt__, __gt__ = binary(lambda a, b: make("<", a, b))
    __le__, __ge__ = binary(lambda a, b: make("<=", a, b))
    __eq__ = binary(lambda a, b: make("=", a, b))[0]
    __ne__ = binary(lambda a, b: make("not", make("=", a, b)))[0]

    def __neg__(self) -> Any:
        return 0 - self

    def __abs__(self) -> Any:
        return either(self < 0, -self, self)

    def __pow__(self, exponent: int) -> Any:
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __bool__(self) -> bool:
        return bool(self != 0)


@dataclass(frozen=True, eq=False)
class Member:
    """An unknown member of an enumeration, by its position."""

    kind: type[Enum]
    term: Term

    def __eq__(self, other: Any) -> Any:
        if not isinstance(other, Member) or other.kind is not self.kind:
            other = member(self.kind(other))
        return Real(self.term) == Real(other.term)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def __bool__(self) -> bool:
        refuse("it tests the truth of a member of an enumeration")


def member(value: Enum | Member) -> Member:
    if isinstance(value, Member):
        return value
    return Member(type(value), term_of(list(type(value)).index(value)))


def is_number(value: Any) -> bool:
    return isinstance(value, Real | float | numbers.Rational) and not isinstance(value, bool)


def whole(value: Any) -> Any:
    """The value, which must be a whole number."""
    if term_of(value).sort != "Int" or isinstance(value, float):
        refuse("a number here may not be whole")
    return Real(term_of(value))


def known_integer(value: Any) -> int | None:
    head = whole(value).term.head
    return int(head) if isinstance(head, Fraction) else None


def either(condition: Any, a: Any, b: Any) -> Any:
    """`a if condition else b`, without a branch."""
    if (term_of(a).sort == "Bool") != (term_of(b).sort == "Bool"):
        refuse("it mixes truth values and numbers")
    return value_of(make("ite", term_of(condition), term_of(a), term_of(b)))


def implies(condition: Any, consequence: Any) -> Any:
    return Bool(implication(term_of(condition), term_of(consequence)))


def in_range(index: Any, length: Any) -> Any:
    return Bool(within(term_of(index), term_of(length)))


def require(condition: Any, complaint: str) -> None:
    """Show what an operation of the code needs, if it is to mean the same here as in Python."""
    if current().checking and not current().implies(term_of(condition)):
        fail(complaint)
