"""`mifflin.iterate`: checks the caller's arguments, and runs Mifflin's method."""

from collections.abc import Iterator
from typing import Any

from mifflin.algorithm import inputs, loop
from mifflin.algorithm.arithmetic import Number, Vector, like
from mifflin.algorithm.inputs import CheckedObjective, without_warnings
from mifflin.algorithm.parameters import Parameters, checked_parameters, settle_beta
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.termination import Limits
from mifflin.interface.readings import MIFFLIN_READINGS, reading_named
from mifflin.listing import loop as reading_loop
from mifflin.listing.reading import Reading
from mifflin.sympy_objective import CompiledExpression, is_expression

DEFAULT = Parameters()


def iterate(
    fun: Any,
    x0: Any,
    step: Number,
    *,
    reading: str | Reading = "text",
    alpha: Number = DEFAULT.alpha,
    beta: Number = None,
    gamma: Number = DEFAULT.gamma,
    delta: Number = DEFAULT.delta,
    rho: Number = DEFAULT.rho,
    step_tol: Number = None,
    fun_tol: Number = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
) -> Iterator[Iteration]:
    """Run Mifflin's method lazily, and yield a record of each iteration.

    An iteration is one pass through steps 1 to 9, which `mifflin.algorithm` has as functions.
    Below, s is the step, and Δf and Δ²f are the first and second differences of f.

    The run uses the arithmetic of `x0` and `step`: floats, `Fraction`, sympy or mpmath. With no
    limit given, a run on floats ends when s is too small to change x, or when s² underflows. A run
    in exact arithmetic then never ends.

    Parameters
    ----------
    fun : callable or sympy expression
        The function f to minimise. It takes a vector, and returns a finite scalar.
    x0 : array_like
        The starting point x, with n entries.
    step : number
        The starting step s > 0.
    reading : str, optional
        ``"text"`` for Chapter II, or ``"listing"`` for the program of Appendix A. To mix the two,
        or to vary a step, give a `mifflin.listing.reading.Reading`.
    alpha : number, optional
        α > 0. Step 4 searches downhill only while αs ≤ ‖Δf‖.
    beta : number, optional
        β > 0, which scales both thresholds of step 6. The text requires β² < ρ/(2n²γ), and by
        default β² is half of that bound. In the listing, the default β is 1e-6.
    gamma : number, optional
        γ > 0. Step 3 clips the entries of Δ²f to ±γ.
    delta : number, optional
        δ > 0, the smallest pivot that the modified Cholesky procedure allows.
    rho : number, optional
        ρ, the fraction of the predicted decrease that step 5 requires, with 0 < ρ < 1.
    step_tol : number, optional
        Stop once the step is below this, and the decrease in f is below `fun_tol` if that is given.
    fun_tol : number, optional
        The tolerance on the decrease in f. It can only be given with `step_tol`. In the listing,
        both tolerances default to 1e-8.
    maxfev : int, optional
        Stop after the iteration in which the number of evaluations exceeds this.
    maxiter : int, optional
        Stop after this many iterations.

    Returns
    -------
    iterator of Iteration
        A record of each iteration. The last record's `stop` says why the run ended.

    Raises
    ------
    ValueError
        At the call, if an argument is out of its range. During the run, if f gives anything but a
        finite scalar, or if the method's own arithmetic overflows.

    References
    ----------
    Robison (1977), Chapter II and Appendix A.

    Examples
    --------
    On a quadratic, the first iteration is Newton's step to the minimum. It takes seven evaluations:
    the start, five for the differences, and one in the search.

    >>> def f(x):
    ...     return (x[0] - 5) ** 2 + (x[1] - 5) ** 2
    >>> first = next(iterate(f, [0, 0], step=1))
    >>> print(first.x, first.fun, first.nfev)
    [5. 5.] 0.0 7
    """
    x, s = inputs.start_and_step(x0, step)
    f = CheckedObjective(CompiledExpression(fun).fun if is_expression(fun) else fun)
    given = Parameters(alpha=alpha, beta=beta, gamma=gamma, delta=delta, rho=rho)
    p = checked_parameters(given, example=s)  # converted to the same kind of number as s
    limits = Limits(step_tol=step_tol, fun_tol=fun_tol, maxfev=maxfev, maxiter=maxiter)
    if reading == "text":
        p = settle_beta(p, n=len(x))  # β's bound and its default depend on n
        run = loop.run(f, x, s, p, _checked_limits(limits, example=s))
    else:
        run = _run_reading(reading, f, x, s, p, limits)
    return without_warnings(run, f)


def _run_reading(
    reading: str | Reading, f: CheckedObjective, x: Vector, s: Number, p: Parameters, limits: Limits
) -> Iterator[Iteration]:
    """Run a reading other than the text. A limit that the caller omits is the reading's own."""
    if not isinstance(reading, Reading):
        reading = reading_named(reading, MIFFLIN_READINGS)
    given = {name: limit for name, limit in limits._asdict().items() if limit is not None}
    limits = _checked_limits(reading.limits._replace(**given), example=s)
    return reading_loop.run(reading, f, x, s, reading.settle_beta(p, len(x)), limits)


def _checked_limits(limits: Limits, example: Number) -> Limits:
    """Check the limits, and convert the tolerances to the same kind of number as `example`."""
    step_tol, fun_tol, maxfev, maxiter = limits
    checked = Limits(
        step_tol=None if step_tol is None else like(example, inputs.positive("step_tol", step_tol)),
        fun_tol=None if fun_tol is None else like(example, inputs.positive("fun_tol", fun_tol)),
        maxfev=None if maxfev is None else inputs.count("maxfev", maxfev),
        maxiter=None if maxiter is None else inputs.count("maxiter", maxiter),
    )
    if fun_tol is not None and step_tol is None:
        raise ValueError(
            "fun_tol needs step_tol too: alone, it would stop the run at the first iteration that "
            "makes no move, however far from a minimum"
        )
    return checked
