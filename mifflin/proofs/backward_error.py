"""The backward error of the modified Cholesky procedure in doubles, for any n.

If (n + 2)(n + 3)u ≤ 1, then the computed factors of a symmetric H have::

    |LDLᵀ − E − H|ᵢᵣ  ≤  (n + 3) u (|L| D |Lᵀ|)ᵢᵣ + 2τ (n + vᵢ + vᵣ),    where vᵣ = Σₖ |Lᵣₖ| Dₖₖ.

The proof starts from the three inequalities of `rounded_factors`, and uses its symbols: the
working matrix C, and the constants U and TAU. Fix an entry with i ≥ r. Then (|L| D |Lᵀ|)ᵢᵣ and vᵣ
are the sums over k of::

    mₖ = |Lᵢₖ| Dₖₖ |Lᵣₖ|        and        wₖ = |Lᵣₖ| Dₖₖ.

1. For k < r, the term Cᵢₖ Lᵣₖ that the code has subtracted from Hᵢᵣ is within U mₖ + TAU wₖ of the
   term Lᵢₖ Dₖₖ Lᵣₖ of LDLᵀ.
2. The rest of (LDLᵀ − E)ᵢᵣ is its term k = r. Its distance from Cᵢᵣ, together with the rounding of
   Cᵢᵣ itself, is at most 4u mᵣ + 2τ wᵣ.
3. No mₖ or wₖ is negative, so their sums over k ≤ r are at most their sums over all k.
4. The rounding of the inner product adds about n·u Σ mₖ over k < r. In all, each mₖ has a
   coefficient of at most (n + 3)u.

One function below does each of these parts, and the lemmas that it needs stand before it.
"""

from typing import Any

from mifflin.algorithm.cholesky import factorize, modified_cholesky
from mifflin.algorithm.error_bounds import reconstruction_bound
from mifflin.proofs.cholesky import split_product
from mifflin.proofs.hints import only_entry, subproof, times_one_or_zero
from mifflin.proofs.rounded_factors import (
    TAU,
    U,
    entry_of_c_is_accurate,
    invariant_in_doubles,
    tau,
    u,
)
from mifflin.proofs.rounding import in_exact_arithmetic
from mifflin.proofs.vocabulary import (
    any_size,
    index_below,
    magnitudes,
    positive,
    reconstruction,
    sum_of,
    symmetric_matrix,
)
from mifflin.prover import (
    Array,
    Variables,
    assume,
    compare_sums,
    deduce,
    facts_in_use,
    for_all,
    if_else,
    implies,
    lemma,
    run,
    show,
    use_only,
)


def factors_give_back_the_matrix() -> None:
    """In doubles, let H be symmetric, δ > 0 and (n + 2)(n + 3)u ≤ 1. Then each entry of
    LDLᵀ − E − H is within `reconstruction_bound`. By induction on the column, each entry of L, E
    and the working matrix C meets its formula to within its own rounding errors. After the last
    column, those errors add up to at most the bound. Higham's lemma on the rounding of an inner
    product is taken on trust."""
    n = any_size()
    H, delta = symmetric_matrix("H", n), positive("δ")
    assume((n + 2) * (n + 3) * u <= 1)
    lemma(n_is_small_enough, n)

    snapshots: list[Variables] = []
    invariant = invariant_in_doubles(H, snapshots)
    factors = run(modified_cholesky, H, delta, n=n, invariants={factorize: invariant})
    with in_exact_arithmetic():
        bound = run(reconstruction_bound, factors.L, factors.D, n=n)

    i = index_below(n)
    r = index_below(i + 1, "j")  # the printed statement calls it j, as the claim does
    if snapshots:  # there are none if the theorem is only being printed
        final = snapshots[-1]
        bound_the_earlier_terms(factors, final.C, i, r)
        bound_the_last_term(factors, final.C, i, r)
        extend_the_sums(factors, i, r)
        add_up_the_errors(H, factors, final, i, r)
    rebuilt = reconstruction(factors)
    for entry in ((i, r), (r, i)):
        show("the entry is within its bound", abs(rebuilt[entry] - H[entry]) <= bound[entry])


def n_is_small_enough(n: Any) -> Any:
    """Lemma: the hypothesis on n gives n²u ≤ 1 for Higham's lemma, and n·u ≤ ¼ for part 4."""
    return implies((n >= 1) & ((n + 2) * (n + 3) * u <= 1), (n * n * u <= 1) & (4 * n * u <= 1))


def terms_of_the_bound(factors: Any, i: Any, r: Any) -> tuple[Array, Array]:
    """The vectors m and w, for entry i, r."""
    L, D, _ = factors
    return magnitudes(L[i]) * D * magnitudes(L[r]), magnitudes(L[r]) * D


# Part 1


def multiply_the_error(c: Any, a: Any, b: Any, d: Any, relative: Any, absolute: Any) -> Any:
    """Lemma: a bound on |c − ad|, multiplied by |b|, is a bound on |cb − adb|.

    It is used with c = Cᵢₖ, a = Lᵢₖ, b = Lᵣₖ and d = Dₖₖ. The premise is then the invariant's first
    inequality, in which `relative` is U and `absolute` is TAU.
    """
    premise = (d > 0) & (abs(c - a * d) <= relative * (abs(a) * d) + absolute * d)
    m, w = abs(a) * d * abs(b), abs(b) * d
    error = relative * m + absolute * w
    is_near = (abs(c * b - a * d * b) <= error) & (abs(c * b) <= m + error)
    return implies(premise, is_near & (m >= 0) & (w >= 0))


def bound_the_earlier_terms(factors: Any, C: Array, i: Any, r: Any) -> None:
    """Deduce that |Σ Cᵢₖ Lᵣₖ − Σ Lᵢₖ Dₖₖ Lᵣₖ| ≤ Σ errorₖ, and that Σ |Cᵢₖ Lᵣₖ| ≤ Σ (mₖ + errorₖ).

    The sums are over k < r, and errorₖ = U mₖ + TAU wₖ.
    """
    L, D, _ = factors
    in_the_product = L[i, :r] * D[:r] * L[r, :r]
    in_the_code = C[i, :r] * L[r, :r]
    m, w = (terms[:r] for terms in terms_of_the_bound(factors, i, r))
    error = U * m + TAU * w

    def is_accurate(k: Any) -> Any:
        is_near = abs(in_the_code[k] - in_the_product[k]) <= error[k]
        return is_near & (abs(in_the_code[k]) <= m[k] + error[k])

    def hints(k: Any) -> None:
        lemma(multiply_the_error, c=C[i, k], a=L[i, k], b=L[r, k], d=D[k], relative=U, absolute=TAU)

    with subproof("the earlier terms are accurate") as conclude:
        deduce("each term is accurate", for_all(r, is_accurate, hints=hints))
        for smaller, larger in (
            (in_the_code - in_the_product, error),
            (in_the_product - in_the_code, error),
            (magnitudes(in_the_code), m + error),
        ):
            compare_sums(smaller, larger)
            conclude(sum_of(smaller) <= sum_of(larger))


# Part 2


def magnitude_of_product(a: Any, d: Any) -> Any:
    """Lemma: |ad| = |a|d, if d > 0."""
    return implies(d > 0, abs(a * d) == abs(a) * d)


def bound_the_last_term(factors: Any, C: Array, i: Any, r: Any) -> None:
    """Deduce that (LDLᵀ − E)ᵢᵣ is the sum of its earlier terms and a last term that is near Cᵢᵣ.

    Below the diagonal, the last term is Lᵢᵣ Dᵣᵣ, and the invariant's first inequality applies. On
    the diagonal it is Dᵣᵣ − Eᵣᵣ, and the third applies.
    """
    L, D, E = factors
    (n,) = D.shape
    m, w = terms_of_the_bound(factors, i, r)
    earlier = L[i, :r] * D[:r] * L[r, :r]
    last = L[i, r] * D[r] - if_else(i == r, E[r], 0)

    with subproof("LDLᵀ − E splits at term r") as conclude:
        later_entries = for_all(n, lambda k: implies(k > r, L[r, k] == 0))
        row = deduce("row r of L ends with a 1", later_entries, L[r, r] == 1)
        ranges = deduce("0 ≤ r ≤ i < n", r >= 0, r <= i, i < n)
        use_only(row + ranges)
        split_product(factors, i, r, earlier)
        conclude(reconstruction(factors)[i, r] == sum_of(earlier) + last)

    with subproof("the last term is accurate") as conclude:
        # Since Lᵣᵣ = 1, mᵣ = |Lᵢᵣ| Dᵣᵣ and wᵣ = Dᵣᵣ. On the diagonal, Lᵢᵣ is 1 too.
        lemma(times_one_or_zero, abs(L[i, r]) * D[r], abs(L[r, r]))
        for entry in (abs(L[r, r]), L[i, r], abs(L[i, r])):
            lemma(times_one_or_zero, D[r], entry)
        lemma(magnitude_of_product, a=L[i, r], d=D[r])
        conclude(U * abs(C[i, r]) + abs(C[i, r] - last) <= 4 * u * m[r] + 2 * tau * w[r])


# Part 3


def products_are_nonnegative(a: Any, d: Any, b: Any) -> Any:
    """Lemma: if a, b ≥ 0 and d > 0, then none of ad, bd and adb is negative."""
    return implies((a >= 0) & (d > 0) & (b >= 0), (a * d >= 0) & (b * d >= 0) & (a * d * b >= 0))


def extend_the_sums(factors: Any, i: Any, r: Any) -> None:
    """Deduce that each of the bound's three sums is at least the sum of its terms up to k = r."""
    L, D, _ = factors
    (n,) = D.shape

    def hints(k: Any) -> None:
        lemma(products_are_nonnegative, a=abs(L[i, k]), d=D[k], b=abs(L[r, k]))

    def extend(terms: Array) -> None:
        with subproof("the sum is at least that of its first terms") as conclude:
            signs = deduce("no term is negative", for_all(n, lambda k: terms[k] >= 0, hints=hints))
            ranges = deduce("0 ≤ r < n", r >= 0, r < n)
            use_only(signs + ranges)
            compare_sums(terms[:r], terms - only_entry(terms, r))
            compare_sums(0 * terms[:r], terms[:r])
            earlier = sum_of(terms[:r])
            conclude((earlier >= 0) & (terms[r] >= 0) & (sum_of(terms) >= earlier + terms[r]))

    m, w = terms_of_the_bound(factors, i, r)
    extend(m)  # the sum is (|L| D |Lᵀ|)ᵢᵣ
    extend(w)  # the sum is vᵣ
    extend(magnitudes(L[i]) * D)  # the sum is vᵢ


# Part 4


def error_of_the_inner_product(n_u: Any, magnitude: Any, earlier: Any, underflow: Any) -> Any:
    """Lemma: Higham's bound n·u Σ |Cᵢₖ Lᵣₖ|, in terms of Σ mₖ.

    `magnitude` is Σ |Cᵢₖ Lᵣₖ|, `earlier` is Σ mₖ, and `underflow` is TAU Σ wₖ, each over k < r. The
    premise that relates them is from part 1.
    """
    premise = (n_u >= 0) & (4 * n_u <= 1) & (earlier >= 0) & (underflow >= 0)
    premise &= magnitude <= (1 + U) * earlier + underflow
    return implies(premise, n_u * magnitude <= n_u * earlier + U * earlier + underflow / 4)


def one_coefficient_covers_all(n_u: Any, earlier: Any, last: Any, total: Any) -> Any:
    """Lemma: (n + 3)u·earlier + 4u·last ≤ (n + 3)u·total, since n ≥ 1.

    `n_u` is n·u, `earlier` is Σ mₖ over k < r, `last` is mᵣ, and `total` is Σ mₖ over all k.
    """
    premise = (n_u >= u) & (earlier >= 0) & (last >= 0) & (total >= earlier + last)
    return implies(premise, n_u * earlier + 3 * u * earlier + 4 * u * last <= (n_u + 3 * u) * total)


def add_up_the_errors(H: Array, factors: Any, final: Variables, i: Any, r: Any) -> None:
    """Add the invariant's second inequality, and the lemmas by which z3 can combine the parts."""
    n, _ = H.shape
    deduce("Cᵢᵣ is accurate", entry_of_c_is_accurate(H, final, i, r))
    deduce("H is symmetric", H[i, r] == H[r, i])

    m, w = terms_of_the_bound(factors, i, r)
    earlier = sum_of(m[:r])
    lemma(
        error_of_the_inner_product,
        n_u=n * u,
        magnitude=sum_of(magnitudes(final.C[i, :r] * factors.L[r, :r])),
        earlier=earlier,
        underflow=TAU * sum_of(w[:r]),
    )
    lemma(one_coefficient_covers_all, n_u=n * u, earlier=earlier, last=m[r], total=sum_of(m))
    # The goal now follows from the facts about this one entry, without any quantified fact.
    use_only(fact for fact in facts_in_use() if not fact.variables)
