"""The modified Cholesky procedure, for any n, by induction on the column.

For j = 0, …, n − 1 in turn, with a working matrix C, `factorize` sets::

    Lⱼᵣ = Cⱼᵣ / Dᵣᵣ                        for r < j
    Cᵢⱼ = Hᵢⱼ − Σ Cᵢᵣ Lⱼᵣ, over r < j      for i ≥ j
    Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ)              θ = the largest |Cᵢⱼ| with i > j, or 0
    Eⱼⱼ = Dⱼⱼ − Cⱼⱼ

Each of the four contracts has a loop invariant, which says that the finished columns have some
property. In it, `v` holds the variables of `factorize`, and `v.passes` is the number of finished
columns. `changes=("D",)` only says which loop is meant. The theorems at the end carry the first
three contracts over to `modified_cholesky`, and `cholesky_bound` uses the fourth.

A clause about E is included only if the loop changes E. So the proofs also hold for code that
computes E after the loop.
"""

from functools import partial
from typing import Any

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.proofs.hints import equate_sums, only_entry, times_one_or_zero
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    is_symmetric,
    is_unit_lower,
    largest,
    largest_magnitude,
    positive,
    reconstruction,
    symmetric_matrix,
)
from mifflin.prover import (
    Array,
    Call,
    Contract,
    Invariant,
    Variables,
    contract,
    deduce,
    equate_termwise,
    for_all,
    if_else,
    implies,
    lemma,
    run,
    show,
)


@contract(factorize)
def pivots_are_at_least_delta(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """The Cholesky procedure gives Dᵢᵢ ≥ δ. The proof is by induction on the column: each new pivot
    is a maximum that includes δ, and later columns do not change it."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def clauses(v: Variables) -> dict[str, Any]:
        return {"Dᵢᵢ ≥ δ so far": for_all(v.passes, lambda i: v.D[i] >= delta)}

    _, D, _ = call.result(invariants={factorize: Invariant(changes=("D",), clauses=clauses)})
    call.ensures("Dᵢᵢ ≥ δ", for_all(call.n, lambda i: D[i] >= delta))


@contract(factorize)
def correction_is_nonnegative(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """The Cholesky procedure gives Eᵢᵢ ≥ 0. The proof is by induction on the column: each new pivot
    Dᵢᵢ is at least the entry Cᵢᵢ of the working matrix, and Eᵢᵢ = Dᵢᵢ − Cᵢᵢ."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def clauses(v: Variables) -> dict[str, Any]:
        pivots = for_all(v.passes, lambda r: v.D[r] >= largest(delta, v.C[r, r]))
        found = {"Dᵣᵣ ≥ max(δ, Cᵣᵣ)": pivots}
        if "E" in v.changed:
            found["Eᵣᵣ ≥ 0"] = for_all(v.passes, lambda r: v.E[r] >= 0)
        return found

    _, _, E = call.result(invariants={factorize: Invariant(changes=("D",), clauses=clauses)})
    call.ensures("Eᵢᵢ ≥ 0", for_all(call.n, lambda i: E[i] >= 0))


# LDLᵀ − E = H


def division_cancels(c: Any, d: Any) -> Any:
    """Lemma: (c/d)·d = c."""
    return implies(d != 0, c / d * d == c)


def entry_of_l_is_right(v: Variables, i: Any, r: Any, below_the_diagonal: Any) -> Any:
    """That entry i, r of L is as it should be, given what should hold of it if r < i.

    A finished row has a 1 on the diagonal, and zeros after it. Any other row has not been changed.
    """
    finished = if_else(r < i, below_the_diagonal, v.L[i, r] == if_else(i == r, 1, 0))
    return if_else(i < v.passes, finished, v.L[i, r] == v.initial.L[i, r])


def shared_clauses(v: Variables) -> dict[str, Any]:
    """The part of the invariant that the next two contracts share: the formulas for L and E."""

    def entry_of_l(i: Any, r: Any) -> Any:
        return entry_of_l_is_right(v, i, r, below_the_diagonal=v.L[i, r] * v.D[r] == v.C[i, r])

    def cancel(i: Any, r: Any) -> None:
        lemma(division_cancels, v.C[i, r], v.D[r])

    clauses = {"the pivots are positive": for_all(v.passes, lambda r: v.D[r] > 0)}
    if "E" in v.changed:
        clauses["Eᵣᵣ = Dᵣᵣ − Cᵣᵣ"] = for_all(v.passes, lambda r: v.E[r] == v.D[r] - v.C[r, r])
    clauses["Lᵢᵣ Dᵣᵣ = Cᵢᵣ in each finished row"] = for_all(*v.L.shape, entry_of_l, hints=cancel)
    return clauses


def split_product(factors: Any, i: Any, r: Any, earlier: Array) -> None:
    """Make it known that (LDLᵀ)ᵢᵣ = Σ earlier + Lᵢᵣ Dᵣᵣ, if i ≥ r.

    That entry is the sum of Lᵢₖ Dₖₖ Lᵣₖ over all k. The vector `earlier` must have the terms
    with k < r. Term r has Lᵣᵣ = 1, and the later terms have Lᵣₖ = 0.
    """
    L, D, _ = factors
    terms = L[i] * D * L[r]

    def term_is_as_said(k: Any) -> Any:
        expected = if_else(k < r, earlier[k], if_else(k == r, L[i, r] * D[r], 0))
        return implies(i >= r, terms[k] == expected)

    def hints(k: Any) -> None:
        lemma(times_one_or_zero, L[i, k] * D[k], L[r, k])

    deduce("LDLᵀ has these terms", for_all(*terms.shape, term_is_as_said, hints=hints))
    lemma(times_one_or_zero, D[r], L[i, r])
    equate_sums(terms - only_entry(terms, r), earlier)


@contract(factorize)
def factors_give_back_the_matrix(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """For a symmetric H, the Cholesky procedure gives a unit lower triangular L, and LDLᵀ − E = H.
    By induction on the column, the working matrix C has Cᵢᵣ = Hᵢᵣ − Σ Cᵢₖ Lᵣₖ over k < r, with
    Cᵢᵣ = Lᵢᵣ Dᵣᵣ below the diagonal and Cᵣᵣ = Dᵣᵣ − Eᵣᵣ on it. Putting the last two equations into
    the first gives (LDLᵀ − E)ᵢᵣ = Hᵢᵣ."""
    call.requires("H is symmetric", is_symmetric(H))
    call.requires("δ and γ are positive", delta > 0, gamma > 0)
    n = call.n
    snapshots = []  # the last of these will have C as the loop leaves it

    def formula_for_c(v: Variables, i: Any, r: Any) -> Any:
        return implies(i >= r, v.C[i, r] == H[i, r] - v.C[i, :r] @ v.L[r, :r])

    def clauses(v: Variables) -> dict[str, Any]:
        snapshots.append(v)
        columns = for_all(n, v.passes, partial(formula_for_c, v))
        return shared_clauses(v) | {"Cᵢᵣ = Hᵢᵣ − Σ Cᵢₖ Lᵣₖ": columns}

    def hints(old: Variables, new: Variables) -> None:
        # For an earlier column, the terms of the sum are as they were before the pass. For the new
        # column, they are those that the code has just added up.
        def same_sums(i: Any, r: Any) -> None:
            equate_termwise(new.C[i, :r] @ new.L[r, :r], old.C[i, :r] @ old.L[r, :r], new.C[i, r])

        columns = for_all(n, new.passes, partial(formula_for_c, new), hints=same_sums)
        deduce("Cᵢᵣ = Hᵢᵣ − Σ Cᵢₖ Lᵣₖ", columns)

    invariant = Invariant(changes=("D",), clauses=clauses, hints=hints)
    factors = call.result(invariants={factorize: invariant})
    rebuilt = reconstruction(factors)

    def split_entry(i: Any, j: Any) -> None:
        if not snapshots:  # the loop has not run, since the theorem is only being printed
            return
        C, L = snapshots[-1].C, snapshots[-1].L
        split_product(factors, i, j, earlier=C[i, :j] * L[j, :j])  # for i ≥ j
        split_product(factors, j, i, earlier=C[j, :i] * L[i, :i])  # for j ≥ i

    call.ensures("L is unit lower triangular", is_unit_lower(factors.L))
    entries = for_all(n, n, lambda i, j: rebuilt[i, j] == H[i, j], hints=split_entry)
    call.ensures("LDLᵀ − E = H", entries)


# Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ)


def theta_of(C: Array, j: Any) -> Any:
    """θ for column j: the largest |Cᵢⱼ| with i > j, or 0 in the last column."""
    from_the_diagonal_down = C[j:, j]
    return largest_magnitude(from_the_diagonal_down[1:])


def pivot_formula(C: Array, j: Any, delta: Any, gamma: Any) -> Any:
    """max(δ, |Cⱼⱼ|, θ²/γ)."""
    theta = theta_of(C, j)
    return largest(delta, abs(C[j, j]), theta * (theta / gamma))


def third_term_in_any_order(theta: Any, gamma: Any) -> Any:
    """Lemma: θ·(θ/γ) = θ²/γ = (θ/γ)·θ. So the code may compute it in any of these ways."""
    third = theta * (theta / gamma)
    return implies(gamma > 0, (third == theta**2 / gamma) & (third == theta / gamma * theta))


def working_matrix(factors: Any) -> Array:
    """The lower triangle of C, recovered from the factors: Cᵢᵣ = Lᵢᵣ Dᵣᵣ, and Cᵣᵣ = Dᵣᵣ − Eᵣᵣ."""
    L, D, E = factors
    return Array(L.shape, lambda i, r: if_else(i > r, L[i, r] * D[r], D[r] - E[r]))


@contract(factorize)
def pivots_follow_their_formula(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """The Cholesky procedure gives Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ), where Cⱼⱼ = Dⱼⱼ − Eⱼⱼ, and θ is the
    largest |Lᵢⱼ Dⱼⱼ| with i > j. The proof is by induction on the column: the code sets each pivot
    so, and later columns change nothing in that formula."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def first_pivots_follow_it(count: Any, C: Array, D: Array) -> Any:
        return for_all(count, lambda r: D[r] == pivot_formula(C, r, delta, gamma))

    def clauses(v: Variables) -> dict[str, Any]:
        so_far = first_pivots_follow_it(v.passes, v.C, v.D)
        return shared_clauses(v) | {"Dᵣᵣ = max(δ, |Cᵣᵣ|, θ²/γ)": so_far}

    def hints(old: Variables, new: Variables) -> None:
        # The pass has finished column j. Any finished column r is either that, or an unchanged one.
        j = old.passes
        deduce(
            "θ of column r is θ of column j, if r = j",
            for_all(j + 1, lambda r: implies(r == j, theta_of(new.C, r) == theta_of(new.C, j))),
        )
        deduce(
            "θ of each earlier column is unchanged",
            for_all(j, lambda r: theta_of(new.C, r) == theta_of(old.C, r)),
        )
        diagonal = for_all(
            j + 1,
            lambda r: new.C[r, r] == if_else(r < j, old.C[r, r], new.C[j, j]),
            hints=lambda r: equate_termwise(new.C[r, r], new.C[j, j]),
        )
        deduce("Cᵣᵣ is unchanged, or is the new Cⱼⱼ", diagonal)
        lemma(third_term_in_any_order, theta_of(new.C, j), gamma)
        deduce("Dⱼⱼ follows the formula", new.D[j] == pivot_formula(new.C, j, delta, gamma))

    invariant = Invariant(changes=("D",), clauses=clauses, hints=hints)
    factors = call.result(invariants={factorize: invariant})
    all_pivots = first_pivots_follow_it(call.n, working_matrix(factors), factors.D)
    call.ensures("Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ)", all_pivots)


# The same results for `modified_cholesky`, which checks its arguments and chooses γ


def factor_any_matrix(*contracts: Contract) -> tuple[Any, Any, Any]:
    """Any symmetric H, any δ > 0, and their factors, of which these contracts are known."""
    n = any_size()
    H, delta = symmetric_matrix("H", n), positive("δ")
    return H, delta, run(modified_cholesky, H, delta, n=n, contracts=contracts)


def reconstructs() -> None:
    """For any symmetric H and any δ > 0, `modified_cholesky` gives a unit lower triangular L, and
    LDLᵀ − E = H."""
    H, _, factors = factor_any_matrix(factors_give_back_the_matrix)
    show("L is unit lower triangular", is_unit_lower(factors.L))
    show("LDLᵀ − E = H", are_equal(reconstruction(factors), H))


def pivots() -> None:
    """For any symmetric H and any δ > 0, `modified_cholesky` gives Dᵢᵢ ≥ δ."""
    _, delta, (_, D, _) = factor_any_matrix(pivots_are_at_least_delta)
    show("Dᵢᵢ ≥ δ", for_all(*D.shape, lambda i: D[i] >= delta))


def nonnegative() -> None:
    """For any symmetric H and any δ > 0, `modified_cholesky` gives Eᵢᵢ ≥ 0."""
    _, _, (_, _, E) = factor_any_matrix(correction_is_nonnegative)
    show("Eᵢᵢ ≥ 0", for_all(*E.shape, lambda i: E[i] >= 0))
