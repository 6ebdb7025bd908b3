"""The meaning of Python's expressions, with one rule for each kind that the prover accepts."""

import ast
import math
import operator
from collections.abc import Callable
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from mifflin.prover import arithmetic
from mifflin.prover.arithmetic import operate
from mifflin.prover.arrays import Array
from mifflin.prover.library import FUNCTIONS, NUMBERS, attribute_of, truth, where
from mifflin.prover.passes import for_each
from mifflin.prover.paths import current, refuse
from mifflin.prover.scalars import Bool, Member, Real, is_number, member, require
from mifflin.prover.scopes import Scope, assigned_in, located
from mifflin.prover.sequences import (
    Items,
    Lazy,
    collection,
    copy_of,
    entries_of,
    has_known_length,
    item_of,
)
from mifflin.prover.unknowns import Function

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: arithmetic.add,
    ast.Sub: partial(operate, operator.sub),
    ast.Mult: partial(operate, operator.mul),
    ast.Div: arithmetic.divide,
    ast.Pow: arithmetic.power,
    ast.MatMult: arithmetic.dot,
    ast.BitAnd: partial(operate, operator.and_),
    ast.BitOr: partial(operate, operator.or_),
    ast.USub: partial(operate, operator.mul, -1),
    ast.UAdd: partial(operate, operator.mul, 1),
    ast.Invert: arithmetic.invert,
    ast.Not: lambda value: ~truth(value),
    ast.Lt: partial(operate, operator.lt),
    ast.LtE: partial(operate, operator.le),
    ast.Gt: partial(operate, operator.gt),
    ast.GtE: partial(operate, operator.ge),
    ast.Eq: lambda a, b: equal(a, b, operator.eq),
    ast.NotEq: lambda a, b: equal(a, b, operator.ne),
    ast.Is: lambda a, b: identical(a, b),
    ast.IsNot: lambda a, b: ~truth(identical(a, b)),
    ast.In: lambda a, values: is_among(a, values),
    ast.NotIn: lambda a, values: not is_among(a, values),
}


@located
def evaluate(node: Any, scope: Scope) -> Any:
    """The value of the expression."""
    value = partial(evaluate, scope=scope)
    match node:
        case ast.Constant(int() | float() | str() | None):
            return node.value
        case ast.Name(name):
            return scope.look_up(name)
        case ast.Attribute(owner, name):
            return attribute(value(owner), name, scope)
        case ast.Subscript(owner, key):
            return subscript(value(owner), value(key))
        case ast.Slice(start, stop, step):
            return slice(*(part and value(part) for part in (start, stop, step)))
        case ast.Tuple(parts) | ast.List(parts):
            return collection(tuple if isinstance(node, ast.Tuple) else list, spread(parts, scope))
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            return OPERATORS[type(op)](value(operand))
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            return OPERATORS[type(op)](value(left), value(right))
        case ast.Compare(left, ops, others):
            return chained_comparison(value(left), ops, others, scope)
        case ast.BoolOp(op, [*operands, last]):
            for operand in map(value, operands):
                if bool(truth(operand)) == isinstance(op, ast.Or):
                    return operand
            return value(last)
        case ast.IfExp(test, body, orelse):
            return value(body if truth(value(test)) else orelse)
        case ast.Call(function, arguments, keywords) if all(word.arg for word in keywords):
            callee, given = value(function), spread(arguments, scope)
            if not has_known_length(given) and callee is not FUNCTIONS[math.hypot]:
                refuse("the number of its arguments is not known")
            return callee(*given, **{str(word.arg): value(word.value) for word in keywords})
        case ast.Lambda():
            return scope.interpreter.closure(node, scope)
        case ast.ListComp(_, [first, *_]):
            return Items(comprehension(node, value(first.iter), scope), list)
        case ast.GeneratorExp(_, [first, *_]):
            return Lazy(partial(comprehension, node, value(first.iter), scope), runs_code=True)
    return refuse("this kind of expression is not on its list")


def spread(nodes: list[ast.expr], scope: Scope) -> tuple[Any, ...]:
    """The entries of a display or of a call's arguments, with each `*sequence` opened."""
    entries: tuple[Any, ...] = ()
    for node in nodes:
        is_starred = isinstance(node, ast.Starred)
        entries += copy_of(evaluate(node.value, scope)) if is_starred else (evaluate(node, scope),)  # type: ignore[attr-defined]
    return entries


def subscript(owner: Any, key: Any) -> Any:
    return owner[key] if isinstance(owner, Array) else item_of(owner, key)


def attribute(owner: Any, name: str, scope: Scope) -> Any:
    if isinstance(owner, Array):
        return attribute_of(owner, name)
    if isinstance(owner, Items) and name in ("append", "extend"):
        return owner.extend if name == "extend" else lambda item: owner.extend((item,))
    if isinstance(owner, Function) and name == "nfev":
        return Real(current().fresh("nfev", "Int")())
    if isinstance(owner, tuple) and name in (*getattr(owner, "__match_args__", ()), "_replace"):
        return getattr(owner, name)
    if isinstance(owner, ModuleType) or name in getattr(owner, "__members__", ()):
        return scope.interpreter.admit(getattr(owner, name))
    method = getattr(type(owner), name, None) if isinstance(owner, tuple) else None
    if isinstance(method, property):
        return scope.interpreter.admit(method.fget)(owner)
    if not isinstance(method, FunctionType):
        refuse(f"it does not know this attribute of a {type(owner).__name__}")
    return partial(scope.interpreter.admit(method), owner)


def chained_comparison(
    left: Any, ops: list[ast.cmpop], others: list[ast.expr], scope: Scope
) -> Any:
    right = evaluate(others[0], scope)
    result = OPERATORS[type(ops[0])](left, right)
    if len(ops) > 1 and truth(result):
        return chained_comparison(right, ops[1:], others[1:], scope)
    return result


def equal(a: Any, b: Any, operation: Callable[[Any, Any], Any]) -> Any:
    """`==` or `!=`."""
    if a is NUMBERS or b is NUMBERS:  # a proof must cover the code for each kind of number
        return Bool(current().fresh("dtype", "Bool")())
    if is_number(a) or is_number(b) or isinstance(a, Array) or isinstance(b, Array):
        return operate(operation, a, b)
    return operation(a, b)


def identical(a: Any, b: Any) -> Any:
    if a is None or b is None:
        return a is b
    if not all(isinstance(value, Enum | Member) for value in (a, b)):
        refuse("whether two numbers or arrays are one object is not part of their meaning")
    return member(a).kind is member(b).kind and member(a) == member(b)


def is_among(value: Any, values: Any) -> bool:
    if not isinstance(values, tuple | Items) or not has_known_length(entries_of(values)):
        refuse("it knows `in` only for a tuple or a list of known length")
    return any(truth(equal(value, other, operator.eq)) for other in entries_of(values))


def comprehension(node: Any, first_iterable: Any, outer: Scope) -> tuple[Any, ...]:
    """The entries that nested `for` and `if` clauses would append to a list."""
    names = assigned_in(*(clause.target for clause in node.generators))
    scope, results = outer.inner(names), Items((), list)

    def loop(iterable: Any, clause: ast.comprehension, *inner: ast.comprehension) -> None:
        def body(item: Any) -> None:
            assign(clause.target, scope, item)
            if not all(truth(evaluate(test, scope)) for test in clause.ifs):
                return
            if inner:
                loop(evaluate(inner[0].iter, scope), *inner)
            else:
                results.extend((evaluate(node.elt, scope),))

        own = assigned_in(*(later.target for later in (clause, *inner)))
        for_each(entries_of(iterable, in_turn=True), body, scope.variables, own)

    loop(first_iterable, *node.generators)
    return results.content  # type: ignore[no-any-return]


@located
def assign(target: Any, scope: Scope, value: Any) -> None:
    """Assign to a name, to several, or to entries of an array."""
    match target:
        case ast.Name(name):
            scope.variables[name] = value
        case ast.Tuple(parts) | ast.List(parts) if has_known_length(items := copy_of(value)):
            for part, item in zip(parts, items, strict=True):
                assign(part, scope, item)
        case ast.Subscript(owner, key) if isinstance(array := evaluate(owner, scope), Array):
            assign_entries(array, evaluate(key, scope), value)
        case _:
            refuse("this kind of assignment is not on its list")


def assign_entries(array: Array, key: Any, value: Any) -> None:
    """`array[key] = value`. The key may be a mask, if the value is a number."""
    if isinstance(key, Array) and is_number(value):
        for size, due in zip(key.shape, array.shape, strict=True):
            require(size == due, "the mask may not have the array's shape")
        array.fill(where(operate(operator.and_, key, True), value, array))
    else:
        array.select(key).fill(value)
