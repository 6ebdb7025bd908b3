"""`minimize`, as its callers and SciPy see it."""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any

from scipy.optimize import OptimizeResult

from mifflin.solver.evaluation import gathered, open_evaluator
from mifflin.solver.evaluation.functions import Functions, checked_functions
from mifflin.solver.evaluation.objective import ValueAndGradient
from mifflin.solver.evaluation.problem import Problem, Settings
from mifflin.solver.interface import arguments
from mifflin.solver.interface.progress import Record, Watcher, callback_watcher, display
from mifflin.solver.interface.run import Run
from mifflin.solver.status import Finished, Status


def minimize(
    fun: Any,
    x0: Any,
    args: Any = (),
    *,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: Any = None,
    constraints: Any = (),
    tol: float | None = None,
    callback: Callable[..., Any] | None = None,
    maxfev: int | None = None,
    maxiter: int | None = None,
    step: Any = None,
    workers: Any = None,
    vectorized: bool = False,
    batch: int = 1,
    log: str | os.PathLike[str] | None = None,
    history: bool = False,
    disp: bool = False,
    options: Mapping[str, Any] | None = None,
    **unknown_options: Any,
) -> OptimizeResult:
    """Find a local minimum of a smooth function, with or without its derivatives.

    The method is a quasi-Newton line search on finite differences. It grew from the proposals in
    Robison (1977), but is not the algorithm of that thesis. It reports success only after it has
    measured the Hessian and found the point to be a minimum.

    Call it directly, or as ``scipy.optimize.minimize(fun, x0, method=mifflin.minimize)``.

    Parameters
    ----------
    fun : callable or sympy expression
        ``fun(x, *args)`` returns a scalar, or NaN or inf where it has no value. The variables of
        an expression are taken in the order of their names.
    x0 : array_like
        The starting point, of n variables. n is at most 1000.
    args : tuple, optional
        Further arguments for `fun`, `jac`, `hess` and `hessp`.
    jac : callable or bool, optional
        The gradient as ``jac(x, *args)``, or True if `fun` returns the pair (value, gradient).
    hess : callable, optional
        The Hessian as ``hess(x, *args)``.
    hessp : callable, optional
        In place of `hess`, its product with a vector p as ``hessp(x, p, *args)``.
    bounds : scipy.optimize.Bounds or sequence of pairs, optional
        (lower, upper) for each variable, with None for no bound. Nothing is evaluated outside them.
    constraints : optional
        Refused unless empty. The argument exists because SciPy passes it.
    tol : float, optional
        The relative accuracy wanted in x; by default 1e-8. Noise in f may allow less.
    callback : callable, optional
        Called after each iteration with the best x, or with an ``OptimizeResult`` if its one
        parameter is named ``intermediate_result``. It may raise ``StopIteration`` to end the run.
    maxfev : int, optional
        The most evaluations of `fun`; by default 1000·max(2n + 2, n²/20, batch).
    maxiter : int, optional
        The most iterations; by default there is no limit.
    step : float or array_like, optional
        The first difference step, for all variables or for each. By default it is a tenth of
        ``abs(x0)``, and is corrected if the values of f show that to be far too long or short.
    workers : int, callable, executor, pool or Dask client, optional
        Where `fun` is evaluated. A count starts that many processes, or one for each core if it
        is −1. A callable is used like ``map``. The choice never changes the result.
    vectorized : bool, optional
        Whether `fun` takes many points at once, as the columns of x.
    batch : int, optional
        How many evaluations can run side by side. A larger batch takes more evaluations, in fewer
        rounds.
    log : str or path, optional
        A file that records each evaluation. The same call again resumes from it.
    history : bool, optional
        Whether the result gets ``history``, a list with a record of each iteration.
    disp : bool, optional
        Whether to print a line for each iteration.
    options : dict, optional
        Any of the arguments above, in the form in which SciPy takes them.
    **unknown_options
        Ignored, with an ``OptimizeWarning``.

    Returns
    -------
    scipy.optimize.OptimizeResult
        ``x`` and ``fun`` are the best point and its value. ``success``, ``status`` and ``message``
        say why the run ended. ``jac``, ``hess`` and ``hess_inv`` are the gradient, the Hessian and
        its inverse, and ``noise`` is the standard deviation of the error in f. ``nit``, ``nfev``,
        ``njev``, ``nhev`` and ``nrounds`` count the iterations, the calls of `fun`, `jac` and
        `hess`, and the rounds of up to `batch` evaluations.

    Raises
    ------
    TypeError, ValueError
        If an argument is not valid, or a function returns something of the wrong shape.

    Notes
    -----
    An exception from `fun`, or Ctrl-C, ends the run and is raised again. Its attribute ``result``
    then holds the best point so far.

    Examples
    --------
    The minimum of (x − 1)² + 4(y + 2)² is at (1, −2), where the Hessian is diag(2, 8).

    >>> import mifflin
    >>> result = mifflin.minimize(lambda v: (v[0] - 1) ** 2 + 4 * (v[1] + 2) ** 2, [0, 0])
    >>> result.success
    True
    >>> result.x.round(6)
    array([ 1., -2.])
    >>> result.hess.diagonal().round(3)
    array([2., 8.])
    """
    if options is not None:
        return minimize(**arguments.with_options(minimize, dict(locals())))
    arguments.refuse_constraints(constraints)
    if unknown_options:
        arguments.warn_of_unknown(unknown_options, minimize)
    settings = arguments.checked_settings(
        x0, bounds=bounds, step=step, tol=tol, batch=batch, maxfev=maxfev, maxiter=maxiter
    )
    functions = checked_functions(fun, args, jac, hess, hessp)
    if vectorized and isinstance(functions.fun, ValueAndGradient):
        raise ValueError("jac=True cannot go with vectorized=True: give jac as a function")

    records: list[Record] = []
    watchers: list[Watcher] = []
    if history:
        watchers.append(records.append)
    if disp:
        watchers.append(display)
    if callback is not None:
        watchers.append(callback_watcher(callback))
    extras = {"history": records} if history else {}

    with open_evaluator(
        functions.fun,
        functions.args,
        workers=workers,
        vectorized=vectorized,
        log=log,
        problem=identity(settings, functions),
    ) as evaluator:
        if functions.jac or functions.hess:  # they run in this process
            functions = functions._replace(args=gathered(functions.args))
        run = Run(Problem(functions, evaluator, settings), watchers)
        try:
            result = run.result(run.finish())
        except BaseException as error:
            attach(error, OptimizeResult(run.result(Finished(Status.INTERRUPTED)), **extras))
            raise
    if disp:
        print(result.message)
    result.update(extras)
    return result


def identity(settings: Settings, functions: Functions) -> dict[str, Any]:
    """The settings that decide which points a run visits. A log must have the same ones."""
    return {
        "x0": settings.x0,
        "bounds": [settings.lower, settings.upper],
        "step": settings.step,
        "tol": settings.tol,
        "batch": settings.batch,
        "jac": functions.jac is not None,
        "hess": functions.hess is not None,
    }


def attach(error: BaseException, result: OptimizeResult) -> None:
    """Let the exception carry the best point to whoever catches it, or reads its traceback."""
    vars(error)["result"] = result  # a frozen exception refuses setattr
    if math.isnan(result.fun):
        return
    BaseException.add_note(
        error,
        f"mifflin.minimize: the best point so far, f = {result.fun} at x = {result.x}, "
        "is in this exception's `result`.",
    )
