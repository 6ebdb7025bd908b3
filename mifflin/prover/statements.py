"""The meaning of Python's statements. `execute` has a case for each kind that the prover
accepts."""

import ast
import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from mifflin.prover.arrays import Array
from mifflin.prover.expressions import OPERATORS, assign, evaluate
from mifflin.prover.independent_loops import for_each
from mifflin.prover.induction import Induction, Invariant
from mifflin.prover.library import Count
from mifflin.prover.paths import current, end_path, refuse
from mifflin.prover.reductions import truth
from mifflin.prover.scalars import as_integer, known_integer, require
from mifflin.prover.scopes import Scope, assigned_in, located
from mifflin.prover.sequences import Entries, SymbolicSequence, iterate_over, length_and_items


class Break(BaseException):
    """Raised by a `break` in the code, and caught by its loop."""


class Continue(BaseException):
    """Raised by a `continue` in the code, and caught by its loop."""


class Return(BaseException):
    """Raised by a `return` in the code, with the value, and caught where the function was
    called."""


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
            augmented_assignment(target, op, expression, scope)
        case ast.FunctionDef(name, decorator_list=[]):
            scope.variables[name] = scope.interpreter.closure(node, scope)
        case ast.If(test, body, orelse):
            execute_all(body if truth(value(test)) else orelse, scope)
        case ast.For(orelse=[]) | ast.While(orelse=[]):
            with suppress(Break):
                execute_loop(node, scope)
        case ast.Return(result):
            raise Return(None if result is None else value(result))
        case ast.Break():
            raise Break
        case ast.Continue():
            raise Continue
        case ast.Pass():
            pass
        case ast.Assert(test):
            require(truth(value(test)), "the assertion may fail")
        case ast.Raise():
            require(False, "this error may be raised")  # z3 must show that the path is impossible
            end_path()
        # Nothing overflows in the prover's arithmetic, so these two statements only run their
        # bodies.
        case ast.Try(body, [ast.ExceptHandler(ast.Name("OverflowError"))], [], []):
            execute_all(body, scope)
        case ast.With([item], body) if ast.unparse(item) == "np.errstate(all='ignore')":
            execute_all(body, scope)
        case _:
            refuse("it does not know this kind of statement")


def augmented_assignment(
    target: ast.expr, op: ast.operator, expression: ast.expr, scope: Scope
) -> None:
    """`target += expression` and the like, which change an array or a list in place."""
    if isinstance(target, ast.Subscript):
        old = evaluate(target.value, scope).select(evaluate(target.slice, scope))
    else:
        old = evaluate(target, scope)
    content = old.storage.content if isinstance(old, Array) else None
    other = evaluate(expression, scope)
    if isinstance(old, Array) and old.storage.content is not content:
        refuse("the right side changes the array on the left")
    if isinstance(old, Array) and isinstance(op, ast.Add | ast.Sub):
        operation = operator.add if isinstance(op, ast.Add) else operator.sub
        old.fill(other, add=partial(current().arithmetic.result, operation))
    elif isinstance(old, Array):
        old.fill(OPERATORS[type(op)](old if old.ndim else old.entries()(), other))
    elif isinstance(old, SymbolicSequence) and old.kind is list and isinstance(op, ast.Add):
        old.extend(other)
    else:
        assign(target, scope, OPERATORS[type(op)](old, other))


def execute_loop(node: ast.For | ast.While, scope: Scope) -> None:
    """Run a loop: pass by pass if its length is known, and otherwise by one of the two rules."""
    iterable = evaluate(node.iter, scope) if isinstance(node, ast.For) else None
    assigned, written = changed_by(node, scope)
    invariant = scope.interpreter.take_invariant(scope, assigned | written)
    induction = Induction(
        invariant=invariant or Invariant(changes=()),
        variables=scope.variables,
        assigned=assigned,
        written=written,
        n=scope.interpreter.n,
    )

    def body(item: Any) -> None:
        if isinstance(node, ast.For):
            assign(node.target, scope, item)
        elif not truth(evaluate(node.test, scope)):
            raise Break
        with suppress(Continue):
            execute_all(node.body, scope)

    has_invariant = invariant is not None
    if isinstance(node, ast.While) or (isinstance(iterable, Count) and is_new_counter(node.iter)):
        start = as_integer(iterable.start if iterable else 0)
        unbounded_loop(body, start, induction, has_invariant=has_invariant)
    else:
        entries = iterate_over(iterable, interleaved=True)
        bounded_loop(body, entries, induction, has_invariant=has_invariant)


def is_new_counter(node: ast.expr) -> bool:
    """Whether the expression calls `itertools.count`. An older counter might have been advanced."""
    return isinstance(node, ast.Call) and ast.unparse(node.func) in ("itertools.count", "count")


def unbounded_loop(
    body: Callable[[Any], None], start: Any, induction: Induction, *, has_invariant: bool
) -> None:
    """A `while` loop, or a loop over `itertools.count(start)`.

    If it has no invariant, its first pass is run exactly. The later passes are covered by induction
    with an empty invariant, so nothing is known in them of the variables that the loop changes.
    """
    if not has_invariant:
        body(start)
        if current().checks_totality:  # z3 must show that the first pass always leaves the loop
            require(False, "the loop might not end, and the theorem is about every call")
            end_path()
        start += 1
    induction.run(lambda passes: body(start + passes))


def bounded_loop(
    body: Callable[[Any], None], entries: Entries, induction: Induction, *, has_invariant: bool
) -> None:
    """A `for` loop over a sequence. An invariant is used only if the length is unknown."""
    if has_invariant:
        length, item = length_and_items(entries)
        if known_integer(length) is None:
            induction.run(lambda passes: body(item(passes)), length)
            return
    depth = len(current().indices)

    def one_pass(item: Any) -> None:
        try:
            body(item)
        except (Break, Return):
            is_arbitrary_pass = len(current().indices) > depth
            if is_arbitrary_pass:
                refuse("a loop of unknown length that is left early needs an invariant")
            raise

    for_each(entries, one_pass, induction.variables, induction.assigned)


def changed_by(node: ast.stmt, scope: Scope) -> tuple[set[str], set[str]]:
    """The names that the loop assigns, and the names of the arrays that it changes in place."""
    parts = list(ast.walk(node))
    targets = [part for part in parts if isinstance(getattr(part, "ctx", None), ast.Store)]
    augmented = {id(part.target) for part in parts if isinstance(part, ast.AugAssign)}
    # Each of `a = b`, `a += b` and `a[i] = b` names a, but only the first rebinds an array or a
    # list.
    named = {ast.unparse(target).partition("[")[0] for target in targets}
    rebound = {t.id for t in targets if isinstance(t, ast.Name) and id(t) not in augmented}
    values = {name: scope.variables.get(name) for name in named - rebound}
    arrays = {name for name, value in values.items() if isinstance(value, Array)}
    lists = {name for name, value in values.items() if isinstance(value, SymbolicSequence)}
    return assigned_in(node) - arrays - lists, arrays
