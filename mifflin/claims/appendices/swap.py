"""Isolates one fault of Appendix A, by putting just that step into Chapter II."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import mifflin
from mifflin.algorithm.arithmetic import Objective
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT


def with_and_without(
    steps: str, f: Objective, x0: list[Any], step: Any, **options: Any
) -> tuple[Any, Any]:
    """The last iteration of Chapter II, and of Chapter II with the named steps from the listing.

    Both runs are exact, and have one iteration unless `maxiter` is given.
    """
    faulty = replace(TEXT, **{name: getattr(APPENDIX_A, name) for name in steps.split()})
    options = {"maxiter": 1} | options
    (*_, text), (*_, listing) = (
        mifflin.iterate(f, x0, Fraction(step), reading=reading, **options)
        for reading in (TEXT, faulty)
    )
    return text, listing
