"""The meaning of Python's expressions. `evaluate` has a case for each kind that the prover accepts.

The targets of assignments are expressions too, so `assign` is here as well.
"""

import ast
import math
import operator
from collections.abc import Callable
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from mifflin.prover import arithmetic
from mifflin.prover.arithmetic import apply_operator
from mifflin.prover.array_functions import NUMBER_DTYPE, where
from mifflin.prover.arrays import Array
from mifflin.prover.independent_loops import for_each
from mifflin.prover.library import FUNCTIONS, array_attribute
from mifflin.prover.paths import current, refuse
from mifflin.prover.reductions import truth
from mifflin.prover.scalars import Bool, EnumMember, Real, is_number, member, require
from mifflin.prover.scopes import Scope, assigned_in, located
from mifflin.prover.sequences import (
    Entries,
    SymbolicIterator,
    SymbolicSequence,
    current_entries,
    has_known_length,
    item_of,
    iterate_over,
    new_sequence,
)
from mifflin.prover.unknowns import Function

OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: arithmetic.add,
    ast.Sub: partial(apply_operator, operator.sub),
    ast.Mult: partial(apply_operator, operator.mul),
    ast.Div: arithmetic.divide,
    ast.Pow: arithmetic.power,
    ast.MatMult: arithmetic.dot,
    ast.BitAnd: partial(apply_operator, operator.and_),
    ast.BitOr: partial(apply_operator, operator.or_),
    ast.USub: partial(apply_operator, operator.mul, -1),
    ast.UAdd: partial(apply_operator, operator.mul, 1),
    ast.Invert: arithmetic.invert,
    ast.Not: lambda value: ~truth(value),
    ast.Lt: partial(apply_operator, operator.lt),
    ast.LtE: partial(apply_operator, operator.le),
    ast.Gt: partial(apply_operator, operator.gt),
    ast.GtE: partial(apply_operator, operator.ge),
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
            return slice(*(None if part is None else value(part) for part in (start, stop, step)))
        case ast.Tuple(parts) | ast.List(parts):
            kind = tuple if isinstance(node, ast.Tuple) else list
            return new_sequence(kind, evaluate_all(parts, scope))
        case ast.UnaryOp(op, operand) if type(op) in OPERATORS:
            return OPERATORS[type(op)](value(operand))
        case ast.BinOp(left, op, right) if type(op) in OPERATORS:
            return OPERATORS[type(op)](value(left), value(right))
        case ast.Compare(left, ops, others):
            return chained_comparison(value(left), ops, others, scope)
        case ast.BoolOp(op, [*operands, last]):
            for operand in map(value, operands):
                # `or` stops at the first operand that is true, and `and` at the first that is
                # false.
                if bool(truth(operand)) == isinstance(op, ast.Or):
                    return operand
            return value(last)
        case ast.IfExp(test, body, orelse):
            return value(body if truth(value(test)) else orelse)
        case ast.Call(function, arguments, keywords) if all(word.arg for word in keywords):
            callee = value(function)
            given = evaluate_all(arguments, scope)
            # Only `math.hypot(*vector)` may have an unknown number of arguments.
            if not has_known_length(given) and callee is not FUNCTIONS[math.hypot]:
                refuse("the number of its arguments is not known")
            return callee(*given, **{str(word.arg): value(word.value) for word in keywords})
        case ast.Lambda():
            return scope.interpreter.closure(node, scope)
        case ast.ListComp(_, [first, *_]):
            return SymbolicSequence(comprehension(node, value(first.iter), scope), list)
        case ast.GeneratorExp(_, [first, *_]):
            return SymbolicIterator(
                partial(comprehension, node, value(first.iter), scope), runs_code=True
            )
    return refuse("it does not know this kind of expression")


def evaluate_all(nodes: list[ast.expr], scope: Scope) -> Entries:
    """The entries of a tuple, a list or a call's arguments, with each `*sequence` unpacked."""
    entries: Entries = ()
    for node in nodes:
        if isinstance(node, ast.Starred):
            entries += current_entries(evaluate(node.value, scope))
        else:
            entries += (evaluate(node, scope),)
    return entries


def subscript(owner: Any, key: Any) -> Any:
    """`owner[key]`."""
    return owner[key] if isinstance(owner, Array) else item_of(owner, key)


def attribute(owner: Any, name: str, scope: Scope) -> Any:
    """`owner.name`, for an array, a list, the function f, a record, a module or an enumeration."""
    if isinstance(owner, Array):
        return array_attribute(owner, name)
    if isinstance(owner, SymbolicSequence) and name in ("append", "extend"):
        return owner.extend if name == "extend" else lambda item: owner.extend((item,))
    if isinstance(owner, Function) and name == "nfev":
        return Real(current().fresh("nfev", "Int")())  # the count of evaluations is any integer
    field_names = getattr(owner, "__match_args__", ())  # those of a named tuple
    if isinstance(owner, tuple) and name in (*field_names, "_replace"):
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
    """`a < b < c` and the like, which stop at the first comparison that is false."""
    right = evaluate(others[0], scope)
    result = OPERATORS[type(ops[0])](left, right)
    if len(ops) > 1 and truth(result):
        return chained_comparison(right, ops[1:], others[1:], scope)
    return result


def equal(a: Any, b: Any, operation: Callable[[Any, Any], Any]) -> Any:
    """`==` or `!=`."""
    if a is NUMBER_DTYPE or b is NUMBER_DTYPE:
        # The answer is unknown, so that a proof covers the code for floats and for exact numbers.
        return Bool(current().fresh("dtype", "Bool")())
    if is_number(a) or is_number(b) or isinstance(a, Array) or isinstance(b, Array):
        return apply_operator(operation, a, b)
    return operation(a, b)


def identical(a: Any, b: Any) -> Any:
    """`a is b`, for None and for the members of enumerations."""
    if a is None or b is None:
        return a is b
    if not all(isinstance(value, Enum | EnumMember) for value in (a, b)):
        refuse("it knows `is` only for None and for the members of enumerations")
    return member(a).kind is member(b).kind and member(a) == member(b)


def is_among(value: Any, values: Any) -> bool:
    """`value in values`."""
    is_sequence = isinstance(values, tuple | SymbolicSequence)
    if not is_sequence or not has_known_length(iterate_over(values)):
        refuse("it knows `in` only for a tuple or a list of known length")
    return any(truth(equal(value, other, operator.eq)) for other in iterate_over(values))


def comprehension(node: Any, first_iterable: Any, outer: Scope) -> tuple[Any, ...]:
    """The entries of a comprehension. It is run as nested loops that append to a list.

    The first iterable is passed in, since Python evaluates it at once, even for a generator.
    """
    names = assigned_in(*(clause.target for clause in node.generators))
    scope = outer.inner(names)
    results = SymbolicSequence((), list)

    def loop(iterable: Any, clause: ast.comprehension, *inner: ast.comprehension) -> None:
        def body(item: Any) -> None:
            assign(clause.target, scope, item)
            if not all(truth(evaluate(test, scope)) for test in clause.ifs):
                return
            if inner:
                loop(evaluate(inner[0].iter, scope), *inner)
            else:
                results.extend((evaluate(node.elt, scope),))

        assigned = assigned_in(*(each.target for each in (clause, *inner)))
        for_each(iterate_over(iterable, interleaved=True), body, scope.variables, assigned)

    loop(first_iterable, *node.generators)
    return results.content  # type: ignore[no-any-return]


@located
def assign(target: Any, scope: Scope, value: Any) -> None:
    """Assign to a name, to several, or to entries of an array."""
    match target:
        case ast.Name(name):
            scope.variables[name] = value
        case ast.Tuple(parts) | ast.List(parts) if has_known_length(
            items := current_entries(value)
        ):
            for part, item in zip(parts, items, strict=True):
                assign(part, scope, item)
        case ast.Subscript(owner, key) if isinstance(array := evaluate(owner, scope), Array):
            assign_entries(array, evaluate(key, scope), value)
        case _:
            refuse("it does not know this kind of assignment")


def assign_entries(array: Array, key: Any, value: Any) -> None:
    """`array[key] = value`. The key may be a mask, if the value is a number."""
    if isinstance(key, Array) and is_number(value):
        for size, needed in zip(key.shape, array.shape, strict=True):
            require(size == needed, "the mask might not have the array's shape")
        mask = apply_operator(operator.and_, key, True)  # an array of indices is refused here
        array.fill(where(mask, value, array))
    else:
        array.select(key).fill(value)
