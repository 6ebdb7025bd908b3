"""Variants of docs/examples/plain.py, which are made by replacing some of its source.

plain.py is an implementation that shares no code with the package. The tests plant faults in it,
which the properties must catch, and make changes that the thesis allows, which they must accept.
"""

import sys
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from hypothesis import settings

PLAIN = Path(__file__).parents[2] / "docs" / "examples" / "plain.py"


class Fault(NamedTuple):
    """A fault to plant in plain.py."""

    property_id: str  # of the property that must catch it
    description: str
    edits: dict[str, str]


def examples_factor():
    """How many times the usual number of examples to try: 1, or 10 under the deep profile."""
    return max(1, settings().max_examples // 200)


def variant(edits=None, extra=""):
    """plain.py as a new module, with every occurrence of a key of `edits` replaced by its value.

    The edits are made in order, and then the source `extra` is appended. The new source may use
    `itertools`, `random` and `np`.
    """
    source = PLAIN.read_text(encoding="utf-8")
    for old, new in (edits or {}).items():
        assert old in source, old
        source = source.replace(old, new)
    module = ModuleType("variant")
    sys.modules["variant"] = module  # where a dataclass looks for it
    exec(f"import itertools, random\nimport numpy as np\n{source}\n{extra}", vars(module))
    return module
