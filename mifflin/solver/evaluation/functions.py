"""The objective and its derivatives, from each of the forms in which a caller may give them."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import HessianUpdateStrategy

from mifflin.algorithm.arithmetic import Matrix
from mifflin.solver.evaluation.objective import ValueAndGradient
from mifflin.sympy_objective import CompiledExpression, is_expression

# SciPy's ways to ask for differences, which this method takes in a way of its own.
DIFFERENCE_SCHEMES = ("2-point", "3-point", "cs")


class Functions(NamedTuple):
    """Each is called as `function(x, *args)`. A derivative that was not given is None."""

    fun: Callable[..., Any]
    jac: Callable[..., Any] | None
    hess: Callable[..., Any] | None
    args: tuple[Any, ...]


def checked_functions(fun: Any, args: Any, jac: Any, hess: Any, hessp: Any) -> Functions:
    """Plain callables. A sympy expression supplies the derivatives that the caller does not."""
    args = args if isinstance(args, tuple) else (args,)
    if is_expression(fun):
        if args:
            raise ValueError("a sympy expression takes no args: substitute their values into it")
        compiled = CompiledExpression(fun)
        fun = compiled.fun
        jac = compiled.jac if jac is None or jac is True else jac
        hess = compiled.hess if hess is None and callable(jac) else hess
    if not callable(fun):
        raise TypeError(f"fun must be a function or a sympy expression, not {fun!r}")
    if type(fun).__name__ == "MemoizeJac":  # SciPy's form of jac=True, which threads would confuse
        fun, jac = fun.fun, True
    if jac is True:
        fun = ValueAndGradient(fun)
        jac = fun.gradient
    if hess is None and checked_derivative("hessp", hessp):
        hess = from_products(hessp)
    return Functions(fun, checked_derivative("jac", jac), checked_derivative("hess", hess), args)


def checked_derivative(name: str, given: Any) -> Callable[..., Any] | None:
    """The function, or None if the caller leaves the derivative to the method."""
    if given is None or given is False or isinstance(given, HessianUpdateStrategy):
        return None
    if isinstance(given, str) and given in DIFFERENCE_SCHEMES:
        return None
    if not callable(given):
        raise TypeError(f"{name} must be a function or None, not {given!r}")
    function: Callable[..., Any] = given
    return function


def from_products(hessp: Callable[..., Any]) -> Callable[..., Matrix]:
    """The Hessian from its products with the axes."""
    return lambda x, *args: np.array([hessp(x.copy(), e, *args) for e in np.eye(len(x))])


def as_array(name: str, value: Any, shape: tuple[int, ...]) -> Matrix:
    """What `jac` or `hess` returned, as a new float array. A sparse matrix or operator will do."""
    if hasattr(value, "matvec") or hasattr(value, "toarray"):
        value = value @ np.eye(value.shape[1])
    array = np.array(value, dtype=float)
    # Axes of length 1 do not count, so a column will do for a gradient.
    if array.squeeze().shape != tuple(length for length in shape if length > 1):
        raise ValueError(f"{name} must return shape {shape}, but it returned shape {array.shape}")
    return array.reshape(shape)
