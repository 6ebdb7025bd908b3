"""Refuses a name that has two plausible meanings. `names` calls these checks."""

import re
import unicodedata
from collections.abc import Collection
from difflib import get_close_matches
from itertools import pairwise

from lark import Token

from mifflin.formula.vocabulary import (
    ANY_FUNCTION,
    CONSTANTS,
    FUNCTIONS,
    GREEK_LETTERS,
    FormulaError,
)

LETTER_AND_INDEX = r"[^\W\d_](?:_?\d+)?"  # x, x1 or x_1
ALWAYS_A_PRODUCT = re.compile(r"x?y?z?|([^\W\d_]_?\d+)+")  # such as xy, xyz and x1x2
GREEK = re.compile(rf"(?i)({'|'.join(GREEK_LETTERS)})(_?\d+)?")  # such as theta and theta_1
# Names that could be functions which the package lacks, such as lg, sgn, mod, log_e and log3.
FUNCTION_LIKE = re.compile(rf"[a-z]{{2,3}}|{ANY_FUNCTION}(_\w|\d+)")
# A name with more letters than this, such as width, is not suspected of being a product.
MAX_FACTORS_IN_A_NAME = 3
CYRILLIC_TO_LATIN = str.maketrans("аеорсухАВЕКМНОРСТХ", "aeopcyxABEKMHOPCTX")  # they look alike
# The types of token that can begin the second factor of a product without a *. A NUMBER cannot:
# 2 x is a product, but x 2 is an error.
STARTS_OPERAND = ("NAME", "CONSTANT", "FUNCTION", "CALL", "LPAR", "FRACTION")


def check_consistent_spelling(variables: set[str]) -> None:
    """Refuse two spellings of one name: x_1 and x1, θ and theta, or a Latin and a Cyrillic x."""
    first_spelling: dict[str, str] = {}
    for name in sorted(variables):
        canonical = _canonical_spelling(name)
        if canonical in first_spelling:
            raise FormulaError(
                f"{name} together with {first_spelling[canonical]} is ambiguous: "
                "spell a variable in one way"
            )
        first_spelling[canonical] = name


def _canonical_spelling(name: str) -> str:
    """The name with a Greek initial spelt out, no _ before an index, and no Cyrillic look-alike."""
    name = re.sub(r"^[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), name)
    name = name.replace("lamda", "lambda")  # Unicode's name for λ has no b
    name = re.sub(r"_(?=\d)", "", name)
    return name.translate(CYRILLIC_TO_LATIN)


def check_are_variables(tokens: list[Token], variables: set[str]) -> None:
    """Refuse a supposed variable that is probably a number or a function, such as inf or lg."""
    for name in sorted(variables):
        if re.fullmatch(r"(?i)inf(inity)?|nan|oo", name):
            raise FormulaError(f"{name} is not a finite number")
        next_tokens = [after for token, after in pairwise([*tokens, None]) if token == name]
        always_has_exponent = set(next_tokens) == {"^"}
        if name == "E" and always_has_exponent and _has_exponential_of_e(tokens):
            raise FormulaError(f"E is ambiguous: for the number, write e; {_how_to_declare(name)}")
        always_has_argument = all(
            after and after.type in (*STARTS_OPERAND, "NUMBER") for after in next_tokens
        )
        if always_has_argument and _looks_like_function(name, variables):
            raise FormulaError(
                f"{name} is ambiguous: there is no such function; a product is {name}*...; "
                f"{_how_to_declare(name)}"
            )


def _has_exponential_of_e(tokens: list[Token]) -> bool:
    """Whether E has some exponent that is not a plain number, as in Mathematica's E^x."""
    spaced = " ".join(tokens)
    plain_number = r"(- )?[\d.]|\( (- )?[\d.]+ \)"  # 2, - 2, ( 2 ) or ( - 2 )
    return bool(re.search(rf"(?<!\S)E \^ (?!{plain_number})", spaced))


def _looks_like_function(name: str, variables: set[str]) -> bool:
    """Whether the name is like a function's, and is neither a Greek letter nor a likely product."""
    contains_variable = any(letter in variables for letter in name)
    may_be_product = ALWAYS_A_PRODUCT.fullmatch(name) or contains_variable
    return bool(FUNCTION_LIKE.fullmatch(name) and not GREEK.fullmatch(name) and not may_be_product)


def check_is_not_indexed(name: str, following: list[Token], known: set[str]) -> None:
    """Refuse x(1), which is a product in print, but an element of x in MATLAB and FORTRAN."""
    index = re.match(r"\([-+]?(\d+)\)", "".join(following))
    if index and name not in CONSTANTS and (name in known or not _resembles_known_function(name)):
        name, bracketed, number = name[:20], index[0][:12], index[1][:9]  # for a short message
        raise FormulaError(
            f"{name}{bracketed} is ambiguous: write {name}{number} for an element of {name}, "
            f"or {name}*{bracketed} for a product"
        )


def check_is_one_name(name: str, parts: list[str], known: set[str]) -> None:
    """Refuse a name that may be a call without brackets, such as sinx, or a product, such as dx.

    `parts` are the factors that the name would have as a product.
    """
    if call := re.fullmatch(rf"([xyz]?)({ANY_FUNCTION})({LETTER_AND_INDEX})", name):
        factor, function, argument = call.groups()  # as in ysinx; the factor may be empty
        other_meaning = f"{factor}*{function}({argument})".removeprefix("*")
    elif any(part in known for part in parts) and len(parts) <= MAX_FACTORS_IN_A_NAME:
        other_meaning = "*".join(parts)
    else:
        return
    raise FormulaError(f"{name} is ambiguous: write {other_meaning}, or {_how_to_declare(name)}")


def unknown_function_message(name: str, variables: Collection[str]) -> str:
    """The message for an unknown name that has a bracket after it."""
    for variable in variables:
        function = name.removeprefix(variable)
        if name.startswith(variable) and function in FUNCTIONS:
            return f"{name} is not a known function: write {variable}*{function}(...)"
    name = name[:30]  # for a short message
    # No function is suggested: a similar name often means something else, as sqr and sind do.
    if _resembles_known_function(name):
        return f"{name} is not a known function; the manual's page on formulas lists them all"
    return (
        f"{name} is not a known function: for a product, write {name}*(...); "
        "for an element of a vector, write a name such as x1"
    )


def _resembles_known_function(name: str) -> bool:
    return len(name) > 1 and bool(get_close_matches(name.lower(), FUNCTIONS, n=1))


def _how_to_declare(name: str) -> str:
    """The advice on how to have the name read as one variable."""
    return f"if it is one variable, list the variables first, as in f({name}, ...) = ..."
