"""Step 5: the search along d."""

from mifflin.algorithm.arithmetic import Number, Objective, Vector, like
from mifflin.algorithm.directions import Model, predicted_change
from mifflin.algorithm.overflow import value_unless_overflow
from mifflin.algorithm.points import Move, Point, lowest


def line_search(
    f: Objective, base: Point, s: Number, model: Model, d: Vector, move_point: Point, rho: Number
) -> tuple[Point | None, Point]:
    """Step 5: search along d for a point at which f falls by enough.

    A *search point* is x + td, for a t > 0 that meets a condition of sufficient decrease, like
    Armijo's but with a term for the curvature::

        f(x + td) − f(x) ≤ ρ t (dᵀΔf + ½ t dᵀΔ²f d).

    The thesis leaves the choice of t open, but asks that t = 1 be tried first. We take the first of
    t = 1, ½, ¼, … that meets the condition, and give up once every entry of td is below s/16 in
    magnitude. A trial at which f overflows fails. A search point replaces the move point xₘ if f is
    lower there.

    Parameters
    ----------
    f : callable
        The function f to minimise.
    base : Point
        The base point x with f(x), as in step 1.
    s : number
        The step s, as in step 1.
    model : Model
        Δf and Δ²f, from step 3.
    d : ndarray
        The search direction d, which is `direction.vector` of step 4.
    move_point : Point
        xₘ, the `move_point` of step 2.
    rho : number
        ρ, the fraction of the predicted decrease that is required, with 0 < ρ < 1. The default of
        `mifflin.iterate` is 0.1.

    Returns
    -------
    search_point : Point or None
        x + td with its value, or None if the search gave up.
    move_point : Point
        The new xₘ. Go to step 6, `assess_move`, whether or not there is a search point.

    References
    ----------
    Robison (1977), Chapter II, step 5, and the remarks on it.

    Examples
    --------
    On x² from x = 3, where Δf = 6 and Δ²f = 2, the full step along d = −3 reaches the minimum. That
    beats the exploratory move to 2.5.

    >>> import numpy as np
    >>> from mifflin.algorithm import build_model
    >>> base = Point(x=np.array([3.0]), fun=9.0)
    >>> explored = Point(x=np.array([2.5]), fun=6.25)
    >>> model, _ = build_model(np.array([6.0]), np.array([[2.0]]), gamma=1e15, delta=1e-5)
    >>> _, move_point = line_search(
    ...     lambda x: x[0] ** 2, base, 0.5, model, np.array([-3.0]), explored, rho=0.1
    ... )
    >>> print(move_point.x, move_point.fun)
    [0.] 0.0
    """
    t = like(s, 1)
    while True:
        trial = base.x + t * d
        value = value_unless_overflow(f, trial)
        if value is not None and is_sufficient_decrease(value - base.fun, model, t * d, rho):
            search_point = Point(trial, value, Move.SEARCH)
            return search_point, lowest([move_point, search_point])
        t = t / 2
        # The exploratory moves already reach as far as s, so much shorter trials gain little.
        if t * abs(d).max() < s / 16:
            return None, move_point


def is_sufficient_decrease(change: Number, model: Model, move: Vector, rho: Number) -> bool:
    """Whether the change in f is at most ρ times what the model predicts for the move td."""
    return bool(change <= rho * predicted_change(model, move))
