"""Collects a theorem's hypotheses and goals, each goal with the condition under which it is
shown."""

import pkgutil
from functools import cache
from typing import Any, NamedTuple

import sympy

from mifflin.proofs.notation.formulas import AND, fact_text, text
from mifflin.proofs.notation.symbols import symbol
from mifflin.proofs.rounding import DOUBLES
from mifflin.prover import prove
from mifflin.prover.arithmetic import EXACT
from mifflin.prover.terms import TRUE, Term, make
from mifflin.prover.untrusted.outline import Condition, outline

#: How the names of the results end that may be None. DFP's direction never is.
OPTIONAL = (".direction", ".searched", ".decrease", ".sequence_point", "line_search.result 0")
DFP_DIRECTION = "iterate_once.direction"


class Statement(NamedTuple):
    """What one theorem assumed and what it showed. Indices count from 0."""

    theorem: str
    assumed: list[str]
    shown: list[str]


@cache
def statement_of(name: str, in_doubles: bool) -> Statement:
    """The hypotheses and goals of the theorem with this name, such as "loop.monotone".

    Some theorems cannot run on the named unknowns of an outline, such as one that counts the calls
    of f. For those, the names of the goals are given in the place of formulas.
    """
    theorem = pkgutil.resolve_name(f"mifflin.proofs.{name}")
    arithmetic = DOUBLES if in_doubles else EXACT
    try:
        assumed, shown = outline(theorem, arithmetic)
    except (TypeError, LookupError):
        names = [goal for goal, *_ in prove(theorem, arithmetic).noted("shown")]
        return Statement(name, assumed=[], shown=list(dict.fromkeys(names)))
    paths_of_goal: dict[str, list[list[Condition]]] = {}
    for fact, conditions in shown:
        if fact.formula is not TRUE:
            paths_of_goal.setdefault(fact_text(fact), []).append(conditions)
    hypotheses = [fact_text(fact) for fact in assumed if fact.formula is not TRUE]
    goals = [f"{condition_text(paths)}{goal}" for goal, paths in paths_of_goal.items()]
    return Statement(name, assumed=list(dict.fromkeys(hypotheses)), shown=goals)


def condition_text(paths: list[list[Condition]]) -> str:
    """The condition under which one of these paths is taken, as in "if a and b: ".

    It is empty if one of them always is. sympy simplifies the condition, with a variable for each
    test.
    """
    words: dict[Any, str] = {}

    def literal(test: Term | str, is_true: bool) -> Any:
        if_true, if_false = both_wordings(test)
        variable = sympy.Symbol(if_true)
        words[variable], words[~variable] = if_true, if_false
        return variable if is_true else ~variable

    cases = [
        sympy.And(*(literal(test, is_true) for test, is_true in path if can_go_either_way(test)))
        for path in paths
    ]
    condition = sympy.simplify_logic(sympy.Or(*cases), form="dnf", force=True)
    if not sympy.satisfiable(~condition):
        return ""
    alternatives = [
        " and ".join(sorted(words[part] for part in sympy.And.make_args(case)))
        for case in sympy.Or.make_args(condition)
    ]
    return f"if {', or if '.join(sorted(alternatives))}: "


def both_wordings(test: Term | str) -> tuple[str, str]:
    """The words for a formula and for its negation, or for a result being there and being None."""
    if isinstance(test, Term):
        return text(test, AND), text(make("not", test), AND)
    result = symbol(test)
    if "step" in result:
        return f"{result} has a result", f"{result} has no result"
    return f"there is a {result}", f"there is no {result}"


def can_go_either_way(test: Term | str) -> bool:
    """Whether the test is a formula, or else the name of a result that may be None."""
    return isinstance(test, Term) or (test.endswith(OPTIONAL) and test != DFP_DIRECTION)
