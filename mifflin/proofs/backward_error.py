"""The backward error of the modified Cholesky procedure in doubles, for any n.

It is proved in the arithmetic of `rounding`, with the rule for inner products that is stated there.
Indices count from 0.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.algorithm.error_bounds import DOUBLE, reconstruction_bound
from mifflin.proofs.cholesky import reconstruction, split_product, times_one_or_zero
from mifflin.proofs.rounding import bound_inner_products, in_exact_arithmetic
from mifflin.proofs.vocabulary import (
    any_size,
    equate_sums,
    identity,
    index_below,
    positive,
    sum_of,
    symmetric_matrix,
)
from mifflin.prover import (
    Array,
    Invariant,
    Variables,
    assume,
    compare_sums,
    deduce,
    either,
    equate_termwise,
    for_all,
    implies,
    lemma,
    run,
    show,
)
from mifflin.prover.arrays import entrywise
from mifflin.prover.paths import current

u, tau = DOUBLE
# These bound one rounding, and one underflow, in terms of the computed result.
U, TAU = u / (1 - u), tau / (1 - u)


def magnitudes(array: Array) -> Array:
    return entrywise(abs, array)


def quotient_is_accurate(ell: Any, c: Any, d: Any) -> Any:
    """What the invariant says of Lᵢᵣ, the computed Cᵢᵣ/Dᵣᵣ."""
    return abs(c - ell * d) <= U * (abs(ell) * d) + TAU * d


def rounded_quotient(ell: Any, c: Any, d: Any, error: Any) -> Any:
    """If ℓ is within `error` of c/d, then ℓd is within error·d of c."""
    return implies((d > 0) & (abs(c / d - ell) <= error), abs(c - ell * d) <= error * d)


def distributes(a: Any, d: Any, *coefficients: Any) -> Any:
    first, second = coefficients
    return (first * a + second) * d == first * (a * d) + second * d


def sums_of(v: Variables, i: Any, r: Any) -> tuple[Any, Any]:
    """Σ Cᵢₖ Lᵣₖ over k < r, and the sum of the magnitudes of its terms."""
    terms = v.C[i, :r] * v.L[r, :r]
    return sum_of(terms), sum_of(magnitudes(terms))


def column_is_accurate(H: Array, v: Variables, i: Any, r: Any) -> Any:
    """What the invariant says of Cᵢᵣ, the computed Hᵢᵣ − Σ Cᵢₖ Lᵣₖ."""
    n, (total, magnitude) = H.shape[0], sums_of(v, i, r)
    of_the_sum = n * u * magnitude + 2 * n * tau
    residual = H[i, r] - v.C[i, r] - total
    return implies(i >= r, abs(residual) <= U * abs(v.C[i, r]) + of_the_sum)


def invariant(H: Array, states: list[Variables]) -> Invariant:
    """Each finished entry of L, C and E meets its formula, to within its own roundings."""
    n = H.shape[0]

    def entry_of_l(v: Variables, i: Any, r: Any) -> Any:
        is_accurate = quotient_is_accurate(v.L[i, r], v.C[i, r], v.D[r])
        finished = either(r < i, is_accurate, v.L[i, r] == either(i == r, 1, 0))
        return either(i < v.passes, finished, v.L[i, r] == v.initial.L[i, r])

    def pivot(v: Variables, r: Any) -> Any:
        is_large = (v.D[r] > 0) & (v.D[r] >= abs(v.C[r, r]))
        if "E" not in v.changed:
            return is_large
        return is_large & (abs(v.D[r] - v.E[r] - v.C[r, r]) <= 2 * u * v.D[r])

    def clauses(v: Variables) -> dict[str, Any]:
        def by_the_quotient(i: Any, r: Any) -> None:
            ell, c, d = v.L[i, r], v.C[i, r], v.D[r]
            lemma(rounded_quotient, ell, c, d, U * abs(ell) + TAU)
            lemma(distributes, abs(ell), d, U, TAU)

        states.append(v)
        return {
            "D and E are accurate": for_all(v.passes, lambda r: pivot(v, r)),
            "L is accurate": for_all(n, n, lambda i, r: entry_of_l(v, i, r), hints=by_the_quotient),
            "C is accurate": for_all(n, v.passes, lambda i, r: column_is_accurate(H, v, i, r)),
        }

    def hints(old: Variables, new: Variables) -> None:
        def is_accurate(i: Any, r: Any) -> Any:
            return column_is_accurate(H, new, i, r)

        by_the_lemma = partial(relate_the_sums, old, new)
        deduce("C is accurate", for_all(n, new.passes, is_accurate, hints=by_the_lemma))

    return Invariant(("D",), clauses, hints)


def relate_the_sums(old: Variables, new: Variables, i: Any, r: Any) -> None:
    """After a pass, the sums for entry i, r of C are the earlier ones, or those of this pass."""
    j = old.passes
    terms = new.C[i, :r] * new.L[r, :r], old.C[i, :r] * old.L[r, :r], old.C[i, :j] * new.L[j, :j]
    for now, before, own in (terms, map(magnitudes, terms)):
        with keeping_only_the_conclusions(
            "the sums are the earlier ones, or this pass's"
        ) as conclude:
            equate_sums(now, before)
            equate_sums(now, own)
            conclude(sum_of(now) == either(r < j, sum_of(before), sum_of(own)))
        equate_termwise(sum_of(own), new.C[i, r])  # if the code spells its sum otherwise
    bound_inner_products(new.C[i, r], new.C.shape[0])


def term_is_accurate(c: Any, a: Any, b: Any, d: Any, first: Any, second: Any) -> Any:
    """If c is near ad, then cb is near adb."""
    given = (d > 0) & (abs(c - a * d) <= first * (abs(a) * d) + second * d)
    size = abs(a) * d * abs(b)
    slack = first * size + second * (abs(b) * d)
    is_near = (abs(c * b - a * d * b) <= slack) & (abs(c * b) <= size + slack)
    return implies(given, is_near & (size >= 0) & (abs(b) * d >= 0))


def sizes_and_weights(L: Array, D: Array, i: Any, r: Any) -> tuple[Array, Array]:
    """The terms of entry i, r of |L| D |Lᵀ|, and those of entry r of |L| D 1."""
    return magnitudes(L[i]) * D * magnitudes(L[r]), magnitudes(L[r]) * D


def bound_the_earlier_terms(C: Array, L: Array, D: Array, i: Any, r: Any) -> None:
    """Deduce how near Σ Cᵢₖ Lᵣₖ is to Σ Lᵢₖ Dₖₖ Lᵣₖ over k < r, and how large its terms are."""
    exact, computed = L[i, :r] * D[:r] * L[r, :r], C[i, :r] * L[r, :r]
    sizes, weights = (terms[:r] for terms in sizes_and_weights(L, D, i, r))
    slack = U * sizes + TAU * weights

    def hints(k: Any) -> None:
        lemma(term_is_accurate, C[i, k], L[i, k], L[r, k], D[k], U, TAU)

    def each_term(k: Any) -> Any:
        is_near = abs(computed[k] - exact[k]) <= slack[k]
        return is_near & (abs(computed[k]) <= sizes[k] + slack[k])

    with keeping_only_the_conclusions("the earlier terms are accurate") as conclude:
        deduce("each term is accurate", for_all(r, each_term, hints=hints))
        for small, large in (
            (computed - exact, slack),
            (exact - computed, slack),
            (magnitudes(computed), sizes + slack),
        ):
            compare_sums(small, large)
            conclude(sum_of(small) <= sum_of(large))


def magnitude_of_product(a: Any, d: Any) -> Any:
    return implies(d > 0, abs(a * d) == abs(a) * d)


def bound_the_last_term(C: Array, factors: Any, i: Any, r: Any) -> None:
    """Split (LDLᵀ − E)ᵢᵣ at its term r, and deduce how near that term is to Cᵢᵣ."""
    L, D, E = factors
    sizes, weights = sizes_and_weights(L, D, i, r)
    earlier, last = L[i, :r] * D[:r] * L[r, :r], L[i, r] * D[r] - either(i == r, E[r], 0)
    with keeping_only_the_conclusions("LDLᵀ − E splits at term r") as conclude:
        row = for_all(*D.shape, lambda k: implies(k > r, L[r, k] == 0))
        rely_only_on("row r of L ends at a 1", row, L[r, r] == 1, r >= 0, r <= i, i < D.shape[0])
        split_product(factors, i, r, earlier)
        conclude(reconstruction(factors)[i, r] == sum_of(earlier) + last)
    with keeping_only_the_conclusions("the last term is accurate") as conclude:
        lemma(times_one_or_zero, abs(L[i, r]) * D[r], abs(L[r, r]))
        for entry in (abs(L[r, r]), L[i, r], abs(L[i, r])):
            lemma(times_one_or_zero, D[r], entry)
        lemma(magnitude_of_product, L[i, r], D[r])
        conclude(U * abs(C[i, r]) + abs(C[i, r] - last) <= 4 * u * sizes[r] + 2 * tau * weights[r])


def are_nonnegative(a: Any, d: Any, b: Any) -> Any:
    return implies((a >= 0) & (d > 0) & (b >= 0), (a * d >= 0) & (b * d >= 0) & (a * d * b >= 0))


def bound_by_whole_sums(L: Array, D: Array, i: Any, r: Any) -> None:
    """Each sum in the bound has no negative term, and so is at least its terms up to r."""
    (n,) = D.shape

    def signs(k: Any) -> None:
        lemma(are_nonnegative, abs(L[i, k]), D[k], abs(L[r, k]))

    for terms in (*sizes_and_weights(L, D, i, r), magnitudes(L[i]) * D):
        with keeping_only_the_conclusions("each sum is at least its start") as conclude:
            no_negative_term = for_all(n, lambda k, t=terms: t[k] >= 0, hints=signs)
            rely_only_on("no term is negative", no_negative_term, r >= 0, r < n)
            compare_sums(terms[:r], terms - identity(n)[r] * terms)
            compare_sums(0 * terms[:r], terms[:r])
            start = sum_of(terms[:r])
            conclude((start >= 0) & (terms[r] >= 0) & (sum_of(terms) >= start + terms[r]))


def inner_product_costs(g: Any, magnitude: Any, size: Any, underflow: Any) -> Any:
    given = (g >= 0) & (4 * g <= 1) & (size >= 0) & (underflow >= 0)
    given &= magnitude <= (1 + U) * size + underflow
    return implies(given, g * magnitude <= g * size + U * size + underflow / 4)


def covers_both_parts(g: Any, earlier: Any, last: Any, whole: Any) -> Any:
    given = (g >= u) & (earlier >= 0) & (last >= 0) & (whole >= earlier + last)
    return implies(given, g * earlier + 3 * u * earlier + 4 * u * last <= (g + 3 * u) * whole)


def size_allows_the_rule(n: Any) -> Any:
    return implies((n >= 1) & ((n + 2) * (n + 3) * u <= 1), (n * n * u <= 1) & (4 * n * u <= 1))


def factors_give_back_the_matrix() -> None:
    """By induction on the column, each entry of L, C and E meets its formula to within its own
    roundings. After the last column, those errors add up to at most the bound. Higham's lemma on
    the rounding of an inner product is taken on trust."""
    n, states = any_size(), list[Variables]()
    H, delta = symmetric_matrix("H", n), positive("δ")
    assume((n + 2) * (n + 3) * u <= 1)
    lemma(size_allows_the_rule, n)
    L, D, _ = factors = run(
        modified_cholesky, H, delta, n=n, invariants={factorize: invariant(H, states)}
    )
    with in_exact_arithmetic():
        bound = run(reconstruction_bound, L, D, n=n)
    i = index_below(n)
    r = index_below(i + 1, "j")
    for final in states[-1:]:
        add_up_the_errors(H, final, factors, i, r)
    back = reconstruction(factors)
    for entry in ((i, r), (r, i)):
        show("the entry is within its bound", abs(back[entry] - H[entry]) <= bound[entry])


def add_up_the_errors(H: Array, final: Variables, factors: Any, i: Any, r: Any) -> None:
    (n, _), (L, D, _), C = H.shape, factors, final.C
    bound_the_earlier_terms(C, L, D, i, r)
    bound_the_last_term(C, factors, i, r)
    bound_by_whole_sums(L, D, i, r)
    deduce("the column is accurate", column_is_accurate(H, final, i, r), H[i, r] == H[r, i])

    sizes, weights = sizes_and_weights(L, D, i, r)
    magnitude = sum_of(magnitudes(C[i, :r] * L[r, :r]))
    lemma(inner_product_costs, n * u, magnitude, sum_of(sizes[:r]), TAU * sum_of(weights[:r]))
    lemma(covers_both_parts, n * u, sum_of(sizes[:r]), sizes[r], sum_of(sizes))
    forget_general_facts()


@contextmanager
def keeping_only_the_conclusions(name: str) -> Iterator[Callable[[Any], None]]:
    """A part of the proof. Its other facts would only slow z3 down afterwards."""
    known, conclusions = list(current().facts), list[Any]()
    yield lambda statement: conclusions.extend(deduce(name, statement))
    current().facts[:] = known + conclusions


def rely_only_on(name: str, *statements: Any) -> None:
    """Deduce these, and set all other facts aside."""
    current().facts[:] = deduce(name, *statements)


def forget_general_facts() -> None:
    current().facts[:] = [fact for fact in current().facts if not fact.variables]
