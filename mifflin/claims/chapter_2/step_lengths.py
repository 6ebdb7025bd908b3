"""Other ways to choose the length t in step 5. The claims put them in place of our own search."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from scipy.optimize import minimize_scalar

from mifflin.algorithm.arithmetic import Number, Objective, Vector
from mifflin.algorithm.directions import Model
from mifflin.algorithm.points import Move, Point, State
from mifflin.algorithm.search import is_sufficient_decrease
from mifflin.listing.reading import TEXT, Reading

# Given f, the base point and the direction d, a rule returns t.
Rule = Callable[[Objective, Point, Vector], Number]


def reading_with(rule: Rule) -> Reading:
    """A variant of Chapter II's method, whose step 5 tries only the length that the rule gives."""

    def search(f: Objective, state: State, model: Model, d: Vector, rho: Number) -> Point | None:
        base = state.base
        move = rule(f, base, d) * d
        point = Point(base.x + move, f(base.x + move), Move.SEARCH)
        return point if is_sufficient_decrease(point.fun - base.fun, model, move, rho) else None

    return replace(TEXT, search=search)


def one_half(f: Objective, base: Point, d: Vector) -> Number:
    """Always t = ½."""
    return Fraction(1, 2)


def minimizer_on_quadratic(f: Objective, base: Point, d: Vector) -> Number:
    """The t that minimises a quadratic f along d, exactly."""
    ahead = f(base.x + d)
    behind = f(base.x - d)
    return (behind - ahead) / (2 * (ahead + behind - 2 * base.fun))


def numerical_minimizer(f: Objective, base: Point, d: Vector) -> Number:
    """The t that minimises f along d, as SciPy finds it."""
    return minimize_scalar(lambda t: f(base.x + t * d)).x
