"""The functions and constants that a formula may use, and the limits on its size."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

MOST_CHARACTERS = 5000
MOST_VARIABLES = 100
MOST_LEVELS = 100
LARGEST_EXPONENT = 1000


class FormulaError(ValueError):
    """The text is no formula, is ambiguous, or is beyond a limit. The message is one line."""


CONSTANTS = {"pi": np.pi, "Pi": np.pi, "PI": np.pi, "e": np.e}

GREEK_LETTERS = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    "omega",
)

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

CIRCULAR = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
# The functions, by their number of arguments.
OF_ONE: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in CIRCULAR},
    **{prefix + name: getattr(np, "arc" + name) for name in CIRCULAR for prefix in ("a", "arc")},
    **{name: getattr(np, name) for name in ("exp", "expm1", "log", "log2", "log10", "log1p")},
    **{name: getattr(np, name) for name in ("sqrt", "cbrt", "abs", "fabs", "sign", "square")},
    "ln": np.log,
    "floor": np.floor,
    "ceil": np.ceil,
    "cot": lambda angle: 1 / np.tan(angle),
    "sec": lambda angle: 1 / np.cos(angle),
    "csc": lambda angle: 1 / np.sin(angle),
    "erf": special.erf,
    "erfc": special.erfc,
    "gamma": special.gamma,
    "lgamma": special.gammaln,
}
OF_TWO: dict[str, Callable[..., Any]] = {
    "atan2": np.arctan2,
    "arctan2": np.arctan2,
    "hypot": np.hypot,
    "pow": operator.pow,
    "power": operator.pow,
}
# numpy's, since Python's own min and max can drop a NaN.
OF_SEVERAL: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
FUNCTIONS = OF_ONE | OF_TWO | OF_SEVERAL
