"""A sympy expression as an objective: its variables, its value and its exact derivatives."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import Abs, I, Matrix, Sum, log

import mifflin
from mifflin.sympy_objective import CompiledExpression, is_expression

x, y, i, n = sympy.symbols("x y i n")
v, w = sympy.IndexedBase("v"), sympy.MatrixSymbol("w", 2, 1)


def test_variables_are_in_the_natural_order_of_their_names():
    names = sympy.symbols("a x2 x10 y")
    assert CompiledExpression(sum(reversed(names))).variables == names


def test_value_gradient_and_hessian():
    f = CompiledExpression(x**3 * y + 2 * y)
    assert f.fun([2, 5]) == 50
    assert f.jac([2, 5]).tolist() == [60, 10]
    assert f.hess([2, 5]).tolist() == [[60, 12], [12, 0]]


def test_fractions_stay_exact():
    (slope,) = CompiledExpression(x**2 / 3).jac(np.array([Fraction(1, 7)]))
    assert (slope, type(slope)) == (Fraction(2, 21), Fraction)


def test_abs_and_max_have_real_derivatives_away_from_their_kinks():
    f = CompiledExpression(abs(x) + sympy.Max(y, 0) ** 2)
    assert f.jac([-2, 3]).tolist() == [-1, 6]
    assert f.hess([-2, 3]).tolist() == [[0, 0], [0, 2]]


def test_the_square_of_a_magnitude_is_smooth():
    f = CompiledExpression(Abs(log(x)) ** 2)
    assert (f.jac([1]).tolist(), f.hess([1]).tolist()) == ([0], [[2]])


def test_outside_its_domain_it_is_nan():
    assert np.isnan(CompiledExpression(sympy.log(x)).fun([-1]))


def test_only_a_formula_is_an_expression():
    assert is_expression(x + 1)
    assert not is_expression(np.sin)
    assert not is_expression("x + 1")


@pytest.mark.parametrize(
    ("expression", "minimum"),
    [
        (Abs(log(x)) ** 2, [1]),
        (Matrix([x - 1, sympy.sqrt(y) - 2, 1]).norm(), [1, 4]),
        ((x - 2.5) ** 2 + sympy.floor(x) / 100, [2.5]),
        (sympy.elliptic_k((x - 2) ** 2 / 9), [2]),
        ((sympy.LambertW(x) - 1) ** 2, [np.e]),
        ((v[10] - 3) ** 2 + (v[2] - 1) ** 2 + (v[2] - y) ** 2, [1, 3, 1]),
        (Sum((v[i, n] - i - n) ** 2, (n, 0, i), (i, 0, 1)), [0, 1, 2]),
        (Sum((x - i) ** 2 + (x - i) ** 4, (i, 1, 5)), [3]),
        (w.T * w - Matrix([[2, 4]]) * w, [1, 2]),
        (sympy.Trace(w * w.T) - w[1, 0], [0, 0.5]),
        (sympy.Derivative(x**3 - 3 * x**2, x), [1]),
        (sympy.Poly(x**2 - x), [0.5]),
        (sympy.Lambda((y, x), x**2 + (y - 1) ** 2), [1, 0]),
        ((x - log(10**30)) ** 2, [30 * np.log(10)]),
        (Abs(x + 2 * I) ** 2, [0]),
        (sympy.exp(I * x) + sympy.exp(-I * x), [np.pi]),
    ],
    ids=str,
)
def test_each_kind_of_expression_is_minimised(expression, minimum):
    result = mifflin.minimize(expression, np.full(len(minimum), 2.8))
    assert result.x == pytest.approx(minimum, abs=1e-5)


@pytest.mark.parametrize(
    ("expression", "cause"),
    [
        ((x + 2 * I) ** 2, "is complex"),
        (x**2 + log(-2), "is complex"),
        (Matrix([x, x]), "must be a scalar"),
        (Sum(v[i] ** 2, (i, 0, n)), "numbers for indices"),
        (sympy.Function("g")(x), "cannot evaluate"),
        (x**2 + sympy.Symbol("x", real=True), "two symbols are named x"),
    ],
)
def test_an_expression_that_is_not_a_real_scalar_function_is_refused(expression, cause):
    with pytest.raises(ValueError, match=cause):
        mifflin.minimize(expression, [0])


def test_an_imaginary_part_is_never_dropped():
    assert np.isnan(CompiledExpression(sympy.LambertW(x)).fun([-1]))
