"""Contracts for steps 1 to 5. The theorems on the loop use these in the place of the steps' code.

Every contract also shows that its function has no side effects, and that its result has the
annotated type, with vectors of n entries. Those whose names end in `_returns` show little more than
that. They let a theorem hold whatever the step may compute.

Most have `total=False`. They are then about the calls that return, and do not show that no divisor
is zero.

The *move point* xₘ is the best candidate so far for the next x. `exploration` defines the axis
points.
"""

from typing import Any

from mifflin.algorithm import arithmetic, cholesky
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.algorithm.search import line_search
from mifflin.proofs.cholesky import (
    correction_is_nonnegative,
    factors_give_back_the_matrix,
    pivots_are_at_least_delta,
)
from mifflin.proofs.vocabulary import (
    are_equal,
    is_symmetric,
    is_unit_lower,
    largest,
    least,
    predicted_change,
    reconstruction,
)
from mifflin.prover import (
    Array,
    Call,
    Function,
    Invariant,
    compare_sums,
    contract,
    for_all,
    if_else,
    implies,
)
from mifflin.prover.scalars import in_range
from mifflin.prover.sequences import iterate_over, length_and_items


def has_its_value(f: Function, point: Any) -> Any:
    """That the value which is stored with the point is the value of f there."""
    return point.fun == f(point.x)


def have_their_values(f: Function, points: Any) -> Any:
    """That the same holds of each point in a sequence."""
    length, point = length_and_items(iterate_over(points))
    return for_all(length, lambda i: has_its_value(f, point(i)))


def count(points: Any) -> Any:
    """The length of a sequence."""
    length, _ = length_and_items(iterate_over(points))
    return length


# Steps 1 and 2


@contract(estimate_gradient)
def step_1_has_n_axis_points(call: Call, f: Function, base: Any, s: Any) -> None:
    """Step 1 gives n axis points."""
    first = call.result(total=False)
    call.ensures("there are n axis points", count(first.axis_points) == call.n)


@contract(estimate_gradient)
def step_1_reports_true_values(call: Call, f: Function, base: Any, s: Any) -> None:
    """Step 1 stores with each axis point, the best one included, the value of f there."""
    first = call.result(total=False)
    call.ensures("each axis point has its value", have_their_values(f, first.axis_points))
    call.ensures("the best axis point has its value", has_its_value(f, first.best_axis_point))


@contract(estimate_hessian)
def step_2_is_symmetric(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """Step 2's Δ²f is symmetric."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    second = call.result(total=False)
    call.ensures("Δ²f is symmetric", is_symmetric(second.hessian))


@contract(estimate_hessian)
def step_2_returns(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """Step 2 has no side effects, and its Δ²f is n by n."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    second = call.result(total=False)
    call.ensures("Δ²f is n by n", second.hessian.shape[0] == call.n)


@contract(estimate_hessian)
def step_2_reports_true_values(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """If the values stored with the axis points are those of f, so is the value of step 2's move
    point."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    call.requires("each axis point has its value", have_their_values(f, first.axis_points))
    call.requires("the best axis point has its value", has_its_value(f, first.best_axis_point))
    second = call.result(total=False)
    call.ensures("xₘ has its value", has_its_value(f, second.move_point))


# Step 3


@contract(cholesky.factorize)
def factorize_returns(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """The Cholesky procedure has no side effects, and its factors have the size of H."""
    factors = call.result(total=False, invariants={cholesky.factorize: Invariant(changes=("D",))})
    call.ensures("D has n entries", factors.D.shape[0] == call.n)


@contract(build_model)
def step_3_clips(call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any) -> None:
    """Step 3's model has Δf as it was given, and Δ²f with each entry clipped to the range ±γ."""
    call.requires("γ is positive", gamma > 0)
    model, _ = call.result(total=False, contracts=[factorize_returns])
    call.ensures("Δf is unchanged", are_equal(model.gradient, gradient))
    call.ensures("Δ²f is clipped", are_equal(model.hessian, clipped(hessian, gamma)))


def clipped(H: Array, gamma: Any) -> Array:
    """The matrix with each entry clipped to the range from −γ to γ."""
    return Array(H.shape, lambda i, j: least(largest(H[i, j], -gamma), gamma))


@contract(build_model)
def step_3_returns(call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any) -> None:
    """Step 3 has no side effects, and its q is an index of the vectors."""
    _, q = call.result(total=False, contracts=[factorize_returns])
    call.ensures("q is an index", in_range(q, call.n))


@contract(build_model)
def step_3_finds_the_least_pivot(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3's q is an index at which Dᵢᵢ − Eᵢᵢ is least."""
    model, q = call.result(total=False, contracts=[factorize_returns])
    _, D, E = model.factors
    call.ensures("D_qq − E_qq is least", for_all(call.n, lambda i: D[q] - E[q] <= D[i] - E[i]))


@contract(build_model)
def step_3_keeps_the_pivots(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3 passes its δ to the Cholesky procedure, so the factors in its model have Dᵢᵢ ≥ δ."""
    call.requires("δ is positive", delta > 0)
    model, _ = call.result(contracts=[pivots_are_at_least_delta])
    call.ensures("Dᵢᵢ ≥ δ", for_all(call.n, lambda i: model.factors.D[i] >= delta))


@contract(build_model)
def step_3_adds_to_the_diagonal(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """The factors in step 3's model are those of the Cholesky procedure, so they have Eᵢᵢ ≥ 0."""
    call.requires("δ is positive", delta > 0)
    model, _ = call.result(contracts=[correction_is_nonnegative])
    call.ensures("Eᵢᵢ ≥ 0", for_all(call.n, lambda i: model.factors.E[i] >= 0))


@contract(build_model)
def step_3_factors_its_matrix(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """If step 3 gets a symmetric Δ²f, then its factors have LDLᵀ − E = Δ²f, for the model's clipped
    Δ²f. Clipping keeps the matrix symmetric, as the Cholesky procedure requires."""
    call.requires("Δ²f is symmetric, and δ is positive", is_symmetric(hessian), delta > 0)
    model, _ = call.result(contracts=[factors_give_back_the_matrix])
    call.ensures("L is unit lower triangular", is_unit_lower(model.factors.L))
    call.ensures("LDLᵀ − E = Δ²f", are_equal(reconstruction(model.factors), model.hessian))


# Step 4


@contract(cholesky.solve_lower)
def substitution_returns(call: Call, L: Array, b: Array) -> None:
    """Forward substitution has no side effects, and its result has n entries."""
    y = call.result(total=False, invariants={cholesky.solve_lower: Invariant(changes=("y",))})
    call.ensures("y has n entries", y.shape[0] == call.n)


@contract(arithmetic.norm)
def norm_returns(call: Call, v: Array) -> None:
    """The norm has no side effects."""
    call.result(total=False)
    call.ensures("it returns", True)


@contract(arithmetic.norm)
def norm_is_euclidean(call: Call, v: Array) -> None:
    """The package's norm of a vector v is the square root of v·v."""
    compare_sums(0 * v, v * v)  # v·v ≥ 0, so it has a square root
    length = call.result()
    call.ensures("‖v‖² = v·v", length >= 0, length * length == v @ v)


@contract(choose_direction)
def step_4_returns(call: Call, model: Any, q: Any, s: Any, alpha: Any) -> None:
    """Step 4 has no side effects. It gives a direction unless it refines the step."""
    call.requires("q is an index", in_range(q, call.n))
    branch, _, direction = call.result(total=False, contracts=[substitution_returns, norm_returns])
    refines = branch == Branch.REFINE
    call.ensures(
        "it gives no direction if and only if it refines",
        implies(direction is None, refines),
        implies(refines, direction is None),
    )


@contract(choose_direction)
def step_4_tests_the_step(call: Call, model: Any, q: Any, s: Any, alpha: Any) -> None:
    """Step 4 takes the branch "descend" if and only if αs ≤ ‖Δf‖."""
    call.requires("q is an index, and α and s are positive", in_range(q, call.n), alpha > 0, s > 0)
    branch, _, _ = call.result(total=False, contracts=[substitution_returns, norm_is_euclidean])
    is_steep = (alpha * s) ** 2 <= model.gradient @ model.gradient
    descends = branch == Branch.DESCEND
    call.ensures("it descends if α²s² ≤ ‖Δf‖²", implies(is_steep, descends))
    call.ensures("it descends only if α²s² ≤ ‖Δf‖²", implies(descends, is_steep))


# Step 5


@contract(line_search)
def step_5_keeps_the_lower_point(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """Step 5's move point is the search point, if there is one and f is lower there than at step
    2's move point. Otherwise it is step 2's move point."""
    searched, chosen = call.result(total=False)
    other = move_point if searched is None else searched
    x = Array(d.shape, lambda i: if_else(other.fun < move_point.fun, other.x[i], move_point.x[i]))
    call.ensures(
        "xₘ is the lower point",
        chosen.fun == least(move_point.fun, other.fun),
        are_equal(chosen.x, x),
    )


@contract(line_search)
def step_5_reports_true_values(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """If the value stored with step 2's move point is that of f, so is the value of step 5's."""
    call.requires("xₘ has its value", has_its_value(f, move_point))
    _, chosen = call.result(total=False)
    call.ensures("the new xₘ has its value", has_its_value(f, chosen))


def full_step_passes(f: Function, base: Any, model: Any, d: Array, rho: Any) -> Any:
    """That t = 1 passes step 5's test: f(x + d) − f(x) is at most ρ times the predicted change."""
    return f(base.x + d) - base.fun <= rho * predicted_change(model, d)


@contract(line_search)
def step_5_tries_the_full_step(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """If t = 1 passes step 5's test, then our search returns x + d, since that is its first
    trial."""
    passes = full_step_passes(f, base, model, d, rho)
    searched, _ = call.result(total=False)
    if searched is None:
        call.ensures("the search fails only if t = 1 does", ~passes)
        return
    call.ensures("it has the value at x + d", implies(passes, searched.fun == f(base.x + d)))
    call.ensures(
        "it is x + d", for_all(call.n, lambda i: implies(passes, searched.x[i] == base.x[i] + d[i]))
    )
