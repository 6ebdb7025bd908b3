"""The three test functions of Chapter III, with the start and step that the text gives each."""

from mifflin.problems.problem import Problem, x, y

FUNCTION_1 = Problem("Function 1", (x - 5) ** 2 + (y - 5) ** 2, x0=(0, 0), step=0.1)
FUNCTION_2 = Problem(
    "Function 2", x**4 + y**2 - 10 * x, x0=(-3, -3), step=1, least=-7.5 * 2.5 ** (1 / 3)
)
FUNCTION_3 = Problem("Function 3", 100 * (y - x**2) ** 2 + (1 - x) ** 2, x0=(-1.2, 1), step=0.1)

FUNCTIONS = (FUNCTION_1, FUNCTION_2, FUNCTION_3)
