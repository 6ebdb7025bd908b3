"""The loop invariant of the Cholesky procedure in doubles, from which `backward_error` starts.

It says that each finished entry meets its formula to within its own rounding errors. The formulas
are in `cholesky`, and C is their working matrix. With L, D, E and C for the computed values, and
each sum over k < r, the invariant is::

    |Cᵢᵣ − Lᵢᵣ Dᵣᵣ|             ≤  U |Lᵢᵣ| Dᵣᵣ + TAU Dᵣᵣ                 for r < i
    |Hᵢᵣ − Cᵢᵣ − Σ Cᵢₖ Lᵣₖ|     ≤  U |Cᵢᵣ| + n·u Σ |Cᵢₖ Lᵣₖ| + 2nτ      for r ≤ i
    |Dᵣᵣ − Eᵣᵣ − Cᵣᵣ|           ≤  2u Dᵣᵣ,    with Dᵣᵣ ≥ |Cᵣᵣ| and Dᵣᵣ > 0

Here u is the unit roundoff and τ is the largest error of an underflow, as in `rounding`. U and TAU
are those two divided by 1 − u.
"""

from functools import partial
from typing import Any

from mifflin.algorithm.error_bounds import DOUBLE
from mifflin.proofs.cholesky import entry_of_l_is_right
from mifflin.proofs.hints import equate_sums, subproof
from mifflin.proofs.rounding import bound_inner_products
from mifflin.proofs.vocabulary import magnitudes, sum_of
from mifflin.prover import (
    Array,
    Invariant,
    Variables,
    deduce,
    equate_termwise,
    for_all,
    if_else,
    implies,
    lemma,
)

u, tau = DOUBLE
# The model bounds an error by u·|exact result| + τ. So it is at most U·|computed result| + TAU.
U, TAU = u / (1 - u), tau / (1 - u)


def entry_of_l_is_accurate(v: Variables, i: Any, r: Any) -> Any:
    """The first inequality: Lᵢᵣ is Cᵢᵣ/Dᵣᵣ, rounded once."""
    ell, c, d = v.L[i, r], v.C[i, r], v.D[r]
    is_accurate = abs(c - ell * d) <= U * (abs(ell) * d) + TAU * d
    return entry_of_l_is_right(v, i, r, below_the_diagonal=is_accurate)


def entry_of_c_is_accurate(H: Array, v: Variables, i: Any, r: Any) -> Any:
    """The second inequality: Cᵢᵣ has the errors of an inner product and of one subtraction."""
    n, _ = H.shape
    terms = v.C[i, :r] * v.L[r, :r]
    residual = H[i, r] - v.C[i, r] - sum_of(terms)
    from_the_inner_product = n * u * sum_of(magnitudes(terms)) + 2 * n * tau
    return implies(i >= r, abs(residual) <= U * abs(v.C[i, r]) + from_the_inner_product)


def pivot_is_accurate(v: Variables, r: Any) -> Any:
    """The third: Eᵣᵣ is Dᵣᵣ − Cᵣᵣ, rounded once, and that difference is at most 2Dᵣᵣ."""
    is_large = (v.D[r] > 0) & (v.D[r] >= abs(v.C[r, r]))
    if "E" not in v.changed:  # the code may compute E after the loop
        return is_large
    return is_large & (abs(v.D[r] - v.E[r] - v.C[r, r]) <= 2 * u * v.D[r])


def multiply_by_the_divisor(ell: Any, c: Any, d: Any, error: Any) -> Any:
    """Lemma: if ℓ is within `error` of c/d, then ℓd is within error·d of c."""
    return implies((d > 0) & (abs(c / d - ell) <= error), abs(c - ell * d) <= error * d)


def distributive_law(a: Any, d: Any, relative: Any, absolute: Any) -> Any:
    """Lemma: (relative·a + absolute)·d, multiplied out."""
    return (relative * a + absolute) * d == relative * (a * d) + absolute * d


def multiply_the_quotient(v: Variables, i: Any, r: Any) -> None:
    """The hints for the first inequality: multiply |Cᵢᵣ/Dᵣᵣ − Lᵢᵣ| ≤ U |Lᵢᵣ| + TAU by Dᵣᵣ."""
    ell, c, d = v.L[i, r], v.C[i, r], v.D[r]
    lemma(multiply_by_the_divisor, ell=ell, c=c, d=d, error=U * abs(ell) + TAU)
    lemma(distributive_law, a=abs(ell), d=d, relative=U, absolute=TAU)


def bound_the_inner_product(old: Variables, new: Variables, i: Any, r: Any) -> None:
    """The hints for the second inequality, after the pass that has finished column j.

    If r < j, the sums in the inequality are as they were before the pass. If r = j, they are the
    sums of the terms that the pass has added up, and Higham's lemma bounds the error of that.
    """
    j = old.passes
    terms = (
        new.C[i, :r] * new.L[r, :r],  # in the inequality now
        old.C[i, :r] * old.L[r, :r],  # in the inequality before the pass
        old.C[i, :j] * new.L[j, :j],  # in the pass's own inner product
    )

    def match_the_sums(now: Array, before: Array, in_the_pass: Array) -> None:
        with subproof("the sum is the earlier one, or that of this pass") as conclude:
            equate_sums(now, before)
            equate_sums(now, in_the_pass)
            conclude(sum_of(now) == if_else(r < j, sum_of(before), sum_of(in_the_pass)))
        equate_termwise(sum_of(in_the_pass), new.C[i, r])  # the code may write its sum another way

    match_the_sums(*terms)  # for Σ Cᵢₖ Lᵣₖ
    match_the_sums(*map(magnitudes, terms))  # for Σ |Cᵢₖ Lᵣₖ|
    n, _ = new.C.shape
    bound_inner_products(new.C[i, r], n)


def invariant_in_doubles(H: Array, snapshots: list[Variables]) -> Invariant:
    """The three inequalities, as an invariant of `factorize`.

    It appends the variables to `snapshots` whenever it is stated. So the last of those has the
    working matrix C as the loop leaves it.
    """
    n, _ = H.shape

    def clauses(v: Variables) -> dict[str, Any]:
        snapshots.append(v)
        entries_of_l = partial(entry_of_l_is_accurate, v)
        return {
            "D and E are accurate": for_all(v.passes, partial(pivot_is_accurate, v)),
            "L is accurate": for_all(n, n, entries_of_l, hints=partial(multiply_the_quotient, v)),
            "C is accurate": for_all(n, v.passes, partial(entry_of_c_is_accurate, H, v)),
        }

    def hints(old: Variables, new: Variables) -> None:
        entries_of_c = partial(entry_of_c_is_accurate, H, new)
        by_higham = partial(bound_the_inner_product, old, new)
        deduce("C is accurate", for_all(n, new.passes, entries_of_c, hints=by_higham))

    return Invariant(changes=("D",), clauses=clauses, hints=hints)
