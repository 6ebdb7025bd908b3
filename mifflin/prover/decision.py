"""Asks z3 whether a formula follows from some facts.

It does if the facts and the formula's negation cannot all be true. z3 gets only formulas without
quantifiers: a quantified fact is replaced by some of its instances. The folder `untrusted` chooses
those instances, and z3's settings. Any choice is sound, since an instance of a true fact is true.
"""

import threading
from collections.abc import Iterator
from functools import cache
from typing import Any

import z3

from mifflin.prover.definitions import axioms, comparable_pairs, congruence
from mifflin.prover.terms import Fact, Term, applications, make, named_parts, substitute
from mifflin.prover.untrusted.attempts import QUICK_LIMIT, TIMEOUT, Attempt, attempts
from mifflin.prover.untrusted.instances import useful_values
from mifflin.prover.untrusted.interrupts import in_new_context, interrupts_deferred

# A product or a quotient of unknowns either has its true meaning, or is left as an unknown
# function.
EXACT_OPERATORS = """
    (define-fun times ((a Real) (b Real)) Real (* a b))
    (define-fun over ((a Real) (b Real)) Real (/ a b))"""
UNINTERPRETED_OPERATORS = "(declare-fun times (Real Real) Real) (declare-fun over (Real Real) Real)"
# Quick attempts share one context of z3, because to make a context takes longer than they do. Each
# thorough attempt gets a new one, so that earlier work cannot affect it.
SHARED_CONTEXT, LOCK = z3.Context(), threading.Lock()


@cache
def entails(facts: tuple[Fact, ...], formula: Term, thorough: bool = True) -> bool:
    """Whether z3 shows that the formula follows from the facts.

    False means only that it has not shown it. If not `thorough`, z3 makes just a quick attempt.
    """
    scripts = map(script, instances((*facts, Fact(make("not", formula)))))
    return any(is_contradictory(text, attempt) for text, attempt in attempts(scripts, thorough))


def instances(facts: tuple[Fact, ...]) -> Iterator[list[Term]]:
    """Yield ever longer lists of formulas that follow from the facts, and have no quantifiers.

    Each round adds the axioms for the terms that have occurred so far, and the instances of the
    quantified facts that mention those terms.
    """
    known = dict.fromkeys(facts)
    while True:
        formulas = [fact.formula for fact in known if not fact.variables]
        seen = dict.fromkeys(part for formula in formulas for part in applications(formula))
        known |= {axiom: None for part in seen for axiom in axioms(part)}
        values_of_f = [part for part in seen if part.full_text.startswith("(|value of")]
        known |= {congruence(a, b): None for a, b in comparable_pairs(values_of_f)}
        for fact in [fact for fact in known if fact.variables]:
            known |= {instance(fact, values): None for values in useful_values(fact, seen)}
        yield [fact.formula for fact in known if not fact.variables]


@cache
def instance(fact: Fact, values: tuple[Term, ...]) -> Fact:
    """The quantified fact at these values of its variables. An integer variable needs an
    integer."""
    at = dict(zip(fact.variables, values, strict=True))
    assert all(value.sort in ("Int", variable.sort) for variable, value in at.items())
    return Fact(substitute(fact.formula, at))


def script(formulas: list[Term]) -> str:
    """A script in SMT-LIB that declares the unknowns, and asserts all the formulas."""
    declarations = dict.fromkeys(declaration(part) for f in formulas for part in applications(f))
    names = dict.fromkeys(part for formula in formulas for part in named_parts(formula))
    lets = "".join(f"(let (({part.text} {part.full_text}))" for part in names)
    conjunction = f"(and true {' '.join(formula.text for formula in formulas)})"
    return f"{''.join(declarations)}(assert {lets}{conjunction}{')' * len(names)})"


@cache
def declaration(application: Term) -> str:
    """The declaration of an unknown. A function of integers is declared as a function of reals."""
    arguments = " ".join("Bool" if arg.sort == "Bool" else "Real" for arg in application.args)
    return f"(declare-fun {make(application.head).text} ({arguments}) {application.sort})"


@cache
def is_contradictory(text: str, attempt: Attempt) -> bool:
    """Whether z3 finds, in this one attempt, that the script's assertions cannot all be true."""

    def ask(context: Any) -> bool:
        if attempt.tactics:
            solver = z3.Then(*attempt.tactics, ctx=context).solver()
        else:
            solver = z3.SimpleSolver(ctx=context)
            # 6 is z3's newer solver for arithmetic, and 2 its older one. On products of unknowns,
            # the newer one can run for minutes without reaching the limit on its steps.
            solver.set("arith.solver", 6 if attempt.is_linear else 2)
        solver.set(rlimit=attempt.limit, timeout=TIMEOUT)
        solver.set(ctrl_c=False)  # or z3 would answer Ctrl-C with "unknown"
        solver.from_string(
            (UNINTERPRETED_OPERATORS if attempt.is_linear else EXACT_OPERATORS) + text
        )
        return bool(solver.check() == z3.unsat)

    if attempt.limit > QUICK_LIMIT:
        return in_new_context(ask)
    with LOCK, interrupts_deferred():
        return ask(SHARED_CONTEXT)
