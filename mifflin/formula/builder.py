"""Builds a term for each rule of the grammar, and refuses a term whose grouping is ambiguous."""

import operator
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from lark import Token, Transformer, v_args

from mifflin.formula import vocabulary
from mifflin.formula.dialects import Conventions
from mifflin.formula.terms import Form, Term, apply_function, constant, sum_or_product
from mifflin.formula.vocabulary import FUNCTIONS, MAX_EXPONENT, FormulaError

POWERS = (Form.POWER, Form.POWER_OF_CONSTANT)
CALLS = (Form.CALL, Form.CALL_WITHOUT_BRACKETS)


@v_args(inline=True)
class TermBuilder(Transformer[Token, Term]):
    """Has one method for each rule of `grammar.GRAMMAR`, with the same name.

    When Lark has parsed a rule, it calls that method with the rule's parts.
    """

    def __init__(self, conventions: Conventions) -> None:
        super().__init__()
        self.conventions = conventions

    def number(self, digits: Token) -> Term:
        has_nonzero_digit = re.match(r"[0.]*[1-9]", digits)
        if has_nonzero_digit and float(digits) == 0:
            raise FormulaError(f"{digits[:40]} is too small for a float")
        return constant(str(digits), float(digits), Form.NUMBER)

    def named_constant(self, name: Token) -> Term:
        return constant(str(name), vocabulary.CONSTANTS[name], Form.NAME)

    def variable(self, name: Token) -> Term:
        return Term(text=str(name), value=operator.itemgetter(str(name)), form=Form.NAME)

    def group(self, inner: Term) -> Term:
        is_name_or_number = re.fullmatch(r"[\w.]+", inner.text)
        text = inner.text if is_name_or_number else f"({inner.text})"
        return replace(inner, text=text, form=Form.BRACKETED)

    def fraction(self, _: Token, numerator: Term, __: Token, denominator: Term) -> Term:
        text = f"{numerator.text}/{denominator.text}"
        return self.group(sum_or_product(text, [numerator, denominator], operators=["/"]))

    def signed(self, sign: Token, term: Term) -> Term:
        if self.conventions.minus_binds_before_power and sign == "-" and term.form in POWERS:
            a, _, b = term.text[-60:].rpartition("^")
            raise FormulaError(f"-{a}^{b} is ambiguous: write -({a}^{b}) or (-{a})^{b}")
        function = operator.neg if sign == "-" else operator.pos
        return apply_function(sign + term.text, function, [term], term.form)

    def power(self, base: Term, exponent: Term) -> Term:
        if self.conventions.powers_group_from_left and exponent.form in POWERS:
            a = base.text[-20:]
            b, _, c = exponent.text[:20].partition("^")
            raise FormulaError(f"{a}^{b}^{c} is ambiguous: write {a}^({b}^{c}) or ({a}^{b})^{c}")
        form = Form.POWER
        if base.constant is not None and exponent.form in (Form.NUMBER, Form.NAME):
            form = Form.POWER_OF_CONSTANT
        term = apply_function(f"{base.text}^{exponent.text}", operator.pow, [base, exponent], form)
        if base.constant is None and abs(exponent.constant or 0) > MAX_EXPONENT:
            raise FormulaError(
                f"the exponent {exponent.constant:g} is too large: the limit is {MAX_EXPONENT}"
            )
        return term

    def call(self, function: Token, *arguments: Term) -> Term:
        name, _, exponent = re.sub("[ ()]", "", function.lower()).partition("^")
        _check_argument_count(name, len(arguments))
        # Gamma keeps its capital, since the same formula may have a variable named gamma.
        shown = function if function == "Gamma" else name
        text = f"{shown}({', '.join(argument.text for argument in arguments)})"
        term = apply_function(text, FUNCTIONS[name], arguments, Form.CALL)
        if exponent:  # as in sin^2(x)
            term = self.group(self.power(term, self.number(Token("NUMBER", exponent))))
        return replace(term, form=Form.CALL)

    def call_without_brackets(self, function: Token, argument: Term) -> Term:
        return replace(self.call(function, argument), form=Form.CALL_WITHOUT_BRACKETS)

    def sum(self, *parts: Any) -> Term:
        """The parts are terms, with an operator between each two."""
        return sum_or_product(" ".join(map(_text, parts)), parts[::2], operators=parts[1::2])

    def product(self, *parts: Any) -> Term:
        """The parts are factors, with an operator between each two."""
        factors, operators = parts[::2], parts[1::2]
        for i, symbol in enumerate(operators):
            is_divisor = i > 0 and operators[i - 1] == "/"
            _check_neighbours(factors[i], symbol, factors[i + 1], left_is_divisor=is_divisor)
            if factors[i].form is Form.CALL_WITHOUT_BRACKETS:
                _check_end_of_argument(factors[i], operators[i:], factors[i + 1 :])
        return sum_or_product("".join(map(_text, parts)), factors, operators)


def _text(part: Term | Token) -> str:
    return part.text if isinstance(part, Term) else str(part)


def _check_argument_count(name: str, count: int) -> None:
    """Refuse a call with the wrong number of arguments."""
    if name == "log" and count == 2:
        raise FormulaError("log(a, b) is ambiguous, as either may be the base: write ln(a)/ln(b)")
    if name in vocabulary.ONE_ARGUMENT and count != 1:
        raise FormulaError(f"{name} takes 1 argument, not {count}")
    if name in vocabulary.TWO_ARGUMENTS and count != 2:
        raise FormulaError(f"{name} takes 2 arguments, not {count}")
    if name in vocabulary.TWO_OR_MORE_ARGUMENTS and count < 2:
        raise FormulaError(f"{name} takes two or more arguments, as in {name}(x, y)")


def _check_neighbours(left: Term, symbol: Token, right: Term, left_is_divisor: bool) -> None:
    """Refuse x^1/2, 1/2x and e^2x, in which it is unclear where the exponent or divisor ends.

    `left` and `right` are neighbouring factors, and `symbol` is the operator between them.
    """
    a, b = left.text, right.text
    if symbol == "/" and a.endswith("^1"):
        raise FormulaError(f"{a}/{b} is ambiguous: for a root, write {a[:-1]}(1/{b})")
    if symbol.type != "IMPLIED_TIMES":
        return
    if left_is_divisor:
        raise FormulaError(f"/{a} {b} is ambiguous: write /({a}*{b}) or /{a}*{b}")
    is_clearly_a_new_factor = right.form in CALLS or b.startswith("(")  # as in e^x sin(x)
    if left.form is Form.POWER_OF_CONSTANT and not is_clearly_a_new_factor:
        base, _, exponent = a.rpartition("^")
        raise FormulaError(f"{a} {b} is ambiguous: write {base}^({exponent}*{b}) or {a}*{b}")


def _check_end_of_argument(call: Term, operators: Sequence[Token], factors: Sequence[Term]) -> None:
    """Refuse sin 2x and √x/2, in which the factors after a call may belong to its argument.

    The call was written without brackets. `operators` and `factors` are the rest of the product.
    """
    ambiguous = ""
    for symbol, factor in zip(operators, factors, strict=True):
        # An explicit * ends the argument, and so does another call, as in sin x cos y.
        is_explicit_times = symbol.type == "TIMES" and symbol == "*"
        if is_explicit_times or factor.form in CALLS:
            break
        ambiguous += symbol + factor.text
    if ambiguous:
        # The text of sin^2 x is (sin(x)^2), so the argument need not end at the last bracket.
        end = re.search(r"\)(\^\d+\))?$", call.text)
        assert end is not None
        inside = call.text[: end.start()] + ambiguous + end[0]
        outside = call.text + ambiguous
        raise FormulaError(
            f"a function without brackets is ambiguous here: write {inside[:60]} or {outside[:60]}"
        )
