"""Refuse a target if the user's own module called `mifflin` could be confused with this package.

Python keeps one module of each name, and this package is imported first. So where the user means
their own `mifflin`, this package would be checked in its place, and would conform.
"""

import ast
from collections.abc import Iterable
from importlib.machinery import PathFinder
from pathlib import Path

import mifflin
from mifflin.acceptance.targets.functions import TargetError

OWN_PACKAGE = Path(mifflin.__file__).resolve().parent
OWN_READINGS = {"mifflin": "text", "mifflin.listing": "listing"}


def refuse_ambiguous_name(target: str) -> None:
    """Refuse a target such as `mifflin`, if the working directory has a module of that name.

    Another checkout of this project is allowed, and gets only a warning.
    """
    other = other_mifflin([str(Path.cwd())])
    is_checkout = other is not None and (other.parent / "acceptance").is_dir()
    if other and not (is_checkout and target in OWN_READINGS):
        raise TargetError(
            f"{target} is ambiguous: mifflin is both this package and {other}. "
            "To check your own code, give the path of its file"
        )


def refuse_hidden_import(target: str, directories: list[str], files: list[Path]) -> None:
    """Refuse a target whose `import mifflin` would find another module if it ran by itself.

    `directories` are those that loading the target added to the search path, and `files` are those
    that it imported.
    """
    other = other_mifflin(directories)
    if other and any(map(_imports_mifflin, files)):
        raise TargetError(
            f"cannot check {target}: its import of mifflin would get this package, and not "
            f"{other}. Give your module another name"
        )


def other_mifflin(directories: Iterable[str]) -> Path | None:
    """The file of a module called mifflin in these directories, other than this package."""
    for directory in directories:
        spec = PathFinder.find_spec("mifflin", [directory])
        if spec and spec.origin and Path(spec.origin).resolve().parent != OWN_PACKAGE:
            return Path(spec.origin)
    return None


def _imports_mifflin(file: Path) -> bool:
    """Whether the file imports mifflin anywhere.

    This reads the source, because an import inside a function has not run yet.
    """
    if file.suffix != ".py" or file.is_relative_to(OWN_PACKAGE):
        return False
    try:
        source = file.read_bytes()
        nodes = ast.walk(ast.parse(source)) if b"mifflin" in source else ()
    except (OSError, SyntaxError, ValueError):
        return False
    return any(name.partition(".")[0] == "mifflin" for node in nodes for name in _imported(node))


def _imported(node: ast.AST) -> list[str]:
    """The modules that a statement imports, or that a call of `import_module` does."""
    match node:
        case ast.Import(names=names):
            return [alias.name for alias in names]
        case ast.ImportFrom(module=str(name), level=0):
            return [name]
        case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]):
            return [name] if "import" in ast.unparse(function) else []
    return []
