"""What each name stands for, and where a product is meant though no `*` is written."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from itertools import pairwise

from lark import Token

from mifflin.formula.spelling import ANY_FUNCTION
from mifflin.formula.vocabulary import CONSTANTS, FUNCTIONS, GREEK_LETTERS, FormulaError

NAME = r"[^\W\d_]\w*"
LETTER_AND_INDEX = r"[^\W\d_](?:_?\d+)?"
COORDINATES = re.compile(r"x?y?z?|([^\W\d_]_?\d+)+")  # xy and x1x2 are products wherever they stand
GREEK = re.compile(rf"(?i)({'|'.join(GREEK_LETTERS)})(_?\d+)?")
# A longer name is a word, and is never taken for a product that lacks its signs.
MOST_LETTERS_OF_A_PRODUCT = 3
# Names such as lg, sgn, mod, log_e and log3. One is refused if an operand always follows it.
FUNCTION_LIKE = re.compile(rf"[a-z]{{2,3}}|{ANY_FUNCTION}(_\w|\d+)")
LOOK_ALIKES = str.maketrans("аеорсухАВЕКМНОРСТХ", "aeopcyxABEKMHOPCTX")  # Cyrillic, and Latin
ENDS_OPERAND = ("NUMBER", "NAME", "CONSTANT", "RPAR")
STARTS_OPERAND = ("NAME", "CONSTANT", "FUNCTION", "CALL", "LPAR", "FRACTION")


def resolve(tokens: list[Token], declared: list[str]) -> list[Token]:
    """The tokens with each name made a variable, constant or function, and products spelt out."""
    followed = list(zip(tokens, [*tokens[1:], ""], strict=True))
    # A name is a known variable if it is declared, or stands somewhere without a bracket after it.
    # One that always has a bracket after it may be a function that we do not know.
    alone = {str(name) for name, after in followed if name.type == "NAME" and after != "("}
    known = set(declared) or alone - set(CONSTANTS)
    _check_spellings(known)
    if not declared:
        _check_words(tokens, known)
    resolved: list[Token] = []
    for position, (token, after) in enumerate(followed):
        if token.type == "FUNCTION":
            resolved.append(_function(token, after, declared))
        elif token in ("gamma", "Gamma") and after == "(" and token not in known:
            resolved.append(token.update("CALL"))
        elif token.type == "NAME":
            _check_is_not_indexed(token, tokens[position + 1 : position + 5], known)
            names = _factors(str(token), after, known, bool(declared))
            resolved += (_operand(name, token, declared) for name in names)
        else:
            resolved.append(token)
    return list(_with_products(resolved))


def _function(token: Token, after: str, declared: list[str]) -> Token:
    """A function's token: a variable if it is declared as one, and a CALL before a bracket."""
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
    """The token of a constant or a variable, at the position of `place`."""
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


def _check_is_not_indexed(name: str, following: list[Token], known: set[str]) -> None:
    """Refuse x(1), which is a product in print, but an element of x in MATLAB and FORTRAN."""
    index = re.match(r"\([-+]?(\d+)\)", "".join(following))
    if index and name not in CONSTANTS and (name in known or not _may_be_function(name)):
        name, number = name[:20], index[1][:9]
        raise FormulaError(
            f"{name}{index[0][:12]} is ambiguous: write {name}{number} for an element of {name}, "
            f"or {name}*{index[0][:12]} for a product"
        )


def _check_is_a_word(name: str, parts: list[str], variables: list[str]) -> None:
    """Refuse a name that may also be a call without brackets, as sinx, or a product, as dx."""
    if call := re.fullmatch(rf"([xyz]?)({ANY_FUNCTION})({LETTER_AND_INDEX})", name):
        other_reading = f"{call[1]}*{call[2]}({call[3]})".removeprefix("*")
    elif variables and len(parts) <= MOST_LETTERS_OF_A_PRODUCT:
        other_reading = "*".join(parts)
    else:
        return
    raise FormulaError(f"{name} is ambiguous: write {other_reading}, or {_declaring(name)}")


def _unknown_function(name: str, variables: Collection[str]) -> str:
    """The message for an unknown name before a bracket."""
    for variable in variables:
        if name.startswith(variable) and (function := name[len(variable) :]) in FUNCTIONS:
            return f"{name} is not a known function: write {variable}*{function}(...)"
    name = name[:30]
    # No function is suggested: a similar name often means something else, as sqr and sind do.
    if _may_be_function(name):
        return f"{name} is not a known function; the manual's page on formulas lists them all"
    return (
        f"{name} is not a known function: for a product, write {name}*(...); "
        "for an element of a vector, a name such as x1"
    )


def _may_be_function(name: str) -> bool:
    """Whether the name resembles that of a known function."""
    return len(name) > 1 and bool(get_close_matches(name.lower(), FUNCTIONS, n=1))


def _check_spellings(variables: set[str]) -> None:
    """Refuse x_1 beside x1, θ beside theta, and a Latin x beside a Cyrillic one."""
    spellings: dict[str, str] = {}
    for name in sorted(variables):
        spelt_out = re.sub(r"^[α-ω]", lambda c: unicodedata.name(c[0]).split()[-1].lower(), name)
        plain = re.sub(r"_(?=\d)", "", spelt_out.replace("lamda", "lambda")).translate(LOOK_ALIKES)
        if (other := spellings.setdefault(plain, name)) != name:
            raise FormulaError(f"{name} beside {other} is ambiguous: spell a variable in one way")


def _check_words(tokens: list[Token], variables: set[str]) -> None:
    """Refuse the names that may well be a number, a function or an operator that we do not know."""
    for name in sorted(variables):
        followers = [after for token, after in pairwise([*tokens, None]) if token == name]
        if re.fullmatch(r"(?i)inf(inity)?|nan|oo", name):
            raise FormulaError(f"{name} is not a finite number")
        if name == "E" and set(followers) == {"^"} and _is_exponential(tokens):
            advice = "for the number, write e"
        elif (
            FUNCTION_LIKE.fullmatch(name)
            and not _is_letters(name, variables)
            and all(after and after.type in (*STARTS_OPERAND, "NUMBER") for after in followers)
        ):
            advice = f"there is no such function; a product is {name}*..."
        else:
            continue
        raise FormulaError(f"{name} is ambiguous: {advice}; {_declaring(name)}")


def _is_exponential(tokens: list[Token]) -> bool:
    """Whether E has some exponent that is not a plain number, as in Mathematica's E^x."""
    return bool(re.search(r"(?<!\S)E \^ (?!(- )?[\d.]|\( (- )?[\d.]+ \))", " ".join(tokens)))


def _is_letters(name: str, variables: set[str]) -> bool:
    """Whether it is one Greek letter, or may be a product such as xy."""
    return bool(GREEK.fullmatch(name) or COORDINATES.fullmatch(name) or variables & set(name))


def _declaring(name: str) -> str:
    """The advice on how to make one variable of the name."""
    return f"if it is one variable, list the variables first, as in f({name}, ...) = ..."


def _with_products(tokens: list[Token]) -> Iterator[Token]:
    """The tokens, with BESIDE between any two operands that have no sign between them."""
    yield tokens[0]
    for before, token in pairwise(tokens):
        if before.type in ENDS_OPERAND and token.type in STARTS_OPERAND:
            yield token.update("BESIDE", "*")
        yield token
