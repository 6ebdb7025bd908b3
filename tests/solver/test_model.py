"""The solver's linear algebra, against the specified steps and against the formulas."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import mifflin
from mifflin.solver.descent.direction import step_within_box
from mifflin.solver.model.noise import POSITIONS, summary
from mifflin.solver.model.quadratic import bfgs_update, decoupled, modified_factor, with_rows_added
from mifflin.solver.model.stencil import Extent, Stencil

SIZES, GENERATORS = st.integers(1, 6), st.integers(0, 2**32).map(np.random.default_rng)


def root(generator, n):
    return np.triu(generator.uniform(-1, 1, (n, n))) + 2 * np.eye(n)


def differences_on(stencil, f):
    slopes, H = stencil.differences(f(stencil.x), np.array([f(x) for x in stencil.points()]))
    return slopes @ stencil.inverse, stencil.inverse.T @ H @ stencil.inverse


@given(SIZES, GENERATORS)
def test_on_the_downhill_axes_the_stencil_is_steps_1_and_2(n, generator):
    weights, x, s = generator.normal(size=n), generator.normal(size=n), 0.25

    def f(x):
        return np.sin(weights @ x) + x @ x

    specified = next(mifflin.iterate(f, x, s)).differences
    moves = np.diag(s * specified.sigma)
    gradient, hessian = differences_on(Stencil(x, Extent.FULL, moves, moves / s**2, 0), f)
    assert gradient == pytest.approx(specified.gradient, abs=1e-11)
    assert hessian == pytest.approx(specified.hessian, abs=1e-11)


@given(SIZES, GENERATORS)
def test_any_stencil_is_exact_on_a_quadratic(n, generator):
    R, A, b = root(generator, n), generator.normal(size=(n, n)), generator.normal(size=n)
    one_sided = generator.random(n) < 0.5
    stencil = Stencil(0 * b, Extent.FULL, np.linalg.inv(R).T, R, 1.0, one_sided)
    gradient, hessian = differences_on(stencil, lambda x: x @ A @ x + b @ x)
    assert gradient == pytest.approx(b, abs=1e-11)
    assert hessian == pytest.approx(A + A.T, abs=1e-11)


@given(SIZES, GENERATORS)
def test_the_modified_factor_is_the_cholesky_procedure_along_the_eigenvectors(n, generator):
    A = generator.normal(size=(n, n))
    H = A + A.T + generator.uniform(0, 4) * np.eye(n)
    R, z = modified_factor(H, np.full(n, 1e-13))
    values, vectors = np.linalg.eigh(H)
    L, D, _ = mifflin.modified_cholesky(np.diag(values), 1e-13)
    assert pytest.approx(vectors @ (L * D) @ L.T @ vectors.T, abs=1e-11) == R.T @ R
    if values[0] > 1e-6:
        assert z is None
    elif values[0] < -1e-6:
        assert z @ H @ z < 0


def test_a_large_indefinite_hessian_keeps_its_condition():
    A = np.random.default_rng(0).normal(size=(200, 200))
    R, _ = modified_factor(A + A.T, np.full(200, 1e-13))
    assert np.linalg.cond(R) ** 2 == pytest.approx(np.linalg.cond(A + A.T))


@given(SIZES, GENERATORS)
def test_on_a_quadratic_the_update_meets_the_secant_equation(n, generator):
    true, move = root(generator, n), generator.normal(size=n)
    H = true.T @ true
    R = bfgs_update(root(generator, n), move, H @ move)
    assert R.T @ R @ move == pytest.approx(H @ move, abs=1e-10)
    assert not np.tril(R, -1).any()


@given(SIZES, GENERATORS)
def test_adding_rows_and_decoupling(n, generator):
    R, rows, mask = root(generator, n), generator.normal(size=(2, n)), generator.random(n) < 0.5
    mask[0], B = True, R.T @ R
    S, D = with_rows_added(R, rows), decoupled(R, mask)
    assert pytest.approx(B + rows.T @ rows) == S.T @ S
    assert pytest.approx(np.where(mask | mask[:, None], np.diag(B.diagonal()), B)) == D.T @ D


@given(SIZES, GENERATORS)
def test_a_restricted_step_keeps_within_its_limits_and_lowers_the_model(n, generator):
    R, gradient = root(generator, n), generator.normal(size=n)
    newton = -np.linalg.solve(R.T @ R, gradient)
    low, high = -generator.random(n) / 10, generator.random(n) / 10
    with np.errstate(all="ignore"):
        boxed = step_within_box(R, gradient, newton, low, high)
    assert boxed == pytest.approx(boxed.clip(low, high), abs=1e-15)
    assert gradient @ boxed + (R @ boxed) @ (R @ boxed) / 2 < 0


def test_a_steep_rise_is_not_taken_for_noise():
    # The scatter of these values about a parabola is 0.05.
    assert summary(0.0, changes=POSITIONS**6).noise < 1e-4
