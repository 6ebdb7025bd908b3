"""The meaning of Python's statements, with one rule for each kind that the prover accepts."""

import ast
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from mifflin.prover.arrays import Array
from mifflin.prover.expressions import OPERATORS, assign, evaluate
from mifflin.prover.induction import Induction, Invariant
from mifflin.prover.library import Count, truth
from mifflin.prover.passes import for_each
from mifflin.prover.paths import current, end_path, refuse
from mifflin.prover.scalars import known_integer, require, whole
from mifflin.prover.scopes import Scope, assigned_in, located
from mifflin.prover.sequences import Items, entries_of, indexed


class Break(BaseException):
    pass


class Continue(BaseException):
    pass


class Return(BaseException):
    pass


def execute_all(statements: list[ast.stmt], scope: Scope) -> None:
    for statement in statements:
        execute(statement, scope)


@located
def execute(node: Any, scope: Scope) -> None:
    """Run the statement."""
    value = partial(evaluate, scope=scope)
    match node:
        case ast.Expr(ast.Yield(result)) if result and not current().indices:
            scope.interpreter.on_yield(value(result))
        case ast.Expr(expression):
            value(expression)
        case ast.Assign(targets, expression):
            result = value(expression)
            for target in targets:
                assign(target, scope, result)
        case ast.AnnAssign(target, _, expression) if expression:
            assign(target, scope, value(expression))
        case ast.AugAssign(target, op, expression) if type(op) in OPERATORS:
            update(target, op, expression, scope)
        case ast.FunctionDef(name, decorator_list=[]):
            scope.variables[name] = scope.interpreter.closure(node, scope)
        case ast.If(test, body, orelse):
            execute_all(body if truth(value(test)) else orelse, scope)
        case ast.For(orelse=[]) | ast.While(orelse=[]):
            with suppress(Break):
                loop(node, scope)
        case ast.Return(result):
            raise Return(result and value(result))
        case ast.Break():
            raise Break
        case ast.Continue():
            raise Continue
        case ast.Pass():
            pass
        case ast.Assert(test):
            require(truth(value(test)), "the assertion may fail")
        case ast.Raise():
            require(False, "this error may be raised")
            end_path()
        # No operation of the prover's overflows, and so neither of the next two has any effect.
        case ast.Try(body, [ast.ExceptHandler(ast.Name("OverflowError"))], [], []):
            execute_all(body, scope)
        case ast.With([item], body) if ast.unparse(item) == "np.errstate(all='ignore')":
            execute_all(body, scope)
        case _:
            refuse("this kind of statement is not on its list")


def update(target: ast.expr, op: ast.operator, expression: ast.expr, scope: Scope) -> None:
    """`target += expression` and the like, which change an array or a list in place."""
    if isinstance(target, ast.Subscript):
        old = evaluate(target.value, scope).select(evaluate(target.slice, scope))
    else:
        old = evaluate(target, scope)
    content = old.storage.content if isinstance(old, Array) else None
    other, arithmetic = evaluate(expression, scope), current().arithmetic
    if isinstance(old, Array) and old.storage.content is not content:
        refuse("the right side changes the array on the left")
    if isinstance(old, Array) and isinstance(op, ast.Add | ast.Sub):
        operation = operator.add if isinstance(op, ast.Add) else operator.sub
        old.fill(other, add=partial(arithmetic.result, operation))
    elif isinstance(old, Array):
        old.fill(OPERATORS[type(op)](old if old.ndim else old.entries()(), other))
    elif isinstance(old, Items) and old.kind is list and isinstance(op, ast.Add):
        old.extend(other)
    else:
        assign(target, scope, OPERATORS[type(op)](old, other))


def loop(node: ast.For | ast.While, scope: Scope) -> None:
    """Run a loop: pass by pass if its length is known, and otherwise by one of the two rules."""
    iterable = evaluate(node.iter, scope) if isinstance(node, ast.For) else None
    assigned, written = changed_by(node, scope)
    invariant = scope.interpreter.invariant_for(scope, assigned | written)
    rule = Induction(
        invariant or Invariant(()), scope.variables, assigned, written, scope.interpreter.n
    )

    def body(item: Any) -> None:
        if isinstance(node, ast.For):
            assign(node.target, scope, item)
        elif not truth(evaluate(node.test, scope)):
            raise Break
        with suppress(Continue):
            execute_all(node.body, scope)

    if isinstance(node, ast.While) or (isinstance(iterable, Count) and is_call(node.iter)):
        endless_loop(body, whole(iterable.start if iterable else 0), rule, invariant is None)
    else:
        finite_loop(body, entries_of(iterable, in_turn=True), rule, invariant is None)


def is_call(node: ast.expr) -> bool:
    """Whether it makes a new counter, which no other loop can have advanced."""
    return isinstance(node, ast.Call) and ast.unparse(node.func) in ("itertools.count", "count")


def endless_loop(body: Callable[[Any], None], start: Any, rule: Induction, peel: bool) -> None:
    """Without an invariant, the first pass runs as it is, and nothing is known in a later one."""
    if peel:
        body(start)
        if current().checks_domains:
            require(False, "the loop may not end, and the theorem is about every call")
            end_path()
    rule.run(lambda passes: body(start + int(peel) + passes))


def finite_loop(body: Callable[[Any], None], entries: Any, rule: Induction, plain: bool) -> None:
    if not plain and known_integer(indexed(entries)[0]) is None:
        length, item = indexed(entries)
        rule.run(lambda passes: body(item(passes)), length)
        return
    depth = len(current().indices)

    def one_pass(item: Any) -> None:
        try:
            body(item)
        except (Break, Return):
            if len(current().indices) > depth:
                refuse("a loop of unknown length that is left early needs an invariant")
            raise

    for_each(entries, one_pass, rule.variables, rule.assigned)


def changed_by(node: ast.stmt, scope: Scope) -> tuple[set[str], set[str]]:
    """The names that the loop assigns, and those of the arrays that it writes to."""
    parts = list(ast.walk(node))
    updated = {id(part.target) for part in parts if isinstance(part, ast.AugAssign)}
    stores = [part for part in parts if isinstance(getattr(part, "ctx", None), ast.Store)]
    rebound = {s.id for s in stores if isinstance(s, ast.Name) and id(s) not in updated}
    named = {ast.unparse(store).partition("[")[0] for store in stores}
    in_place = {v for v in named - rebound if isinstance(scope.variables.get(v), Array | Items)}
    return assigned_in(node) - in_place, {
        v for v in in_place if isinstance(scope.variables[v], Array)
    }
