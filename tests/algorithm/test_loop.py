"""`mifflin.iterate` as its caller sees it: its records, when it stops, and kinds of number."""

import subprocess
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy

import mifflin
from mifflin.algorithm.record import Stop
from mifflin.problems import FUNCTION_2, FUNCTION_3


def wells(x):
    return (x[0] ** 2 - 1) ** 2 + x[0] * x[1] + x[1] ** 2


def test_it_is_lazy_and_counts_every_call():
    calls = []

    def counted(x):
        calls.append(x)
        return wells(x)

    run = mifflin.iterate(counted, [0.1, 0], 0.01, maxiter=5)
    assert not calls
    assert [len(calls) == iteration.nfev for iteration in run] == [True] * 5


def test_a_record_cannot_be_changed():
    first = next(mifflin.iterate(wells, [0.1, 0], 0.01))
    with pytest.raises(AttributeError):
        first.fun = 0
    for array in (first.x, first.differences.hessian, first.factors.D, first.direction.vector):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize("number", [Fraction, sympy.Rational, mpmath.mpf])
@pytest.mark.parametrize("reading", ["text", "listing"])
def test_each_arithmetic_gives_the_same_iterates_as_floats(number, reading):
    options = {"reading": reading, "maxiter": 3}
    floats = list(mifflin.iterate(wells, [0.125, 0.25], 1 / 64, **options))
    run = list(mifflin.iterate(wells, [number(1) / 8, number(1) / 4], number(1) / 64, **options))
    assert [y.name for y in run[0].candidates] == ["y1", "y2", "y3"]
    assert [i.nfev for i in run] == [i.nfev for i in floats]
    assert run[-1].x.astype(float) == pytest.approx(floats[-1].x)
    last = run[-1]
    values = (*last.x, last.fun, last.step, *last.factors.L.flat, *last.differences.hessian.flat)
    assert all(isinstance(value, number) for value in values)


def test_mpmath_keeps_its_precision():
    with mpmath.workdps(60):
        *_, last = mifflin.iterate(FUNCTION_2.expression, [1, 1], mpmath.mpf("0.1"), step_tol=1e-22)
        assert abs(last.x[0] - mpmath.cbrt("2.5")) < 1e-20


@pytest.mark.parametrize("n", [1, 2, 5, 12])
def test_it_finds_the_minimum_for_any_n(n):
    *_, last = mifflin.iterate(lambda x: sum(np.cosh(x - np.arange(n))), np.ones(n), 0.1)
    assert last.x == pytest.approx(np.arange(n), abs=1e-6)


def run_function_3(**limits):
    """The records of a whole run. Only the last may have a reason to stop."""
    run = list(mifflin.iterate(FUNCTION_3.fun, FUNCTION_3.x0, FUNCTION_3.step, **limits))
    assert [iteration.stop for iteration in run[:-1]] == [None] * (len(run) - 1)
    return run


@pytest.mark.parametrize(("step_tol", "fun_tol"), [(1e-2, 1e-9), (1e-9, 1e2)])
def test_it_converges_only_when_step_and_decrease_are_both_small(step_tol, fun_tol):
    run = run_function_3(step_tol=step_tol, fun_tol=fun_tol)
    small = [i.step < step_tol and i.before.base.fun - i.fun < fun_tol for i in run]
    assert small.index(True) == len(run) - 1
    assert run[-1].stop is Stop.CONVERGED


def test_the_limit_on_evaluations():
    *_, before, last = run_function_3(maxfev=50)
    assert before.nfev <= 50 < last.nfev
    assert last.stop is Stop.EVALUATIONS


def test_a_step_that_no_longer_changes_x_ends_the_run():
    last = run_function_3()[-1]
    assert last.stop is Stop.STEP_LOST
    assert last.x == pytest.approx([1, 1])


def test_a_first_step_too_small_to_change_x_ends_the_run_at_once():
    (only,) = mifflin.iterate(lambda x: x @ x, [1e20], 1e-3)
    assert only.stop is Stop.STEP_LOST


@pytest.mark.filterwarnings("error")
def test_a_step_that_underflows_ends_the_run():
    *_, last = mifflin.iterate(lambda x: x @ x, [0], 1e-140)
    assert last.stop is Stop.UNDERFLOW


def test_importing_the_package_loads_no_heavy_library():
    script = (
        "import sys, mifflin; mifflin.minimize(lambda x: x @ x, [1.0]);"
        "print(*{'sympy', 'hypothesis', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
