"""The modified Cholesky procedure, for any n, by induction on the column. Indices count from 0.

Each contract gives clauses that hold of the finished columns, and what follows after the last.
"""

from collections.abc import Callable
from typing import Any

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    diagonal_matrix,
    equate_sums,
    identity,
    is_symmetric,
    is_unit_lower,
    largest,
    largest_magnitude,
    positive,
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
    either,
    equate_termwise,
    for_all,
    implies,
    lemma,
    run,
    show,
)


@contract(factorize)
def pivots_are_at_least_delta(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """By induction on the column: each finished column has Dᵢᵢ ≥ δ, and later columns leave it
    alone."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def clauses(v: Variables) -> dict[str, Any]:
        return {"Dᵢᵢ ≥ δ so far": for_all(v.passes, lambda i: v.D[i] >= delta)}

    _, D, _ = call.result(invariants={factorize: Invariant(changes=("D",), clauses=clauses)})
    call.ensures("Dᵢᵢ ≥ δ", for_all(call.n, lambda i: D[i] >= delta))


@contract(factorize)
def correction_is_nonnegative(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """By induction on the column: each finished column has Dᵢᵢ ≥ Cᵢᵢ, and so Eᵢᵢ ≥ 0."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def clauses(v: Variables) -> dict[str, Any]:
        found = {"Dᵣᵣ ≥ δ, Cᵣᵣ": for_all(v.passes, lambda r: v.D[r] >= largest(delta, v.C[r, r]))}
        if "E" in v.changed:
            found["Eᵣᵣ ≥ 0"] = for_all(v.passes, lambda r: v.E[r] >= 0)
        return found

    _, _, E = call.result(invariants={factorize: Invariant(("D",), clauses)})
    call.ensures("Eᵢᵢ ≥ 0", for_all(call.n, lambda i: E[i] >= 0))


def by_induction(
    call: Call,
    delta: Any,
    gamma: Any,
    clauses: Callable[[Variables], dict[str, Any]],
    hints: Callable[[Variables, Variables], None] = lambda *_: None,
) -> Any:
    """The factors, with these clauses in the invariant, and those that two proofs share."""
    call.requires("δ and γ are positive", delta > 0, gamma > 0)

    def all_clauses(v: Variables) -> dict[str, Any]:
        common = {"the pivots are positive": for_all(v.passes, lambda r: v.D[r] > 0)}
        if "E" in v.changed:  # E could as well be computed after the loop
            common["Eᵣᵣ = Dᵣᵣ − Cᵣᵣ"] = for_all(v.passes, lambda r: v.E[r] == v.D[r] - v.C[r, r])
        return common | clauses(v)

    return call.result(invariants={factorize: Invariant(("D",), all_clauses, hints)})


def rows_of_l(v: Variables) -> dict[str, Any]:
    def entry(i: Any, r: Any) -> Any:
        finished = either(r < i, v.L[i, r] * v.D[r] == v.C[i, r], v.L[i, r] == either(i == r, 1, 0))
        return either(i < v.passes, finished, v.L[i, r] == v.initial.L[i, r])

    rows = for_all(*v.L.shape, entry, hints=lambda i, r: lemma(cancels, v.C[i, r], v.D[r]))
    return {"the finished rows of L have Lᵢᵣ Dᵣᵣ = Cᵢᵣ, and end 1, 0, …": rows}


def cancels(c: Any, d: Any) -> Any:
    return implies(d != 0, c / d * d == c)


def reconstruction(factors: Any) -> Any:
    """LDLᵀ − E."""
    L, D, E = factors
    return (L * D) @ L.T - diagonal_matrix(E)


def times_one_or_zero(a: Any, b: Any) -> Any:
    return implies(b == 1, (a * b == a) & (b * a == a)) & implies(b == 0, a * b == 0)


def split_product(factors: Any, i: Any, r: Any, earlier: Array) -> None:
    """Make it known that (LDLᵀ)ᵢᵣ = Lᵢᵣ Dᵣᵣ + Σ earlier, where i ≥ r and `earlier` has its first r
    terms."""
    L, D, _ = factors
    terms = L[i] * D * L[r]

    def term(k: Any) -> Any:
        due = either(k < r, earlier[k], either(k == r, L[i, r] * D[r], 0))
        return implies(i >= r, terms[k] == due)

    def hints(k: Any) -> None:
        lemma(times_one_or_zero, L[i, k] * D[k], L[r, k])

    deduce("LDLᵀ has these terms", for_all(*terms.shape, term, hints=hints))
    lemma(times_one_or_zero, D[r], L[i, r])
    equate_sums(terms - identity(*D.shape)[r] * terms, earlier)


@contract(factorize)
def factors_give_back_the_matrix(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """By induction on the column: the finished columns keep to the formulas for L, C and E. After
    the last, those add up to LDLᵀ − E = H."""
    call.requires("H is symmetric", is_symmetric(H))
    states = []

    def column(v: Variables, i: Any, r: Any) -> Any:
        return implies(i >= r, v.C[i, r] == H[i, r] - v.C[i, :r] @ v.L[r, :r])

    def clauses(v: Variables) -> dict[str, Any]:
        states.append(v)
        columns = for_all(call.n, v.passes, lambda i, r: column(v, i, r))
        return rows_of_l(v) | {"Cᵢᵣ = Hᵢᵣ − Σ Cᵢₖ Lᵣₖ": columns}

    def hints(old: Variables, new: Variables) -> None:
        def same_sums(i: Any, r: Any) -> None:
            equate_termwise(new.C[i, :r] @ new.L[r, :r], old.C[i, :r] @ old.L[r, :r], new.C[i, r])

        kept = for_all(call.n, new.passes, lambda i, r: column(new, i, r), hints=same_sums)
        deduce("Cᵢᵣ = Hᵢᵣ − Σ Cᵢₖ Lᵣₖ", kept)

    factors = by_induction(call, delta, gamma, clauses, hints)
    back = reconstruction(factors)

    def split_both_ways(i: Any, j: Any) -> None:
        for row, r in ((i, j), (j, i)):
            for final in states[-1:]:
                split_product(factors, row, r, final.C[row, :r] * final.L[r, :r])

    call.ensures("L is unit lower triangular", is_unit_lower(factors.L))
    call.ensures(
        "LDLᵀ − E = H",
        for_all(call.n, call.n, lambda i, j: back[i, j] == H[i, j], hints=split_both_ways),
    )


def pivot_formula(column: Array, delta: Any, gamma: Any) -> Any:
    """Dⱼⱼ, from Cⱼⱼ and the entries of C below it."""
    theta = largest_magnitude(column[1:])
    return largest(delta, abs(column[0]), theta * (theta / gamma))


def forms_of_the_third_term(theta: Any, gamma: Any) -> Any:
    third = theta * (theta / gamma)
    return implies(gamma > 0, (third == theta**2 / gamma) & (third == theta / gamma * theta))


def working_matrix(factors: Any) -> Array:
    """The procedure's C, as the factors determine it."""
    L, D, E = factors
    return Array(L.shape, lambda i, r: either(i > r, L[i, r] * D[r], D[r] - E[r]))


@contract(factorize)
def pivots_follow_their_formula(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """By induction on the column: Dⱼⱼ is the largest of δ, |Cⱼⱼ| and θ²/γ, where Cⱼⱼ = Dⱼⱼ − Eⱼⱼ,
    and θ is the largest |Cᵢⱼ| = |Lᵢⱼ Dⱼⱼ| with i > j."""

    def pivots(count: Any, C: Array, D: Array) -> Any:
        return for_all(count, lambda r: D[r] == pivot_formula(C[r:, r], delta, gamma))

    def clauses(v: Variables) -> dict[str, Any]:
        return rows_of_l(v) | {"Dᵣᵣ = max(δ, |Cᵣᵣ|, θ²/γ)": pivots(v.passes, v.C, v.D)}

    def hints(old: Variables, new: Variables) -> None:
        def theta(v: Variables, r: Any) -> Any:
            return largest_magnitude(v.C[r:, r][1:])

        j = old.passes
        deduce(
            "the new column has its θ",
            for_all(j + 1, lambda r: implies(r == j, theta(new, r) == theta(new, j))),
        )
        deduce("earlier columns keep theirs", for_all(j, lambda r: theta(new, r) == theta(old, r)))
        diagonal = for_all(
            j + 1,
            lambda r: new.C[r, r] == either(r < j, old.C[r, r], new.C[j, j]),
            hints=lambda r: equate_termwise(new.C[r, r], new.C[j, j]),
        )
        deduce("and so it is with the diagonal", diagonal)
        lemma(forms_of_the_third_term, theta(new, j), gamma)
        deduce("the new pivot follows it", new.D[j] == pivot_formula(new.C[j:, j], delta, gamma))

    factors = by_induction(call, delta, gamma, clauses, hints)
    call.ensures("Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ)", pivots(call.n, working_matrix(factors), factors.D))


def factor_any(*contracts: Contract) -> tuple[Any, Any, Any]:
    """Any symmetric H, any δ > 0, and what `modified_cholesky` makes of them."""
    n = any_size()
    H, delta = symmetric_matrix("H", n), positive("δ")
    return H, delta, run(modified_cholesky, H, delta, n=n, contracts=contracts)


def reconstructs() -> None:
    """So `modified_cholesky` gives a unit lower triangular L, and LDLᵀ − E = H."""
    H, _, factors = factor_any(factors_give_back_the_matrix)
    show("L is unit lower triangular", is_unit_lower(factors.L))
    show("LDLᵀ − E = H", are_equal(reconstruction(factors), H))


def pivots() -> None:
    """So `modified_cholesky` gives Dᵢᵢ ≥ δ."""
    _, delta, (_, D, _) = factor_any(pivots_are_at_least_delta)
    show("Dᵢᵢ ≥ δ", for_all(*D.shape, lambda i: D[i] >= delta))


def nonnegative() -> None:
    """So `modified_cholesky` gives Eᵢᵢ ≥ 0."""
    _, _, (_, _, E) = factor_any(correction_is_nonnegative)
    show("Eᵢᵢ ≥ 0", for_all(*E.shape, lambda i: E[i] >= 0))
