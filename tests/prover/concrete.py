"""Works out the prover's terms for concrete inputs, by plain definitions that do not use z3.

A *world* is a dictionary that gives a concrete value to each unknown. With it, the tests compare
what the prover makes of a piece of code with what Python computes.
"""

import inspect
import itertools
import linecache
import math
import operator
import random
import textwrap
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix
from mifflin.proofs.vocabulary import any_size, index_below, vector
from mifflin.prover import Array, arbitrary, assume, for_all, prove, show
from mifflin.prover.definitions import DEFINITIONS, SQUARE_ROOT
from mifflin.prover.interpreter import Interpreter
from mifflin.prover.paths import current, safety_checks
from mifflin.prover.scalars import Bool, EnumMember, Real, as_integer
from mifflin.prover.sequences import Repeat, SymbolicSequence
from mifflin.prover.terms import Symbol

OPERATORS = {
    "+": lambda *terms: sum(terms),
    "*": operator.mul,
    "/": lambda a, b: Fraction(a) / Fraction(b) if b else 0,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    "not": operator.not_,
    "and": lambda *terms: all(terms),
    "or": lambda *terms: any(terms),
    "true": lambda: True,
    "false": lambda: False,
}
OUT_OF_RANGE = Fraction(99)  # no result may depend on such an entry, so make it conspicuous


def value(term, world):
    """The term's value. The world has the inputs by name, and bound variables by symbol."""
    head = term.head
    if isinstance(head, Fraction):
        return head
    if head == "ite":
        return value(term.args[1 if value(term.args[0], world) else 2], world)
    args = [value(arg, world) for arg in term.args]
    if not isinstance(head, Symbol):
        return OPERATORS[head](*args)
    if head == SQUARE_ROOT:
        return Fraction(math.sqrt(*args))
    # An argmin has one symbol for each axis, with the serial numbers 0 and −1. Only the first has a
    # definition.
    if (first_axis := head._replace(serial=0)) in DEFINITIONS:
        return defined_value(DEFINITIONS[first_axis], args, world, axis=-head.serial)
    entries = world[head] if head in world else world[head.name]
    if not all(0 <= index < size for index, size in zip(args, np.shape(entries), strict=True)):
        return OUT_OF_RANGE
    return entries[tuple(map(int, args))] if args else entries


def everywhere(variables, world):
    """A copy of the world for each choice of these indices, from −1 to n."""
    for values in itertools.product(range(-1, world["n"] + 1), repeat=len(variables)):
        yield world | {term.head: v for term, v in zip(variables, values, strict=True)}


def defined_value(definition, args, world, axis):
    """The value of a defined term, by trying every index. `Definition` explains the kinds.

    An "exception" or an "argmin" is a choice of indices, and its value is the one on this axis.
    """
    kind, indices, parameters, parts = definition
    world = world | {term.head: v for term, v in zip(parameters, args, strict=True)}
    worlds = list(everywhere(indices, world))
    if kind == "sum":
        return sum(math.prod(value(factor, inner) for factor in parts) for inner in worlds)
    if kind == "exception":
        chosen = next((inner for inner in worlds if not value(*parts, inner)), worlds[0])
    else:
        exists, key = parts
        candidates = [inner for inner in worlds if value(exists, inner)]
        chosen = min(candidates, key=lambda inner: value(key, inner), default=worlds[0])
    return chosen[indices[axis].head]


def holds(facts, world):
    """Whether all the facts are true in the world."""
    return all(value(f.formula, w) for f in facts for w in everywhere(f.variables, world))


def concrete(result, world):
    """The value of a symbolic result in the world, in the form that `plain` gives."""
    if isinstance(result, Real | Bool):
        return plain(value(result.term, world))
    if isinstance(result, EnumMember):
        return list(result.kind)[int(value(result.term, world))]
    if isinstance(result, Array):
        rows = range(int(value(result.shape[0].term, world)))
        return [concrete(result[i], world) for i in rows]
    if isinstance(result, SymbolicSequence | tuple):
        return concrete_entries(getattr(result, "content", result), world)
    return plain(result)


def concrete_entries(entries, world):
    items = []
    for entry in entries:
        if isinstance(entry, Repeat):
            for k in range(int(value(entry.length.term, world))):
                items += concrete_entries(entry.at(as_integer(k)), world)
        else:
            items.append(concrete(entry, world))
    return items


def plain(result):
    """A result as nested lists of rounded floats. Truth values become text, so that True is not
    1."""
    if isinstance(result, bool | np.bool_):
        return str(bool(result))
    if isinstance(result, np.ndarray | tuple | list | range):
        return [plain(part) for part in result]
    return result if isinstance(result, str | None) else round(float(result), 9)


def concrete_world(n, seed):
    """Random inputs. A, u and v have small whole entries, so that ties and zeros occur. w is
    positive."""
    rng = random.Random(seed)

    def draw(*shape, low=-3):
        entries = [float(rng.randint(low, 3)) for _ in range(math.prod(shape))]
        return np.reshape(entries, shape)

    arrays = {"A": draw(n, n), "u": draw(n), "v": draw(n), "w": draw(n, low=1)}
    return {"n": n, "j": rng.randrange(n)} | arrays


def unknowns(n=None):
    """The symbolic counterparts of those inputs: A, u, v, w, an index j, and the size n."""
    n = any_size() if n is None else as_integer(n)
    A, u, v, w = arbitrary(Matrix, n, "A"), vector("u", n), vector("v", n), vector("w", n)
    assume(for_all(n, lambda i: w[i] > 0))
    return A, u, v, w, index_below(n, "j"), n


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"


class Pair(NamedTuple):
    first: object
    second: object = 7

    @property
    def gap(self):
        return self.second - self.first

    def scaled(self, factor=2):
        return self.first * factor


def function_from(code, **names):
    """A function of A, u, v, w, j and n. The code is an expression, or else a whole body."""
    body = inspect.cleandoc(code) if "\n" in code or "return" in code else f"return {code}"
    source = f"def code(A, u, v, w, j, n):\n{textwrap.indent(body, '    ')}\n"
    file = f"<code {hash(source):x}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    names |= {"np": np, "math": math, "itertools": itertools, "Side": Side, "Pair": Pair}
    names["__name__"] = "example"
    exec(compile(source, file, "exec", dont_inherit=True), names)
    return names["code"]


def on_unknowns(function, worlds, n=None):
    """Run the function in the prover. Returns the prover's failure, if any, and the results.

    For each world there is a list, with the result of each path whose facts are true in that world.
    If the prover is right, there is exactly one such path.
    """
    results = [[] for _ in worlds]

    def theorem():
        arguments = unknowns(n)
        with safety_checks(enabled=True):
            result = Interpreter(arguments[-1]).call(function, *arguments)
        for found, world in zip(results, worlds, strict=True):
            exact = world | {name: np.vectorize(Fraction)(world[name]) for name in "Auvw"}
            if holds(current().facts, exact):
                outcome = concrete(result, exact)
                if holds(current().facts, exact):  # reading the result may have branched the path
                    found.append(outcome)
        show("it ran", True)

    return prove(theorem).failure, results
