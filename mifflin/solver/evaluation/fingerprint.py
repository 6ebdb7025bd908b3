"""A digest of an objective's code and data, which is the same each time a script is run.

A pickle will not do. It names an importable function without its code, holds line numbers and the
order of sets, and fails on an open file. An equal digest lets a log be replayed with no call of
the objective. An unequal one proves nothing, and leads to the check in `recognition`.
"""

import hashlib
import os
import random
import site
import sys
import sysconfig
import warnings
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

LIBRARIES = (sysconfig.get_path("stdlib"), site.getusersitepackages(), *site.getsitepackages())
# Their state differs from run to run of one and the same problem.
VOLATILE = (random.Random, np.random.Generator, np.random.RandomState, type(os.environ))


def fingerprint(value: object) -> str | None:
    """The digest of everything that the value refers to, or None if that is nested too deeply."""
    digest = hashlib.sha256()
    try:
        with warnings.catch_warnings(action="ignore"):
            for piece in _pieces(value, {}):
                digest.update(piece)
    except RecursionError:
        return None
    return digest.hexdigest()[:32]


def _pieces(value: Any, visited: dict[int, Any]) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if value is None or isinstance(value, float | complex | str):
        yield ascii(value).encode()
    elif isinstance(value, int):
        yield hex(value).encode()
    elif isinstance(value, bytes):
        yield value
    elif type(value) is tuple or id(value) not in visited:  # whether tuples are shared varies
        visited[id(value)] = value  # kept alive, so that no other object takes its id
        for part in _parts(value):
            yield from _pieces(part, visited)
    yield b";"


def _parts(value: Any) -> Any:
    """What an object is made of."""
    if type(value) in (tuple, list):
        return value
    match value:
        case dict():
            return list(value.items())
        case set() | frozenset():
            return sorted(str(fingerprint(member)) for member in value)
        case ModuleType():
            return [value.__name__]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case FunctionType():
            return _function_parts(value)
        case type():
            return [value.__qualname__, *_class_parts(value)]
        case property():
            return [value.fget]
        case staticmethod() | classmethod():
            return [value.__func__]
    return [] if isinstance(value, VOLATILE) else _state(value)


def _state(value: Any) -> list[Any]:
    """What pickling would save, or failing that the attributes."""
    wrapped = getattr(value, "__func__", None) or getattr(value, "__wrapped__", None)
    try:
        recipe = value.__reduce_ex__(4)
    except Exception:
        return [type(value), wrapped, getattr(value, "__dict__", None)]
    parts = [recipe] if isinstance(recipe, str) else recipe
    return [wrapped, *(list(part) if isinstance(part, Iterator) else part for part in parts)]


def _function_parts(function: FunctionType) -> Iterator[Any]:
    yield from (function.__defaults__, function.__kwdefaults__)
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # a variable that is not assigned yet
            yield cell.cell_contents
    if _in_library(function.__code__.co_filename):
        yield from (function.__module__, function.__qualname__)
    else:
        yield function.__code__
        yield from _named(sorted(_names(function.__code__)), function.__globals__)


def _names(code: CodeType) -> set[str]:
    inner = [_names(constant) for constant in code.co_consts if isinstance(constant, CodeType)]
    return set(code.co_names).union(*inner)


def _named(names: list[str], namespace: dict[str, Any]) -> Iterator[Any]:
    """The globals with these names, and likewise within the user's own modules among them."""
    for name in filter(namespace.__contains__, names):
        value = namespace[name]
        yield value
        if isinstance(value, ModuleType) and _is_users(value):
            yield from _named([other for other in names if other != name], vars(value))


def _class_parts(kind: type) -> Iterator[Any]:
    for base in kind.__mro__:
        if _is_users(sys.modules.get(base.__module__)):
            for name, member in vars(base).items():
                if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_")):
                    yield member


def _is_users(module: ModuleType | None) -> bool:
    """Whether it is neither installed nor built in. A notebook's module has no file."""
    if module is None or module.__name__ == "__main__":
        return True
    path = getattr(module, "__file__", None)
    return path is not None and not _in_library(path)


def _in_library(path: str) -> bool:
    return path.startswith((*LIBRARIES, "<frozen"))
