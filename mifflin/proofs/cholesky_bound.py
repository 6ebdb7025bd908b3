"""How large the modified Cholesky procedure lets H + E become, and when it leaves a pivot alone.

All of this follows from the contracts in `cholesky`, whose symbols it uses. Here γ is the
procedure's own: the larger of δ and the largest |Hᵢⱼ|. It is not the parameter γ to which step 3
clips. Each pivot is Dⱼⱼ = max(δ, |Cⱼⱼ|, θ²/γ), where θ is the largest |Cᵢⱼ| with i > j. We call
θ²/γ its *third term*.
"""

from typing import Any, NamedTuple

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.algorithm.directions import build_model
from mifflin.proofs.cholesky import (
    factors_give_back_the_matrix,
    pivots_are_at_least_delta,
    pivots_follow_their_formula,
    split_product,
    theta_of,
    working_matrix,
)
from mifflin.proofs.hints import equate_sums, least_counterexample
from mifflin.proofs.vocabulary import (
    any_size,
    index_below,
    largest,
    largest_magnitude,
    matrix_of,
    positive,
    reconstruction,
    sum_of,
    symmetric_matrix,
    vector,
)
from mifflin.prover import (
    Array,
    assume,
    compare_sums,
    deduce,
    for_all,
    if_else,
    implies,
    lemma,
    run,
    same,
    show,
)

CONTRACTS = (pivots_are_at_least_delta, factors_give_back_the_matrix, pivots_follow_their_formula)


class Factorisation(NamedTuple):
    """The arguments and the results of one run of the procedure."""

    n: Any
    H: Array
    delta: Any
    gamma: Any
    factors: Any
    C: Array  #: The working matrix.

    def earlier_terms(self, i: Any, r: Any) -> Any:
        """The vector of Lᵢₖ Dₖₖ Lᵣₖ for k < r. Cᵢᵣ is Hᵢᵣ minus its sum."""
        L, D, _ = self.factors
        return L[i, :r] * D[:r] * L[r, :r]


def thesis_gamma(H: Array, delta: Any) -> Any:
    """γ as the thesis defines it."""
    return largest(delta, largest_magnitude(H))


def run_the_procedure(H: Array, delta: Any) -> Factorisation:
    """Run `modified_cholesky`, and deduce that the γ it passes to `factorize` is the thesis's."""
    n, _ = H.shape
    gammas = []
    observers = {factorize: lambda factors, H, delta, gamma: gammas.append(gamma)}
    factors = run(modified_cholesky, H, delta, n=n, contracts=CONTRACTS, observers=observers)
    (gamma,) = gammas
    deduce("γ is as the thesis defines it", gamma == thesis_gamma(H, delta))
    deduce("|Hᵢⱼ| ≤ γ and δ ≤ γ", for_all(n, n, lambda i, j: abs(H[i, j]) <= gamma), delta <= gamma)
    return Factorisation(
        n=n, H=H, delta=delta, gamma=gamma, factors=factors, C=working_matrix(factors)
    )


def any_factorisation() -> Factorisation:
    """The procedure on any symmetric H and any δ > 0.

    What γ is becomes a goal of the theorem, so that its printed statement defines that symbol.
    """
    H, delta = symmetric_matrix("H", any_size()), positive("δ")
    given = run_the_procedure(H, delta)
    show("γ is as the thesis defines it", given.gamma == thesis_gamma(H, delta))
    return given


def deduce_formula_for_c(given: Factorisation, i: Any, r: Any) -> None:
    """Deduce from LDLᵀ − E = H that Cᵢᵣ = Hᵢᵣ − Σ Lᵢₖ Dₖₖ Lᵣₖ over k < r, if i ≥ r."""
    earlier = given.earlier_terms(i, r)
    split_product(given.factors, i, r, earlier)
    is_in_lower_triangle = (r >= 0) & (r <= i) & (i < given.n)
    formula = given.C[i, r] == given.H[i, r] - sum_of(earlier)
    deduce("Cᵢᵣ = Hᵢᵣ − Σ Lᵢₖ Dₖₖ Lᵣₖ", implies(is_in_lower_triangle, formula))


# The bound


def off_the_diagonal() -> None:
    """For n > 1, each entry of LDLᵀ off the diagonal is at most γ in magnitude, and γ < nγ. That is
    because E is diagonal, so that those entries are the entries of H."""
    given = any_factorisation()
    n, gamma = given.n, given.gamma
    product = reconstruction(given.factors)  # LDLᵀ − E, which is LDLᵀ off the diagonal
    assume(n > 1)
    entries = for_all(n, n, lambda i, j: implies(i != j, abs(product[i, j]) <= gamma))
    show("|(LDLᵀ)ᵢⱼ| ≤ γ < nγ", entries, gamma < n * gamma)


def sharp_bound(n: Any) -> Any:
    """The most that a diagonal entry of H + E can be, as a multiple of γ."""
    return largest(2 * n - 1, n * n - n - 1)


def third_term_bounds_l(ell: Any, d: Any, theta: Any, gamma: Any) -> Any:
    """Lemma: if |ℓd| ≤ θ and θ²/γ ≤ d, then ℓ²d ≤ γ, because ℓ²d = (ℓd)²/d ≤ θ²/d."""
    premise = (gamma > 0) & (d > 0) & (abs(ell * d) <= theta) & (theta * (theta / gamma) <= d)
    return implies(premise, ell * ell * d <= gamma)


def mixed_product_is_bounded(a: Any, b: Any, d: Any, gamma: Any) -> Any:
    """Lemma: if a²d ≤ γ and b²d ≤ γ, then |adb| ≤ γ, since that is their geometric mean."""
    premise = (d > 0) & (a * a * d <= gamma) & (b * b * d <= gamma)
    return implies(premise, abs(a * d * b) <= gamma)


def third_term_is_bounded(theta: Any, m: Any, gamma: Any) -> Any:
    """Lemma: if |θ| ≤ mγ and m ≥ 1, then θ²/γ ≤ m²γ, and γ ≤ mγ ≤ m²γ. If θ = 0, then θ²/γ = 0."""
    premise = (gamma > 0) & (m >= 1) & (abs(theta) <= m * gamma)
    third, bound = theta * (theta / gamma), m**2 * gamma
    vanishes = implies(theta == 0, third == 0)
    return implies(
        premise, (third <= bound) & vanishes & (gamma <= m * gamma) & (m * gamma <= bound)
    )


def no_column_exceeds_the_bound(pivot: Any, earlier: Any, r: Any, n: Any, gamma: Any) -> Any:
    """Lemma: the bounds on pivot r and on its earlier terms add up to at most `sharp_bound`·γ.

    Before the last column, (r + 1)² + r ≤ n² − n − 1. In the last, (r + 1) + r = 2n − 1.
    """
    before_the_last = (r + 2 <= n) & (pivot <= (r + 1) ** 2 * gamma)
    in_the_last = (r + 1 == n) & (pivot <= (r + 1) * gamma)
    premise = (gamma > 0) & (r >= 0) & (pivot > 0) & (before_the_last | in_the_last)
    premise &= abs(earlier) <= r * gamma
    return implies(premise, abs(pivot + earlier) <= sharp_bound(n) * gamma)


def bound_the_entries_of_l(given: Factorisation) -> None:
    """Deduce that Lᵢₖ² Dₖₖ ≤ γ below the diagonal. This is what the third term is for."""
    L, D, _ = given.factors
    n, gamma, C = given.n, given.gamma, given.C

    def is_bounded(i: Any, k: Any) -> Any:
        return implies(i > k, L[i, k] * L[i, k] * D[k] <= gamma)

    def hints(i: Any, k: Any) -> None:
        lemma(third_term_bounds_l, ell=L[i, k], d=D[k], theta=theta_of(C, k), gamma=gamma)
        deduce("|Cᵢₖ| ≤ θ", implies(i > k, abs(C[i, k]) <= theta_of(C, k)))

    deduce("Lᵢₖ² Dₖₖ ≤ γ", for_all(n, n, is_bounded, hints=hints))


def bound_the_earlier_terms(given: Factorisation, i: Any, r: Any) -> None:
    """Deduce that |Σ Lᵢₖ Dₖₖ Lᵣₖ| ≤ rγ over k < r, if i ≥ r. Each of the r terms is within ±γ."""
    L, D, _ = given.factors
    gamma, terms = given.gamma, given.earlier_terms(i, r)

    def hints(k: Any) -> None:
        lemma(mixed_product_is_bounded, a=L[i, k], b=L[r, k], d=D[k], gamma=gamma)

    each_term = for_all(r, lambda k: implies(i >= r, abs(terms[k]) <= gamma), hints=hints)
    deduce("each term is within ±γ", each_term)
    zeros = 0 * terms  # a vector of r zeros
    compare_sums(terms, zeros + gamma)
    compare_sums(zeros - gamma, terms)
    deduce("the sum is within ±rγ", implies(i >= r, abs(sum_of(terms)) <= r * gamma))


def bound_the_column_of_c(given: Factorisation, r: Any) -> None:
    """Deduce that |Cᵢᵣ| ≤ (r + 1)γ for i ≥ r: γ for Hᵢᵣ, and rγ for the earlier terms."""

    def is_bounded(i: Any) -> Any:
        return implies(i >= r, abs(given.C[i, r]) <= (r + 1) * given.gamma)

    def expand_and_bound(i: Any) -> None:
        deduce_formula_for_c(given, i, r)
        bound_the_earlier_terms(given, i, r)

    deduce("|Cᵢᵣ| ≤ (r + 1)γ", for_all(given.n, is_bounded, hints=expand_and_bound))
    # `for_all` drops the facts that its hints find, and the caller needs those for the diagonal.
    expand_and_bound(r)
    deduce("|Cᵣᵣ| ≤ (r + 1)γ", is_bounded(r))


def bounded() -> None:
    """No diagonal entry of H + E exceeds max(2n − 1, n² − n − 1)γ in magnitude. Count the columns
    from 1. Each pivot is at least θ²/γ, which makes Lᵢⱼ²Dⱼⱼ ≤ γ. So column j of the working matrix
    C is within ±jγ. Hence Dⱼⱼ ≤ j²γ, and in the last column, which has θ = 0, Dₙₙ ≤ nγ. Finally,
    entry j of the diagonal of H + E is at most Dⱼⱼ + (j − 1)γ."""
    given = any_factorisation()
    n, H, gamma = given.n, given.H, given.gamma
    _, D, E = given.factors
    r = index_below(n, "j")  # any column, counted from 0: the docstring's j is r + 1

    bound_the_entries_of_l(given)
    bound_the_column_of_c(given, r)

    theta = theta_of(given.C, r)
    deduce("θ ≤ (r + 1)γ", theta <= (r + 1) * gamma)
    lemma(third_term_is_bounded, theta=theta, m=r + 1, gamma=gamma)
    deduce("Dᵣᵣ is bounded", D[r] <= if_else(r + 1 < n, (r + 1) ** 2 * gamma, (r + 1) * gamma))

    earlier = sum_of(given.earlier_terms(r, r))
    lemma(no_column_exceeds_the_bound, pivot=D[r], earlier=earlier, r=r, n=n, gamma=gamma)
    show("the diagonal of H + E is bounded", abs(H[r, r] + E[r]) <= sharp_bound(n) * gamma)


# The bound is attained


def term_is_one(a: Any, b: Any, d: Any, m: Any) -> Any:
    """Lemma: if ad = bd = −m and d = m², then adb = 1."""
    return implies((m > 0) & (a * d == -m) & (b * d == -m) & (d == m**2), a * d * b == 1)


def third_term_if_gamma_is_one(theta: Any, m: Any, gamma: Any) -> Any:
    """Lemma: if γ = 1 and m ≥ 1, then θ²/γ is m² for θ = m, and 0 for θ = 0. Also m² ≥ m."""
    third = theta * (theta / gamma)
    cases = implies(theta == m, third == m**2) & implies(theta == 0, third == 0)
    return implies((m >= 1) & (gamma == 1), cases & (m**2 >= m))


def worst_pivot(n: Any, r: Any) -> Any:
    """Dᵣᵣ for the matrix whose entries are all −1: (r + 1)², but n in the last column."""
    return if_else(r + 1 < n, (r + 1) ** 2, r + 1)


def deduce_the_worst_columns(given: Factorisation) -> None:
    """For the matrix of −1s, deduce that Cᵢᵣ = −(r + 1) and that Dᵣᵣ is `worst_pivot`.

    The proof is by strong induction on r: the least r for which this fails turns out to be n.
    """
    n, C = given.n, given.C
    L, D, _ = given.factors

    def fails(r: Any, i: Any) -> Any:
        return (i >= r) & ((C[i, r] != -(r + 1)) | (D[r] != worst_pivot(n, r)))

    r = least_counterexample(n, fails)

    def sum_the_earlier_terms(i: Any) -> None:
        """The columns before r are as claimed, so each of the r earlier terms of Cᵢᵣ is 1."""

        def hints(k: Any) -> None:
            lemma(term_is_one, a=L[i, k], b=L[r, k], d=D[k], m=k + 1)

        deduce_formula_for_c(given, i, r)
        terms = given.earlier_terms(i, r)
        each_term = for_all(r, lambda k: implies((r <= i) & (i < n), terms[k] == 1), hints=hints)
        deduce("each term is 1", each_term)
        equate_sums(terms, 0 * terms + 1)

    column = for_all(n, lambda i: implies(i >= r, C[i, r] == -(r + 1)), hints=sum_the_earlier_terms)
    deduce("Cᵢᵣ = −(r + 1)", column)
    sum_the_earlier_terms(r)
    deduce("Cᵣᵣ = −(r + 1)", implies(r < n, C[r, r] == -(r + 1)))
    theta = theta_of(C, r)
    deduce("θ = r + 1, or 0 at the end", implies(r < n, theta == if_else(r + 1 < n, r + 1, 0)))
    lemma(third_term_if_gamma_is_one, theta=theta, m=r + 1, gamma=given.gamma)
    deduce("Dᵣᵣ = (r + 1)², or n at the end", implies(r < n, D[r] == worst_pivot(n, r)))
    deduce("there is no counterexample", r == n)


def bound_is_attained() -> None:
    """For any δ ≤ 1, the matrix whose entries are all −1 attains the bound on the diagonal of
    H + E. Count the columns from 1. By induction, each entry of column j of the working matrix C is
    −j, so Dⱼⱼ = j², except that Dₙₙ = n. The bound is attained in column n if n ≤ 3, and otherwise
    in column n − 1."""
    n, delta = any_size(), positive("δ")
    assume(delta <= 1)
    given = run_the_procedure(matrix_of(n, lambda i, j: -1), delta)
    L, D, E = given.factors
    show("γ = 1", given.gamma == 1)

    deduce_the_worst_columns(given)
    j = n - 1 if n <= 3 else n - 2  # counted from 0. Each case gets a path of its own.
    deduce(
        "column j is as claimed", L[j, j] == 1, D[j] == worst_pivot(n, j), given.C[j, j] == -(j + 1)
    )
    show("the diagonal of H + E attains the bound", -1 + E[j] == sharp_bound(n))


# When a pivot is not modified


def third_term_is_at_most_c(theta: Any, c: Any, gamma: Any) -> Any:
    """Lemma: if θ² ≤ cγ, then θ²/γ ≤ c."""
    return implies((gamma > 0) & (c > 0) & (theta**2 <= c * gamma), theta * (theta / gamma) <= c)


def pivot_is_kept() -> None:
    """Take the factors of any symmetric H, and any column j of the working matrix C. If Cⱼⱼ ≥ δ,
    and Cᵢⱼ² ≤ Cⱼⱼ Hᵢᵢ for each i > j, then Eⱼⱼ = 0. That is because Hᵢᵢ ≤ γ gives θ²/γ ≤ Cⱼⱼ, so
    that the pivot is Cⱼⱼ itself."""
    given = any_factorisation()
    n, H, C, gamma = given.n, given.H, given.C, given.gamma
    j = index_below(n, "j")
    assume(C[j, j] >= given.delta)
    assume(for_all(n, lambda i: implies(i > j, C[i, j] ** 2 <= C[j, j] * H[i, i])))
    theta = theta_of(C, j)
    deduce("θ² ≤ Cⱼⱼ γ", theta**2 <= C[j, j] * gamma)
    lemma(third_term_is_at_most_c, theta=theta, c=C[j, j], gamma=gamma)
    show("Eⱼⱼ = 0", given.factors.E[j] == 0)


def step_3_uses_the_procedure() -> None:
    """Step 3 factors its clipped Δ²f just as `modified_cholesky` would. It calls the procedure
    once, with the same δ and the same choice of γ, and returns those factors."""
    n, delta = any_size(), positive("δ")
    gradient, hessian = vector("Δf", n), symmetric_matrix("Δ²f", n)
    clipping_limit = positive("γ")  # the method's parameter, and not the procedure's γ
    calls = []  # each is the result of `factorize`, followed by its arguments
    observers = {factorize: lambda *call: calls.append(call)}
    model, _ = run(
        build_model, gradient, hessian, clipping_limit, delta,
        n=n, contracts=CONTRACTS, observers=observers,
    )  # fmt: skip
    expected = model.factors, model.hessian, delta, thesis_gamma(model.hessian, delta)
    show("step 3 returns the procedure's factors", len(calls) == 1, *same(calls[0], expected))
