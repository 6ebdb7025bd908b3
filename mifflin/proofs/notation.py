"""A theorem's hypotheses and goals in mathematical notation. No verdict depends on this."""

import pkgutil
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

import sympy

from mifflin.proofs.formulas import AND, text, written
from mifflin.proofs.rounding import DOUBLES
from mifflin.proofs.symbols import symbol
from mifflin.prover import prove
from mifflin.prover.arithmetic import EXACT
from mifflin.prover.terms import (
    TRUE,
    Fact,
    Term,
    make,
)
from mifflin.prover.untrusted.outline import Condition, outline


class Statement(NamedTuple):
    """What one theorem assumed and what it showed. Indices count from 0."""

    theorem: str
    assumed: list[str]
    shown: list[str]


@cache
def statement_of(name: str, in_doubles: bool) -> Statement:
    """The formulas of a theorem, such as "loop.monotone".

    One that is not about formulas, such as a count of evaluations, has the names of its goals.
    """
    theorem = pkgutil.resolve_name(f"mifflin.proofs.{name}")
    arithmetic = DOUBLES if in_doubles else EXACT
    try:
        assumed, shown = outline(theorem, arithmetic)
    except (TypeError, LookupError):
        names = [goal for goal, *_ in prove(theorem, arithmetic).noted("shown")]
        return Statement(name, [], list(dict.fromkeys(names)))
    cases: dict[str, list[list[Condition]]] = {}
    for fact, conditions in shown:
        if fact.formula is not TRUE:
            cases.setdefault(written(fact), []).append(conditions)
    hypotheses = [written(fact) for fact in assumed if fact.formula is not TRUE]
    goals = [f"{provided(paths, every_path(shown))}{goal}" for goal, paths in cases.items()]
    return Statement(name, list(dict.fromkeys(hypotheses)), goals)


def every_path(shown: Iterable[tuple[Fact, list[Condition]]]) -> list[Condition]:
    return [condition for _, conditions in shown for condition in conditions]


def provided(paths: list[list[Condition]], everywhere: list[Condition]) -> str:
    """The condition under which one of these paths is taken, as in "if a and b: "."""
    optional = {what for what, _ in everywhere if isinstance(what, str) and is_optional(what)}
    words: dict[Any, tuple[str, str]] = {}

    def literal(what: Term | str, is_true: bool) -> Any:
        if isinstance(what, str):
            pair = f"{symbol(what)} has a result", f"{symbol(what)} has no result"
            pair = (
                pair
                if "step" in pair[0]
                else (f"there is a {symbol(what)}", f"there is no {symbol(what)}")
            )
        else:
            pair = text(what, AND), text(make("not", what), AND)
        variable = sympy.Symbol(pair[0])
        words[variable] = pair
        return variable if is_true else ~variable

    cases = [
        sympy.And(*(literal(*c) for c in path if c[0] in optional or isinstance(c[0], Term)))
        for path in paths
    ]
    condition = sympy.simplify_logic(sympy.Or(*cases), form="dnf", force=True)

    def in_words(case: Any) -> str:
        parts = sympy.And.make_args(case)
        return " and ".join(sorted(words[p][0] if p.is_Symbol else words[~p][1] for p in parts))

    if condition is sympy.true:
        return ""
    return f"if {', or if '.join(sorted(map(in_words, sympy.Or.make_args(condition))))}: "


def is_optional(name: str) -> bool:
    ends = (".direction", ".searched", ".decrease", ".sequence_point", "line_search.result 0")
    return name.endswith(ends) and name != "iterate_once.direction"
