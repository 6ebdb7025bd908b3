"""Exact derivatives of a sympy expression."""

from fractions import Fraction

import numpy as np
import sympy

from mifflin.expressions import compile_expression, is_expression

x, y = sympy.symbols("x y")


def test_variables_are_in_the_natural_order_of_their_names():
    names = sympy.symbols("a x2 x10 y")
    assert compile_expression(sum(reversed(names))).variables == names


def test_value_gradient_and_hessian():
    f = compile_expression(x**3 * y + 2 * y)
    assert f.fun([2, 5]) == 50
    assert f.jac([2, 5]).tolist() == [60, 10]
    assert f.hess([2, 5]).tolist() == [[60, 12], [12, 0]]


def test_fractions_stay_exact():
    (slope,) = compile_expression(x**2 / 3).jac(np.array([Fraction(1, 7)]))
    assert (slope, type(slope)) == (Fraction(2, 21), Fraction)


def test_a_crease_has_real_derivatives():
    f = compile_expression(abs(x) + sympy.Max(y, 0) ** 2)
    assert f.jac([-2, 3]).tolist() == [-1, 6]
    assert f.hess([-2, 3]).tolist() == [[0, 0], [0, 2]]


def test_outside_its_domain_it_is_nan():
    assert np.isnan(compile_expression(sympy.log(x)).fun([-1]))


def test_only_a_formula_is_an_expression():
    assert is_expression(x + 1)
    assert not is_expression(np.sin)
    assert not is_expression("x + 1")
