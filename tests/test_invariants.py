"""The five invariants, each tested twice.

The first five tests run the package on fractions, where every comparison is exact. The other five
run in doubles, and their tolerances are the bounds that spec/floating-point.md proves.

To run the tests in doubles on your own code: pytest tests/test_invariants.py --target=mine.py
Their first argument is then your function of that name.
"""

import math
from fractions import Fraction
from itertools import islice, pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import mifflin
from mifflin.algorithm.error_bounds import (
    DOUBLE,
    effective_noise,
    function_1_bound,
    gradient_bound,
    hessian_bound,
    reconstruction_bound,
)

# In exact arithmetic

sizes = st.integers(1, 6)
numbers = st.builds(Fraction, st.integers(-1000, 1000), st.integers(1, 20))
scales = st.integers(-250, 250).map(lambda power: Fraction(10) ** power)
positives = st.builds(Fraction, st.integers(1, 1000), st.integers(1, 1000)) | scales
shares = st.builds(Fraction, st.integers(1, 100), st.just(100))


def vectors(n):
    return arrays(object, n, elements=numbers)


def symmetric_matrices(n):
    return arrays(object, (n, n), elements=numbers).map(lambda M: np.tril(M) + np.tril(M, -1).T)


@given(H=sizes.flatmap(symmetric_matrices), delta=positives)
def test_the_factors_give_back_the_matrix(H, delta):
    L, D, E = mifflin.modified_cholesky(H, delta)

    assert (L @ np.diag(D) @ L.T - np.diag(E) == H).all()
    assert (np.triu(L) == np.eye(len(H))).all()


@given(H=sizes.flatmap(symmetric_matrices), delta=positives)
def test_no_pivot_is_below_delta(H, delta):
    _, D, _ = mifflin.modified_cholesky(H, delta)

    assert min(D) >= delta


@st.composite
def quadratics(draw):
    """A, b and c of c + bᵀx + ½ xᵀAx, and a point x."""
    n = draw(sizes)
    return draw(symmetric_matrices(n)), draw(vectors(n)), draw(numbers), draw(vectors(n))


@given(quadratic=quadratics(), s=positives)
def test_differences_are_exact_on_a_quadratic(quadratic, s):
    A, b, c, x = quadratic

    first = next(mifflin.iterate(lambda v: c + b @ v + v @ A @ v / 2, x, s))

    assert (first.differences.gradient == b + A @ x).all()
    assert (first.differences.hessian == A).all()


def rugged(centre, kink, teeth):
    """A bowl with a kink and a saw's teeth, for the rule holds for any f."""

    def f(v):
        value = (v - centre) @ (v - centre) + abs(kink @ v) + (teeth @ v) % 1
        return Fraction(round(value * 10**9), 10**9)  # or the fractions would grow without end

    return f


four_vectors = st.integers(1, 3).flatmap(lambda n: st.tuples(*[vectors(n)] * 4))


@given(start_and_shape=four_vectors, s=shares, alpha=shares)
def test_sequence_points_fall_and_their_steps_never_rise(start_and_shape, s, alpha):
    x0, f = start_and_shape[0], rugged(*start_and_shape[1:])

    run = list(mifflin.iterate(f, x0, s, alpha=alpha, maxiter=8))
    recorded = [(1, x0, f(x0), s), *(i.sequence_point for i in run if i.sequence_point)]

    assert all(i.sequence_point for i in run if i.step < i.before.step)
    for (k, x, _, s_k), (next_k, next_x, _, next_s) in pairwise(recorded):
        moved = (next_x != x).any()
        assert next_k == (k + 1 if moved else k)
        assert f(next_x) < f(x) or not moved
        assert next_s <= s_k


@given(x0=vectors(2).filter(lambda x: (x != 5).any()), share=shares, alpha=positives)
def test_function_1_takes_one_iteration(x0, share, alpha):
    s = share * 2 * abs(x0 - 5).max() / alpha  # so that αs ≤ ‖∇f(x₀)‖, and step 4 searches

    first = next(mifflin.iterate(lambda v: (v[0] - 5) ** 2 + (v[1] - 5) ** 2, x0, s, alpha=alpha))

    assert list(first.x) == [5, 5]


# In doubles

# Any double whose square cannot overflow, down to the subnormal ones.
doubles = st.floats(-1e100, 1e100)
ordinary = st.integers(-1000, 1000).map(lambda hundredths: hundredths / 100)
deltas = st.floats(1e-100, 1e100) | st.sampled_from([1e-5, 0.1, 3.0])

# A sum of two of these is a double too, so the points of the stencil are not rounded.
coordinates = st.integers(-(2**30), 2**30).map(lambda k: k / 2**24)
steps = st.integers(1, 2**30).map(lambda k: k / 2**24)

PARAMETERS = {"beta": 0.001, "gamma": 1000.0, "delta": 1e-5, "rho": 0.1}


def exactly(values):
    """Doubles as fractions, so that the test adds no rounding of its own."""
    return np.vectorize(Fraction, otypes=[object])(np.asarray(values, dtype=float))


def dense(shape, elements):
    return arrays(float, shape, elements=elements, fill=st.nothing())


@st.composite
def symmetric_doubles(draw):
    n = draw(sizes)
    M = draw(dense((n, n), ordinary) | dense((n, n), doubles))
    return np.tril(M) + np.tril(M, -1).T


@given(H=symmetric_doubles(), delta=deltas)
def test_in_doubles_the_factors_give_back_the_matrix(modified_cholesky, H, delta):
    L, D, E = map(exactly, modified_cholesky(H.copy(), delta))

    error = L @ np.diag(D) @ L.T - np.diag(E) - exactly(H)

    assert (abs(error) <= reconstruction_bound(L, D)).all()
    assert (np.triu(L) == np.eye(len(H))).all()


@given(H=symmetric_doubles(), delta=deltas)
def test_in_doubles_no_pivot_is_below_delta(modified_cholesky, H, delta):
    _, D, _ = modified_cholesky(H.copy(), delta)

    assert all(pivot >= delta for pivot in D)
    assert len(D) == len(H)


@st.composite
def quadratics_at_doubles(draw):
    A, b, c, _ = draw(quadratics())
    return A, b, c, draw(dense(len(b), coordinates))


@given(quadratic=quadratics_at_doubles(), s=steps)
def test_in_doubles_differences_are_close_on_a_quadratic(differences, quadratic, s):
    A, b, c, x = quadratic
    values = []

    def f(v):
        v = exactly(v)
        values.append(float(c + b @ v + v @ A @ v / 2))  # the exact value, rounded once
        return values[-1]

    gradient, hessian = map(exactly, differences(f, x.copy(), s))

    largest = max(abs(exactly(values)))
    noise = effective_noise(DOUBLE.u * largest, largest)
    assert (abs(gradient - (b + A @ exactly(x))) <= gradient_bound(noise, Fraction(s))).all()
    assert (abs(hessian - A) <= hessian_bound(noise, Fraction(s))).all()


four_ordinary_vectors = st.integers(1, 3).flatmap(lambda n: dense((4, n), ordinary))


@given(start_and_shape=four_ordinary_vectors, s=st.floats(0.02, 1), alpha=st.floats(0.01, 10))
def test_in_doubles_values_fall_and_steps_never_rise(iterate, start_and_shape, s, alpha):
    x0, offset, kink, teeth = start_and_shape
    centre = x0 + 1 / 3 + offset

    def f(v):
        square = (v - centre) @ (v - centre)
        return float(square + square**2 / 100 + abs(kink @ (v - centre)) + (teeth @ v) % 1)

    run = iterate(f, x0.copy(), s, alpha=alpha, **PARAMETERS)
    states = [(np.array(i.x), i.step) for i in islice(run, 8)]

    assert states, "the run has no iteration"
    # Every sequence point is one of these states, so what holds for them holds for the sequence.
    for (x, step), (next_x, next_step) in pairwise([(x0, s), *states]):
        moved = (next_x != x).any()
        assert f(next_x) < f(x) or not moved
        assert 0 < next_step <= step


starts = dense(2, st.floats(-50, 50)).filter(lambda x: math.dist(x, (5, 5)) >= 0.1)


@given(x0=starts, s=st.floats(0.01, 10), share=st.floats(0.01, 0.98))
def test_in_doubles_function_1_takes_one_iteration(iterate, x0, s, share):
    distance = math.dist(x0, (5, 5))
    alpha = share * 2 * distance / s  # so that αs < 0.99 ‖∇f(x₀)‖, and step 4 searches

    def f(v):
        return (v[0] - 5) ** 2 + (v[1] - 5) ** 2

    first = next(iter(iterate(f, x0.copy(), s, alpha=alpha, **PARAMETERS)))

    assert math.dist(first.x, (5, 5)) <= function_1_bound(distance, s)
