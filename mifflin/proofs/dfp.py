"""DFP, for any n, by induction on the iteration. The line search is exact, as the thesis has it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mifflin.dfp import line_search, method
from mifflin.dfp.samples import Sample
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    equate_products,
    is_nonzero,
    is_symmetric,
    positive,
    real,
    symmetric_sum,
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


class Step(NamedTuple):
    """An iteration from the gradient g and the matrix H, whose move σ changed the gradient by y."""

    g: Array
    H: Array
    sigma: Array
    y: Array
    after: Any


def is_positive_along(H: Array, v: Array) -> Any:
    """What it says of v that H is positive definite."""
    return implies(is_nonzero(v), v @ H @ v > 0)


@contract(method.reason_to_stop)
def stopping_test_returns(call: Call, here: Any, there: Any) -> None:
    """DFP's test for the end of a run changes nothing."""
    call.result()
    call.ensures("it returns", True)


def any_sampler(n: Any) -> Function:
    return Function(n, lambda x: arbitrary(Sample, n, "sample")._replace(x=x))


def iterate_once(here: Sample, H: Array, search: Callable[..., Sample | None]) -> Any:
    (n, _), number = H.shape, arbitrary(int, None, "number")
    return run(
        method.iterate_once, any_sampler(n), number, here, H, symmetric_sum("H₀", n),
        n=n, contracts=[stopping_test_returns], hypotheses={line_search.minimize_along: search},
    )  # fmt: skip


def failed_search(*_: Any) -> None:
    """DFP's line search changes nothing, and may find no minimum."""


def keeps_h_without_a_move() -> None:
    """At a stationary point, or if f has no minimum along the line, H stays as it is."""
    n = any_size()
    here, H = arbitrary(Sample, n, "here"), symmetric_sum("H", n)
    g = here.gradient
    assume(is_positive_along(H, g))
    equate_products(H @ g, g, 0 * g)
    show("H stays", are_equal(iterate_once(here, H, failed_search).H, H))


def any_step() -> Step:
    """`iterate_once` at a point that is not stationary, with any positive definite H."""
    n, alpha = any_size(), positive("α")
    here, H, y = arbitrary(Sample, n, "here"), symmetric_sum("H", n), vector("y", n)
    g, searched = here.gradient, []
    assume(is_nonzero(g), is_positive_along(H, g), is_positive_along(H, y))

    def exact_search(_: Any, start: Sample, s: Array) -> Sample:
        """DFP's line search is exact: it moves forwards, to where the slope along s is zero."""
        deduce("the search is from here", *same(start, here))
        deduce("it is downhill", g @ s == -(g @ H @ g))
        assume((g + y) @ s == 0)
        equate_products(s, y, 0 * y)  # or else y could be zero
        searched.append(s)
        return Sample(here.x + alpha * s, real("f"), g + y)

    after = iterate_once(here, H, exact_search)
    deduce("there is one search", len(searched) == 1)
    deduce("the record has its direction", are_equal(after.direction, searched[0]))
    deduce("and the gradient", are_equal(after.gradient, g + y))
    return Step(g, H, after.x - here.x, y, after)


def descends() -> None:
    """In DFP's own iteration, the slope of f along the direction is −∇fᵀHᵢ∇f. That is negative if
    Hᵢ is positive definite and ∇f is not zero."""
    g, H, _, _, after = any_step()
    show("the slope is negative", g @ after.direction == -(g @ H @ g), g @ after.direction < 0)


def meets_the_secant_equation() -> None:
    """After an exact search on any f, the update is made. It keeps H symmetric, and gives it the
    secant equation Hᵢ₊₁y = σ."""
    _, _, sigma, y, after = any_step()
    show("H stays symmetric", is_symmetric(after.H))
    show("Hᵢ₊₁y = σ", are_equal(after.H @ y, sigma))


def square_over_positive(a: Any, b: Any, share: Any) -> Any:
    is_multiple = (a == share * b) & (share != 0)
    return implies(b > 0, (a**2 / b >= 0) & implies(is_multiple, a**2 / b > 0))


def stays_positive_definite() -> None:
    """If Hᵢ is positive definite, so is Hᵢ₊₁: for v ≠ 0, vᵀHᵢ₊₁v = wᵀHᵢw + (σᵀv)²/σᵀy, where
    w = v − y (yᵀHᵢv)/(yᵀHᵢy), and the two terms are not both zero."""
    _, H, sigma, y, after = any_step()
    v, share = vector("v", *y.shape), real("share")
    w = v - share * y
    assume(is_nonzero(v), share == (y @ H @ v) / (y @ H @ y), is_positive_along(H, w))
    first, second = w @ H @ w, (sigma @ v) ** 2 / (sigma @ y)
    deduce("σᵀy > 0", sigma @ y > 0)
    lemma(square_over_positive, sigma @ v, sigma @ y, share)
    if is_nonzero(w):
        deduce("the sum of the two terms is positive", first > 0, second >= 0)
    else:
        equate_products(H @ w, w, 0 * w)
        equate_products(sigma, w, 0 * w)
        deduce("v is a multiple of y", share != 0, first == 0, sigma @ v == share * (sigma @ y))
        deduce("the sum of the two terms is positive", second > 0)
    deduce("vᵀHᵢ₊₁v is that sum", v @ after.H @ v == first + second)
    show("vᵀHᵢ₊₁v > 0", v @ after.H @ v > 0)


def keeps_conjugacy() -> None:
    """On a quadratic with matrix A, let u be any earlier move, with HᵢAu = u and ∇fᵀu = 0. Then
    the new move σ has σᵀAu = 0, and the two equations hold again, for u and for σ."""
    g, H, sigma, y, after = any_step()
    (n,) = g.shape
    A, u, Au = symmetric_sum("A", n), vector("u", n), vector("Au", n)
    assume(are_equal(y, A @ sigma), are_equal(Au, A @ u), are_equal(H @ Au, u), g @ u == 0)
    equate_products(g, H @ Au, u)
    show("σᵀAu = 0", sigma @ Au == 0)
    equate_products(u, y, A @ sigma)
    equate_products(sigma, Au, A @ u)
    show("∇f is still at right angles to u, and to σ", (g + y) @ u == 0, (g + y) @ sigma == 0)
    equate_products(y, H @ Au, u)
    show("Hᵢ₊₁Au = u", y @ H @ Au == 0, are_equal(after.H @ Au, u))
    show("Hᵢ₊₁Aσ = σ", are_equal(after.H @ y, sigma))


def hands_each_state_on() -> None:
    """DFP's loop starts from x₀ and H₀, and gives each iteration the point and the matrix that the
    one before it left."""
    n = any_size()
    x0, H0 = vector("x₀", n), symmetric_sum("H₀", n)
    states, records = [], []

    def any_search(*_: Any) -> Any:
        """DFP's line search changes nothing."""
        return arbitrary(Sample | None, n, "found")

    def clauses(v: Variables) -> dict[str, Any]:
        show("the run starts from x₀ and H₀", *same((v.initial.here.x, v.initial.H), (x0, H0)))
        states.append(v)
        return {}

    def observe(record: Any, _: Any, number: Any, here: Any, H: Array, *__: Any) -> None:
        show(
            "an iteration gets the loop's point and matrix",
            *same((here, H), (states[-1].here, states[-1].H)),
        )
        records.append(record)

    def hand_on(_: Variables, new: Variables) -> None:
        show("each pass has one iteration", len(records) == 1)
        (record,) = records
        due = Sample(record.x, record.fun, record.gradient), record.H
        show("the next starts where it ends", *same((new.here, new.H), due))

    run(
        method.run, any_sampler(n), x0, H0,
        n=n,
        total=False,
        contracts=[stopping_test_returns],
        invariants={method.run: Invariant(("here", "H"), clauses, hand_on)},
        observers={method.iterate_once: observe},
        hypotheses={line_search.minimize_along: any_search},
        on_yield=lambda record: show("each is reported as it was", *same(record, records[-1])),
    )  # fmt: skip
