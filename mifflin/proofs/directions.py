"""Steps 4 and 5, for any n, and the two substitutions by which they solve with L."""

from typing import Any

from mifflin.algorithm import cholesky, directions
from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.algorithm.points import Point
from mifflin.algorithm.search import line_search
from mifflin.proofs import steps
from mifflin.proofs.cholesky import reconstruction
from mifflin.proofs.loop import any_parameters
from mifflin.proofs.steps import predicted_change
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    equate_products,
    equate_sums,
    identity,
    is_nonzero,
    is_unit_lower,
    norm_is_euclidean,
    positive,
    sum_is_at_least_term,
    sum_of,
    symmetric_matrix,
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
    compare_sums,
    contract,
    deduce,
    either,
    equate_termwise,
    for_all,
    implies,
    reverse_sum,
    run,
    show,
)
from mifflin.prover.library import index_of_extreme
from mifflin.prover.scalars import in_range

STEP_3 = (
    steps.step_3_returns,
    steps.step_3_keeps_the_pivots,
    steps.step_3_adds_to_the_diagonal,
    steps.step_3_factors_its_matrix,
)


@contract(cholesky.solve_lower)
def substitution_solves(call: Call, L: Array, b: Array) -> None:
    """Forward substitution solves Ly = b, by induction on the row."""
    call.requires("L is unit lower triangular", is_unit_lower(L))

    def row(v: Variables, i: Any) -> Any:
        return v.y[i] == either(i < v.passes, b[i] - L[i, :i] @ v.y[:i], v.initial.y[i])

    def clauses(v: Variables) -> dict[str, Any]:
        return {"yᵢ = bᵢ − Σ Lᵢₖ yₖ so far": for_all(call.n, lambda i: row(v, i))}

    def hints(old: Variables, new: Variables) -> None:
        def same_sums(i: Any) -> None:
            equate_termwise(L[i, :i] @ new.y[:i], L[i, :i] @ old.y[:i], new.y[i])

        deduce("yᵢ = bᵢ − Σ Lᵢₖ yₖ", for_all(call.n, lambda i: row(new, i), hints=same_sums))

    y = call.result(invariants={cholesky.solve_lower: Invariant(("y",), clauses, hints)})

    def split_row(i: Any) -> None:
        equate_sums(L[i] * y - identity(call.n)[i] * y, L[i, :i] * y[:i])

    call.ensures("Ly = b", for_all(call.n, lambda i: L[i] @ y == b[i], hints=split_row))


@contract(cholesky.solve_transposed)
def back_substitution_solves(call: Call, L: Array, b: Array) -> None:
    """Back substitution solves Lᵀy = b."""
    call.requires("L is unit lower triangular", is_unit_lower(L))
    y = call.result(contracts=[substitution_solves])
    solved = for_all(
        call.n, lambda i: L[:, i] @ y == b[i], hints=lambda i: reverse_sum(L[:, i] * y)
    )
    call.ensures("Lᵀy = b", solved)


def require_factors(call: Call, model: Any) -> Any:
    """Require what step 3 ensures of the factors. Returns the model with LDLᵀ − E for its Δ²f."""
    L, D, E = model.factors
    call.requires("L is unit lower triangular", is_unit_lower(L))
    call.requires("D > 0 and E ≥ 0", for_all(call.n, lambda i: (D[i] > 0) & (E[i] >= 0)))
    return model._replace(hessian=reconstruction(model.factors))


def deduce_unit_entry(L: Array, z: Array, q: Any) -> None:
    """If Lᵀz = ±e_q, then z is zero after its entry q, and that entry is ±1."""
    (n,) = z.shape
    last = index_of_extreme(-1, Array((n,), lambda i: either(z[i] != 0, i, -1)))
    equate_products(L[:, q], z, 0 * z)
    deduce(
        "z has a last entry that is not zero",
        z[last] != 0,
        for_all(n, lambda i: implies(i > last, z[i] == 0)),
    )
    equate_sums(L[:, last] * z, identity(n)[last] * z)
    deduce("that is entry q", last == q, z[q] * z[q] == 1)


@contract(directions.curvature_direction)
def z_curves_down(call: Call, model: Any, q: Any) -> None:
    """Step 4's z solves Lᵀz = ±e_q, and has zᵀ(LDLᵀ − E)z ≤ D_qq − E_qq. It is not zero, and by Δf
    it is not uphill."""
    call.requires("q is an index", in_range(q, call.n))
    g, H, (L, D, E) = require_factors(call, model)
    z, e_q = call.result(contracts=[back_substitution_solves]), identity(call.n)[q]
    sign = L[:, q] @ z
    call.ensures(
        "Lᵀz = ±e_q",
        abs(sign) == 1,
        for_all(call.n, lambda i: L[:, i] @ z == either(i == q, sign, 0)),
    )
    if call.in_proof:
        deduce_unit_entry(L, z, q)
        equate_sums(D * (L.T @ z) * (L.T @ z), e_q * D)
        sum_is_at_least_term(E * z * z, q)
        sum_is_at_least_term(z * z, q)
    call.ensures(
        "z curves down, and is not uphill", z @ H @ z <= D[q] - E[q], z @ z > 0, z @ g <= 0
    )


@contract(directions.newton_direction)
def y1_solves_the_newton_equations(call: Call, model: Any) -> None:
    """Step 4's y¹ solves LDLᵀy¹ = −Δf."""
    g, _, (L, D, _) = require_factors(call, model)
    forward = []
    y = call.result(
        contracts=[substitution_solves, back_substitution_solves],
        observers={cholesky.solve_lower: lambda w, *_: forward.append(w)},
    )
    w = D * (L.T @ y)
    if call.in_proof:
        deduce("DLᵀy¹ is the result of the forward substitution", are_equal(w, forward[0]))
    call.ensures(
        "LDLᵀy¹ = −Δf",
        for_all(
            call.n,
            lambda i: L[i] @ w == -g[i],
            hints=lambda i: equate_products(L[i], w, forward[0]),
        ),
    )


@contract(directions.newton_direction)
def y1_is_downhill(call: Call, model: Any) -> None:
    """If Δf is not zero, then y¹ is downhill by Δf, and the quadratic model is lower at y¹."""
    g, _, (L, D, E) = factored = require_factors(call, model)
    call.requires("Δf is not zero", g @ g > 0)
    y = call.result(contracts=[y1_solves_the_newton_equations])
    if call.in_proof:
        u = L.T @ y
        squares = D * u * u
        equate_products(y, L @ (D * u), 0 - g)
        deduce("the slope is −Σ Dᵢᵢ uᵢ², where u = Lᵀy¹", y @ g == -sum_of(squares))
        equate_products(g, L @ (D * u), 0 - g)
        equate_products(D * (L.T @ g), u, 0 * u)
        deduce("u is not zero", is_nonzero(u))
        sum_is_at_least_term(
            squares, index_of_extreme(1, Array(u.shape, lambda i: either(u[i] != 0, 0, 1)))
        )
        deduce("that sum is positive", sum_of(squares) > 0)
        compare_sums(0 * y, E * y * y)
    call.ensures("the model falls along y¹", y @ g < 0, predicted_change(factored, y) < 0)


def any_model() -> tuple[Any, Any, Any]:
    """n, and step 3's model and q for any Δf and any symmetric Δ²f."""
    n = any_size()

    def with_product_for_hessian(result: Any, *_: Any) -> Any:
        model, q = result
        return model._replace(hessian=reconstruction(model.factors)), q

    model, q = run(
        build_model, vector("Δf", n), symmetric_matrix("Δ²f", n), positive("γ"), positive("δ"),
        n=n, contracts=STEP_3, observers={build_model: with_product_for_hessian},
    )  # fmt: skip
    return n, model, q


def negative_pivot_shows_curvature() -> None:
    """So for step 3's model and q, zᵀΔ²f z is negative if D_qq − E_qq is."""
    n, model, q = any_model()
    _, D, E = model.factors
    assume(D[q] - E[q] < 0)
    z = run(directions.curvature_direction, model, q, n=n, contracts=[z_curves_down])
    show("zᵀΔ²f z < 0", z @ model.hessian @ z < 0)


def direction_is_favourable() -> None:
    """So whichever way step 4 goes, its direction d is not uphill by Δf, and the model is lower at
    the end of d."""
    n, model, q = any_model()
    contracts = norm_is_euclidean, y1_is_downhill, z_curves_down
    choice = run(choose_direction, model, q, positive("s"), positive("α"), n=n, contracts=contracts)
    if choice.direction is not None:
        d = choice.direction.vector
        show("d is favourable", d @ model.gradient <= 0, predicted_change(model, d) < 0)


def unmodified_direction_is_newtons() -> None:
    """If step 3 leaves E = 0, step 4 refines, or else descends along the d with Δ²f d = −Δf."""
    n, model, q = any_model()
    assume(for_all(n, lambda i: model.factors.E[i] == 0))
    contracts = [norm_is_euclidean, y1_solves_the_newton_equations]
    choice = run(choose_direction, model, q, positive("s"), positive("α"), n=n, contracts=contracts)
    if choice.direction is not None:
        show("step 4 descends", choice.branch == Branch.DESCEND)
        show("Δ²f d = −Δf", are_equal(model.hessian @ choice.direction.vector, 0 - model.gradient))


def unit_step_passes() -> None:
    """If f is the quadratic model itself, and the model is lower at the end of d, then for any
    ρ < 1 step 5 takes t = 1."""
    n, rho = any_size(), any_parameters().rho
    base, explored = (arbitrary(Point, n, name) for name in ("base", "explored"))
    model, d = arbitrary(directions.Model, n, "model"), vector("d", n)
    f = Function(n, lambda v: base.fun + predicted_change(model, v - base.x))
    assume(predicted_change(model, d) < 0)
    searched, _ = run(line_search, f, base, positive("s"), model, d, explored, rho, n=n)
    show("t = 1", searched is not None and are_equal(searched.x, base.x + d))
