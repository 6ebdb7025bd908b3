"""The ten step functions are public, documented, and enough to write the method with."""

import doctest
import inspect
import pkgutil
import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import mifflin
from mifflin import algorithm
from mifflin.algorithm.reading import TEXT

EXPORTED = [getattr(algorithm, name) for name in algorithm.__all__]
STEPS = [value for value in EXPORTED if inspect.isfunction(value)]
REFERENCE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
DOCUMENTED = re.findall(r"autofunction:: (\S+)", REFERENCE)


def test_there_is_one_function_for_each_step():
    assert [step.__doc__.partition(":")[0] for step in STEPS] == [f"Step {k}" for k in range(10)]


def test_the_reference_lists_every_exported_name():
    names = [*algorithm.__all__, *mifflin.__all__]
    assert [name for name in names if not re.search(rf"\.{name}\b", REFERENCE)] == []


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_function_documents_its_parameters_and_has_an_example_that_runs(name):
    function = pkgutil.resolve_name(name)
    # An unindented line such as `alpha, beta : float` or `Returns`, up to any colon.
    headings = re.findall(r"^([\w, *]+?)(?: : .*)?$", inspect.getdoc(function), re.MULTILINE)
    described = {word.strip("*") for heading in headings for word in heading.split(", ")}
    assert {*inspect.signature(function).parameters, "Returns", "Examples"} - described == set()
    (example,) = doctest.DocTestFinder().find(function)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted and not outcome.failed


def own_loop(f, x0, s, alpha, beta, gamma, delta, rho):
    """The method, as the ten docstrings describe it."""
    base, s, last = algorithm.initialize(f, x0, s)
    while True:
        first = algorithm.estimate_gradient(f, base, s)
        second = algorithm.estimate_hessian(f, base, s, first)
        model, q = algorithm.build_model(first.gradient, second.hessian, gamma, delta)
        direction = algorithm.choose_direction(model, q, s, alpha).direction
        decrease = "insufficient"
        if direction is not None:
            d, explored = direction.vector, second.move_point
            _, move_point = algorithm.line_search(f, base, s, model, d, explored, rho)
            decrease, r = algorithm.assess_move(base, s, move_point, first.gradient, alpha, beta)
        if decrease == "insufficient":
            move_point, r = algorithm.reject_move(base, s)
        if decrease != "modest":
            last = algorithm.record_sequence_point(base, s, last)
        base, s, last = algorithm.advance(move_point, r, last)
        yield base.x, base.fun, s, last


@st.composite
def problems(draw):
    """A quartic that is not convex, a start, and parameters that reach every branch."""
    n = draw(st.integers(1, 4))
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    A = rng.integers(-9, 9, (n, n)).astype(object)
    x0 = rng.integers(-3, 4, n).tolist()
    options = {"alpha": 2, "beta": Fraction(1, 5 * n), "gamma": 3, "delta": Fraction(1, 8)}
    return lambda v: v @ A @ v + sum(v**4), x0, options | {"rho": Fraction(1, 2)}


def from_fraction(kind, value):
    return kind(value.numerator) / value.denominator


@pytest.mark.parametrize("kind", [float, Fraction, sympy.Rational, mpmath.mpf])
@given(problems())
def test_a_loop_of_ones_own_gives_the_same_iterates(kind, problem):
    f, x0, options = problem
    options = {name: from_fraction(kind, value) for name, value in options.items()}
    s = kind(1) / 4
    count = 20 if kind is float else 2  # exact numbers grow longer with each iteration
    records = mifflin.iterate(f, x0, s, maxiter=count, **options)
    for record, own in zip(records, own_loop(f, x0, s, **options), strict=False):
        last = record.sequence_point or record.before.sequence
        np.testing.assert_equal(own, (record.x, record.fun, record.step, last))


@given(problems(), st.sampled_from([{}, {"step_tol": 1e-3, "fun_tol": 1e-6}, {"maxfev": 40}]))
def test_the_loop_for_readings_agrees_with_the_texts_loop(problem, limits):
    f, x0, options = problem
    # The name "text" selects the text's loop, and a `Reading` selects the loop for readings.
    from_text, from_reading = (
        list(mifflin.iterate(f, x0, 0.25, reading=reading, maxiter=30, **options, **limits))
        for reading in ("text", replace(TEXT))
    )
    np.testing.assert_equal(from_reading, from_text)


def test_whole_numbers_are_not_truncated():
    model, q = algorithm.build_model(np.array([1, 0]), np.array([[2, 1], [1, 2]]), gamma=9, delta=1)
    d = algorithm.choose_direction(model, q, s=1, alpha=1).direction.vector
    assert d == pytest.approx([-2 / 3, 1 / 3])
