"""The test problems on which the audit, the figures and the tests run the methods.

Start at `thesis`, which has the three test functions of Robison (1977). `suite` adds eleven more,
for the comparisons between methods, and `indefinite` gives some of them new starts, at which the
Hessian has negative curvature. Each is a `problem.Problem`.
"""

from mifflin.problems.problem import Problem, x, y
from mifflin.problems.thesis import FUNCTION_1, FUNCTION_2, FUNCTION_3, FUNCTIONS

__all__ = ["FUNCTIONS", "FUNCTION_1", "FUNCTION_2", "FUNCTION_3", "Problem", "x", "y"]
