"""The three test functions of Chapter III, with the start and step that the text gives each."""

from functools import cached_property
from typing import Any

import sympy

from mifflin.expressions import Compiled

x, y = sympy.symbols("x y", real=True)


class Problem(Compiled):
    """An expression in x and y, with its exact derivatives `jac` and `hess`, and where to start."""

    def __init__(self, name: str, expression: Any, x0: tuple[float, float], step: float) -> None:
        super().__init__(expression, (x, y))
        self.name = name
        self.expression = expression
        self.x0 = x0
        self.step = step

    @cached_property
    def minimizer(self) -> tuple[Any, Any]:
        """The function's only stationary point, exactly."""
        (point,) = sympy.solve(
            [self.expression.diff(x), self.expression.diff(y)], [x, y], dict=True
        )
        return point[x], point[y]


FUNCTION_1 = Problem("Function 1", (x - 5) ** 2 + (y - 5) ** 2, (0, 0), 0.1)
FUNCTION_2 = Problem("Function 2", x**4 + y**2 - 10 * x, (-3, -3), 1)
FUNCTION_3 = Problem("Function 3", 100 * (y - x**2) ** 2 + (1 - x) ** 2, (-1.2, 1), 0.1)
FUNCTIONS = (FUNCTION_1, FUNCTION_2, FUNCTION_3)
