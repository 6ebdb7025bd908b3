"""Isolates a fault of Appendix A, by putting only the faulty part into Chapter II's method."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import mifflin
from mifflin.algorithm.arithmetic import Objective
from mifflin.claims.runs import last_iteration
from mifflin.listing.appendix_a import APPENDIX_A
from mifflin.listing.reading import TEXT, Reading


class LastIterations(NamedTuple):
    """The last iterations of two runs on the same problem."""

    text: Any  # Chapter II as written
    listing: Any  # Chapter II with some parts replaced by those of Appendix A


def run_both(*parts: str, f: Objective, x0: list[Any], step: Any, **options: Any) -> LastIterations:
    """Run Chapter II twice in exact arithmetic: as written, and with these parts of Appendix A.

    The parts are names of fields of a `Reading`. The step is an integer, or a fraction written as a
    string, such as "1/10". The options go to `mifflin.iterate`, whose defaults for α, γ and δ are
    those of Appendix A. Each run has one iteration, unless `maxiter` is given.
    """
    with_parts = replace(TEXT, **{part: getattr(APPENDIX_A, part) for part in parts})
    options = {"maxiter": 1} | options

    def run(reading: Reading) -> Any:
        return last_iteration(mifflin.iterate(f, x0, Fraction(step), reading=reading, **options))

    return LastIterations(text=run(TEXT), listing=run(with_parts))
