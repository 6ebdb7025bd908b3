"""Hints that bound the rounding error of a computed difference quotient, one operation at a time.

Given the model of rounding for a whole formula at once, z3 has too many cases to get through. So
`floats` sets the model aside, and these hints walk through the term that the code has built. For
each rounded operation they bring back the one instance of the model that it needs, and have z3
derive a bound on the error so far. A mistake here could only make a proof fail.

A term is a tree, with an operator as its `head` and the operands as its `args`. A rounded result
has the exact one as its only operand. Its head is `ROUND_SUM` for a sum or a difference, and
`ROUND_OTHER` for any other result, which may underflow.
"""

from functools import cache
from typing import Any, NamedTuple

from mifflin.algorithm.error_bounds import DOUBLE
from mifflin.proofs.rounding import DOUBLES, ROUND_OTHER, ROUND_SUM
from mifflin.prover import check, deduce, facts_in_use, implies, instantiate, lemma
from mifflin.prover.decision import entails
from mifflin.prover.scalars import Real
from mifflin.prover.terms import Term, applications, linear_combination, make

u, tau = DOUBLE


class Bounds(NamedTuple):
    """What is known of a computed sum of values of f."""

    exact: Any  #: The same sum without rounding.
    magnitude: Any  #: A bound on the magnitude of the exact sum.
    error: Any  #: A bound on the distance from the computed sum to the exact one.


def apply_the_model(operation: Term) -> None:
    """Make the model of rounding known for one rounded operation."""
    for axiom in DOUBLES.axioms:
        if any(part.head == operation.head for part in applications(axiom.formula)):
            instantiate(axiom, *operation.args)


def simplified_on_this_path(value: Any) -> Any:
    """The number, without the branches that the facts rule out. z3 checks that it is equal."""
    facts = tuple(fact for fact in facts_in_use() if not fact.variables)

    @cache
    def simplified(term: Term) -> Term:
        if term.head != "ite":
            return make(term.head, *map(simplified, term.args))
        condition, if_true, if_false = term.args
        if entails(facts, condition, thorough=False):
            return simplified(if_true)
        if entails(facts, make("not", condition), thorough=False):
            return simplified(if_false)
        return make("ite", *map(simplified, term.args))

    result = Real(simplified(value.term))
    check("the simplified form is equal", value == result)
    return result


def bound_the_sum(term: Term, largest_value: Any) -> Bounds:
    """Deduce a bound on the error of a computed sum of values of f, and return what is known of it.

    None of those values exceeds `largest_value` in magnitude.
    """
    if term.head in (ROUND_SUM, ROUND_OTHER):  # one rounding, of a result that has an error already
        exact, magnitude, error = bound_the_sum(term.args[0], largest_value)
        error += u * (magnitude + error) + (tau if term.head == ROUND_OTHER else 0)
        apply_the_model(term)
        deduce("the error after one more rounding is bounded", abs(Real(term) - exact) <= error)
        return Bounds(exact=exact, magnitude=magnitude, error=error)
    if term.head in ("+", "*"):  # an exact linear combination, in which the bounds add up
        combination = linear_combination(term).items()
        parts = [(weight, bound_the_sum(part, largest_value)) for part, weight in combination]
        return Bounds(
            exact=sum(weight * part.exact for weight, part in parts),
            magnitude=sum(abs(weight) * part.magnitude for weight, part in parts),
            error=sum(abs(weight) * part.error for weight, part in parts),
        )
    return Bounds(exact=Real(term), magnitude=largest_value, error=0)  # a single value of f


def effect_of_the_division(numerator: Any, divisor: Any, true_divisor: Any) -> Any:
    """Lemma: the errors of a division amount to a relative error of at most 4u in the numerator.

    They are a relative error of 2u in the divisor, and one of u in the rounded quotient.
    """
    premise = (true_divisor > 0) & (abs(divisor - true_divisor) <= 2 * u * true_divisor)
    scaled = numerator / divisor * true_divisor
    return implies(premise, abs(scaled - numerator) + u * abs(scaled) <= 4 * u * abs(numerator))


def divide_the_error(quotient: Any, true_numerator: Any, true_divisor: Any, error: Any) -> Any:
    """Lemma: a bound on the error of quotient × true divisor, divided by the true divisor.

    On both sides, the term with u allows for the rounding of the quotient.
    """
    scaled = quotient * true_divisor
    premise = (true_divisor > 0) & (abs(scaled - true_numerator) + u * abs(scaled) <= error)
    error_of_quotient = abs(quotient - true_numerator / true_divisor) + u * abs(quotient)
    return implies(premise, error_of_quotient <= error / true_divisor)


def bound_the_quotient(
    computed: Any, true_quotient: Any, *, error: Any, largest_value: Any
) -> None:
    """Make it known that a computed quotient is near the true one.

    `true_quotient` must have the form a/b, and the bound is then error/b + τ. Here `error` must be
    at least the error of the computed numerator, plus 4u times its magnitude. No value of f in that
    numerator exceeds `largest_value` in magnitude.
    """
    is_rounded_quotient = computed.term.head == ROUND_OTHER and computed.term.args[0].head == "/"
    if not is_rounded_quotient:  # the code has another form, and z3 must do without hints
        return
    (quotient,) = computed.term.args
    numerator, divisor = map(Real, quotient.args)
    true_numerator, true_divisor = map(Real, true_quotient.term.args)

    bounds = bound_the_sum(numerator.term, largest_value)
    deduce("the numerator is bounded", abs(numerator) <= bounds.magnitude + bounds.error)
    numerator_error = abs(numerator - true_numerator) + 4 * u * abs(numerator)
    deduce("the numerator is accurate", numerator_error <= error)

    apply_the_model(divisor.term)
    deduce("the divisor is accurate", abs(divisor - true_divisor) <= 2 * u * true_divisor)

    lemma(effect_of_the_division, numerator, divisor, true_divisor)
    lemma(divide_the_error, numerator / divisor, true_numerator, true_divisor, error)
    apply_the_model(computed.term)
