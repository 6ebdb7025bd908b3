"""The method of Davidon, Fletcher and Powell (DFP), for any n.

Iteration i starts at x with the gradient g, and with a matrix Hᵢ that estimates the inverse of the
Hessian. It searches along s = −Hᵢg, and moves by σ = αs. The gradient changes by y. Then::

    Hᵢ₊₁ = Hᵢ + σσᵀ/(σᵀy) − Hᵢy yᵀHᵢ/(yᵀHᵢy).

Most of these theorems are the step of an induction on the iteration, and `iterations_are_chained`
joins the steps into a run. They do not run our line search. As the thesis does, they take the
search to be exact. Each passes a stand-in for the search to `run`, as `trusted`, and the audit
prints the stand-in's docstring as an assumption of the proof.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from mifflin.dfp import line_search, method
from mifflin.dfp.samples import Sample
from mifflin.proofs.hints import equate_products
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    is_nonzero,
    is_symmetric,
    positive,
    real,
    symmetric_by_construction,
    vector,
)
from mifflin.prover import (
    Array,
    Call,
    Function,
    Invariant,
    Variables,
    arbitrary,
    assume,
    contract,
    deduce,
    implies,
    lemma,
    run,
    same,
    show,
)


class Update(NamedTuple):
    """One iteration that makes a move, in the symbols above."""

    g: Array
    H: Array  #: Hᵢ.
    sigma: Array
    y: Array
    record: Any  #: What the iteration returns. Its `H` is Hᵢ₊₁.


def is_positive_along(H: Array, v: Array) -> Any:
    """That vᵀHv > 0, unless v = 0.

    If H is positive definite, this holds for every v. A theorem assumes it for just those that it
    needs.
    """
    return implies(is_nonzero(v), v @ H @ v > 0)


@contract(method.reason_to_stop)
def stopping_test_returns(call: Call, here: Any, there: Any) -> None:
    """DFP's test for the end of a run has no side effects."""
    call.result()  # the prover refuses any side effect, so nothing more need be shown
    call.ensures("it returns", True)


def any_sampler(n: Any) -> Function:
    """Any f with its gradient. Each call gives a `Sample` at x, with new unknowns for both."""
    return Function(n, lambda x: arbitrary(Sample, n, "sample")._replace(x=x))


def run_one_iteration(here: Sample, H: Array, search: Callable[..., Sample | None]) -> Any:
    """Run one iteration, with `search` in the place of the line search. Returns its record."""
    n, _ = H.shape
    number = arbitrary(int, None, "number")
    sampler, H0 = any_sampler(n), symmetric_by_construction("H₀", n)
    return run(
        method.iterate_once, sampler, number, here, H, H0,
        n=n, contracts=[stopping_test_returns], trusted={line_search.minimize_along: search},
    )  # fmt: skip


def keeps_h_without_a_move() -> None:
    """If the gradient is zero, or the line search finds no minimum, then a positive definite H is
    left as it is."""
    n = any_size()
    here, H = arbitrary(Sample, n, "here"), symmetric_by_construction("H", n)
    g = here.gradient
    assume(is_positive_along(H, g))
    equate_products(H @ g, g, 0 * g)  # if g = 0, then gᵀHg = 0

    def failed_search(*_: Any) -> None:  # a search that finds no minimum returns None
        """DFP's line search has no side effects, and may find no minimum."""
        # So if the gradient is zero, it does not matter what the search would have returned.
        deduce("there is a search only if the gradient is not zero", is_nonzero(g))

    record = run_one_iteration(here, H, failed_search)
    show("H stays", are_equal(record.H, H))


def any_update() -> Update:
    """Any iteration with an exact search, from a gradient g ≠ 0 and a positive definite H."""
    n, alpha = any_size(), positive("α")
    here, H, y = arbitrary(Sample, n, "here"), symmetric_by_construction("H", n), vector("y", n)
    g = here.gradient
    assume(is_nonzero(g), is_positive_along(H, g), is_positive_along(H, y))
    directions = []

    def exact_search(_: Any, start: Sample, s: Array) -> Sample:
        """DFP's line search is exact: it moves forwards along its direction, to where the slope of
        f is zero."""
        deduce("the search starts at x", *same(start, here))
        deduce("its slope there is −gᵀHg", g @ s == -(g @ H @ g))
        assume((g + y) @ s == 0)  # g + y is the gradient where the search ends
        equate_products(s, y, 0 * y)  # the slope has changed, so y is not zero
        directions.append(s)
        return Sample(here.x + alpha * s, real("f"), g + y)

    record = run_one_iteration(here, H, exact_search)
    deduce("there is one search", len(directions) == 1)
    deduce("the record has its direction", are_equal(record.direction, directions[0]))
    deduce("the record has the new gradient", are_equal(record.gradient, g + y))
    return Update(g=g, H=H, sigma=record.x - here.x, y=y, record=record)


def descends() -> None:
    """If Hᵢ is positive definite and ∇f is not zero, then the slope of f along DFP's direction is
    −∇fᵀHᵢ∇f, which is negative."""
    g, H, _, _, record = any_update()
    slope = g @ record.direction
    show("the slope is negative", slope == -(g @ H @ g), slope < 0)


def meets_the_secant_equation() -> None:
    """Let Hᵢ be positive definite and ∇f not zero. Let an exact search on any f make the move σ,
    and change the gradient by y. Then the update keeps H symmetric, and gives the secant equation
    Hᵢ₊₁y = σ. Multiplied by y, its first term gives σ, and its second cancels Hᵢy."""
    _, _, sigma, y, record = any_update()
    show("H stays symmetric", is_symmetric(record.H))
    show("Hᵢ₊₁y = σ", are_equal(record.H @ y, sigma))


def sign_of_square_over_positive(a: Any, b: Any, c: Any) -> Any:
    """Lemma: if b > 0, then a²/b ≥ 0. It is positive if a = cb for some c ≠ 0."""
    is_nonzero_multiple = (a == c * b) & (c != 0)
    return implies(b > 0, (a**2 / b >= 0) & implies(is_nonzero_multiple, a**2 / b > 0))


def stays_positive_definite() -> None:
    """Let Hᵢ be positive definite and ∇f not zero. After an exact search, Hᵢ₊₁ is positive definite
    too. Let σ be the move and y the change in the gradient. For any v ≠ 0, let w = v − cy with
    c = yᵀHᵢv/yᵀHᵢy. Then vᵀHᵢ₊₁v = wᵀHᵢw + (σᵀv)²/σᵀy. The exact search makes σᵀy > 0, so neither
    term is negative. The first is zero only if v is a multiple of y, and then the second is
    positive."""
    _, H, sigma, y, record = any_update()
    v, c = vector("v", *y.shape), real("c")
    w = v - c * y
    assume(is_nonzero(v), c == (y @ H @ v) / (y @ H @ y), is_positive_along(H, w))
    first_term, second_term = w @ H @ w, (sigma @ v) ** 2 / (sigma @ y)
    deduce("σᵀy > 0", sigma @ y > 0)
    lemma(sign_of_square_over_positive, a=sigma @ v, b=sigma @ y, c=c)
    if is_nonzero(w):
        deduce(
            "the first term is positive, and the second is not negative",
            first_term > 0,
            second_term >= 0,
        )
    else:
        equate_products(H @ w, w, 0 * w)  # wᵀHw = 0
        equate_products(sigma, w, 0 * w)  # σᵀw = 0
        deduce("v is a multiple of y", c != 0, first_term == 0, sigma @ v == c * (sigma @ y))
        deduce("the second term is positive", second_term > 0)
    deduce("vᵀHᵢ₊₁v is the sum of the two terms", v @ record.H @ v == first_term + second_term)
    show("vᵀHᵢ₊₁v > 0", v @ record.H @ v > 0)


def keeps_conjugacy() -> None:
    """On a quadratic with the Hessian A, let Hᵢ be positive definite, ∇f not zero, and the search
    exact. Let u be any earlier move, with HᵢAu = u and ∇fᵀu = 0. The new move σ is a multiple of
    Hᵢ∇f, so σᵀAu is a multiple of ∇fᵀu, and is zero. After the iteration, the two equations hold
    again, both for u and for σ."""
    g, H, sigma, y, record = any_update()
    (n,) = g.shape
    # The vector Au is an unknown of its own, which the hypotheses make equal to the product.
    A, u, Au = symmetric_by_construction("A", n), vector("u", n), vector("Au", n)
    assume(are_equal(y, A @ sigma), are_equal(Au, A @ u), are_equal(H @ Au, u), g @ u == 0)

    equate_products(g, H @ Au, u)  # gᵀHAu = gᵀu
    show("σᵀAu = 0", sigma @ Au == 0)

    equate_products(u, y, A @ sigma)  # uᵀy = uᵀAσ
    equate_products(sigma, Au, A @ u)  # which is σᵀAu
    show("the new ∇f is orthogonal to u and to σ", (g + y) @ u == 0, (g + y) @ sigma == 0)

    equate_products(y, H @ Au, u)  # yᵀHAu = yᵀu, so both terms of the update vanish on Au
    show("Hᵢ₊₁Au = u", y @ H @ Au == 0, are_equal(record.H @ Au, u))
    show("Hᵢ₊₁Aσ = σ", are_equal(record.H @ y, sigma))


def iterations_are_chained() -> None:
    """DFP's loop starts from x₀ and H₀. It gives each iteration the point and the matrix that the
    one before it left, and yields each record unchanged."""
    n = any_size()
    x0, H0 = vector("x₀", n), symmetric_by_construction("H₀", n)
    snapshots = []  # the last of these has the variables from which the arbitrary pass starts
    records = []  # what `iterate_once` returns in that pass

    def any_search(*_: Any) -> Any:
        """DFP's line search has no side effects."""
        return arbitrary(Sample | None, n, "found")

    def clauses(v: Variables) -> dict[str, Any]:
        """The loop needs no invariant. This only looks at its variables."""
        show("the run starts from x₀ and H₀", *same((v.initial.here.x, v.initial.H), (x0, H0)))
        snapshots.append(v)
        return {}

    def after_an_iteration(record: Any, _: Any, number: Any, here: Any, H: Array, *__: Any) -> None:
        expected = snapshots[-1].here, snapshots[-1].H
        show("an iteration gets the loop's point and matrix", *same((here, H), expected))
        records.append(record)

    def on_yield(record: Any) -> None:
        show("the run yields the iteration's own record", *same(record, records[-1]))

    def after_a_pass(_: Variables, new: Variables) -> None:
        show("each pass has one iteration", len(records) == 1)
        (record,) = records
        expected = Sample(record.x, record.fun, record.gradient), record.H
        show("the next iteration starts where this one ends", *same((new.here, new.H), expected))

    invariant = Invariant(changes=("here", "H"), clauses=clauses, hints=after_a_pass)
    run(
        method.run, any_sampler(n), x0, H0,
        n=n,
        total=False,
        contracts=[stopping_test_returns],
        invariants={method.run: invariant},
        observers={method.iterate_once: after_an_iteration},
        trusted={line_search.minimize_along: any_search},
        on_yield=on_yield,
    )  # fmt: skip
