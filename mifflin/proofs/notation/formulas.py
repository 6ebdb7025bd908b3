"""Writes the prover's terms as text, in mathematical notation.

The prover has no terms for |x|, max or ∃, and builds them from if-then-else and argmin. Much of
this module recognises those forms again. Start with `fact_text` and `text`.
"""

import itertools
import math
from collections.abc import Callable
from enum import IntEnum
from fractions import Fraction

import sympy

from mifflin.algorithm.directions import Branch
from mifflin.algorithm.moves import Decrease
from mifflin.proofs.notation.symbols import symbol
from mifflin.proofs.rounding import INPUT
from mifflin.prover import terms
from mifflin.prover.definitions import DEFINITIONS, SQUARE_ROOT, parts_at
from mifflin.prover.terms import (
    ONE,
    TRUE,
    ZERO,
    Fact,
    Symbol,
    Term,
    applications,
    linear_combination,
    make,
    minus,
    raw_term,
    substitute,
)

SUBSCRIPTS = dict(zip("0123456789+−ijklmnpr", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₗₘₙₚᵣ", strict=True))
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
LETTERS = "ijklmp"  #: The names for indices, in the order in which they are used.
#: The sign of each relation, and that of its negation.
RELATIONS = {"=": ("=", "≠"), "<": ("<", "≥"), "<=": ("≤", ">")}
#: What each sign becomes if the two sides change places.
MIRRORED = {"=": "=", "≠": "≠", "<": ">", "≥": "≤", "≤": "≥", ">": "<"}
#: For each unknown that is a member of an enumeration, the members that its values 0, 1, … mean.
ENUMERATIONS: dict[str, list[str]] = {"branch": list(Branch), "decrease": list(Decrease)}


class Precedence(IntEnum):
    """How tightly each kind of expression binds, from the loosest to the tightest."""

    OR = 0
    AND = 1
    RELATION = 2
    SUM = 3
    PRODUCT = 4
    ATOM = 5


OR, AND, RELATION, SUM, PRODUCT, ATOM = Precedence


def new_index(*others: Term) -> Term:
    """An index with a letter that none of these terms has."""
    taken = {constant.name for term in others for constant in term.constants}
    return raw_term(Symbol(next(letter for letter in LETTERS if letter not in taken), "Int"))


def fact_text(fact: Fact) -> str:
    """The fact as text, with a letter for each of its variables."""
    # The variables may all be named i, so first give them names that take up no letter.
    unnamed = [raw_term(Symbol(f"#{i}", "Int")) for i, _ in enumerate(fact.variables)]
    formula = substitute(fact.formula, dict(zip(fact.variables, unnamed, strict=True)))
    letters = []
    for variable in unnamed:
        letter = new_index(formula)
        formula = substitute(formula, {variable: letter})
        letters.append(text(letter))
    return f"∀ {', '.join(letters)}: {text(formula)}" if letters else text(formula)


def text(term: Term, context: Precedence = OR) -> str:
    """The term as text, in parentheses if it binds less tightly than its context requires."""
    shown, precedence = expression(term)
    return shown if precedence >= context else f"({shown})"


def expression(term: Term) -> tuple[str, Precedence]:
    """The term as text without outer parentheses, and how tightly it binds."""
    match term.head, term.args:
        case Fraction() as value, _:
            return numeral(value), ATOM if value >= 0 and value.denominator == 1 else PRODUCT
        case Symbol(), _:
            return application(term)
        case "+" | "*", _ if list(linear_combination(term)) != [term]:
            # A sum, or a numeral times a term.
            summands = linear_combination(term)
            return combination(summands), SUM if len(summands) > 1 else PRODUCT
        case "*", _:
            scale, rest = without_numerals(term)
            shown = product(factors(rest)) if scale == 1 else combination({rest: scale})
            return shown, PRODUCT
        case "/", (a, b):
            return f"{text(a, PRODUCT)}/{text(b, ATOM)}", PRODUCT
        case "ite", (condition, a, b):
            return choice(condition, a, b), ATOM
        case "not", (inner,) if inner.head not in RELATIONS:
            return f"not {text(inner, ATOM)}", RELATION
        case "and", _:
            return conjunction(term)
        case "or", (first, *rest) if first.head == "not":
            return f"{text(first.args[0], AND)} ⇒ {text(make('or', *rest))}", OR
        case "or", parts:
            return " or ".join(text(part, AND) for part in parts), OR
        case "true" | "false", _:  # to show "false" on a path is to show that it is never taken
            return "true" if term is TRUE else "this case does not arise", ATOM
    return relation(term), RELATION


def numeral(value: Fraction) -> str:
    """The number as a fraction if its denominator is small, else in the form 3·2⁻⁵³ if that is
    exact and short, and else as a decimal of 17 digits."""
    if value.denominator < 10**4:
        return str(value).replace("-", "−")
    power = -int(math.log2(value.denominator))
    if value.denominator != 2**-power or abs(value.numerator) > 10**4:
        return f"{sympy.Float(sympy.Rational(value), 17)}"
    multiple = "" if value.numerator == 1 else f"{value.numerator}·"
    return f"{multiple}2{str(power).translate(SUPERSCRIPTS)}"


def combination(parts: dict[Term, Fraction]) -> str:
    """A linear combination, with its positive terms before its negative ones."""
    summands = []
    for part, times in parts.items():
        scale, rest = without_numerals(part)
        summands.append((rest, times * scale))
    shown = ""
    for part, times in sorted(summands, key=lambda item: (item[1] < 0, item[0] is ONE)):
        if shown:
            shown += " + " if times > 0 else " − "
        elif times < 0:
            shown += "−"
        shown += multiple(part, abs(times))
    return shown


def multiple(part: Term, times: Fraction) -> str:
    """A positive multiple of a term, as in x, 2x or (1/2) x."""
    if part is ONE:
        return text(raw_term(times), SUM)
    if times == 1:
        return text(part, PRODUCT)
    coefficient = text(raw_term(times), ATOM)
    space = " " if len(coefficient) > 1 else ""
    return f"{coefficient}{space}{text(part, PRODUCT)}"


def factors(term: Term) -> list[Term]:
    """The factors of a product, however it is nested."""
    return [f for arg in term.args for f in factors(arg)] if term.head == "*" else [term]


def without_numerals(term: Term) -> tuple[Fraction, Term]:
    """The product of the term's numerical factors, and the product of its other factors."""
    numerals = [f.head for f in factors(term) if isinstance(f.head, Fraction)]
    others = [f for f in factors(term) if not isinstance(f.head, Fraction)]
    return math.prod(numerals, start=Fraction(1)), terms.product(others)


def product(parts: list[Term]) -> str:
    """A product, with a power for each factor that is repeated."""
    powers = {part: parts.count(part) for part in parts}
    return " ".join(
        text(t, ATOM) + (str(k).translate(SUPERSCRIPTS) if k > 1 else "") for t, k in powers.items()
    )


def relation(term: Term) -> str:
    """An equation or an inequality, or the negation of one. A numeral goes on the right."""
    is_negated = term.head == "not"
    comparison = term.args[0] if is_negated else term
    a, b = comparison.args
    sign = RELATIONS[str(comparison.head)][is_negated]
    members = ENUMERATIONS.get(symbol(a.head.name)) if isinstance(a.head, Symbol) else None
    if members and isinstance(b.head, Fraction):
        return f"{text(a)} {sign} {members[int(b.head)]}"
    if isinstance(a.head, Fraction):
        a, b, sign = b, a, MIRRORED[sign]
    return f"{text(a, SUM)} {sign} {text(b, SUM)}"


def choice(condition: Term, a: Term, b: Term) -> str:
    """`a if condition else b`. Where it can, it is written as |x|, min, max or [condition]."""
    if condition.head == "<" and condition.args == (b, ZERO) and minus(ZERO, b) is a:
        return f"|{text(b)}|"
    if condition.head == "<" and condition.args in ((a, b), (b, a)):
        return f"{'min' if condition.args == (a, b) else 'max'}({text(b)}, {text(a)})"
    if (a, b) == (ONE, ZERO):
        return f"[{text(condition)}]"
    if is_largest_entry(condition, a, b):
        _, with_letters = lettered(condition, argmins(a))
        return (
            f"max({text(b)}; {text(with_letters(a))} for {text(with_letters(condition.args[0]))})"
        )
    return f"({text(a)} if {text(condition)}, else {text(b)})"


def argmins(term: Term) -> list[Term]:
    """Each part of the term that is the index of a least entry."""
    return [t for t in applications(term) if getattr(t.head, "name", "").startswith("argmin")]


def lettered(term: Term, witnesses: list[Term]) -> tuple[str, Callable[[Term], Term]]:
    """Choose a letter for each argmin. Returns the letters, and a function that puts them into a
    term."""
    letters: dict[Term, Term] = {}
    for witness in witnesses:
        letters[witness] = new_index(term, *letters.values())

    def replaced(part: Term) -> Term:
        return letters.get(part) or make(part.head, *map(replaced, part.args))

    return ", ".join(map(text, letters.values())), replaced


def is_largest_entry(condition: Term, a: Term, b: Term) -> bool:
    """Whether the choice has the form that `largest_magnitude` builds.

    That is "a, if the array has an entry and −a < −b, and otherwise b", where a is the largest
    entry.
    """
    if not argmins(a) or condition.head != "and":
        return False
    return condition.args[-1].args == (minus(ZERO, a), minus(ZERO, b))


def conjunction(term: Term) -> tuple[str, Precedence]:
    """Formulas joined by "and". If they are about the index of a least entry, they become a ∃."""
    parts = [p for arg in term.args for p in (arg.args if arg.head == "and" else (arg,))]
    first = parts[0]
    if first.head == "<=" and first.args[0] is ZERO and first.args[1] in argmins(first):
        letters, with_letters = lettered(term, [first.args[1]])
        return f"∃ {letters}: {text(with_letters(term))}", OR
    shown = [text(first, AND)]
    for before, part in itertools.pairwise(parts):
        if before.head == "<=" and part.head == "<" and before.args == (ZERO, part.args[0]):
            shown[-1] = f"0 ≤ {text(part)}"  # 0 ≤ i and i < n become 0 ≤ i < n
        else:
            shown.append(text(part, AND))
    return " and ".join(shown), AND


def application(term: Term) -> tuple[str, Precedence]:
    """An unknown constant, an entry of an array, or the value of a function."""
    assert isinstance(term.head, Symbol)
    name, arguments = symbol(term.head.name), [text(arg) for arg in term.args]
    if term.head == SQUARE_ROOT:
        return f"√{text(term.args[0], ATOM)}", ATOM
    if term.head == INPUT:
        return expression(*term.args)
    if term.head.name.startswith("rounded"):
        return f"fl({arguments[0]})", ATOM
    if term.head in DEFINITIONS:
        return defined(term)
    if not arguments:
        return name, ATOM
    subscript = "".join(arguments).replace(" ", "")
    is_entry = all(arg.sort == "Int" for arg in term.args) and name not in ("f", "f̂", "R")
    if is_entry:
        if set(subscript) <= SUBSCRIPTS.keys() and (len(arguments) == 1 or len(subscript) == 2):
            return name + "".join(map(SUBSCRIPTS.__getitem__, subscript)), ATOM
        return f"{name}[{', '.join(arguments)}]", ATOM
    return f"{name}({', '.join(arguments)})", ATOM


def defined(term: Term) -> tuple[str, Precedence]:
    """A sum, or the value of f at a vector."""
    indices: list[Term] = []
    for _ in DEFINITIONS[term.head].indices:
        indices.append(new_index(term, *indices))
    parts = parts_at(term, *indices)
    if DEFINITIONS[term.head].kind != "sum":
        # The vector's entry is "entry if the index is in range, else 0". Show only the entry.
        entry = parts[0].args[1] if parts[0].head == "ite" else parts[0]
        return f"f({text(entry)} for each {text(indices[0])})", ATOM
    # A sum runs from 0 to n − 1 unless it says otherwise, so that range is left out.
    ranges = [part for part in parts if part.head == "ite" and part.args[1:] == (ONE, ZERO)]
    shown = [part for part in ranges if not text(part).endswith("< n]")]
    shown += [part for part in parts if part not in ranges]
    letters = "".join(SUBSCRIPTS[text(index)] for index in indices)
    return f"(Σ{letters} {product(shown)})", ATOM
