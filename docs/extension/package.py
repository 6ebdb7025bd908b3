"""Finds the package's modules and definitions, and their lines in the source."""

import ast
import importlib
import inspect
import pkgutil
import textwrap
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple

import mifflin
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT

PACKAGE = Path(mifflin.__file__).parent


class Definition(NamedTuple):
    """A function, class or constant, under the name that it has in its own module."""

    module: str
    name: str
    line: int
    code: str

    @property
    def dotted(self) -> str:
        return f"{self.module}.{self.name}"


def modules() -> dict[str, Path]:
    """Every module of the package, by its dotted name."""
    found = {}
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        found[".".join(parts).removesuffix(".__init__")] = path
    return dict(sorted(found.items()))


def summary(path: Path) -> str:
    """The first line of a module's docstring."""
    return (ast.get_docstring(ast.parse(path.read_text("utf-8"))) or "").partition("\n")[0]


def find(dotted: str) -> Definition:
    """The definition with that dotted name. Raises `LookupError` if there is none."""
    try:
        value = pkgutil.resolve_name(dotted)
    except (ImportError, AttributeError, ValueError) as error:
        raise LookupError(f"the package has no {dotted}") from error
    if inspect.isfunction(inspect.unwrap(value)) or inspect.isclass(value):
        return definition_of(value)
    return constant(dotted)


def definition_of(value: Any) -> Definition:
    """The definition of a function or a class."""
    lines, first = inspect.getsourcelines(value)
    return Definition(value.__module__, value.__qualname__, first, textwrap.dedent("".join(lines)))


def constant(dotted: str) -> Definition:
    """An assignment at the top of a module, with the comment above it."""
    module, _, name = dotted.rpartition(".")
    lines = modules()[module].read_text("utf-8").splitlines(True) if module in modules() else []
    for node in ast.parse("".join(lines)).body:
        if isinstance(node, ast.Assign | ast.AnnAssign):
            first = node.lineno
            if lines[first - 1].replace(":", " ").split()[0] != name:
                continue
            while lines[first - 2].startswith("#"):
                first -= 1
            return Definition(module, name, first, "".join(lines[first - 1 : node.end_lineno]))
    raise LookupError(f"{dotted} is not a function, class or constant of the package")


def functions_in(module: str) -> Iterator[str]:
    """The dotted names of the functions and public methods that a module defines."""
    for node in ast.parse(inspect.getsource(importlib.import_module(module))).body:
        if isinstance(node, ast.FunctionDef):
            yield f"{module}.{node.name}"
        elif isinstance(node, ast.ClassDef):
            methods = (item.name for item in node.body if isinstance(item, ast.FunctionDef))
            yield from (f"{module}.{node.name}.{m}" for m in methods if not m.startswith("_"))


def departures() -> dict[str, tuple[str, str]]:
    """For each field of `Reading` that Appendix A replaces, the names of the two functions."""
    found = {}
    for field in fields(TEXT):
        text = getattr(TEXT, field.name)
        listing = getattr(APPENDIX_A, field.name)
        if callable(text) and text is not listing:
            found[field.name] = (definition_of(text).dotted, definition_of(listing).dotted)
    return found
