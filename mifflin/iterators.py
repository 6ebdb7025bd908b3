"""The two iterators: they check what the caller gives, and run the reading that was asked for."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from mifflin.algorithm import inputs, loop
from mifflin.algorithm.arithmetic import Matrix, Number, Vector, frozen, identity_like, like
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.inputs import CheckedObjective, without_warnings
from mifflin.algorithm.parameters import Parameters, in_range, settle_beta
from mifflin.algorithm.record import Iteration
from mifflin.algorithm.termination import Limits
from mifflin.dfp import method as dfp
from mifflin.dfp.samples import Sampler
from mifflin.expressions import compile_expression, is_expression
from mifflin.listing import appendix_a, appendix_b
from mifflin.listing import loop as reading_loop
from mifflin.listing.reading import TEXT, Reading

Choice = TypeVar("Choice")

MIFFLIN_READINGS = {"text": TEXT, "listing": appendix_a.APPENDIX_A}
DFP_READINGS: dict[str, Any] = {"text": dfp.run, "listing": appendix_b.run}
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
    limit given, a run on floats ends when its step is lost in rounding, and an exact run never
    does.

    Parameters
    ----------
    fun : callable or sympy expression
        The function f to minimise. It takes a vector, and returns a finite scalar.
    x0 : array_like
        The starting point x, with n entries.
    step : number
        The starting step s > 0.
    reading : str, optional
        ``"text"`` for Chapter II, or ``"listing"`` for the program of Appendix A. A `Reading`
        replaces single parts of the text's steps.
    alpha : number, optional
        α > 0. Step 4 searches downhill only while αs ≤ ‖Δf‖.
    beta : number, optional
        β > 0, which scales both thresholds of step 6. The text needs β² < ρ/(2n²γ), and its default
        β² is half of that bound. The listing's default is 1e-6.
    gamma : number, optional
        γ > 0. Step 3 clips the entries of Δ²f to ±γ.
    delta : number, optional
        δ > 0, the least pivot of the modified Cholesky procedure.
    rho : number, optional
        ρ, the share of the predicted decrease that step 5 requires, with 0 < ρ < 1.
    step_tol : number, optional
        Stop once the step is below this, and the decrease in f is below `fun_tol` if that is given.
    fun_tol : number, optional
        The limit on the decrease. It needs `step_tol`. The listing's default for both is 1e-8.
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
    f = CheckedObjective(compile_expression(fun).fun if is_expression(fun) else fun)
    p = in_range(Parameters(alpha=alpha, beta=beta, gamma=gamma, delta=delta, rho=rho), s)
    limits = Limits(step_tol=step_tol, fun_tol=fun_tol, maxfev=maxfev, maxiter=maxiter)
    if reading == "text":
        run = loop.run(f, x, s, settle_beta(p, len(x)), _checked_limits(limits, s))
    else:
        run = _run_reading(reading, f, x, s, p, limits)
    return without_warnings(run, f)


def _run_reading(
    reading: str | Reading, f: CheckedObjective, x: Vector, s: Number, p: Parameters, limits: Limits
) -> Iterator[Iteration]:
    if not isinstance(reading, Reading):
        reading = _named(reading, MIFFLIN_READINGS)
    given = {name: limit for name, limit in limits._asdict().items() if limit is not None}
    limits = _checked_limits(reading.limits._replace(**given), s)
    return reading_loop.run(reading, f, x, s, reading.settle_beta(p, len(x)), limits)


def iterate_dfp(
    fun: Any,
    x0: Any,
    jac: Any = None,
    *,
    reading: str = "text",
    H0: Any = None,
    maxiter: int | None = None,
) -> Iterator[dfp.Iteration]:
    """Run the method of Davidon, Fletcher and Powell lazily, and yield a record of each iteration.

    Each iteration searches along s = −H∇f, and then updates H, which estimates the inverse of the
    matrix of second derivatives.

    Parameters
    ----------
    fun : callable or sympy expression
        The function f to minimise. It takes a vector, and returns a finite scalar.
    x0 : array_like
        The starting point x₀. The run uses its arithmetic: floats, `Fraction`, sympy or mpmath.
    jac : callable, optional
        The gradient ∇f. An expression needs none, since sympy supplies it.
    reading : str, optional
        ``"text"`` for Chapter III, or ``"listing"`` for the program of Appendix B.
    H0 : array_like, optional
        H₀, a positive definite matrix to start from. The default is the identity.
    maxiter : int, optional
        Stop after this many iterations. By default there is no limit, and with a wrong gradient
        the listing may never end. Appendix B's main program sets 20.

    Returns
    -------
    iterator of Iteration
        A record of each iteration. The last record's `stop` says why the run ended.

    Raises
    ------
    ValueError
        At the call, if an argument is out of its range. During the run, if f or ∇f is not finite,
        or if the method's own arithmetic overflows.

    References
    ----------
    Robison (1977), Chapter III and Appendix B.

    Examples
    --------
    In exact arithmetic, a quadratic in two variables takes two iterations, and H is then the
    inverse of its second derivatives.

    >>> from sympy import Integer
    >>> from sympy.abc import x, y
    >>> _, last = iterate_dfp(x**2 + 2 * y**2, [Integer(1), 1])
    >>> print(last.x, last.H.diagonal())
    [0 0] [1/2 1/4]
    """
    run = _named(reading, DFP_READINGS)
    x = inputs.starting_point(x0)
    if is_expression(fun):
        compiled = compile_expression(fun)
        fun, jac = compiled.fun, compiled.jac if jac is None else jac
    H = identity_like(x) if H0 is None else _positive_definite(H0, x)
    limit = None if maxiter is None else inputs.count("maxiter", maxiter)
    evaluate = Sampler(fun, jac)
    return without_warnings(_at_most(limit, run(evaluate, x, H)), evaluate.f)


def _named(name: str, readings: Mapping[str, Choice]) -> Choice:
    if not isinstance(name, str) or name not in readings:
        raise ValueError(f"reading must be {' or '.join(map(repr, readings))}, not {name!r}")
    return readings[name]


def _checked_limits(limits: Limits, example: Number) -> Limits:
    """The limits, with the tolerances in the example's arithmetic, if each is in its range."""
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


def _positive_definite(H0: Any, x: Vector) -> Matrix:
    H = inputs.symmetric_matrix("H0", H0, x[0])
    if len(H) != len(x):
        raise ValueError(f"H0 must be {len(x)} by {len(x)}, like x0, but has shape {H.shape}")
    if any(modified_cholesky(H, delta=1e-300).E != 0):
        raise ValueError("H0 must be positive definite")
    return H


def _at_most(limit: int | None, run: Iterator[dfp.Iteration]) -> Iterator[dfp.Iteration]:
    for iteration in run:
        if iteration.number == limit:
            yield frozen(iteration._replace(stop=iteration.stop or dfp.Stop.ITERATIONS))
            return
        yield frozen(iteration)
