"""`mifflin.iterate_dfp`: checks the caller's arguments, and runs DFP."""

from collections.abc import Iterator
from typing import Any

from mifflin.algorithm import inputs
from mifflin.algorithm.arithmetic import Matrix, Vector, identity_like, make_read_only
from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.algorithm.inputs import without_warnings
from mifflin.dfp import method as dfp
from mifflin.dfp.samples import Sampler
from mifflin.interface.readings import DFP_READINGS, reading_named
from mifflin.sympy_objective import CompiledExpression, is_expression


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
    run = reading_named(reading, DFP_READINGS)
    x = inputs.starting_point(x0)
    if is_expression(fun):
        compiled = CompiledExpression(fun)
        fun = compiled.fun
        if jac is None:
            jac = compiled.jac
    H = identity_like(x) if H0 is None else _positive_definite(H0, x)
    limit = None if maxiter is None else inputs.count("maxiter", maxiter)
    evaluate = Sampler(fun, jac)
    return without_warnings(_at_most(limit, run(evaluate, x, H)), evaluate.f)


def _positive_definite(H0: Any, x: Vector) -> Matrix:
    """Check that H0 is n by n and positive definite, and convert it to the arithmetic of x."""
    H = inputs.symmetric_matrix("H0", H0, x[0])
    if len(H) != len(x):
        raise ValueError(f"H0 must be {len(x)} by {len(x)}, like x0, but has shape {H.shape}")
    if any(modified_cholesky(H, delta=1e-300).E != 0):
        raise ValueError("H0 must be positive definite")
    return H


def _at_most(limit: int | None, run: Iterator[dfp.Iteration]) -> Iterator[dfp.Iteration]:
    """Yield the run's records, made read-only, and end it after `limit` iterations."""
    for iteration in run:
        if iteration.number == limit:
            yield make_read_only(iteration._replace(stop=iteration.stop or dfp.Stop.ITERATIONS))
            return
        yield make_read_only(iteration)
