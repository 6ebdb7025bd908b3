"""Asks z3 whether a formula follows from some facts."""

import threading
from collections.abc import Iterator
from functools import cache
from typing import Any

import z3

from mifflin.prover.definitions import axioms, comparable_pairs, congruence
from mifflin.prover.terms import Fact, Term, applications, long_parts, make, substitute
from mifflin.prover.untrusted.attempts import BRIEF, GIVE_UP_AFTER, Attempt, attempts
from mifflin.prover.untrusted.instances import useful_values
from mifflin.prover.untrusted.interrupts import in_new_context, interrupts_deferred

OPERATORS = """
    (define-fun times ((a Real) (b Real)) Real (* a b))
    (define-fun over ((a Real) (b Real)) Real (/ a b))"""
UNKNOWN_OPERATORS = "(declare-fun times (Real Real) Real) (declare-fun over (Real Real) Real)"
# A new context costs more than a brief attempt. The others start afresh, free of earlier ones.
SHARED_CONTEXT, LOCK = z3.Context(), threading.Lock()


@cache
def entails(facts: tuple[Fact, ...], formula: Term, patient: bool = True) -> bool:
    """Whether z3 shows that the facts contradict the formula's negation."""
    scripts = map(script, instances((*facts, Fact(make("not", formula)))))
    return any(is_contradictory(text, attempt) for text, attempt in attempts(scripts, patient))


def instances(facts: tuple[Fact, ...]) -> Iterator[list[Term]]:
    """Ever more instances of the facts. z3 gets no general fact, and any choice would be sound."""
    known = dict.fromkeys(facts)
    while True:
        particular = [fact.formula for fact in known if not fact.variables]
        seen = dict.fromkeys(part for formula in particular for part in applications(formula))
        known |= {axiom: None for part in seen for axiom in axioms(part)}
        values_of_f = [part for part in seen if part.full_text.startswith("(|value of")]
        known |= {congruence(a, b): None for a, b in comparable_pairs(values_of_f)}
        for fact in [fact for fact in known if fact.variables]:
            known |= {instance(fact, values): None for values in useful_values(fact, seen)}
        yield [fact.formula for fact in known if not fact.variables]


@cache
def instance(fact: Fact, values: tuple[Term, ...]) -> Fact:
    at = dict(zip(fact.variables, values, strict=True))
    assert all(value.sort in ("Int", variable.sort) for variable, value in at.items())
    return Fact(substitute(fact.formula, at))


def script(formulas: list[Term]) -> str:
    """The formulas in SMT-LIB. A function takes reals, of which the integers are some."""
    declarations = dict.fromkeys(declaration(part) for f in formulas for part in applications(f))
    names = dict.fromkeys(part for formula in formulas for part in long_parts(formula))
    lets = "".join(f"(let (({part.text} {part.full_text}))" for part in names)
    conjunction = f"(and true {' '.join(formula.text for formula in formulas)})"
    return f"{''.join(declarations)}(assert {lets}{conjunction}{')' * len(names)})"


@cache
def declaration(application: Term) -> str:
    arguments = " ".join("Bool" if arg.sort == "Bool" else "Real" for arg in application.args)
    return f"(declare-fun {make(application.head).text} ({arguments}) {application.sort})"


@cache
def is_contradictory(text: str, attempt: Attempt) -> bool:
    def ask(context: Any) -> bool:
        if attempt.tactics:
            solver = z3.Then(*attempt.tactics, ctx=context).solver()
        else:
            solver = z3.SimpleSolver(ctx=context)
            # On products, the newer solver for arithmetic can run for minutes within the limit.
            solver.set("arith.solver", 6 if attempt.is_linear else 2)
        solver.set(rlimit=attempt.limit, timeout=GIVE_UP_AFTER)
        solver.set(ctrl_c=False)  # or z3 would answer Ctrl-C with "unknown"
        solver.from_string((UNKNOWN_OPERATORS if attempt.is_linear else OPERATORS) + text)
        return bool(solver.check() == z3.unsat)

    if attempt.limit > BRIEF:
        return in_new_context(ask)
    with LOCK, interrupts_deferred():
        return ask(SHARED_CONTEXT)
