"""The grammar of a formula, and the parser that Lark makes from it."""

from functools import cache
from typing import Any

from lark import Lark, Token, UnexpectedCharacters, UnexpectedToken

from mifflin.formula.builder import TermBuilder
from mifflin.formula.dialects import Conventions
from mifflin.formula.terms import Term
from mifflin.formula.vocabulary import ANY_FUNCTION, NAME, FormulaError

# In Lark's notation, `-> name` names the method of `TermBuilder` that builds the term, and a rule
# with `?` passes on a single child as it is. The `.2` makes the lexer try FUNCTION before NAME.
#
# The lexer never produces the three tokens after %declare. `names.resolve` puts them in:
#   CALL is a function's name that has a bracket after it.
#   CONSTANT is a name such as pi.
#   IMPLIED_TIMES stands between two factors that have no operator between them, as in 2x.
# A FUNCTION includes any whole power, as in sin^2. It excludes gamma, which may also be a variable,
# so that `names.resolve` can decide.
GRAMMAR = rf"""
?sum: product (SIGN product)*
?product: factor ((TIMES | IMPLIED_TIMES) factor)*
?factor: atom
       | atom "^" factor -> power
       | SIGN factor -> signed
       | FUNCTION factor -> call_without_brackets
?atom: NUMBER -> number
     | NAME -> variable
     | CONSTANT -> named_constant
     | CALL "(" sum ("," sum)* ")" -> call
     | FRACTION group IMPLIED_TIMES group -> fraction
     | group
group: "(" sum ")"

FUNCTION.2: /(?![gG]amma){ANY_FUNCTION}(?!\w)( ?\^ ?([0-9]+(?![0-9.])|\([0-9]+\)))?/
NAME: /{NAME}/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
FRACTION: "\\frac"
SIGN: "+" | "-"
TIMES: "*" | "/"
%declare CALL CONSTANT IMPLIED_TIMES
%ignore " "
"""


@cache
def _parser(conventions: Conventions) -> Lark:
    return Lark(
        GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=TermBuilder(conventions)
    )


def lex(text: str) -> list[Token]:
    """Split a formula, which is in its plain spelling, into tokens."""
    try:  # the conventions do not affect the tokens, so any will do
        return list(_parser(Conventions()).lex(text))
    except UnexpectedCharacters as error:
        place = _excerpt(text, error.pos_in_stream or 0)
        raise FormulaError(f"the character {error.char!r} has no meaning in {place}") from None


def parse(tokens: list[Token], text: str, conventions: Conventions) -> Term:
    """Parse the tokens into a term. They come from `text`, which an error message quotes."""
    # `names.resolve` has changed the tokens, so they are fed in, and the text is not read again.
    parser: Any = _parser(conventions).parse_interactive()
    try:
        for token in tokens:
            parser.feed_token(token)
        term: Term = parser.feed_eof(tokens[-1])  # the end takes the last token's position
    except UnexpectedToken as error:
        raise FormulaError(_unexpected_token_message(error.token, text)) from None
    return term


def _unexpected_token_message(token: Token, text: str) -> str:
    """The message for a token that the grammar does not allow where it stands."""
    place = _excerpt(text, token.start_pos or 0)
    if token.type == "$END":
        return f"the formula is incomplete: something must follow {place}"
    if token.type == "NUMBER":
        return f"an operator such as * or ^ is missing before the {token[:20]} in {place}"
    if token == ",":
        return f"unexpected comma in {place}: the decimal sign is a point, as in 1.5"
    return f"unexpected {token[:20]} in {place}"


def _excerpt(text: str, position: int) -> str:
    """The text on both sides of the position, in quotes."""
    return repr(text[max(position - 15, 0) : position + 15].strip())
