"""The three test functions of Chapter III, with the start and step that the text gives each."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from mifflin.sympy_objective import CompiledExpression
from mifflin.sympy_objective.evaluation import lambdified

x, y = sympy.symbols("x y", real=True)


class Problem(CompiledExpression):
    """An expression with its exact derivatives `jac` and `hess`, a start, and its least value."""

    def __init__(
        self, name: str, expression: Any, x0: Sequence[float], step: float, least: float = 0
    ) -> None:
        super().__init__(expression)
        self.name = name
        self.expression = expression
        self.x0 = x0
        self.step = step
        self.least = least

    @cached_property
    def formula(self) -> Any:
        """The value as a function of n floats. It is `fun` without the checks, for long runs."""
        expression = np.array(self._expression, dtype=object)
        return lambdified(expression, self._reals, ["scipy", "numpy"])

    @property
    def minimizer(self) -> tuple[Any, ...]:
        """The stationary point, exactly, of a function that has only one."""
        slopes = [self.expression.diff(variable) for variable in self.variables]
        (point,) = sympy.solve(slopes, self.variables, dict=True)
        return tuple(point[variable] for variable in self.variables)


FUNCTION_1 = Problem("Function 1", (x - 5) ** 2 + (y - 5) ** 2, (0, 0), 0.1)
FUNCTION_2 = Problem("Function 2", x**4 + y**2 - 10 * x, (-3, -3), 1, least=-7.5 * 2.5 ** (1 / 3))
FUNCTION_3 = Problem("Function 3", 100 * (y - x**2) ** 2 + (1 - x) ** 2, (-1.2, 1), 0.1)
FUNCTIONS = (FUNCTION_1, FUNCTION_2, FUNCTION_3)
