"""Terms of real and integer arithmetic, each with its text in SMT-LIB, the language of z3.

Build a term with `make`, which simplifies it, or with `raw_term`, which does not. Terms are
interned: two that have the same structure are the same object, so `is` compares them.
"""

import hashlib
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, reduce
from typing import Literal, NamedTuple, TypeAlias

Sort: TypeAlias = Literal["Bool", "Int", "Real"]
#: The names of a product and a quotient of unknowns. `decision` says what z3 knows about them.
NONLINEAR = {"*": "times", "/": "over"}
#: A term with this many characters or more is written once, and then referred to by a short name.
LONG_TERM = 400
RELATIONS = {"=": operator.eq, "<": operator.lt, "<=": operator.le}


class Symbol(NamedTuple):
    """An unknown constant or function.

    The serial number tells apart unknowns that have the same name. Those that a proof makes later
    have higher numbers. A placeholder, such as the index of a sum, has a number that is not
    positive.
    """

    name: str
    sort: Sort
    serial: int = 0


@dataclass(frozen=True, eq=False)
class Term:
    """A numeral, or an operator or a symbol with its arguments."""

    head: Fraction | str | Symbol  #: The numeral, the operator or the symbol.
    args: tuple["Term", ...]
    sort: Sort
    text: str  #: How other terms refer to this one: by `full_text`, or by a name if that is long.
    full_text: str  #: The term in SMT-LIB, with each argument written as its `text`.
    constants: frozenset[Symbol]  #: The unknown constants that occur in it.

    def mentions(self, *constants: "Term") -> bool:
        """Whether any of these unknown constants occurs in the term."""
        return any(constant.head in self.constants for constant in constants)


class Fact(NamedTuple):
    """A formula that holds for all values of the variables. If it has any, it is *quantified*."""

    formula: Term
    variables: tuple[Term, ...] = ()


TERMS: dict[object, Term] = {}  #: Each term that has been built, by its head and arguments.


def raw_term(head: Fraction | str | Symbol, *args: Term) -> Term:
    """The term with this head and these arguments, not simplified."""
    if (known := TERMS.get((head, args))) is not None:
        return known
    # If another thread has built the same term meanwhile, `setdefault` gives that one.
    return TERMS.setdefault((head, args), new_term(head, args))


def new_term(head: Fraction | str | Symbol, args: tuple[Term, ...]) -> Term:
    """Work out the sort, the text and the constants of a term that has not been built before."""
    full_text = name_in_smt(head, args)
    if args:
        full_text = f"({full_text} {' '.join(arg.text for arg in args)})"
    if len(full_text) < LONG_TERM:
        text = full_text
    else:
        text = f"t{hashlib.sha256(full_text.encode()).hexdigest()[:24]}"
    if isinstance(head, Symbol) and not args:
        constants = frozenset([head])
    else:
        constants = frozenset[Symbol]().union(*(arg.constants for arg in args))
    return Term(
        head, args, sort_of(head, args), text=text, full_text=full_text, constants=constants
    )


def name_in_smt(head: Fraction | str | Symbol, args: tuple[Term, ...]) -> str:
    """How SMT-LIB writes the head of a term."""
    if isinstance(head, Fraction):
        numerator = f"(- {-head.numerator})" if head < 0 else str(head.numerator)
        return numerator if head.denominator == 1 else f"(/ {numerator} {head.denominator})"
    if isinstance(head, Symbol):
        return f"|{head.name}.{head.serial}|"
    is_linear = head not in NONLINEAR or (head == "*" and isinstance(args[0].head, Fraction))
    return head if is_linear else NONLINEAR[head]


def sort_of(head: Fraction | str | Symbol, args: tuple[Term, ...]) -> Sort:
    """Whether a term is a truth value, an integer or a real number."""
    if isinstance(head, Fraction):
        return "Int" if head.denominator == 1 else "Real"
    if isinstance(head, Symbol):
        return head.sort
    if head not in ("+", "*", "/", "ite"):
        return "Bool"
    if head == "/" or any(arg.sort == "Real" for arg in args):
        return "Real"
    return args[-1].sort  # the last, since the first argument of "ite" is its condition


TRUE, FALSE = raw_term("true"), raw_term("false")
ZERO, ONE = raw_term(Fraction(0)), raw_term(Fraction(1))


@cache
def make(head: Fraction | str | Symbol, *args: Term) -> Term:
    """The term, simplified: operations on numerals are worked out, and like terms are collected.

    The operator "ite" is SMT-LIB's if-then-else. The pattern `Term(Fraction())` matches a numeral.
    """
    match head, args:
        case "+", _:
            return collect(raw_term("+", *args))
        case "*", (a, b) if is_choice_of_numerals(a) or is_choice_of_numerals(b):
            # Write (2 if c else 3)·x as (2x if c else 3x), which is linear, and far easier for z3.
            choice, other = (a, b) if is_choice_of_numerals(a) else (b, a)
            condition, *branches = choice.args
            return make("ite", condition, *(make("*", branch, other) for branch in branches))
        case ("*", (Term(Fraction()) as a, b)) | ("*", (b, Term(Fraction()) as a)):
            return collect(raw_term("*", a, b))
        case "/", (a, Term(Fraction() as divisor)) if divisor:
            return make("*", raw_term(1 / divisor), a)
        case "/", (a, _) if a is ZERO:  # SMT-LIB leaves 0/0 unspecified, so it may be 0 too
            return ZERO
        case "=" | "<" | "<=", (a, b) if a.sort != "Bool":
            if isinstance(difference := minus(a, b).head, Fraction):
                return TRUE if RELATIONS[str(head)](difference, 0) else FALSE
        case "ite", (condition, a, b) if condition in (TRUE, FALSE) or a is b:
            return b if condition is FALSE else a
        case "not", (a,) if a in (TRUE, FALSE):
            return FALSE if a is TRUE else TRUE
        case "not", (a,) if a.head == "not":
            return a.args[0]
        case "and", _:
            return connect("and", args, neutral=TRUE, decisive=FALSE)
        case "or", _:
            return connect("or", args, neutral=FALSE, decisive=TRUE)
    return raw_term(head, *args)


def connect(connective: str, formulas: tuple[Term, ...], neutral: Term, decisive: Term) -> Term:
    """Join formulas with "and" or "or".

    For "and", TRUE is neutral and is dropped, while FALSE decides the result. For "or", it is the
    other way round.
    """
    if decisive in formulas:
        return decisive
    kept = list(dict.fromkeys(formula for formula in formulas if formula is not neutral))
    if not kept:
        return neutral
    return kept[0] if len(kept) == 1 else raw_term(connective, *kept)


def is_choice_of_numerals(term: Term) -> bool:
    """Whether the term is an if-then-else, perhaps nested, in which every outcome is a numeral."""
    return term.head == "ite" and all(
        isinstance(branch.head, Fraction) or is_choice_of_numerals(branch)
        for branch in term.args[1:]
    )


def linear_combination(term: Term) -> dict[Term, Fraction]:
    """Each part of the term with its weight. For 2x + 3, that is {x: 2, ONE: 3}."""
    match term.head, term.args:
        case Fraction() as value, _:
            return {ONE: value}
        case "*", (Term(Fraction() as scale), rest):
            return {part: scale * weight for part, weight in linear_combination(rest).items()}
        case "+", args:
            found: dict[Term, Fraction] = {}
            for arg in args:
                for part, weight in linear_combination(arg).items():
                    found[part] = found.get(part, Fraction(0)) + weight
            return found
    return {term: Fraction(1)}


def collect(term: Term) -> Term:
    """The term with like terms collected, and with its summands in a standard order."""
    summands = []
    for part, weight in sorted(linear_combination(term).items(), key=lambda item: item[0].text):
        if weight == 0:
            continue
        if part is ONE:
            summands.append(raw_term(weight))
        else:
            summands.append(part if weight == 1 else raw_term("*", raw_term(weight), part))
    if not summands:
        return ZERO
    return summands[0] if len(summands) == 1 else raw_term("+", *summands)


def minus(a: Term, b: Term) -> Term:
    return make("+", a, make("*", raw_term(Fraction(-1)), b))


def product(factors: Iterable[Term]) -> Term:
    return reduce(lambda a, b: make("*", a, b), factors, ONE)


def implication(condition: Term, consequence: Term) -> Term:
    return make("or", make("not", condition), consequence)


def within(index: Term, length: Term) -> Term:
    """The formula 0 ≤ index < length."""
    return make("and", make("<=", ZERO, index), make("<", index, length))


def substitute(term: Term, values: Mapping[Term, Term]) -> Term:
    """The term with a value in the place of each of these constants."""
    symbols = {constant.head for constant in values}
    done = dict(values)  # what each part becomes, so that a shared part is visited only once

    def replaced(part: Term) -> Term:
        if part not in done and not symbols.isdisjoint(part.constants):
            done[part] = make(part.head, *map(replaced, part.args))
        return done.get(part, part)

    return replaced(term)


def solve(term: Term, value: Term, unknown: Term) -> Term | None:
    """Solve term = value for the unknown, or return None.

    It solves only an equation ±unknown + offset = value, in which the offset is free of the
    unknown. An integer unknown must get an integer solution.
    """
    coefficient = raw_term(linear_combination(term).get(unknown, Fraction(0)))
    offset = minus(term, make("*", coefficient, unknown))
    if coefficient.head not in (1, -1) or offset.mentions(unknown):
        return None
    solution = make("*", coefficient, minus(value, offset))  # ±1 is its own reciprocal
    return solution if solution.sort in ("Int", unknown.sort) else None


@cache
def applications(term: Term) -> tuple[Term, ...]:
    """Each unknown constant in the term, and each application of an unknown function."""
    own = [term] if isinstance(term.head, Symbol) else []
    return tuple(dict.fromkeys([*own, *(a for arg in term.args for a in applications(arg))]))


@cache
def named_parts(term: Term) -> tuple[Term, ...]:
    """Each part that is so long that it has a name. A part comes after those that it contains."""
    parts = [part for arg in term.args for part in named_parts(arg)]
    if term.text != term.full_text:
        parts.append(term)
    return tuple(dict.fromkeys(parts))
