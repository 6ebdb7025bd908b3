"""How large the modified Cholesky procedure lets H + E become, and when it leaves a pivot alone.

All of this follows from the procedure's contracts, with no further look at its loop. Indices count
from 0.
"""

from typing import Any, NamedTuple

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.algorithm.directions import build_model
from mifflin.proofs.cholesky import (
    factors_give_back_the_matrix,
    pivots_are_at_least_delta,
    pivots_follow_their_formula,
    reconstruction,
    split_product,
    working_matrix,
)
from mifflin.proofs.vocabulary import (
    any_size,
    equate_sums,
    first_row_where,
    index_below,
    largest,
    largest_magnitude,
    matrix_of,
    positive,
    sum_of,
    symmetric_matrix,
    vector,
)
from mifflin.prover import (
    Array,
    assume,
    compare_sums,
    deduce,
    either,
    for_all,
    implies,
    lemma,
    run,
    same,
    show,
)

CONTRACTS = (pivots_are_at_least_delta, factors_give_back_the_matrix, pivots_follow_their_formula)


class Factorisation(NamedTuple):
    """H, δ and the procedure's γ, with the factors and the working matrix C."""

    n: Any
    H: Array
    delta: Any
    gamma: Any
    factors: Any
    C: Array

    def earlier_terms(self, i: Any, r: Any) -> Array:
        """Lᵢₖ Dₖₖ Lᵣₖ for k < r. Cᵢᵣ is Hᵢᵣ less their sum."""
        L, D, _ = self.factors
        return L[i, :r] * D[:r] * L[r, :r]  # type: ignore[no-any-return]

    def theta(self, r: Any) -> Any:
        """The largest magnitude below the diagonal in column r of C."""
        return largest_magnitude(self.C[r:, r][1:])


def factor(H: Array, delta: Any) -> Factorisation:
    """Run `modified_cholesky`, and show that its γ is the larger of δ and the largest |Hᵢⱼ|."""
    (n, _), given = H.shape, []
    observers = {factorize: lambda _, H, delta, gamma: given.append(gamma)}
    factors = run(modified_cholesky, H, delta, n=n, contracts=CONTRACTS, observers=observers)
    gamma = given[0] if given else largest(delta, largest_magnitude(H))
    deduce("γ is as the thesis defines it", gamma == largest(delta, largest_magnitude(H)))
    deduce("|Hᵢⱼ| ≤ γ", for_all(n, n, lambda i, j: abs(H[i, j]) <= gamma), delta <= gamma)
    return Factorisation(n, H, delta, gamma, factors, working_matrix(factors))


def factor_any() -> Factorisation:
    w = factor(symmetric_matrix("H", any_size()), positive("δ"))
    show("γ is as the thesis defines it", w.gamma == largest(w.delta, largest_magnitude(w.H)))
    return w


def off_the_diagonal() -> None:
    """Off the diagonal, LDLᵀ is H itself. So its entries there are at most γ, which is below nγ."""
    n, _, _, gamma, factors, _ = factor_any()
    back = reconstruction(factors)
    assume(n > 1)
    entries = for_all(n, n, lambda i, j: implies(i > j, abs(back[i, j]) <= gamma))
    show("|(LDLᵀ)ᵢⱼ| ≤ γ < nγ", entries, gamma < n * gamma)


def deduce_column_formula(w: Factorisation, i: Any, r: Any) -> None:
    earlier = w.earlier_terms(i, r)
    split_product(w.factors, i, r, earlier)
    is_in_column = (r >= 0) & (r <= i) & (i < w.n)
    deduce("Cᵢᵣ = Hᵢᵣ − Σ", implies(is_in_column, w.C[i, r] == w.H[i, r] - sum_of(earlier)))


def third_term_covers(ell: Any, d: Any, theta: Any, gamma: Any) -> Any:
    given = (gamma > 0) & (d > 0) & (abs(ell * d) <= theta) & (theta * (theta / gamma) <= d)
    return implies(given, ell * ell * d <= gamma)


def product_is_small(a: Any, b: Any, d: Any, gamma: Any) -> Any:
    given = (d > 0) & (a * a * d <= gamma) & (b * b * d <= gamma)
    return implies(given, abs(a * d * b) <= gamma)


def third_term_is_small(theta: Any, m: Any, gamma: Any) -> Any:
    given = (gamma > 0) & (m >= 1) & (abs(theta) <= m * gamma)
    third, bound = theta * (theta / gamma), m**2 * gamma
    vanishes = implies(theta == 0, third == 0)
    return implies(given, (third <= bound) & vanishes & (gamma <= m * gamma) & (m * gamma <= bound))


def bound_sum(w: Factorisation, i: Any, r: Any) -> None:
    """Deduce that Σ Lᵢₖ Dₖₖ Lᵣₖ over k < r is within ±rγ, for i ≥ r."""
    (L, D, _), terms = w.factors, w.earlier_terms(i, r)

    def hints(k: Any) -> None:
        lemma(product_is_small, L[i, k], L[r, k], D[k], w.gamma)

    small = for_all(r, lambda k: implies(i >= r, abs(terms[k]) <= w.gamma), hints=hints)
    deduce("each term is within ±γ", small)
    compare_sums(terms, 0 * terms + w.gamma)
    compare_sums(0 * terms - w.gamma, terms)
    deduce("the sum is within ±rγ", implies(i >= r, abs(sum_of(terms)) <= r * w.gamma))


def sharp_bound(n: Any) -> Any:
    return largest(2 * n - 1, n * n - n - 1)


def worst_column(d: Any, rest: Any, r: Any, n: Any, gamma: Any) -> Any:
    inner = (r + 2 <= n) & (d <= (r + 1) ** 2 * gamma)
    last = (r + 1 == n) & (d <= (r + 1) * gamma)
    given = (gamma > 0) & (r >= 0) & (d > 0) & (inner | last) & (abs(rest) <= r * gamma)
    return implies(given, abs(d + rest) <= sharp_bound(n) * gamma)


def bounded() -> None:
    """With columns counted from 1, the third term of each pivot makes Lᵢⱼ²Dⱼⱼ ≤ γ. So column j of C
    is within ±jγ, and Dⱼⱼ ≤ j²γ, but Dₙₙ ≤ nγ. Entry j of the diagonal of H + E is at most
    Dⱼⱼ + (j − 1)γ."""
    w = factor_any()
    n, H, _, gamma, (L, D, E), C = w
    r = index_below(n, "j")

    def by_third_term(i: Any, k: Any) -> None:
        lemma(third_term_covers, L[i, k], D[k], w.theta(k), gamma)
        deduce("θ bounds its column", implies(i > k, abs(C[i, k]) <= w.theta(k)))

    def by_column_formula(i: Any) -> None:
        deduce_column_formula(w, i, r)
        bound_sum(w, i, r)

    def scaled_entry(i: Any, k: Any) -> Any:
        return implies(i > k, L[i, k] * L[i, k] * D[k] <= gamma)

    def column_entry(i: Any) -> Any:
        return implies(i >= r, abs(C[i, r]) <= (r + 1) * gamma)

    deduce("Lᵢₖ² Dₖₖ ≤ γ", for_all(n, n, scaled_entry, hints=by_third_term))
    deduce("|Cᵢᵣ| ≤ (r + 1) γ", for_all(n, column_entry, hints=by_column_formula))
    by_column_formula(r)
    deduce("|Cᵣᵣ| ≤ (r + 1) γ", column_entry(r))
    deduce("θ ≤ (r + 1) γ", w.theta(r) <= (r + 1) * gamma)
    lemma(third_term_is_small, w.theta(r), r + 1, gamma)
    deduce("Dᵣᵣ is small", D[r] <= either(r + 1 < n, (r + 1) ** 2 * gamma, (r + 1) * gamma))
    lemma(worst_column, D[r], sum_of(w.earlier_terms(r, r)), r, n, gamma)
    show("the diagonal of H + E is bounded", abs(H[r, r] + E[r]) <= sharp_bound(n) * gamma)


def unit_product(a: Any, b: Any, d: Any, m: Any) -> Any:
    return implies((m > 0) & (a * d == -m) & (b * d == -m) & (d == m**2), a * d * b == 1)


def whole_pivot(theta: Any, m: Any, gamma: Any) -> Any:
    third = theta * (theta / gamma)
    cases = implies(theta == m, third == m**2) & implies(theta == 0, third == 0)
    return implies((m >= 1) & (gamma == 1), cases & (m**2 >= m))


def bound_is_attained() -> None:
    """The matrix whose entries are all −1 attains the bound, for any δ ≤ 1. By induction, column j
    of its C is −j throughout."""
    n, delta = any_size(), positive("δ")
    assume(delta <= 1)
    w = factor(matrix_of(n, lambda i, j: -1), delta)
    (L, D, E), C = w.factors, w.C
    show("γ = 1", w.gamma == 1)

    def pivot(r: Any) -> Any:
        return either(r + 1 < n, (r + 1) ** 2, r + 1)

    def is_wrong(r: Any, i: Any) -> Any:
        return (i >= r) & ((C[i, r] != -(r + 1)) | (D[r] != pivot(r)))

    r, _ = first_row_where(n, is_wrong)

    def by_earlier_columns(i: Any) -> None:
        def hints(k: Any) -> None:
            lemma(unit_product, L[i, k], L[r, k], D[k], k + 1)

        deduce_column_formula(w, i, r)
        terms = w.earlier_terms(i, r)
        deduce(
            "each term is 1",
            for_all(r, lambda k: implies((r <= i) & (i < n), terms[k] == 1), hints=hints),
        )
        equate_sums(terms, 0 * terms + 1)

    column = for_all(n, lambda i: implies(i >= r, C[i, r] == -(r + 1)), hints=by_earlier_columns)
    deduce("Cᵢᵣ = −(r + 1)", column)
    by_earlier_columns(r)
    deduce("Cᵣᵣ = −(r + 1)", implies(r < n, C[r, r] == -(r + 1)))
    deduce("θ = r + 1, or 0", implies(r < n, w.theta(r) == either(r + 1 < n, r + 1, 0)))
    lemma(whole_pivot, w.theta(r), r + 1, w.gamma)
    deduce("Dᵣᵣ = (r + 1)², or n", implies(r < n, D[r] == pivot(r)))
    deduce("no column is wrong", r == n)
    j = n - 1 if n <= 3 else n - 2
    deduce("column j is as said", L[j, j] == 1, D[j] == pivot(j), C[j, j] == -(j + 1))
    show("the diagonal of H + E attains the bound", -1 + E[j] == sharp_bound(n))


def third_term_is_lower(theta: Any, pivot: Any, entry: Any, gamma: Any) -> Any:
    given = (gamma > 0) & (pivot > 0) & (theta**2 <= pivot * entry) & (entry <= gamma)
    return implies(given, theta * (theta / gamma) <= pivot)


def pivot_is_kept() -> None:
    """Take the factors of any symmetric H, and any column j of the working matrix C. If Cⱼⱼ ≥ δ,
    and Cᵢⱼ² ≤ Cⱼⱼ Hᵢᵢ for each i > j, then Eⱼⱼ = 0."""
    w = factor_any()
    n, H, delta, gamma, (_, _, E), C = w
    j = index_below(n, "j")
    assume(
        C[j, j] >= delta, for_all(n, lambda i: implies(i > j, C[i, j] ** 2 <= C[j, j] * H[i, i]))
    )
    deduce("θ² ≤ Cⱼⱼ γ", w.theta(j) ** 2 <= C[j, j] * gamma)
    lemma(third_term_is_lower, w.theta(j), C[j, j], gamma, gamma)
    show("Eⱼⱼ = 0", E[j] == 0)


def step_3_uses_the_procedure() -> None:
    """Step 3 factors its clipped Δ²f just as `modified_cholesky` would, with the same γ."""
    n, delta, calls = any_size(), positive("δ"), []
    model, _ = run(
        build_model, vector("Δf", n), symmetric_matrix("Δ²f", n), positive("γ"), delta,
        n=n, contracts=CONTRACTS, observers={factorize: lambda *call: calls.append(call)},
    )  # fmt: skip
    due = model.factors, model.hessian, delta, largest(delta, largest_magnitude(model.hessian))
    show("it returns the procedure's factors", len(calls) == 1, *same(calls[0], due))
