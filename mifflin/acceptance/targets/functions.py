"""The four functions that a target may offer, and the detection of misspelt names for them."""

import difflib
import inspect
import typing
from collections.abc import Iterable
from typing import Any

FUNCTIONS = ("modified_cholesky", "differences", "iterate", "dfp_update")
SIMILAR = 0.75  # a name is taken for a misspelling if difflib finds it at least this similar


class TargetError(ValueError):
    """The target cannot be checked. The message is one line that says why."""


def offered_functions(implementation: Any, name: str) -> list[str]:
    """The names of those of the four functions that the implementation has.

    Raises `TargetError` if it has none. The message calls the implementation `name`.
    """
    offered = [each for each in FUNCTIONS if getattr(implementation, each, None) is not None]
    if not offered:
        problem = f"{name} defines none of {', '.join(FUNCTIONS)}"
        raise TargetError("; ".join([problem, *misspellings(implementation, FUNCTIONS)]))
    for function in offered:
        if not callable(getattr(implementation, function)):
            raise TargetError(f"{function} in {name} is not a function")
    return offered


def misspellings(implementation: Any, wanted: Iterable[str]) -> list[str]:
    """A warning for each wanted function that is missing, if another has nearly its name."""
    names = [name for name in dir(implementation) if not name.startswith("__")]
    others = [name for name in names if name not in FUNCTIONS]
    return [
        f"{name} is not checked: did you mean to call it {function}?"
        for function in wanted
        if getattr(implementation, function, None) is None
        for name in others
        if _resembles(name, function) and _is_function(getattr(implementation, name, None))
    ]


def _resembles(name: str, function: str) -> bool:
    """Whether `name` is probably meant as `function`, ignoring case and underscores.

    It is if the letters nearly match (`diferences`), if it is one word of the function's name
    (`cholesky`), or if it contains all the words (`update_dfp`).
    """
    letters = name.lower().replace("_", "")
    ratio = difflib.SequenceMatcher(None, letters, function.replace("_", "")).ratio()
    words = function.split("_")
    return ratio >= SIMILAR or letters in words or all(word in letters for word in words)


def _is_function(value: Any) -> bool:
    is_type = inspect.isclass(value) or typing.get_origin(value) is not None
    return callable(value) and not is_type
