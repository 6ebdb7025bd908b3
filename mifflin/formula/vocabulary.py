"""The functions and constants that a formula may use, and the limits on its size."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from scipy import special

MAX_CHARACTERS = 5000
MAX_VARIABLES = 100
MAX_DEPTH = 100  # of nested brackets, and of nested operations
MAX_EXPONENT = 1000  # in magnitude, for a constant exponent of a variable


class FormulaError(ValueError):
    """The text is not a formula, is ambiguous, or exceeds a limit.

    The message is one short line. So wherever it quotes the formula, it takes only a slice, such as
    name[:20].
    """


CONSTANTS = {"pi": np.pi, "Pi": np.pi, "PI": np.pi, "e": np.e}

GREEK_LETTERS = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa"),
    *("lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi"),
    "omega",
)

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

WITH_INVERSES = ("sin", "cos", "tan", "sinh", "cosh", "tanh")  # an inverse is asin or arcsin

# The functions, by their number of arguments.
ONE_ARGUMENT: dict[str, Callable[..., Any]] = {
    **{name: getattr(np, name) for name in WITH_INVERSES},
    **{f"a{name}": getattr(np, f"arc{name}") for name in WITH_INVERSES},
    **{f"arc{name}": getattr(np, f"arc{name}") for name in WITH_INVERSES},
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
TWO_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "atan2": np.arctan2,
    "arctan2": np.arctan2,
    "hypot": np.hypot,
    "pow": operator.pow,
    "power": operator.pow,
}
# These use NumPy, since Python's own min and max can ignore a NaN.
TWO_OR_MORE_ARGUMENTS: dict[str, Callable[..., Any]] = {
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
}
FUNCTIONS = ONE_ARGUMENT | TWO_ARGUMENTS | TWO_OR_MORE_ARGUMENTS

# Regular expressions that several stages use.
NAME = r"[^\W\d_]\w*"  # a letter, and then any letters, digits and underscores
ANY_FUNCTION = f"(?i:{'|'.join(FUNCTIONS)})"  # a known function, in small letters or capitals
NOT_AFTER_LETTER = r"(?<![^\W\d])"  # matches where no letter or underscore comes just before
