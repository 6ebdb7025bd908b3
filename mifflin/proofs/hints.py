"""Steps of reasoning that several proofs share.

They use only the prover's own rules, so they need not be trusted: a mistake here could only make a
proof fail. "Make it known" means that z3 gets an implication. It must still derive the premise for
itself, when it comes to use the conclusion.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from mifflin.proofs.vocabulary import identity
from mifflin.prover import (
    Array,
    abbreviate,
    compare_sums,
    deduce,
    facts_in_use,
    for_all,
    if_else,
    implies,
    use_only,
)
from mifflin.prover.reductions import pairs_from_array
from mifflin.prover.scalars import in_range
from mifflin.prover.terms import Fact
from mifflin.prover.values import least_pair


def equate_sums(a: Array, b: Array) -> None:
    """Make it known that Σa = Σb if aᵢ = bᵢ for every i. A shorter vector is padded with zeros."""
    compare_sums(a, b)
    compare_sums(b, a)


def equate_products(v: Array, a: Array, b: Array) -> None:
    """Make it known that v·a = v·b if vᵢaᵢ = vᵢbᵢ for every i, as it is if a = b."""
    equate_sums(v * a, v * b)


def sum_is_at_least_term(terms: Array, i: Any) -> None:
    """Make it known that the sum of the terms is at least term i, if no other term is negative."""
    compare_sums(only_entry(terms, i), terms)


def only_entry(v: Array, i: Any) -> Any:
    """The vector that has entry i of v, and zeros elsewhere."""
    return identity(*v.shape)[i] * v


def times_one_or_zero(a: Any, b: Any) -> Any:
    """Lemma: ab = a if b = 1, and ab = 0 if b = 0.

    In its fastest mode, z3 treats a product of unknowns as an unknown function, and must be told
    even this.
    """
    return implies(b == 1, (a * b == a) & (b * a == a)) & implies(b == 0, a * b == 0)


@contextmanager
def subproof(name: str) -> Iterator[Callable[[Any], None]]:
    """A part of a proof, of which only the conclusions are used afterwards.

    In `with subproof(name) as conclude`, call `conclude(statement)` to deduce each conclusion. The
    other facts that are found in the block would only slow z3 down, and are set aside at its end.
    """
    earlier = facts_in_use()
    conclusions: list[Fact] = []
    yield lambda statement: conclusions.extend(deduce(name, statement))
    use_only([*earlier, *conclusions])


def set_aside(*facts: Fact) -> None:
    """Stop giving these facts to z3."""
    use_only(fact for fact in facts_in_use() if fact not in facts)


def least_counterexample(n: Any, fails: Callable[[Any, Any], Any]) -> Any:
    """The least r < n for which `fails(r, i)` holds at some i < n. If there is none, r is n.

    This sets up a proof by strong induction on r. It is known that nothing fails below r, and that
    something fails at r if r < n. The caller shows that nothing can fail at r either, so r = n.
    """
    keys = Array((n, n), lambda r, i: if_else(fails(r, i), r, n))
    _, (least_key, its_index) = least_pair(pairs_from_array(keys, lambda key, i: (key, i)))
    r, definition_of_r = abbreviate("r", least_key)
    i, definition_of_i = abbreviate("i", its_index)
    deduce("r and i are in range", (r >= 0) & (r <= n) & in_range(i, n))
    deduce("it fails at r", implies(r < n, fails(r, i)))
    deduce("it does not fail below r", for_all(r, n, lambda k, i: ~fails(k, i)))
    set_aside(definition_of_r, definition_of_i)  # they are long, and no longer needed
    return r
