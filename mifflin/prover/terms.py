"""Terms of real and integer arithmetic, each with its text in SMT-LIB, the language of z3."""

import hashlib
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from typing import Literal, NamedTuple, TypeAlias

Sort: TypeAlias = Literal["Bool", "Int", "Real"]
NONLINEAR = {"*": "times", "/": "over"}
COMPARISONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le}


class Symbol(NamedTuple):
    """An unknown constant or function. Those that a proof makes later have higher serials."""

    name: str
    sort: Sort
    serial: int = 0


@dataclass(frozen=True, eq=False)
class Term:
    """A numeral, or an operator or a symbol with its arguments. Equal terms are one object."""

    head: Fraction | str | Symbol
    args: tuple["Term", ...]
    sort: Sort
    text: str  #: A name, if the term is long. Then `long_parts` gives what the name stands for.
    full_text: str
    constants: frozenset[Symbol]

    def mentions(self, *constants: "Term") -> bool:
        return any(constant.head in self.constants for constant in constants)


class Fact(NamedTuple):
    """A formula that is true for all values of the variables."""

    formula: Term
    variables: tuple[Term, ...] = ()


TERMS: dict[object, Term] = {}


def node(head: Fraction | str | Symbol, *args: Term) -> Term:
    """The term just as given."""
    return TERMS.get((head, args)) or TERMS.setdefault((head, args), new_term(head, args))


def new_term(head: Fraction | str | Symbol, args: tuple[Term, ...]) -> Term:
    constants = frozenset[Symbol]().union(*(arg.constants for arg in args))
    sort: Sort = "Bool"
    if isinstance(head, Fraction):
        sort = "Int" if head.denominator == 1 else "Real"
        name = f"(- {-head.numerator})" if head < 0 else str(head.numerator)
        name = name if sort == "Int" else f"(/ {name} {head.denominator})"
    elif isinstance(head, Symbol):
        name, sort = f"|{head.name}.{head.serial}|", head.sort
        constants = constants if args else frozenset([head])
    else:
        is_linear = head not in NONLINEAR or (head == "*" and isinstance(args[0].head, Fraction))
        name = head if is_linear else NONLINEAR[head]
        if head in ("+", "*", "/", "ite"):
            sort = "Real" if head == "/" or "Real" in [a.sort for a in args] else args[-1].sort
    text = f"({name} {' '.join(arg.text for arg in args)})" if args else name
    short = text if len(text) < 400 else f"t{hashlib.sha256(text.encode()).hexdigest()[:24]}"
    return Term(head, args, sort, short, text, constants)


TRUE, FALSE, ZERO, ONE = node("true"), node("false"), node(Fraction(0)), node(Fraction(1))


@cache
def make(head: Fraction | str | Symbol, *args: Term) -> Term:
    """The term, with numerals worked out and like terms collected."""
    match head, args:
        case "+", _:
            return collect(node("+", *args))
        case "*", (a, b) if is_switch(a) or is_switch(b):
            # z3 is far better at a choice of products than at a product with a choice.
            switch, other = (a, b) if is_switch(a) else (b, a)
            condition, *branches = switch.args
            return make("ite", condition, *(make("*", branch, other) for branch in branches))
        case ("*", (Term(Fraction()) as a, b)) | ("*", (b, Term(Fraction()) as a)):
            return collect(node("*", a, b))
        case "/", (a, Term(Fraction() as divisor)) if divisor:
            return make("*", node(1 / divisor), a)
        case "/", (a, _) if a is ZERO:
            return ZERO
        case "=" | "<" | "<=", (a, b) if a.sort != "Bool" and not minus(a, b).constants:
            if isinstance(difference := minus(a, b).head, Fraction):
                return TRUE if COMPARISONS[str(head)](difference, 0) else FALSE
        case "ite", (condition, a, b) if condition in (TRUE, FALSE) or a is b:
            return b if condition is FALSE else a
        case "not", (a,) if a in (TRUE, FALSE) or a.head == "not":
            return a.args[0] if a.args else FALSE if a is TRUE else TRUE
        case "and" | "or", _:
            neutral, decisive = (TRUE, FALSE) if head == "and" else (FALSE, TRUE)
            args = tuple(dict.fromkeys(arg for arg in args if arg is not neutral))
            if decisive in args or len(args) < 2:
                return decisive if decisive in args else (*args, neutral)[0]
    return node(head, *args)


def is_switch(term: Term) -> bool:
    """Whether the term is a choice between numerals."""
    return term.head == "ite" and all(
        isinstance(branch.head, Fraction) or is_switch(branch) for branch in term.args[1:]
    )


def multiples(term: Term) -> dict[Term, Fraction]:
    """The term as a linear combination: each part, with its coefficient."""
    match term.head, term.args:
        case Fraction() as value, _:
            return {ONE: value}
        case "*", (Term(Fraction() as scale), rest):
            return {part: scale * times for part, times in multiples(rest).items()}
        case "+", args:
            found: dict[Term, Fraction] = {}
            for part, times in (item for arg in args for item in multiples(arg).items()):
                found[part] = found.get(part, Fraction(0)) + times
            return found
    return {term: Fraction(1)}


def collect(term: Term) -> Term:
    parts = [
        node(times) if part is ONE else part if times == 1 else node("*", node(times), part)
        for part, times in sorted(multiples(term).items(), key=lambda item: item[0].text)
        if times
    ]
    return node("+", *parts) if len(parts) > 1 else (*parts, ZERO)[0]


def minus(a: Term, b: Term) -> Term:
    return make("+", a, make("*", node(Fraction(-1)), b))


def product(factors: Iterable[Term]) -> Term:
    return reduce(lambda a, b: make("*", a, b), factors, ONE)


def implication(condition: Term, consequence: Term) -> Term:
    return make("or", make("not", condition), consequence)


def within(index: Term, length: Term) -> Term:
    return make("and", make("<=", ZERO, index), make("<", index, length))


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """The term with a value in the place of each of these constants."""
    done, heads = dict(values), {constant.head for constant in values}

    def replaced(part: Term) -> Term:
        if part not in done and not heads.isdisjoint(part.constants):
            done[part] = make(part.head, *map(replaced, part.args))
        return done.get(part, part)

    return replaced(term)


def solve(term: Term, value: Term, unknown: Term) -> Term | None:
    """The unknown for which the term has the value, if the term is ±unknown and an offset."""
    sign = node(multiples(term).get(unknown, Fraction(0)))
    offset = minus(term, make("*", sign, unknown))
    if sign.head not in (1, -1) or offset.mentions(unknown):
        return None
    solution = make("*", sign, minus(value, offset))
    return solution if solution.sort in ("Int", unknown.sort) else None


@cache
def applications(term: Term) -> tuple[Term, ...]:
    """Each part of the term that is a symbol, with its arguments if it has any."""
    own = [term] if isinstance(term.head, Symbol) else []
    return tuple(dict.fromkeys([*own, *(a for arg in term.args for a in applications(arg))]))


@cache
def long_parts(term: Term) -> tuple[Term, ...]:
    """Each part of the term whose text is a name, after those that it is made from."""
    own = [] if term.text is term.full_text else [term]
    return tuple(dict.fromkeys([*(part for arg in term.args for part in long_parts(arg)), *own]))
