"""The prover's terms as text, in mathematical notation. No verdict depends on this."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction

import sympy

from mifflin.algorithm.directions import Branch
from mifflin.algorithm.moves import Decrease
from mifflin.proofs.symbols import symbol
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
    make,
    minus,
    multiples,
    node,
    substitute,
)

SUBSCRIPTS = dict(zip("0123456789+−ijklmnpr", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₗₘₙₚᵣ", strict=True))
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
LETTERS = "ijklmp"
RELATIONS = {"=": ("=", "≠"), "<": ("<", "≥"), "<=": ("≤", ">")}
MIRRORED = {"=": "=", "≠": "≠", "<": ">", "≥": "≤", "≤": "≥", ">": "<"}
ENUMERATIONS: dict[str, list[str]] = {"branch": list(Branch), "decrease": list(Decrease)}
OR, AND, RELATION, SUM, PRODUCT, ATOM = range(6)  # how tightly each kind of expression binds


def new_index(*others: Term) -> Term:
    """An index with a letter that none of these terms has."""
    taken = {constant.name for term in others for constant in term.constants}
    return node(Symbol(next(letter for letter in LETTERS if letter not in taken), "Int"))


def renamed(term: Term, indices: Iterable[Term]) -> tuple[list[str], Term]:
    letters = []
    for index in indices:
        term = substitute(term, {index: node(Symbol("?", "Int"))})
        letters.append(new_index(term))
        term = substitute(term, {node(Symbol("?", "Int")): letters[-1]})
    return [text(letter) for letter in letters], term


def written(fact: Fact) -> str:
    hidden = [node(Symbol(f"#{i}", "Int")) for i, _ in enumerate(fact.variables)]
    letters, formula = renamed(
        substitute(fact.formula, dict(zip(fact.variables, hidden, strict=True))), hidden
    )
    return f"∀ {', '.join(letters)}: {text(formula)}" if letters else text(formula)


def text(term: Term, context: int = OR) -> str:
    """The term, in parentheses if it binds less tightly than its context asks."""
    shown, binding = expression(term)
    return shown if binding >= context else f"({shown})"


def expression(term: Term) -> tuple[str, int]:
    match term.head, term.args:
        case Fraction() as value, _:
            return numeral(value), ATOM if value >= 0 and value.denominator == 1 else PRODUCT
        case Symbol(), _:
            return application(term)
        case "+" | "*", _ if list(multiples(term)) != [term]:
            return combination(multiples(term)), SUM if len(multiples(term)) > 1 else PRODUCT
        case "*", _:
            scale = math.prod(f.head for f in factors(term) if isinstance(f.head, Fraction))
            unknowns = [f for f in factors(term) if not isinstance(f.head, Fraction)]
            if scale != 1:
                return expression(make("*", node(Fraction(scale)), terms.product(unknowns)))
            return product(unknowns), PRODUCT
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
        case "true" | "false", _:
            return "true" if term is TRUE else "this case does not arise", ATOM
    return relation(term), RELATION


def numeral(value: Fraction) -> str:
    """A short numeral. One that is nearly a tiny power of 2 is shown as a multiple of it."""
    if value.denominator < 10**4:
        return str(value).replace("-", "−")
    power = -int(math.log2(value.denominator))
    if value.denominator != 2**-power or abs(value.numerator) > 10**4:
        return f"{sympy.Float(sympy.Rational(value), 17)}"
    multiple = "" if value.numerator == 1 else f"{value.numerator}·"
    return f"{multiple}2{str(power).translate(SUPERSCRIPTS)}"


def combination(parts: dict[Term, Fraction]) -> str:
    shown = ""
    for part, times in sorted(parts.items(), key=lambda item: (item[1] < 0, item[0] is ONE)):
        scale = (
            ""
            if abs(times) == 1 and part is not ONE
            else text(node(abs(times)), ATOM if part is not ONE else SUM)
        )
        sign = (" + " if shown else "") if times > 0 else " − " if shown else "−"
        shown += (
            sign + scale + ("" if part is ONE else " " * (len(scale) > 1) + text(part, PRODUCT))
        )
    return shown


def factors(term: Term) -> list[Term]:
    return [f for arg in term.args for f in factors(arg)] if term.head == "*" else [term]


def product(parts: list[Term]) -> str:
    powers = {part: parts.count(part) for part in parts}
    return " ".join(
        text(t, ATOM) + (str(k).translate(SUPERSCRIPTS) if k > 1 else "") for t, k in powers.items()
    )


def relation(term: Term) -> str:
    is_denied = term.head == "not"
    inner = term.args[0] if is_denied else term
    (a, b), sign = inner.args, RELATIONS[str(inner.head)][is_denied]
    if (
        isinstance(a.head, Symbol)
        and symbol(a.head.name) in ENUMERATIONS
        and isinstance(b.head, Fraction)
    ):
        return f"{text(a)} {sign} {ENUMERATIONS[symbol(a.head.name)][int(b.head)]}"
    if isinstance(a.head, Fraction):
        a, b, sign = b, a, MIRRORED[sign]
    return f"{text(a, SUM)} {sign} {text(b, SUM)}"


def choice(condition: Term, a: Term, b: Term) -> str:
    if condition.head == "<" and condition.args == (b, ZERO) and minus(ZERO, b) is a:
        return f"|{text(b)}|"
    if condition.head == "<" and condition.args in ((a, b), (b, a)):
        return f"{'min' if condition.args == (a, b) else 'max'}({text(b)}, {text(a)})"
    if (a, b) == (ONE, ZERO):
        return f"[{text(condition)}]"
    if largest := extreme(condition, a, b):
        return largest
    return f"({text(a)} if {text(condition)}, else {text(b)})"


def argmins(term: Term) -> list[Term]:
    return [t for t in applications(term) if getattr(t.head, "name", "").startswith("argmin")]


def with_indices(term: Term, witnesses: list[Term]) -> tuple[str, Callable[[Term], Term]]:
    """Letters for the indices of a least entry, and the function that puts them in their places."""
    letters: dict[Term, Term] = {}
    for witness in witnesses:
        letters[witness] = new_index(term, *letters.values())

    def replaced(part: Term) -> Term:
        return letters.get(part) or make(part.head, *map(replaced, part.args))

    return ", ".join(map(text, letters.values())), replaced


def extreme(condition: Term, a: Term, b: Term) -> str:
    """As `largest_magnitude` gives it: the largest entry if there is one above b, and else b."""
    if (
        not argmins(a)
        or condition.head != "and"
        or condition.args[-1].args != (minus(ZERO, a), minus(ZERO, b))
    ):
        return ""
    _, replaced = with_indices(condition, argmins(a))
    return f"max({text(b)}; {text(replaced(a))} for {text(replaced(condition.args[0]))})"


def conjunction(term: Term) -> tuple[str, int]:
    parts = [p for arg in term.args for p in (arg.args if arg.head == "and" else (arg,))]
    first = parts[0]
    if first.head == "<=" and first.args[0] is ZERO and first.args[1] in argmins(first):
        letters, replaced = with_indices(term, [first.args[1]])
        return f"∃ {letters}: {text(replaced(term))}", OR
    shown: list[str] = []
    for before, part in zip([None, *parts], parts, strict=False):
        if (
            before
            and before.head == "<="
            and part.head == "<"
            and before.args == (ZERO, part.args[0])
        ):
            shown[-1] = f"0 ≤ {text(part)}"
        else:
            shown.append(text(part, AND))
    return " and ".join(shown), AND


def application(term: Term) -> tuple[str, int]:
    assert isinstance(term.head, Symbol)
    name, arguments = symbol(term.head.name), [text(arg) for arg in term.args]
    if term.head == SQUARE_ROOT:
        return f"√{text(term.args[0], ATOM)}", ATOM
    if term.head.name == "double":
        return expression(*term.args)
    if term.head.name.startswith("rounded"):
        return f"fl({arguments[0]})", ATOM
    if term.head in DEFINITIONS:
        return defined(term)
    if not arguments:
        return name, ATOM
    subscript = "".join(arguments).replace(" ", "")
    if all(arg.sort == "Int" for arg in term.args) and name not in ("f", "f̂", "R"):
        if set(subscript) <= SUBSCRIPTS.keys() and (len(arguments) == 1 or len(subscript) == 2):
            return name + "".join(map(SUBSCRIPTS.__getitem__, subscript)), ATOM
        return f"{name}[{', '.join(arguments)}]", ATOM
    return f"{name}({', '.join(arguments)})", ATOM


def defined(term: Term) -> tuple[str, int]:
    """A sum, or the value of f at a vector."""
    indices: list[Term] = []
    for _ in DEFINITIONS[term.head].indices:
        indices.append(new_index(term, *indices))
    parts = parts_at(term, *indices)
    if DEFINITIONS[term.head].kind != "sum":
        entry = parts[0].args[1] if parts[0].head == "ite" else parts[0]
        return f"f({text(entry)} for each {text(indices[0])})", ATOM
    ranges = [part for part in parts if part.head == "ite" and part.args[1:] == (ONE, ZERO)]
    partial = [r for r in ranges if not text(r).endswith("< n]")]
    letters = "".join(SUBSCRIPTS[text(index)] for index in indices)
    return f"(Σ{letters} {product([*partial, *(p for p in parts if p not in ranges)])})", ATOM
