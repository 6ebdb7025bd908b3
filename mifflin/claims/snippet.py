"""Turns a claim's evidence into a script, so that the lines shown are the lines that ran."""

import ast
import inspect
import re
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping


def as_script(function: Callable[[], object]) -> str:
    """The function's body with the imports that it needs. Its one `return` becomes a `print`."""
    source = textwrap.dedent(inspect.getsource(function))
    (definition,) = ast.parse(source).body
    assert isinstance(definition, ast.FunctionDef)
    docstring, *statements = definition.body

    lines_after_docstring = source.splitlines()[docstring.end_lineno :]
    body = textwrap.dedent("\n".join(lines_after_docstring)).strip()
    body = re.sub(r"^return ", "finding = ", body, flags=re.MULTILINE)

    nodes = (node for statement in statements for node in ast.walk(statement))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    used = {name: value for name, value in function.__globals__.items() if name in names}
    return "\n".join([*imports(used, function.__module__), "", body, "print(finding)"])


def imports(used: Mapping[str, object], home: str) -> Iterable[str]:
    """An import for each name.

    A function or class comes from the module that defines it. A constant does not know where it
    was defined, so it comes from `home`, the module of the claim.
    """
    by_module = defaultdict(list)
    for name, value in sorted(used.items()):
        if inspect.ismodule(value) and "." in value.__name__:
            by_module[value.__name__.rpartition(".")[0]].append(name)
        elif inspect.ismodule(value):
            yield f"import {value.__name__}" + ("" if name == value.__name__ else f" as {name}")
        else:
            knows_its_module = getattr(value, "__name__", None) == name
            by_module[value.__module__ if knows_its_module else home].append(name)
    for module, names in sorted(by_module.items()):
        yield f"from {module} import {', '.join(names)}"
