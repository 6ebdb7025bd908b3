"""Calls of the package's own functions: finds a function's syntax tree, and runs its body."""

import ast
import inspect
import linecache
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from fractions import Fraction
from functools import cache, partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

from mifflin.prover.expressions import evaluate
from mifflin.prover.induction import Invariant
from mifflin.prover.library import FUNCTIONS
from mifflin.prover.logic import check, same
from mifflin.prover.paths import current, refuse, safety_checks
from mifflin.prover.scopes import Scope, assigned_in
from mifflin.prover.statements import Return, execute_all
from mifflin.prover.values import frozen_copy

#: The functions of the package whose code the prover does not run, each with the function that is
#: trusted to mean the same. `mifflin.proofs.conversions` fills this in.
TRUSTED: dict[Any, Callable[..., Any]] = {}
FOREIGN_PACKAGES = {"numpy", *sys.stdlib_module_names}
POSITIONAL, KEYWORD = inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY


@dataclass
class Generator:
    """A call of a generator function that has not started. Only `theorems.run` can start it."""

    run: Callable[[], object]


@dataclass
class Interpreter:
    """One run of the code. `theorems.run` describes the options that are its fields."""

    n: Any
    contracts: Sequence[Any] = ()
    invariants: Mapping[Any, Invariant] = field(default_factory=dict)
    observers: Mapping[Any, Callable[..., Any]] = field(default_factory=dict)
    trusted: Mapping[Any, Callable[..., Any]] = field(default_factory=dict)
    on_yield: Any = None
    #: The calls whose invariant has been given to a loop already.
    used_invariant: list[Scope] = field(default_factory=list)

    def admit(self, value: Any) -> Any:
        """The prover's counterpart of a global value or of a default argument.

        Constants, modules and types stand for themselves, and a function becomes a symbolic call.
        Anything that could hold state, such as a global list, is refused.
        """
        if isinstance(value, int | float | Fraction | str | Enum | ModuleType | None):
            return value
        if isinstance(value, tuple):
            is_constant = all(self.admit(part) is part for part in value)
            return value if is_constant else refuse("a constant tuple holds a function")
        if callable(value) and value in FUNCTIONS:
            return FUNCTIONS[value]
        if is_own_function(value) or (callable(value) and value in TRUSTED):
            return partial(self.call, value)
        if not (isinstance(value, type) and (issubclass(value, Enum) or is_plain_record(value))):
            refuse(f"it does not know {getattr(value, '__name__', type(value).__name__)}")
        return value

    def call(self, function: Any, *given: Any, **keywords: Any) -> Any:
        """Call a function. Use its trusted meaning or its contracts, or else run its code."""
        meaning = self.trusted.get(function) or TRUSTED.get(function)
        if meaning is not None:
            current().notes["trusted", meaning] = None
            return meaning(*given, **keywords)
        tree = syntax_tree(function.__code__)
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        arguments = bind(tree, [*map(self.admit, defaults)], given, keywords)
        contracts = [contract for contract in self.contracts if contract.function is function]
        if contracts:
            result = contracts[0].apply(contracts, list(arguments.values()), self.n)
        else:
            scope = Scope(self, function, local_names(tree), variables=dict(arguments))
            result = run_body(tree, scope)
        return self.notify_observer(function, result, list(arguments.values()))

    def notify_observer(self, function: Any, result: Any, arguments: list[Any]) -> Any:
        """Tell the function's observer of a finished call, and return the call's result.

        If the observer gives a simpler form of the result, z3 must show that the two are equal.
        """
        if function not in self.observers:
            return result
        with safety_checks(enabled=False):
            simpler = self.observers[function](result, *arguments)
        if simpler is None:
            return result
        check("the result has the simpler form", *same(frozen_copy(result), simpler))
        return frozen_copy(simpler)

    def closure(self, tree: Any, outer: Scope) -> Callable[..., Any]:
        """The value of a `lambda` or of a nested `def`."""
        nodes = [*tree.args.defaults, *filter(None, tree.args.kw_defaults)]
        defaults = [evaluate(default, outer) for default in nodes]

        def call(*given: Any, **keywords: Any) -> Any:
            scope = outer.inner(local_names(tree))
            scope.variables.update(bind(tree, defaults, given, keywords))
            return run_body(tree, scope)

        return call

    def take_invariant(self, scope: Scope, changed: set[str]) -> Invariant | None:
        """Take the function's invariant, if it is meant for a loop that changes these variables.

        In each call of the function, only the first such loop gets the invariant.
        """
        invariant = self.invariants.get(scope.function)
        is_used = any(scope is other for other in self.used_invariant)
        if invariant is None or is_used or not changed.issuperset(invariant.changes):
            return None
        self.used_invariant.append(scope)
        return invariant


def is_own_function(value: Any) -> bool:
    """Whether the value is a function whose source the prover can run.

    A closure is not, since it could hold state.
    """
    is_foreign = getattr(value, "__module__", "").partition(".")[0] in FOREIGN_PACKAGES
    return isinstance(value, FunctionType) and not is_foreign and not value.__closure__


def is_plain_record(kind: type) -> bool:
    """Whether the type is a named tuple that defines no special method, such as `__eq__`."""
    own = [m for m in vars(kind).values() if getattr(m, "__module__", None) == kind.__module__]
    names = [getattr(method, "__name__", "") for method in own]
    # From Python 3.14 on, each class with annotations has an `__annotate__`, which does no harm.
    has_special_method = any(name.startswith("__") and "annotate" not in name for name in names)
    return kind.__bases__ == (tuple,) and hasattr(kind, "_fields") and not has_special_method


@cache
def parsed(source: str, file: str) -> tuple[ast.Module, CodeType]:
    """A module's syntax tree, and its compiled code."""
    return ast.parse(source), compile(source, file, "exec", dont_inherit=True)


def contains(module: CodeType, code: CodeType) -> bool:
    """Whether the code of a function is part of the compiled module."""
    inner = (constant for constant in module.co_consts if isinstance(constant, CodeType))
    return module == code or any(contains(constant, code) for constant in inner)


def syntax_tree(code: CodeType) -> ast.FunctionDef:
    """The function's syntax tree.

    The source file may have been edited since it was imported. So it is compiled again, and refused
    unless that gives the very code that is loaded.
    """
    tree, compiled = parsed("".join(linecache.getlines(code.co_filename)), code.co_filename)
    definitions = functions_by_line(tree)
    if not contains(compiled, code) or code.co_firstlineno not in definitions:
        refuse(f"it finds no `def` in {code.co_filename} that matches {code.co_name} as loaded")
    return definitions[code.co_firstlineno]


@cache
def functions_by_line(tree: ast.Module) -> dict[int, ast.FunctionDef]:
    """Each `def` in the module, by its first line, which is that of its decorator if it has one."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    return {min([f.lineno, *(part.lineno for part in f.decorator_list)]): f for f in functions}


def local_names(tree: Any) -> set[str]:
    """The names that a function assigns. A `lambda` assigns none."""
    return assigned_in(*tree.body) if isinstance(tree, ast.FunctionDef) else set()


def bind(tree: Any, defaults: list[Any], given: tuple[Any, ...], keywords: Any) -> dict[str, Any]:
    """Match a call's arguments to the function's parameters, by Python's own rules."""
    formal = tree.args
    if formal.vararg or formal.kwarg or formal.posonlyargs:
        refuse("it knows only functions with a fixed list of named parameters")
    optional = formal.args[len(formal.args) - len(formal.defaults) :]
    optional += [a for a, d in zip(formal.kwonlyargs, formal.kw_defaults, strict=True) if d]
    default = dict(zip(optional, defaults, strict=True))
    parameters = [
        inspect.Parameter(a.arg, kind, default=default.get(a, inspect.Parameter.empty))
        for kind, group in ((POSITIONAL, formal.args), (KEYWORD, formal.kwonlyargs))
        for a in group
    ]
    bound = inspect.Signature(parameters).bind(*given, **keywords)
    bound.apply_defaults()
    return dict(bound.arguments)


@cache
def is_generator(tree: ast.AST) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(tree))


def run_body(tree: Any, scope: Scope) -> Any:
    """Run a function's body, and return its result. A generator's body is left to be run later."""

    def result() -> Any:
        if isinstance(tree, ast.Lambda):
            return evaluate(tree.body, scope)
        try:
            execute_all(tree.body, scope)
        except Return as returned:
            return returned.args[0]
        return None

    return Generator(result) if is_generator(tree) else result()
