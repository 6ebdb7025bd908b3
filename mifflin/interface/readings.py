"""The values that the argument `reading` may have, and the code that each one selects."""

from collections.abc import Mapping
from typing import Any, TypeVar

from mifflin.dfp import method as dfp
from mifflin.listing import appendix_a, appendix_b
from mifflin.listing.reading import TEXT

Choice = TypeVar("Choice")

MIFFLIN_READINGS = {"text": TEXT, "listing": appendix_a.APPENDIX_A}
DFP_READINGS: dict[str, Any] = {"text": dfp.run, "listing": appendix_b.run}


def reading_named(name: str, readings: Mapping[str, Choice]) -> Choice:
    """Look the name up. If it is unknown, raise a `ValueError` that lists the choices."""
    if not isinstance(name, str) or name not in readings:
        raise ValueError(f"reading must be {' or '.join(map(repr, readings))}, not {name!r}")
    return readings[name]
