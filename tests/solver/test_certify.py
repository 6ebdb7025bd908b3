"""The pure parts of the convergence test: each condition for a minimum, and each shape of line."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from mifflin.solver.convergence.certify import certify
from mifflin.solver.convergence.lines import (
    RATIO,
    Line,
    Shape,
    classify,
    estimates_from,
    longer_step,
    shorter_step,
)
from mifflin.solver.convergence.measure import Measurement
from mifflin.solver.descent.direction import Step

NOISE, TOL = 1e-16, 1e-8
NO, YES = np.array([False]), np.array([True])
AT_MINIMUM = Measurement(
    candidate=SimpleNamespace(noise=NOISE),
    derivatives=None,
    curved=YES,
    flat=NO,
    sloped=NO,
    active=NO,
    least_eigenvalue=0.5,
    entry_error=1e-5,
    model_error=1e-13,
    unseen_error=1e-4,
    lipschitz=0.0,
    newton=Step(vector=None, length=1e-5, slope=-2e-10, predicted_decrease=1e-10),
    spans_step=True,
    newton_decrease=1e-10,
    best_decrease=1e-10,
    changes_bounds=False,
)


def test_a_regular_minimum_is_certified_with_its_error():
    assert certify(AT_MINIMUM, TOL) == 2e-5


@pytest.mark.parametrize(
    "fault",
    [
        {"sloped": YES},
        {"changes_bounds": True},
        {"best_decrease": 1e-9},
        {"least_eigenvalue": -0.1},
        {"least_eigenvalue": 1e-4},
        {"least_eigenvalue": 0.2, "flat": YES},
        {"least_eigenvalue": 0.2, "unseen_error": 0.03},
        {"lipschitz": 1e4},
        {"newton_decrease": 0.0},
        {"entry_error": 5e-3},
        {"entry_error": math.nan},
    ],
    ids=str,
)
def test_each_condition_is_needed(fault):
    assert certify(AT_MINIMUM._replace(**fault), TOL) is None


def scan(f, first_step, on_bound=False):
    """The shape of f at 0, and the slope and curvature there."""
    line = Line(move=None, one_sided=on_bound, on_bound=on_bound, shortest=1e-30, longest=100)

    def row(t):
        return line.differences(t, *(f(end) - f(0) for end in line.ends(t)))

    table = [row(first_step), row(RATIO * first_step)]
    for next_step in (longer_step, shorter_step):
        while t := next_step(line, estimates_from(table, NOISE)):
            table.append(row(t))
    shape, estimate = classify(line, estimates_from(table, NOISE))
    first, second = estimate.extrapolated()
    return shape, first / estimate.short.t, second / estimate.short.t**2


FIRST_STEPS = [1e-12, 1e-4, 10]


@pytest.mark.parametrize("first_step", FIRST_STEPS)
def test_the_derivatives_do_not_depend_on_the_first_step(first_step):
    shape, slope, curvature = scan(lambda t: -math.exp(-((t / 0.04) ** 2) / 2), first_step)
    assert (shape, slope) == (Shape.CURVED, 0)
    assert curvature == pytest.approx(1 / 0.04**2, rel=0.01)


@pytest.mark.parametrize("first_step", FIRST_STEPS)
@pytest.mark.parametrize(
    ("f", "on_bound", "shape"),
    [
        (lambda t: 1 + t, False, Shape.SLOPED),
        (lambda t: 1 - t * t, False, Shape.SLOPED),
        (lambda t: 1 + t, True, Shape.ACTIVE),
        (math.sqrt, True, Shape.ACTIVE),
        (lambda t: 1, False, Shape.FLAT),
        (lambda t: 1 + t**4, False, Shape.FLAT),
        (abs, False, Shape.NOT_SMOOTH),
        (lambda t: t if t >= 0 else math.inf, False, Shape.NOT_SMOOTH),
    ],
)
def test_each_shape_is_recognised(f, on_bound, shape, first_step):
    assert scan(f, first_step, on_bound)[0] is shape
