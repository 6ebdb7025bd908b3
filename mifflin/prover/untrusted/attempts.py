"""The order in which z3 is set to work on a question. Each attempt is sound by itself."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

# Limits on z3's own count of its steps. A limit on time would let the machine decide a verdict.
BRIEF, PATIENT = 30_000, 2_000_000
# But z3 does not count all its work, and on a false goal it can run on. No proof comes near this.
GIVE_UP_AFTER = 120_000  # milliseconds
ROUNDS_OF_INSTANCES = 3
LONG = 4000  # characters: the method for polynomials is complete, but slow on a longer script
POLYNOMIAL = ("simplify", "ackermannize_bv", "qfnra-nlsat")


class Attempt(NamedTuple):
    """How to ask z3."""

    #: Whether products and quotients of unknowns are left as unknown functions. If the facts
    #: contradict each other even so, z3 sees that much sooner.
    is_linear: bool
    limit: int
    tactics: tuple[str, ...] = ()


LINEAR = Attempt(is_linear=True, limit=BRIEF)
GENERAL = Attempt(is_linear=False, limit=BRIEF)
BY_POLYNOMIALS = Attempt(is_linear=False, limit=BRIEF, tactics=POLYNOMIAL)


def attempts(scripts: Iterable[str], patient: bool) -> Iterator[tuple[str, Attempt]]:
    """Cheap attempts first. Each script has more instances of the facts than the one before."""
    if not patient:
        yield from suitable(next(iter(scripts)), [LINEAR, BY_POLYNOMIALS])
        return
    tried = []
    for script in islice(scripts, ROUNDS_OF_INSTANCES):
        tried.append(script)
        yield from suitable(script, [LINEAR, GENERAL, BY_POLYNOMIALS])
    for attempt in (GENERAL, LINEAR, BY_POLYNOMIALS):
        for script in tried:
            is_slow = attempt is BY_POLYNOMIALS and len(script) > LONG
            limit = PATIENT // 10 if is_slow else PATIENT
            yield from suitable(script, [attempt._replace(limit=limit)])


def suitable(script: str, kinds: Iterable[Attempt]) -> Iterator[tuple[str, Attempt]]:
    is_linear = "(times " not in script and "(over " not in script
    return ((script, attempt) for attempt in kinds if attempt.is_linear or not is_linear)
