"""Steps 4 and 5, for any n: the search direction is downhill, and the search takes the full step.

Step 3 gives a quadratic model with the gradient g = Δf and the Hessian H = LDLᵀ − E, and the index
q of the least Dᵢᵢ − Eᵢᵢ. Step 4's candidates for the direction d are built from two vectors: y¹,
which solves LDLᵀy¹ = −g, and z, which solves Lᵀz = ±e_q. Here e_q is the unit vector along axis q.
"""

from typing import Any

from mifflin.algorithm.cholesky import solve_lower
from mifflin.algorithm.directions import (
    Branch,
    Model,
    build_model,
    choose_direction,
    curvature_direction,
    newton_direction,
)
from mifflin.algorithm.points import Point
from mifflin.algorithm.search import line_search
from mifflin.proofs import steps
from mifflin.proofs.hints import equate_products, equate_sums, only_entry, sum_is_at_least_term
from mifflin.proofs.substitution import back_substitution_solves, substitution_solves
from mifflin.proofs.vocabulary import (
    any_parameters,
    any_size,
    are_equal,
    is_nonzero,
    is_unit_lower,
    positive,
    predicted_change,
    reconstruction,
    sum_of,
    symmetric_matrix,
    vector,
)
from mifflin.prover import (
    Array,
    Call,
    Function,
    arbitrary,
    assume,
    compare_sums,
    contract,
    deduce,
    for_all,
    if_else,
    implies,
    run,
    show,
)
from mifflin.prover.reductions import Extreme, index_of_extreme
from mifflin.prover.scalars import in_range

STEP_3 = (
    steps.step_3_returns,
    steps.step_3_keeps_the_pivots,
    steps.step_3_adds_to_the_diagonal,
    steps.step_3_factors_its_matrix,
)


def require_factors(call: Call, factors: Any) -> None:
    """State as preconditions what step 3 ensures of its factors."""
    L, D, E = factors
    call.requires("L is unit lower triangular", is_unit_lower(L))
    call.requires("D > 0 and E ≥ 0", for_all(call.n, lambda i: (D[i] > 0) & (E[i] >= 0)))


def in_factored_form(model: Any) -> Any:
    """The model, with its Hessian written as LDLᵀ − E."""
    return model._replace(hessian=reconstruction(model.factors))


def last_nonzero_index(v: Array) -> Any:
    """The index of the last entry that is not zero, if there is one."""
    return index_of_extreme(Extreme.MAX, Array(v.shape, lambda i: if_else(v[i] != 0, i, -1)))


def deduce_unit_entry(L: Array, z: Array, q: Any) -> None:
    """Deduce from Lᵀz = ±e_q that z_q = ±1.

    Take the last entry of z that is not zero. Since Lᵀ is unit upper triangular, Lᵀz has that same
    entry in that place. So the place is q, and the entry is ±1.
    """
    last = last_nonzero_index(z)
    equate_products(L[:, q], z, 0 * z)  # z is not zero, since Lᵀz is not
    later_entries = for_all(*z.shape, lambda i: implies(i > last, z[i] == 0))
    deduce("z has a last entry that is not zero", z[last] != 0, later_entries)
    equate_sums(L[:, last] * z, only_entry(z, last))
    deduce("that is entry q, and it is ±1", last == q, z[q] * z[q] == 1)


@contract(curvature_direction)
def z_curves_down(call: Call, model: Any, q: Any) -> None:
    """Step 4's z solves Lᵀz = ±e_q, so z_q = ±1. Hence zᵀLDLᵀz = D_qq and zᵀEz ≥ E_qq, which give
    zᵀ(LDLᵀ − E)z ≤ D_qq − E_qq. Also z is not zero, and its sign is chosen so that zᵀΔf ≤ 0."""
    n = call.n
    call.requires("q is an index", in_range(q, n))
    require_factors(call, model.factors)
    g, H, (L, D, E) = in_factored_form(model)
    z = call.result(contracts=[back_substitution_solves])
    sign = L[:, q] @ z
    rows = for_all(n, lambda i: L[:, i] @ z == if_else(i == q, sign, 0))
    call.ensures("Lᵀz = ±e_q", abs(sign) == 1, rows)
    if call.is_being_proved:
        deduce_unit_entry(L, z, q)
        equate_sums(D * (L.T @ z) * (L.T @ z), only_entry(D, q))  # zᵀLDLᵀz = D_qq
        sum_is_at_least_term(E * z * z, q)  # zᵀEz ≥ E_qq
        sum_is_at_least_term(z * z, q)  # zᵀz ≥ 1
    call.ensures("zᵀHz ≤ D_qq − E_qq", z @ H @ z <= D[q] - E[q])
    call.ensures("z is not zero, and is not uphill", z @ z > 0, z @ g <= 0)


@contract(newton_direction)
def y1_solves_the_newton_equations(call: Call, model: Any) -> None:
    """Step 4's y¹ solves LDLᵀy¹ = −Δf. Forward substitution gives a w with Lw = −Δf, and back
    substitution then gives DLᵀy¹ = w."""
    require_factors(call, model.factors)
    g, _, (L, D, _) = model
    forward_results = []
    y = call.result(
        contracts=[substitution_solves, back_substitution_solves],
        observers={solve_lower: lambda result, *_: forward_results.append(result)},
    )
    w = D * (L.T @ y)
    if call.is_being_proved:
        deduce("DLᵀy¹ is the result of the forward substitution", are_equal(w, forward_results[0]))

    def hints(i: Any) -> None:
        equate_products(L[i], w, forward_results[0])

    call.ensures("LDLᵀy¹ = −Δf", for_all(call.n, lambda i: L[i] @ w == -g[i], hints=hints))


def deduce_negative_slope(g: Array, factors: Any, y: Array) -> None:
    """Deduce from LDLᵀy = −g and g ≠ 0 that yᵀg = −Σ Dᵢᵢ uᵢ² < 0, where u = Lᵀy."""
    L, D, _ = factors
    u = L.T @ y
    squares = D * u * u
    equate_products(y, L @ (D * u), 0 - g)
    deduce("the slope is −Σ Dᵢᵢ uᵢ²", y @ g == -sum_of(squares))

    # gᵀg = −gᵀLDu, which would be zero if u were.
    equate_products(g, L @ (D * u), 0 - g)
    equate_products(D * (L.T @ g), u, 0 * u)
    deduce("u is not zero", is_nonzero(u))

    nonzero_index = index_of_extreme(
        Extreme.MIN, Array(u.shape, lambda i: if_else(u[i] != 0, 0, 1))
    )
    sum_is_at_least_term(squares, nonzero_index)
    deduce("Σ Dᵢᵢ uᵢ² is positive", sum_of(squares) > 0)


@contract(newton_direction)
def y1_is_downhill(call: Call, model: Any) -> None:
    """If Δf is not zero, then step 4's y¹ has y¹ᵀΔf < 0, and the quadratic model predicts a
    decrease for the move y¹. Let c = y¹ᵀLDLᵀy¹, which is positive. The slope y¹ᵀΔf is −c, and since
    E ≥ 0, the predicted change is at most −c + c/2."""
    require_factors(call, model.factors)
    g, E = model.gradient, model.factors.E
    call.requires("Δf is not zero", g @ g > 0)
    y = call.result(contracts=[y1_solves_the_newton_equations])
    if call.is_being_proved:
        deduce_negative_slope(g, model.factors, y)
        compare_sums(0 * y, E * y * y)  # yᵀEy ≥ 0
    change = predicted_change(in_factored_form(model), y)
    call.ensures("the model falls along y¹", y @ g < 0, change < 0)


def any_model() -> tuple[Any, Any, Any]:
    """Any n, with the model and the index q that step 3 gives for any Δf and any symmetric Δ²f."""
    n = any_size()
    gradient, hessian = vector("Δf", n), symmetric_matrix("Δ²f", n)
    gamma, delta = positive("γ"), positive("δ")

    def rewrite_the_hessian(result: Any, *_: Any) -> Any:
        model, q = result
        return in_factored_form(model), q

    observers = {build_model: rewrite_the_hessian}
    model, q = run(
        build_model, gradient, hessian, gamma, delta, n=n, contracts=STEP_3, observers=observers
    )
    return n, model, q


def negative_pivot_shows_curvature() -> None:
    """If step 3's model and index q have D_qq − E_qq < 0, then step 4's z has zᵀΔ²f z < 0. That
    follows from the bound on zᵀ(LDLᵀ − E)z, since LDLᵀ − E = Δ²f."""
    n, model, q = any_model()
    _, D, E = model.factors
    assume(D[q] - E[q] < 0)
    z = run(curvature_direction, model, q, n=n, contracts=[z_curves_down])
    show("zᵀΔ²f z < 0", z @ model.hessian @ z < 0)


def direction_is_favourable() -> None:
    """Whenever step 4 gives a direction d, it has dᵀΔf ≤ 0, and the quadratic model predicts a
    decrease for the move d. No candidate points uphill. Either d is z, along which the model curves
    down, or d is predicted to do at least as well as y¹."""
    n, model, q = any_model()
    contracts = [steps.norm_is_euclidean, y1_is_downhill, z_curves_down]
    choice = run(choose_direction, model, q, positive("s"), positive("α"), n=n, contracts=contracts)
    if choice.direction is not None:
        d = choice.direction.vector
        show("d is favourable", d @ model.gradient <= 0, predicted_change(model, d) < 0)


def unmodified_direction_is_newtons() -> None:
    """If step 3 leaves E = 0, then step 4 either refines the step, or descends along Newton's
    direction, the d with Δ²f d = −Δf. With E = 0, y¹ is the only candidate, and LDLᵀ = Δ²f."""
    n, model, q = any_model()
    assume(for_all(n, lambda i: model.factors.E[i] == 0))
    contracts = [steps.norm_is_euclidean, y1_solves_the_newton_equations]
    choice = run(choose_direction, model, q, positive("s"), positive("α"), n=n, contracts=contracts)
    if choice.direction is not None:
        show("step 4 descends", choice.branch == Branch.DESCEND)
        show("Δ²f d = −Δf", are_equal(model.hessian @ choice.direction.vector, 0 - model.gradient))


def unit_step_passes() -> None:
    """Let f be the quadratic model itself, and let the model predict a change m < 0 for the move d.
    Then step 5 takes t = 1, because the true change is m too, and m < ρm for any ρ < 1."""
    n, rho = any_size(), any_parameters().rho
    base, explored = arbitrary(Point, n, "base"), arbitrary(Point, n, "explored")
    model, d = arbitrary(Model, n, "model"), vector("d", n)
    f = Function(n, lambda v: base.fun + predicted_change(model, v - base.x))
    assume(predicted_change(model, d) < 0)
    searched, _ = run(line_search, f, base, positive("s"), model, d, explored, rho, n=n)
    show("t = 1", searched is not None and are_equal(searched.x, base.x + d))
