"""The grammar of a formula, the term that each rule builds, and the readings that are ambiguous."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from mifflin.formula import vocabulary
from mifflin.formula.names import NAME
from mifflin.formula.spelling import ANY_FUNCTION
from mifflin.formula.terms import Form, Term, applied, chained, constant
from mifflin.formula.vocabulary import FUNCTIONS, LARGEST_EXPONENT, FormulaError

# The declared tokens come from `names.resolve`. CALL is a FUNCTION before a bracket, and BESIDE
# stands between factors that have no sign between them. It also tells which gamma is meant.
GRAMMAR = rf"""
?sum: product (SIGN product)*
?product: factor ((TIMES | BESIDE) factor)*
?factor: atom
       | atom "^" factor -> power
       | SIGN factor -> signed
       | FUNCTION factor -> call_without_brackets
?atom: NUMBER -> number
     | NAME -> variable
     | CONSTANT -> named_constant
     | CALL "(" sum ("," sum)* ")" -> call
     | FRACTION group BESIDE group -> fraction
     | group
group: "(" sum ")"

FUNCTION.2: /(?![gG]amma){ANY_FUNCTION}(?!\w)( ?\^ ?([0-9]+(?![0-9.])|\([0-9]+\)))?/
NAME: /{NAME}/
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?/
FRACTION: "\\frac"
SIGN: "+" | "-"
TIMES: "*" | "/"
%declare CALL CONSTANT BESIDE
%ignore " "
"""


POWERS = (Form.POWER, Form.OPEN_EXPONENT)


class Conventions(NamedTuple):
    """The unusual rules of precedence that the formula's likely source has.

    A formula whose meaning depends on one of them is refused.
    """

    minus_before_power: bool = False  # to a spreadsheet, -x^2 is (-x)^2
    power_of_power: bool = False  # to a spreadsheet and to MATLAB, x^y^2 is (x^y)^2


@v_args(inline=True)
class Builder(Transformer[Token, Term]):
    """Lark calls the method named after each rule of GRAMMAR, which builds that rule's term."""

    def __init__(self, conventions: Conventions) -> None:
        super().__init__()
        self.conventions = conventions

    def number(self, digits: Token) -> Term:
        if float(digits) == 0 and re.match(r"[0.]*[1-9]", digits):
            raise FormulaError(f"{digits[:40]} is too small for a float")
        return constant(str(digits), float(digits), Form.NUMBER)

    def named_constant(self, name: Token) -> Term:
        return constant(str(name), vocabulary.CONSTANTS[name], Form.NAME)

    def variable(self, name: Token) -> Term:
        return Term(str(name), operator.itemgetter(str(name)), Form.NAME)

    def group(self, inner: Term) -> Term:
        is_single = re.fullmatch(r"[\w.]+", inner.text)
        return replace(
            inner, text=inner.text if is_single else f"({inner.text})", form=Form.BRACKETED
        )

    def fraction(self, _: Token, above: Term, __: Token, below: Term) -> Term:
        return self.group(chained(f"{above.text}/{below.text}", [above, below], "/"))

    def signed(self, sign: Token, term: Term) -> Term:
        if self.conventions.minus_before_power and sign == "-" and term.form in POWERS:
            a, _, b = term.text[-60:].rpartition("^")
            raise FormulaError(f"-{a}^{b} is ambiguous: write -({a}^{b}) or (-{a})^{b}")
        function = operator.neg if sign == "-" else operator.pos
        return applied(sign + term.text, function, [term], term.form)

    def power(self, base: Term, exponent: Term) -> Term:
        if self.conventions.power_of_power and exponent.form in POWERS:
            a, (b, _, c) = base.text[-20:], exponent.text[:20].partition("^")
            raise FormulaError(f"{a}^{b}^{c} is ambiguous: write {a}^({b}^{c}) or ({a}^{b})^{c}")
        is_open = base.constant is not None and exponent.form in (Form.NUMBER, Form.NAME)
        form = Form.OPEN_EXPONENT if is_open else Form.POWER
        term = applied(f"{base.text}^{exponent.text}", operator.pow, [base, exponent], form)
        if base.constant is None and abs(exponent.constant or 0) > LARGEST_EXPONENT:
            raise FormulaError(
                f"the exponent {exponent.constant:g} is too large: the limit is {LARGEST_EXPONENT}"
            )
        return term

    def call(self, function: Token, *arguments: Term) -> Term:
        name, _, exponent = re.sub("[ ()]", "", function.lower()).partition("^")
        _check_count(name, len(arguments))
        shown = function if function == "Gamma" else name  # beside it, gamma may be a variable
        text = f"{shown}({', '.join(argument.text for argument in arguments)})"
        term = applied(text, FUNCTIONS[name], arguments, Form.CALL)
        if exponent:  # as in sin^2(x)
            term = self.group(self.power(term, self.number(Token("NUMBER", exponent))))
        return replace(term, form=Form.CALL)

    def call_without_brackets(self, function: Token, argument: Term) -> Term:
        return replace(self.call(function, argument), form=Form.CALL_WITHOUT_BRACKETS)

    def sum(self, *items: Any) -> Term:
        return chained(" ".join(map(_text, items)), items[::2], items[1::2])

    def product(self, *items: Any) -> Term:
        for index in range(1, len(items), 2):
            left, sign, right = items[index - 1 : index + 2]
            _check_reach(items[max(index - 2, 0)], left, sign, right)
            _check_argument(left, following=items[index:])
        return chained("".join(map(_text, items)), items[::2], items[1::2])


def _text(item: Term | Token) -> str:
    return item.text if isinstance(item, Term) else str(item)


def _check_count(name: str, count: int) -> None:
    """Refuse a call with the wrong number of arguments."""
    if name == "log" and count == 2:
        raise FormulaError("log(a, b) is ambiguous, as either may be the base: write ln(a)/ln(b)")
    if name in vocabulary.OF_SEVERAL:
        if count < 2:
            raise FormulaError(f"{name} takes two or more arguments, as in {name}(x, y)")
    elif count != (wanted := 2 if name in vocabulary.OF_TWO else 1):
        arguments = "1 argument" if wanted == 1 else "2 arguments"
        raise FormulaError(f"{name} takes {arguments}, not {count}")


def _check_reach(earlier: Term | Token, left: Term, sign: Token, right: Term) -> None:
    """Refuse where people disagree on how far a divisor or an exponent reaches.

    The arguments are neighbours in a product: `earlier` is the sign before `left`, if it has one.
    """
    is_beside, a, b = sign.type == "BESIDE", left.text, right.text
    if sign == "/" and a.endswith("^1"):
        raise FormulaError(f"{a}/{b} is ambiguous: for a root, write {a[:-1]}(1/{b})")
    if is_beside and earlier == "/":
        raise FormulaError(f"/{a} {b} is ambiguous: write /({a}*{b}) or /{a}*{b}")
    if is_beside and left.form is Form.OPEN_EXPONENT and not (_is_call(right) or b.startswith("(")):
        base, _, exponent = a.rpartition("^")
        raise FormulaError(f"{a} {b} is ambiguous: write {base}^({exponent}*{b}) or {a}*{b}")


def _check_argument(function: Term, following: Sequence[Any]) -> None:
    """Refuse a function without brackets if the factors after it may belong to its argument.

    `following` is the rest of the product, as signs and factors in turn.
    """
    if function.form is not Form.CALL_WITHOUT_BRACKETS:
        return
    doubtful = ""
    for sign, factor in zip(following[::2], following[1::2], strict=True):
        if _is_call(factor) or not (sign.type == "BESIDE" or sign == "/"):  # as in sin x cos y
            break
        doubtful += sign + factor.text
    if doubtful:
        # The text of sin^2 x is (sin(x)^2), so the argument need not end at the last bracket.
        end = re.search(r"\)(\^\d+\))?$", function.text)
        assert end is not None
        inside = function.text[: end.start()] + doubtful + end[0]
        raise FormulaError(
            f"a function without brackets is ambiguous here: write {inside[:60]} "
            f"or {(function.text + doubtful)[:60]}"
        )


def _is_call(term: Term) -> bool:
    return term.form in (Form.CALL, Form.CALL_WITHOUT_BRACKETS)


@cache
def _parser(conventions: Conventions) -> Lark:
    return Lark(
        GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=Builder(conventions)
    )


def lex(text: str) -> list[Token]:
    """The tokens of a formula in its plain spelling."""
    try:
        return list(_parser(Conventions()).lex(text))
    except UnexpectedCharacters as error:
        place = _around(text, error.pos_in_stream or 0)
        raise FormulaError(f"the character {error.char!r} has no meaning in {place}") from None


def parse(tokens: list[Token], text: str, conventions: Conventions) -> Term:
    """The term that the tokens stand for. `text` is their source, which an error quotes."""
    parser: Any = _parser(conventions).parse_interactive()
    try:
        for token in tokens:
            parser.feed_token(token)
        term: Term = parser.feed_eof(tokens[-1])
    except UnexpectedToken as error:
        raise FormulaError(_misplaced(error.token, text)) from None
    return term


def _misplaced(token: Token, text: str) -> str:
    """The message for a token that the grammar does not allow where it stands."""
    place = _around(text, token.start_pos or 0)
    if token.type == "$END":
        return f"the formula is incomplete: something must follow {place}"
    if token.type == "NUMBER":
        return f"an operator such as * or ^ is missing before the {token[:20]} in {place}"
    if token == ",":
        return f"unexpected comma in {place}: the decimal sign is a point, as in 1.5"
    return f"unexpected {token[:20]} in {place}"


def _around(text: str, position: int) -> str:
    return repr(text[max(position - 15, 0) : position + 15].strip())
