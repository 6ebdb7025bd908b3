"""Which settings z3 is tried with, and in what order. A proof found with any of them is valid.

A *script* is the text of one question to z3, which `decision.script` writes.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from mifflin.prover.terms import NONLINEAR

# These limit z3's own count of its steps. With a limit on time, a verdict could depend on the speed
# of the machine.
QUICK_LIMIT, THOROUGH_LIMIT = 30_000, 2_000_000
# z3 does not count all its work, and on a false goal it might never stop. So there is a limit on
# time too, which none of our proofs comes near.
TIMEOUT = 120_000  # milliseconds
INSTANTIATION_ROUNDS = 3  # how many rounds of `decision.instances` to try. Each gives a script.
# z3's decision procedure for polynomials is complete, but slow on a long script.
LONG_SCRIPT = 4000  # characters
POLYNOMIAL_TACTICS = ("simplify", "ackermannize_bv", "qfnra-nlsat")


class Attempt(NamedTuple):
    """The settings for one call of z3."""

    #: Whether products and quotients of unknowns are left as unknown functions. If the facts
    #: contradict each other even so, z3 sees that much sooner.
    is_linear: bool
    limit: int  #: The most steps that z3 may take.
    #: z3's tactics to apply in turn. With none, its usual solver runs.
    tactics: tuple[str, ...] = ()


LINEAR = Attempt(is_linear=True, limit=QUICK_LIMIT)
GENERAL = Attempt(is_linear=False, limit=QUICK_LIMIT)
BY_POLYNOMIALS = Attempt(is_linear=False, limit=QUICK_LIMIT, tactics=POLYNOMIAL_TACTICS)


def attempts(scripts: Iterable[str], thorough: bool) -> Iterator[tuple[str, Attempt]]:
    """Each script with the settings to try on it, the cheapest attempts first.

    The scripts all ask the same question, each with more instances of the facts than the one
    before. Each script first gets quick attempts, and then each gets attempts with a higher limit.
    If not `thorough`, there are only quick attempts, and only on the first script.
    """
    if not thorough:
        yield from suitable(next(iter(scripts)), [LINEAR, BY_POLYNOMIALS])
        return
    tried = []
    for script in islice(scripts, INSTANTIATION_ROUNDS):
        tried.append(script)
        yield from suitable(script, [LINEAR, GENERAL, BY_POLYNOMIALS])
    for attempt in (GENERAL, LINEAR, BY_POLYNOMIALS):
        for script in tried:
            is_slow = attempt is BY_POLYNOMIALS and len(script) > LONG_SCRIPT
            limit = THOROUGH_LIMIT // 10 if is_slow else THOROUGH_LIMIT
            yield from suitable(script, [attempt._replace(limit=limit)])


def suitable(script: str, kinds: Iterable[Attempt]) -> Iterator[tuple[str, Attempt]]:
    """The script with each of these attempts that is worth making.

    If it has no product or quotient of unknowns, only the linear attempts are.
    """
    has_nonlinear_terms = any(f"({name} " in script for name in NONLINEAR.values())
    return ((script, attempt) for attempt in kinds if attempt.is_linear or has_nonlinear_terms)
