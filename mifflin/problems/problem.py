"""A test problem: a formula, with a starting point and a first step."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from mifflin.sympy_objective import CompiledExpression
from mifflin.sympy_objective.evaluation import lambdified

# The variables of every problem that has only one or two variables.
x, y = sympy.symbols("x y", real=True)


class Problem(CompiledExpression):
    """A function to minimise, with its value `fun`, its gradient `jac` and its Hessian `hess`.

    Parameters
    ----------
    name : str
        What the evidence and the figures call it.
    expression : sympy expression
        The function. Its variables are taken in the order of their names.
    x0 : sequence of float
        The starting point.
    step : float
        The first step s, for Mifflin's method.
    least : float
        The function's minimum value, against which a run is judged to have solved the problem.

    Examples
    --------
    >>> parabola = Problem("parabola", (x - 3) ** 2, x0=[0], step=0.1)
    >>> print(parabola.fun(parabola.x0), parabola.jac(parabola.x0), parabola.minimizer)
    9.0 [-6.] (3,)
    """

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
        gradient = [self.expression.diff(variable) for variable in self.variables]
        (point,) = sympy.solve(gradient, self.variables, dict=True)
        return tuple(point[variable] for variable in self.variables)
