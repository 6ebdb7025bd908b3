"""Decides what each name stands for, and marks each product that is written without a `*`.

Two sets of names are passed around. The *declared* variables are those that the heading lists, if
there is one. The *known* variables are the declared ones, or else the names that occur at least
once with no bracket after them. A name that always has a bracket after it may be a function that
the package lacks.

A token is a string with a `type`, and `token.update` returns a changed copy. `grammar` defines the
types.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from lark import Token

from mifflin.formula import name_checks
from mifflin.formula.name_checks import ALWAYS_A_PRODUCT, GREEK, LETTER_AND_INDEX, STARTS_OPERAND
from mifflin.formula.vocabulary import CONSTANTS, FormulaError

ENDS_OPERAND = ("NUMBER", "NAME", "CONSTANT", "RPAR")  # types of token
FACTOR = re.compile(rf"pi(?!_?\d)|{LETTER_AND_INDEX}")  # one part of a name such as pix or x1y


def resolve(tokens: list[Token], declared: list[str]) -> list[Token]:
    """The tokens, with each name classified, and with IMPLIED_TIMES in each unwritten product."""
    with_next = list(zip(tokens, [*tokens[1:], ""], strict=True))
    unbracketed = {str(name) for name, after in with_next if name.type == "NAME" and after != "("}
    known = set(declared) if declared else unbracketed - set(CONSTANTS)
    name_checks.check_consistent_spelling(known)
    if not declared:
        name_checks.check_are_variables(tokens, known)
    resolved: list[Token] = []
    for position, (token, after) in enumerate(with_next):
        if token.type == "FUNCTION":
            resolved.append(_function_token(token, after, declared))
        elif token in ("gamma", "Gamma") and after == "(" and token not in known:
            # The lexer gives gamma as a NAME, since it is a common variable as well as a function.
            resolved.append(token.update("CALL"))
        elif token.type == "NAME":
            next_four = tokens[position + 1 : position + 5]  # enough for an index such as (-1)
            name_checks.check_is_not_indexed(token, next_four, known)
            factors = _split_into_factors(str(token), after, known, has_heading=bool(declared))
            resolved += [_operand_token(name, token, declared) for name in factors]
        else:
            resolved.append(token)
    return list(_with_implied_products(resolved))


def _function_token(token: Token, after: str, declared: list[str]) -> Token:
    """Classify the name of a function. `after` is the next token, or "" at the end.

    It is a variable if the heading declares it, and a CALL if a bracket follows. Otherwise it stays
    a FUNCTION, which takes its argument without brackets, as in sin x.
    """
    if token in declared:
        return _operand_token(token, token, declared)
    if after == "^":
        raise FormulaError(
            f"this power of {token} is ambiguous: write {token}(x)^p, or a name such as asin "
            "for an inverse"
        )
    has_no_argument = after in ("", "+", "-", "*", "/", ")", ",")
    if has_no_argument:
        raise FormulaError(
            f"{token} is a function: write {token}(...), or to make it a variable, "
            f"list the variables first, as in f({token}, ...) = ..."
        )
    return token.update("CALL") if after == "(" else token


def _operand_token(name: str, original: Token, declared: list[str]) -> Token:
    """A token for a constant or a variable, at the position of the original token."""
    if name in CONSTANTS and name not in declared:
        return original.update("CONSTANT", name)
    if declared and name not in declared:
        raise FormulaError(f"{name} is not among the listed variables ({', '.join(declared)})")
    return original.update("NAME", name)


def _split_into_factors(name: str, after: str, known: set[str], has_heading: bool) -> list[str]:
    """Split a name that is clearly a product, such as xy. Any other name stays whole."""
    if name in CONSTANTS or (has_heading and name in known):
        return [name]
    parts = FACTOR.findall(name)
    can_be_split = len(parts) > 1 and "".join(parts) == name and not GREEK.fullmatch(name)
    if can_be_split:
        has_known_variable = any(part in known for part in parts)
        all_are_known = all(part in known or part in CONSTANTS for part in parts)
        if (has_known_variable and all_are_known) or ALWAYS_A_PRODUCT.fullmatch(name):
            return parts
        if after != "(" and not has_heading:
            name_checks.check_is_one_name(name, parts, known)
    if after == "(" and name not in known:
        raise FormulaError(name_checks.unknown_function_message(name, known))
    return [name]


def _with_implied_products(tokens: list[Token]) -> Iterator[Token]:
    """The tokens, with IMPLIED_TIMES between any two operands that no operator separates."""
    yield tokens[0]
    for before, token in pairwise(tokens):
        if before.type in ENDS_OPERAND and token.type in STARTS_OPERAND:
            yield token.update("IMPLIED_TIMES", "*")
        yield token
