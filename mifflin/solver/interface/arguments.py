"""What a caller may pass to `minimize`, and the error or warning for what they may not."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from itertools import takewhile
from traceback import walk_stack
from typing import Any

import numpy as np
from scipy.optimize import Bounds, OptimizeWarning

from mifflin.algorithm import inputs
from mifflin.algorithm.arithmetic import Vector
from mifflin.solver.evaluation.problem import Settings

MOST_VARIABLES = 1000
DEFAULT_TOL = 1e-8  # about √ε: nearer to a minimum, f usually changes by less than its rounding
UNLIMITED = 2**63  # an integer budget that no run can spend


def checked_settings(
    x0: Any, *, bounds: Any, step: Any, tol: Any, batch: Any, maxfev: Any, maxiter: Any
) -> Settings:
    """The arguments in the form that the method uses, with their defaults filled in."""
    x = starting_point(x0)
    n = len(x)
    lower, upper = box(bounds, n)
    if bounds is not None and ((x < lower) | (x > upper)).any():
        warn("x0 is outside the bounds, so the run starts from the nearest point inside them")
        x = x.clip(lower, upper)
    batch = inputs.count("batch", batch)
    # maxiter may be 0, which `limit` refuses.
    wants_no_iteration = isinstance(maxiter, int | np.integer) and maxiter == 0
    return Settings(
        x0=x,
        lower=lower,
        upper=upper,
        step=None if step is None else first_steps(step, n),
        tol=DEFAULT_TOL if tol is None else tolerance(tol),
        batch=batch,
        maxfev=limit("maxfev", maxfev) or default_maxfev(n, batch),
        maxiter=0 if wants_no_iteration else limit("maxiter", maxiter),
    )


def default_maxfev(n: int, batch: int) -> int:
    """Enough for about 2000 gradients, 100 Hessians or 1000 rounds, whichever takes most."""
    return 1000 * max(2 * (n + 1), n * n // 20, batch)


def starting_point(x0: Any) -> Vector:
    """x0 as a new float64 vector."""
    if (n := np.size(np.asarray(x0, dtype=object))) > MOST_VARIABLES:
        raise ValueError(
            f"x0 has {n} variables, and mifflin.minimize takes at most {MOST_VARIABLES}, since "
            "its stencil has n²/2 points; use scipy.optimize.minimize(method='L-BFGS-B')"
        )
    return inputs.starting_point(x0).astype(float)


def box(bounds: Any, n: int) -> tuple[Vector, Vector]:
    """The lower and upper bounds, from a `Bounds` or from pairs in which None is no bound."""
    if bounds is None:
        return np.full(n, -np.inf), np.full(n, np.inf)
    try:
        if isinstance(bounds, Bounds):
            bounds = zip(*np.broadcast_arrays(bounds.lb, bounds.ub), strict=True)
        pairs = [(_bound(low, -np.inf), _bound(high, np.inf)) for low, high in bounds]
    except (TypeError, ValueError) as error:
        raise ValueError("bounds must be a Bounds or a sequence of (lower, upper) pairs") from error
    if len(pairs) not in (1, n):
        raise ValueError(f"bounds has {len(pairs)} pairs, but x0 has {n} variables")
    for i, (low, high) in enumerate(pairs):
        if np.isnan([low, high]).any():
            raise ValueError(f"a bound of x[{i}] is NaN: for no bound, use None or inf")
        if not (low <= high and low < np.inf and high > -np.inf):
            raise ValueError(f"bounds leave no room for x[{i}]: lower {low}, upper {high}")
    lower, upper = np.broadcast_to(pairs, (n, 2)).T.copy()
    return lower, upper


def _bound(value: Any, absent: float) -> float:
    return absent if value is None else float(np.asarray(value).item())


def first_steps(step: Any, n: int) -> Vector:
    """`step` as one positive number for each variable."""
    steps = np.array([float(inputs.positive("step", value)) for value in np.ravel(step).tolist()])
    if len(steps) not in (1, n):
        raise ValueError(f"step has {len(steps)} values, but x0 has {n} variables")
    return np.full(n, steps)


def tolerance(tol: Any) -> float:
    """`tol`, of which zero asks for all that rounding allows."""
    tol = inputs.unboxed(tol)
    if not (inputs.is_finite_real(tol) and tol >= 0):
        raise ValueError(f"tol must be a finite number, zero or more, not {tol!r}")
    return float(tol)


def limit(name: str, value: Any) -> int | None:
    """A budget, which may be absent or infinite."""
    if value is None:
        return None
    is_infinite = isinstance(value, float) and value == np.inf
    return UNLIMITED if is_infinite else inputs.count(name, value)


def refuse_constraints(constraints: Any) -> None:
    """Raise a ValueError if there are any. SciPy passes `()` when there are none."""
    if constraints is not None and not (isinstance(constraints, list | tuple) and not constraints):
        raise ValueError(
            "mifflin.minimize takes bounds but no general constraints; add them to the objective "
            "as a penalty (see the page on penalty functions, spec/penalty.md), or use "
            "scipy.optimize.minimize(method='SLSQP')"
        )


def with_options(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    """The arguments `given` to the function, with the entries of `options` merged into them.

    `given` holds all the function's parameters by name, so its `**unknown_options` is one entry.
    That is unpacked too, so that the function can be called again with the result.
    """
    options = given.pop("options")
    if not isinstance(options, Mapping):
        raise TypeError(f"options must be a dict of further arguments, not {options!r}")
    parameters = inspect.signature(function).parameters
    for name in options.keys() & given.keys():
        if given[name] is not parameters[name].default:
            raise TypeError(f"{name} is given twice: as an argument, and in options")
    unknown = given.pop("unknown_options")
    return {**given, **unknown, **options}


def warn_of_unknown(options: Mapping[str, Any], function: Callable[..., Any]) -> None:
    """A misspelt option is ignored with SciPy's warning, and a guess at what was meant."""
    known = [*inspect.getfullargspec(function).kwonlyargs, "args"]
    guesses = [guess for name in options for guess in get_close_matches(name, known, n=1)]
    hint = f" (did you mean {', '.join(guesses)}?)" if guesses else ""
    warn(f"Unknown solver options: {', '.join(options)}{hint}")


def warn(message: str) -> None:
    """A warning that points at the call of `minimize`."""
    modules = (
        frame.f_globals.get("__name__", "") for frame, _ in walk_stack(inspect.currentframe())
    )
    # Skip the frames that are inside the solver, however many there are.
    own = takewhile(lambda module: module.startswith("mifflin.solver."), modules)
    warnings.warn(message, OptimizeWarning, stacklevel=1 + len(list(own)))
