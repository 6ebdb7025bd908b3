"""Steps 3 and 4: a bounded quadratic model of f, and the search direction that it gives."""

from enum import StrEnum
from typing import NamedTuple

import numpy as np

from mifflin.algorithm.arithmetic import Matrix, Number, Vector, identity_like, norm
from mifflin.algorithm.cholesky import (
    Factors,
    entry_bound,
    factorize,
    solve_lower,
    solve_transposed,
)
from mifflin.algorithm.overflow import require_finite


class Model(NamedTuple):
    """The quadratic model of f at x. For a move y, it predicts the change yᵀΔf + ½ yᵀΔ²f y."""

    gradient: Vector  #: Δf.
    hessian: Matrix  #: Δ²f, clipped to ±γ.
    factors: Factors  #: L, D and E, with LDLᵀ = Δ²f + E.


class Branch(StrEnum):
    """The three cases of step 4."""

    DESCEND = "descend"  #: αs ≤ ‖Δf‖. Go to step 5.
    ESCAPE = "escape"  #: αs > ‖Δf‖, and there is negative curvature. Go to step 5.
    REFINE = "refine"  #: αs > ‖Δf‖, and no negative curvature was found. Go to step 7.


class Direction(NamedTuple):
    """A candidate for the search direction d."""

    name: str  #: Its name in the thesis: y1, y2, y3 or z.
    vector: Vector  #: The direction itself.


class DirectionChoice(NamedTuple):
    """What step 4 decides."""

    branch: Branch  #: The case that applies.
    candidates: tuple[Direction, ...]  #: The directions that it compared.
    direction: Direction | None  #: The one that it chose, unless there is to be no search.


def build_model(
    gradient: Vector, hessian: Matrix, gamma: Number, delta: Number
) -> tuple[Model, int]:
    """Step 3: bound the second differences, factor them, and find the least pivot.

    Each entry of Δ²f beyond ±γ becomes ±γ. The modified Cholesky procedure then gives a unit lower
    triangular L, and diagonal matrices D ≥ δ and E ≥ 0, with::

        L D Lᵀ = Δ²f + E.

    Dᵢᵢ − Eᵢᵢ is pivot i as it was before the procedure raised it. The index q marks the least of
    these; on a tie, the first. If D_qq − E_qq is negative, then Δ²f has negative curvature.

    Parameters
    ----------
    gradient : ndarray
        Δf, the `gradient` of step 1.
    hessian : ndarray
        Δ²f, the `hessian` of step 2.
    gamma : number
        γ > 0, the bound on the entries of Δ²f. The default of `mifflin.iterate` is 1e15.
    delta : number
        δ > 0, the least entry that D may have. The default of `mifflin.iterate` is 1e-5.

    Returns
    -------
    model : Model
        Δf as `gradient`, the clipped Δ²f as `hessian`, and its `factors`.
    q : int
        The index q, counted from 0. Go to step 4, `choose_direction`.

    Raises
    ------
    ValueError
        If the factors overflow.

    References
    ----------
    Robison (1977), Chapter II, step 3.

    Examples
    --------
    With γ = 10, the entry 50 is clipped. The pivot −2 is raised by 4, to its magnitude.

    >>> import numpy as np
    >>> model, q = build_model(np.ones(2), np.diag([50.0, -2.0]), gamma=10, delta=1e-5)
    >>> print(model.factors.D, model.factors.E, q)
    [10.  2.] [0. 4.] 1
    """
    H = clip(hessian, gamma)
    factors = factorize(H, delta, entry_bound(H, delta))
    q, _ = weakest_pivot(factors)
    return Model(gradient=gradient, hessian=H, factors=factors), q


def clip(hessian: Matrix, gamma: Number) -> Matrix:
    """The matrix with ±γ in the place of each entry beyond ±γ."""
    clipped: Matrix = np.clip(hessian, -gamma, gamma)
    return clipped


def weakest_pivot(factors: Factors) -> tuple[int, Number]:
    """The index q at which Dᵢᵢ − Eᵢᵢ is least, and that least value."""
    pivots = factors.D - factors.E
    q = int(np.argmin(pivots))
    return q, pivots[q]


def choose_direction(model: Model, q: int, s: Number, alpha: Number) -> DirectionChoice:
    """Step 4: decide whether to search, and along which direction d.

    If D_qq − E_qq < 0, the solution z of Lᵀz = e_q is a direction of negative curvature. Its sign
    is reversed if zᵀΔf > 0, so that it does not point uphill. There are three cases.

    *Descend*, if αs ≤ ‖Δf‖. There are up to three candidates, all of the same length::

        y¹, the solution of LDLᵀy¹ = −Δf    always
        y² = −Δf ‖y¹‖/‖Δf‖                  if E ≠ 0
        y³ = z ‖y¹‖/‖z‖                     if D_qq − E_qq < 0

    d is the one with the least predicted change yᵀΔf + ½ yᵀΔ²f y. On a tie, it is the first.

    *Escape*, if αs > ‖Δf‖ and D_qq − E_qq < 0. Then d = z.

    *Refine*, otherwise. There is no search. As scanned, the thesis has no case for
    D_qq − E_qq = 0; its program refines.

    Parameters
    ----------
    model : Model
        Δf, Δ²f, and the factors L, D and E, from step 3.
    q : int
        The index q, from step 3.
    s : number
        The step s, as in step 1.
    alpha : number
        α > 0. The larger it is, the smaller s must be before the method trusts Δf. The default of
        `mifflin.iterate` is 10.

    Returns
    -------
    DirectionChoice
        The case as `branch`, the `candidates`, and the chosen `direction`, whose `vector` is d.
        If `direction` is None, go to step 7, `reject_move`. Otherwise go to step 5, `line_search`.

    Raises
    ------
    ValueError
        If a candidate overflows.

    References
    ----------
    Robison (1977), Chapter II, step 4.

    Examples
    --------
    In one variable, with Δf = 6 and Δ²f = 2, Newton's direction is −3. But with s = 1 and α = 10,
    αs exceeds ‖Δf‖, so there is no search.

    >>> import numpy as np
    >>> model, q = build_model(np.array([6.0]), np.array([[2.0]]), gamma=1e15, delta=1e-5)
    >>> choice = choose_direction(model, q, s=0.5, alpha=10)
    >>> print(choice.branch, choice.direction.name, choice.direction.vector)
    descend y1 [-3.]
    >>> choice = choose_direction(model, q, s=1.0, alpha=10)
    >>> print(choice.branch, choice.direction)
    refine None
    """
    gradient, (_, D, E) = model.gradient, model.factors
    has_negative_curvature = D[q] - E[q] < 0

    if gradient_is_large(gradient, s, alpha):
        branch = Branch.DESCEND
        y1 = newton_direction(model)
        candidates = [Direction("y1", y1)]
        if np.any(E != 0):
            candidates.append(Direction("y2", as_long_as(y1, -gradient)))
        if has_negative_curvature:
            candidates.append(Direction("y3", as_long_as(y1, curvature_direction(model, q))))
    elif has_negative_curvature:
        branch = Branch.ESCAPE
        candidates = [Direction("z", curvature_direction(model, q))]
    else:
        return DirectionChoice(Branch.REFINE, candidates=(), direction=None)

    require_finite("the search directions", *[y.vector for y in candidates])
    direction = min(candidates, key=lambda y: predicted_change(model, y.vector))
    return DirectionChoice(branch, tuple(candidates), direction)


def gradient_is_large(gradient: Vector, s: Number, alpha: Number) -> bool:
    """Whether αs ≤ ‖Δf‖."""
    gradient_norm = norm(gradient)
    # In floats αs can underflow to 0, and a zero gradient must fail the test even then.
    return bool(alpha * s <= gradient_norm and gradient_norm > 0)


def newton_direction(model: Model) -> Vector:
    """y¹, the solution of LDLᵀy¹ = −Δf."""
    L, D, _ = model.factors
    w = solve_lower(L, -model.gradient)
    return solve_transposed(L, w / D)


def curvature_direction(model: Model, q: int) -> Vector:
    """z, the solution of Lᵀz = e_q, or −z if z points uphill."""
    e = identity_like(model.gradient)
    z = solve_transposed(model.factors.L, e[q])
    return z if z @ model.gradient <= 0 else -z


def as_long_as(y1: Vector, direction: Vector) -> Vector:
    """The direction, scaled to the length of y¹."""
    scaled: Vector = direction * (norm(y1) / norm(direction))
    return scaled


def predicted_change(model: Model, y: Vector) -> Number:
    """yᵀΔf + ½ yᵀΔ²f y, the change in f that the model predicts for the move y."""
    return y @ model.gradient + y @ model.hessian @ y / 2
