"""Steps 6 to 9: whether to move, the next step s, and the sequence points."""

from enum import StrEnum

import numpy as np

from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import Point, SequencePoint, State


class Decrease(StrEnum):
    """The three cases of step 6."""

    INSUFFICIENT = "insufficient"  #: Go to step 7.
    LARGE = "large"  #: Go to step 8, with a smaller step.
    MODEST = "modest"  #: Go to step 9, with the same step.


def assess_move(
    base: Point, s: Number, move_point: Point, gradient: Vector, alpha: Number, beta: Number
) -> tuple[Decrease, Number]:
    """Step 6: decide whether the decrease in f justifies a move, and whether the step may shrink.

    Let c = f(xₘ) − f(x). The first of these three cases that applies sets the next step r::

        c > −α²β²s²       insufficient    step 7 will set r
        c ≤ −β²‖Δf‖²      large           0 < r < s
        otherwise         modest          r = s

    After a large decrease the thesis allows any r in (0, s). With m for the largest magnitude in
    xₘ − x, we take r = min(max(s/2, m/1000), 0.99 s).

    Parameters
    ----------
    base : Point
        The base point x with f(x), as in step 1.
    s : number
        The step s, as in step 1.
    move_point : Point
        xₘ with f(xₘ), from step 5.
    gradient : ndarray
        Δf, the `gradient` of step 1.
    alpha : number
        α, as in step 4.
    beta : number
        β > 0, which scales both thresholds. The thesis asks that β² < ρ/(2n²γ), for the ρ of
        step 5 and the γ of step 3. The default of `mifflin.iterate` makes β² half of that bound:
        ``beta = (rho / gamma / (4 * n**2)) ** 0.5``. It only enters comparisons, so a float will
        do in any run.

    Returns
    -------
    decrease : Decrease
        The case, which equals its name as a string. If it is ``"insufficient"``, go to step 7,
        `reject_move`. If it is ``"large"``, go to step 8, `record_sequence_point`. If it is
        ``"modest"``, go to step 9, `advance`.
    r : number
        The next step r. After an insufficient decrease it is still s.

    References
    ----------
    Robison (1977), Chapter II, step 6.

    Examples
    --------
    With s = 1, α = 1, β = 0.5 and Δf = 4, the thresholds are −0.25 and −4.

    >>> import numpy as np
    >>> base = Point(x=np.array([2.0]), fun=10.0)
    >>> for value in (9.9, 9.0, 5.0):
    ...     move_point = Point(x=np.array([1.0]), fun=value)
    ...     print(*assess_move(base, 1.0, move_point, np.array([4.0]), alpha=1, beta=0.5))
    insufficient 1.0
    modest 1.0
    large 0.5
    """
    change = move_point.fun - base.fun
    least_decrease = (alpha * beta * s) * (alpha * beta * s)
    large_decrease = (beta * gradient) @ (beta * gradient)

    # In floats α²β²s² can underflow to 0, and f must fall even then.
    if change > -least_decrease or change >= 0:
        return Decrease.INSUFFICIENT, s
    if change <= -large_decrease:
        return Decrease.LARGE, reduced_step(s, move_point.x - base.x)
    return Decrease.MODEST, s


def reduced_step(s: Number, move: Vector) -> Number:
    """Our choice of r in (0, s). It is s/2, unless that is below a thousandth of the move xₘ − x.

    If s were halved after every large decrease, then in a slow run it would soon be so small that
    the differences were only rounding error.
    """
    return min(max(s / 2, abs(move).max() / 1000), 99 * s / 100)


def judge_decrease(change: Number, gradient: Vector, s: Number, p: Parameters) -> Decrease:
    """The case that step 6 finds for a given change in f. It does not depend on xₘ or x."""
    x = np.zeros_like(gradient)
    decrease, _ = assess_move(Point(x, 0), s, Point(x, change), gradient, p.alpha, p.beta)
    return decrease


def reject_move(base: Point, s: Number) -> tuple[Point, Number]:
    """Step 7: keep the base point, and halve the step.

    Step 4 found no direction to search, or step 6 found that f does not fall by enough. The next
    iteration will take differences at the same point with a smaller step, so set::

        xₘ = x,    r = s/2.

    Parameters
    ----------
    base : Point
        The base point x with f(x), as in step 1.
    s : number
        The step s, as in step 1.

    Returns
    -------
    move_point : Point
        The new xₘ, which is the base point.
    r : number
        The next step r. Go to step 8, `record_sequence_point`.

    References
    ----------
    Robison (1977), Chapter II, step 7.

    Examples
    --------
    >>> import numpy as np
    >>> move_point, r = reject_move(Point(x=np.array([3.0]), fun=9.0), s=0.5)
    >>> print(move_point.x, r)
    [3.] 0.25
    """
    return base, s / 2


def record_sequence_point(base: Point, s: Number, last: SequencePoint) -> SequencePoint:
    """Step 8: record the base point and its step in the sequence.

    If x ≠ xᵏ, add 1 to k. In either case set::

        xᵏ = x,    sₖ = s.

    These are the point that is being left and the step that was used there, not xₘ and r. The
    sequence has no effect on the run. It picks out the points that the convergence theorems are
    about.

    Parameters
    ----------
    base : Point
        The base point x with f(x), as in step 1.
    s : number
        The step s, as in step 1.
    last : SequencePoint
        The latest k, xᵏ and sₖ, from step 0 or step 9.

    Returns
    -------
    SequencePoint
        The new k, xᵏ and sₖ, with f(xᵏ). It takes the place of `last`. Go to step 9, `advance`.

    References
    ----------
    Robison (1977), Chapter II, step 8.

    Examples
    --------
    The index k advances only if the base point has moved.

    >>> import numpy as np
    >>> last = SequencePoint(k=1, x=np.array([3.0]), fun=9.0, step=1.0)
    >>> record_sequence_point(Point(x=np.array([3.0]), fun=9.0), 0.5, last)
    SequencePoint(k=1, x=array([3.]), fun=9.0, step=0.5)
    >>> record_sequence_point(Point(x=np.array([2.0]), fun=4.0), 0.5, last)
    SequencePoint(k=2, x=array([2.]), fun=4.0, step=0.5)
    """
    k = last.k + 1 if np.any(base.x != last.x) else last.k
    return SequencePoint(k=k, x=base.x, fun=base.fun, step=s)


def advance(move_point: Point, r: Number, last: SequencePoint) -> State:
    """Step 9: make the move point the base point, and take the next step.

    This ends an iteration, by setting::

        x = xₘ,    s = r.

    The ten steps never stop by themselves. The thesis suggests stopping here once s and the
    decrease in f are both small, or after a set number of evaluations.

    Parameters
    ----------
    move_point : Point
        xₘ with f(xₘ), from step 7 if that ran, and otherwise from step 5.
    r : number
        The next step r, from step 7 if that ran, and otherwise from step 6.
    last : SequencePoint
        The latest sequence point, from step 8 if that ran, and otherwise unchanged.

    Returns
    -------
    State
        The new triple ``(base, s, last)``. Go to step 1, `estimate_gradient`.

    References
    ----------
    Robison (1977), Chapter II, step 9, and the termination criterion after it.

    Examples
    --------
    >>> import numpy as np
    >>> last = SequencePoint(k=1, x=np.array([3.0]), fun=9.0, step=0.5)
    >>> base, s, last = advance(Point(x=np.array([0.0]), fun=0.0), 0.25, last)
    >>> print(base.x, base.fun, s)
    [0.] 0.0 0.25
    """
    base = Point(move_point.x, move_point.fun)
    return State(base=base, step=r, sequence=last)
