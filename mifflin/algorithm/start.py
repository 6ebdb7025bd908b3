"""Step 0: the start of a run."""

from typing import Any

from mifflin.algorithm.arithmetic import Number, Objective
from mifflin.algorithm.inputs import start_and_step
from mifflin.algorithm.points import Point, SequencePoint, State


def initialize(f: Objective, x0: Any, s: Number) -> State:
    """Step 0: take a starting point and a step, and begin the sequence with them.

    The method keeps a *base point* x and a *step* s. From time to time it records the two as
    a *sequence point* xᵏ and its step sₖ. This step evaluates f at the start, and sets::

        x = x0,    k = 1,    x¹ = x,    s₁ = s.

    Parameters
    ----------
    f : callable
        The function f to minimise. It takes a vector, and returns a number.
    x0 : array_like
        The starting point, with n ≥ 1 entries.
    s : number
        The starting step s > 0. If it or an entry of `x0` is a `Fraction`, a sympy number or an
        mpmath number, all are converted to that kind. Otherwise all become floats.

    Returns
    -------
    State
        The base point x with f(x), the step s, and the latest sequence point. Its fields are
        `base`, `step` and `sequence`, and the other steps take them as `base`, `s` and `last`.
        Go to step 1, `estimate_gradient`.

    Raises
    ------
    ValueError
        If `x0` is not a vector of finite numbers, or `s` is not positive, or s² is beyond the range
        of floats.

    References
    ----------
    Robison (1977), Chapter II, step 0.

    Examples
    --------
    >>> base, s, last = initialize(lambda x: x[0] ** 2 + x[1] ** 2, [3, 4], 0.5)
    >>> print(base.x, base.fun, s)
    [3. 4.] 25.0 0.5
    >>> print(last.k, last.x, last.step)
    1 [3. 4.] 0.5
    """
    x, s = start_and_step(x0, s)
    base = Point(x, f(x))
    first = SequencePoint(k=1, x=x, fun=base.fun, step=s)
    return State(base=base, step=s, sequence=first)
