"""The contracts by which the theorems on the loop know steps 1 to 5.

Most are not `total`: they speak of the calls that return, whatever the step may divide by.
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
    reconstruction,
)
from mifflin.proofs.vocabulary import (
    are_equal,
    is_symmetric,
    is_unit_lower,
    largest,
    least,
    norm_is_euclidean,
)
from mifflin.prover import (
    Array,
    Call,
    Function,
    Invariant,
    contract,
    either,
    for_all,
    implies,
)
from mifflin.prover.scalars import in_range
from mifflin.prover.sequences import entries_of, indexed


def has_its_value(f: Function, point: Any) -> Any:
    """That the point carries the value of f there."""
    return point.fun == f(point.x)


def have_their_values(f: Function, points: Any) -> Any:
    length, point = indexed(entries_of(points))
    return for_all(length, lambda i: has_its_value(f, point(i)))


def count(points: Any) -> Any:
    return indexed(entries_of(points))[0]


@contract(estimate_gradient)
def step_1_has_n_axis_points(call: Call, f: Function, base: Any, s: Any) -> None:
    """Step 1 changes nothing, and gives n axis points."""
    call.ensures("there are n axis points", count(call.result(total=False).axis_points) == call.n)


@contract(estimate_gradient)
def step_1_reports_true_values(call: Call, f: Function, base: Any, s: Any) -> None:
    """Each axis point carries the value of f there."""
    first = call.result(total=False)
    call.ensures("each axis point has its value", have_their_values(f, first.axis_points))
    call.ensures("the best has its value", has_its_value(f, first.best_axis_point))


@contract(estimate_hessian)
def step_2_is_symmetric(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """Step 2 changes nothing, and its Δ²f is symmetric."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    call.ensures("Δ²f is symmetric", is_symmetric(call.result(total=False).hessian))


@contract(estimate_hessian)
def step_2_returns(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """Step 2 changes nothing."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    call.ensures("Δ²f is n by n", call.result(total=False).hessian.shape[0] == call.n)


@contract(estimate_hessian)
def step_2_reports_true_values(call: Call, f: Function, base: Any, s: Any, first: Any) -> None:
    """Step 2's move point carries the value of f there."""
    call.requires("there are n axis points", count(first.axis_points) == call.n)
    call.requires("each axis point has its value", have_their_values(f, first.axis_points))
    call.requires("the best has its value", has_its_value(f, first.best_axis_point))
    call.ensures("xₘ has its value", has_its_value(f, call.result(total=False).move_point))


@contract(cholesky.factorize)
def factorize_returns(call: Call, H: Array, delta: Any, gamma: Any) -> None:
    """The Cholesky procedure changes nothing outside it, and its factors have the size of H."""
    factors = call.result(total=False, invariants={cholesky.factorize: Invariant(("D",))})
    call.ensures("D has n entries", factors.D.shape[0] == call.n)


@contract(build_model)
def step_3_clips(call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any) -> None:
    """Step 3 hands on Δf as it is, and Δ²f with ±γ in the place of each entry beyond ±γ."""
    call.requires("γ is positive", gamma > 0)
    model, _ = call.result(total=False, contracts=[factorize_returns])
    call.ensures("Δf is unchanged", are_equal(model.gradient, gradient))
    call.ensures("Δ²f is clipped", are_equal(model.hessian, clipped(hessian, gamma)))


def clipped(H: Array, gamma: Any) -> Array:
    return Array(H.shape, lambda i, j: least(largest(H[i, j], -gamma), gamma))


@contract(build_model)
def step_3_returns(call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any) -> None:
    """Step 3 changes nothing, and its q is an index."""
    _, q = call.result(total=False, contracts=[factorize_returns])
    call.ensures("q is an index", in_range(q, call.n))


@contract(build_model)
def step_3_finds_the_least_pivot(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3's q is the index of the least Dᵢᵢ − Eᵢᵢ."""
    model, q = call.result(total=False, contracts=[factorize_returns])
    _, D, E = model.factors
    call.ensures("D_qq − E_qq is least", for_all(call.n, lambda i: D[q] - E[q] <= D[i] - E[i]))


@contract(build_model)
def step_3_keeps_the_pivots(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3 gives the procedure its δ, and so has Dᵢᵢ ≥ δ too."""
    call.requires("δ is positive", delta > 0)
    model, _ = call.result(contracts=[pivots_are_at_least_delta])
    call.ensures("Dᵢᵢ ≥ δ", for_all(call.n, lambda i: model.factors.D[i] >= delta))


@contract(build_model)
def step_3_adds_to_the_diagonal(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3's factors have Eᵢᵢ ≥ 0 too."""
    call.requires("δ is positive", delta > 0)
    model, _ = call.result(contracts=[correction_is_nonnegative])
    call.ensures("Eᵢᵢ ≥ 0", for_all(call.n, lambda i: model.factors.E[i] >= 0))


@contract(build_model)
def step_3_factors_its_matrix(
    call: Call, gradient: Array, hessian: Array, gamma: Any, delta: Any
) -> None:
    """Step 3's factors give back the Δ²f of its model."""
    call.requires("Δ²f is symmetric, and δ is positive", is_symmetric(hessian), delta > 0)
    model, _ = call.result(contracts=[factors_give_back_the_matrix])
    call.ensures("L is unit lower triangular", is_unit_lower(model.factors.L))
    call.ensures("LDLᵀ − E = Δ²f", are_equal(reconstruction(model.factors), model.hessian))


@contract(cholesky.solve_lower)
def substitution_returns(call: Call, L: Array, b: Array) -> None:
    """Forward substitution changes nothing outside it."""
    y = call.result(total=False, invariants={cholesky.solve_lower: Invariant(("y",))})
    call.ensures("y has n entries", y.shape[0] == call.n)


@contract(arithmetic.norm)
def norm_returns(call: Call, v: Array) -> None:
    """The norm changes nothing."""
    call.result(total=False)
    call.ensures("it returns", True)


@contract(choose_direction)
def step_4_returns(call: Call, model: Any, q: Any, s: Any, alpha: Any) -> None:
    """Step 4 changes nothing, and gives a direction unless it refines."""
    call.requires("q is an index", in_range(q, call.n))
    branch, _, direction = call.result(total=False, contracts=[substitution_returns, norm_returns])
    refines = branch == Branch.REFINE
    call.ensures(
        "it gives no direction just if it refines",
        implies(direction is None, refines),
        implies(refines, direction is None),
    )


@contract(choose_direction)
def step_4_tests_the_step(call: Call, model: Any, q: Any, s: Any, alpha: Any) -> None:
    """Step 4 descends just if αs ≤ ‖Δf‖."""
    call.requires("q is an index, and α and s are positive", in_range(q, call.n), alpha > 0, s > 0)
    branch, _, _ = call.result(total=False, contracts=[substitution_returns, norm_is_euclidean])
    is_steep, descends = (
        (alpha * s) ** 2 <= model.gradient @ model.gradient,
        branch == Branch.DESCEND,
    )
    call.ensures(
        "it descends just if α²s² ≤ ‖Δf‖²", implies(is_steep, descends), implies(descends, is_steep)
    )


def predicted_change(model: Any, y: Array) -> Any:
    return y @ model.gradient + y @ model.hessian @ y / 2


@contract(line_search)
def step_5_keeps_the_lower_point(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """Step 5's move point is the lower of step 2's and the search point, if there is one."""
    searched, chosen = call.result(total=False)
    other = move_point if searched is None else searched
    x = Array(d.shape, lambda i: either(other.fun < move_point.fun, other.x[i], move_point.x[i]))
    call.ensures(
        "xₘ is the lower point",
        chosen.fun == least(move_point.fun, other.fun),
        are_equal(chosen.x, x),
    )


@contract(line_search)
def step_5_reports_true_values(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """Step 5's move point carries the value of f there."""
    call.requires("xₘ has its value", has_its_value(f, move_point))
    _, chosen = call.result(total=False)
    call.ensures("the new xₘ has its value", has_its_value(f, chosen))


def full_step_passes(f: Function, base: Any, model: Any, d: Array, rho: Any) -> Any:
    return f(base.x + d) - base.fun <= rho * predicted_change(model, d)


@contract(line_search)
def step_5_tries_the_full_step(
    call: Call, f: Function, base: Any, s: Any, model: Any, d: Array, move_point: Any, rho: Any
) -> None:
    """If t = 1 passes step 5's test, then our search takes it."""
    passes = full_step_passes(f, base, model, d, rho)
    searched, _ = call.result(total=False)
    if searched is None:
        call.ensures("the search fails only if t = 1 does", ~passes)
        return
    call.ensures("it has the value at x + d", implies(passes, searched.fun == f(base.x + d)))
    call.ensures(
        "it is x + d", for_all(call.n, lambda i: implies(passes, searched.x[i] == base.x[i] + d[i]))
    )
