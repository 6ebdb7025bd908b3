"""What each name stands for, and where a product is meant though no `*` is written."""

import difflib
import re
from collections.abc import Collection, Iterator
from itertools import pairwise

from lark import Token

from mifflin.formula.spelling import ANY_FUNCTION
from mifflin.formula.vocabulary import CONSTANTS, FUNCTIONS, FormulaError

NAME = r"[^\W\d_]\w*"
LETTER_AND_INDEX = r"[^\W\d_](?:_?\d+)?"
COORDINATES = re.compile(r"x?y?z?|([^\W\d_]_?\d+)+")  # xy and x1x2 are products wherever they stand
GREEK = re.compile(
    r"(?i)(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau"
    r"|phi|chi|psi|omega)(_?\d+)?"
)
# A longer name is a word, and is never taken for a product that lacks its signs.
MOST_LETTERS_OF_A_PRODUCT = 3
ENDS_OPERAND = ("NUMBER", "NAME", "CONSTANT", "RPAR")
STARTS_OPERAND = ("NAME", "CONSTANT", "FUNCTION", "CALL", "LPAR", "FRACTION")


def resolve(tokens: list[Token], declared: list[str]) -> list[Token]:
    """The tokens with each name made a variable, constant or function, and products spelt out."""
    followed = list(zip(tokens, [*tokens[1:], ""], strict=True))
    # A name that is always followed by a bracket may be a function that we do not know.
    alone = {str(name) for name, after in followed if name.type == "NAME" and after != "("}
    known = set(declared) or alone - set(CONSTANTS)
    _check_spellings(known)
    resolved: list[Token] = []
    for token, after in followed:
        if token.type == "FUNCTION":
            resolved.append(_function(token, after, declared))
        elif token in ("gamma", "Gamma") and after == "(" and token not in known:
            resolved.append(token.update("CALL"))
        elif token.type == "NAME":
            names = _factors(str(token), after, known, bool(declared))
            resolved += (_operand(name, token, declared) for name in names)
        else:
            resolved.append(token)
    return list(_with_products(resolved))


def _function(token: Token, after: str, declared: list[str]) -> Token:
    if token in declared:
        return _operand(token, token, declared)
    if after == "^":
        raise FormulaError(
            f"this power of {token} is ambiguous: write {token}(x)^p, or a name such as asin "
            "for an inverse"
        )
    if after in ("", *"+-*/),"):
        raise FormulaError(
            f"{token} is a function: write {token}(...), or to make it a variable, "
            f"list the variables first, as in f({token}, ...) = ..."
        )
    return token.update("CALL") if after == "(" else token


def _operand(name: str, place: Token, declared: list[str]) -> Token:
    if name in CONSTANTS and name not in declared:
        return place.update("CONSTANT", name)
    if declared and name not in declared:
        raise FormulaError(f"{name} is not among the listed variables ({', '.join(declared)})")
    return place.update("NAME", name)


def _factors(name: str, after: str, known: set[str], is_declared: bool) -> list[str]:
    """The name itself, or the variables of which it is plainly the product, as xy of x and y."""
    if name in CONSTANTS or (is_declared and name in known):
        return [name]
    parts = re.findall(rf"pi(?!_?\d)|{LETTER_AND_INDEX}", name)
    if len(parts) > 1 and "".join(parts) == name and not GREEK.fullmatch(name):
        variables = [part for part in parts if part in known]
        is_of_known = variables and all(part in known or part in CONSTANTS for part in parts)
        if is_of_known or COORDINATES.fullmatch(name):
            return parts
        if after != "(" and not is_declared:
            _check_is_a_word(name, parts, variables)
    if after == "(" and name not in known:
        raise FormulaError(_unknown_function(name, known))
    return [name]


def _check_is_a_word(name: str, parts: list[str], variables: list[str]) -> None:
    if call := re.fullmatch(rf"([xyz]?)({ANY_FUNCTION})({LETTER_AND_INDEX})", name):
        other_reading = f"{call[1]}*{call[2]}({call[3]})".removeprefix("*")
    elif variables and len(parts) <= MOST_LETTERS_OF_A_PRODUCT:
        other_reading = "*".join(parts)
    else:
        return
    raise FormulaError(
        f"{name} is ambiguous: write {other_reading}, or if it is one variable, "
        f"list the variables first, as in f({name}, ...) = ..."
    )


def _unknown_function(name: str, variables: Collection[str]) -> str:
    for variable in variables:
        if name.startswith(variable) and (function := name[len(variable) :]) in FUNCTIONS:
            return f"{name} is not a known function: write {variable}*{function}(...)"
    guesses = difflib.get_close_matches(name.lower(), FUNCTIONS, n=1) if len(name) > 1 else []
    advice = f"did you mean {guesses[0]}?" if guesses else f"for a product, write {name[:40]}*(...)"
    return f"{name[:40]} is not a known function: {advice}"


def _check_spellings(variables: set[str]) -> None:
    for name in sorted(variables):
        if (other := re.sub(r"_(?=\d)", "", name)) != name and other in variables:
            raise FormulaError(f"{name} beside {other} is ambiguous: spell a variable in one way")


def _with_products(tokens: list[Token]) -> Iterator[Token]:
    yield tokens[0]
    for before, token in pairwise(tokens):
        if before.type in ENDS_OPERAND and token.type in STARTS_OPERAND:
            yield token.update("BESIDE", "*")
        yield token
