"""Runs a method to its end."""

from collections import deque
from collections.abc import Iterable
from typing import Any


def last_iteration(run: Iterable[Any]) -> Any:
    """Carry out a run of `mifflin.iterate` or `mifflin.iterate_dfp`, and return its last record."""
    return deque(run, maxlen=1)[0]
