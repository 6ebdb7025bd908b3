"""Families of problems whose right outcome is known: minima, asymptotes and level valleys."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from tests.solver.cases import scatter

EPSILON = np.finfo(float).eps


class Smooth(NamedTuple):
    """A strictly convex f, as the solver sees it, with its exact derivatives."""

    fun: Callable
    x0: np.ndarray
    jac: Callable
    hess: Callable
    noise: float  # a bound on the error in a value near the minimum

    def decrease_left(self, x):
        """The Newton decrement, which near the minimum is f(x) − f*."""
        return self.jac(x) @ covariance(self.hess(x)) @ self.jac(x) / 2

    def standard_errors(self, x):
        return np.sqrt(covariance(self.hess(x)).diagonal())


def covariance(H):
    root = np.sqrt(H.diagonal())
    return np.linalg.inv(H / root / root[:, None]) / root / root[:, None]


def smooth(generator, n, offset=0.0, cancel=0.0, spread=0.0, tiny=None, noise=0.0):
    """A logistic and Poisson likelihood with a weak prior, disguised.

    `offset` is added to f, and `cancel` is added and taken off again. The variables' units span
    10^±spread. One variable starts at `tiny`. Each value is wrong by up to `noise`.
    """
    mixing = np.eye(n) + generator.normal(size=(n, n)) * generator.choice([0, 0.3, 1]) / n**0.5
    A = generator.normal(size=(4 * n + 10, n)) @ mixing / n**0.5
    truth, units = generator.normal(size=n), 10 ** generator.uniform(-spread, spread, n)
    hits, counts = generator.random(len(A)) < expit(A @ truth), generator.poisson(2, len(A))

    def exact(x):
        z = A @ (u := x / units)
        return (np.logaddexp(0, z) - hits * z + np.exp(z) - counts * z).sum() + u @ u / 200

    def jac(x):
        z = A @ (u := x / units)
        return (A.T @ (expit(z) - hits + np.exp(z) - counts) + u / 100) / units

    def hess(x):
        z = A @ (x / units)
        H = A.T * (expit(z) * expit(-z) + np.exp(z)) @ A + np.eye(n) / 100
        return H / units / units[:, None]

    def fun(x):
        with np.errstate(all="ignore"):
            return (exact(x) + cancel) - cancel + offset + noise * scatter(x)

    x0 = generator.normal(size=n) * units
    x0[: tiny is not None] = tiny
    rounding = EPSILON * (abs(offset) + cancel + 10 * len(A))
    return Smooth(fun, x0, jac, hess, rounding + noise)


class Degenerate(NamedTuple):
    """A fit in which only the first variables are determined, with these values and errors."""

    fun: Callable
    x0: np.ndarray
    values: np.ndarray
    errors: np.ndarray


ASYMPTOTES = {
    "exponential": lambda v: np.exp(v[0]),
    "logistic": lambda v: np.logaddexp(0, 3 * v[0]),
    "tanh": lambda v: np.tanh(v[0] / 2),
    "power": lambda v: 1 / (1 + v[0] ** 2),
    "Gaussian": lambda v: np.exp(-(v[0] ** 2)),
    "oblique": lambda v: np.exp(v[0] - v[1]) + np.cosh(v[0] + 2 * v[1] - 1),
    "cancelling": lambda v: (np.exp(v[0]) * np.log1p(np.exp(-v[0])) - 1) ** 2,
}
LEVEL_VALLEYS = {
    "unused": lambda v: 0.0,
    "sum": lambda v: np.cosh(v[0] + 2 * v[1] - 1),
    "product": lambda v: (v[0] * v[1] - 2) ** 2,
    "ratio": lambda v: np.cosh(v[0] / v[1] - 2),
    "circle": lambda v: (v[0] ** 2 + v[1] ** 2 - 3) ** 2,
}
PAIRS = ("oblique", "sum", "product", "ratio", "circle")


def degenerate(generator, n, kind, offset):
    """A regular fit in n variables, plus an asymptote or a level valley in one or two more."""
    root = generator.normal(size=(n + 3, n))
    values, term = generator.normal(size=n), (ASYMPTOTES | LEVEL_VALLEYS)[kind]
    weight = 10 ** generator.uniform(-1, 2)

    def fun(x):
        with np.errstate(all="ignore"):
            return (np.cosh(root @ (x[:n] - values)) - 1).sum() + weight * term(x[n:]) + offset

    x0 = np.r_[values + generator.normal(size=n), generator.uniform(0.5, 2, 1 + (kind in PAIRS))]
    return Degenerate(fun, x0, values, np.sqrt(np.linalg.inv(root.T @ root).diagonal()))


# Classic functions whose minimum is zero, with their usual starts.
BLOCKS = {
    "Rosenbrock": (lambda a, b: 100 * (b - a * a) ** 2 + (1 - a) ** 2, [-1.2, 1]),
    "Powell": (
        lambda a, b, c, d: (
            (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4
        ),
        [3, -1, 0, 1],
    ),
    "Beale": (
        lambda a, b: sum((y - a * (1 - b**k)) ** 2 for k, y in enumerate((1.5, 2.25, 2.625), 1)),
        [1, 1],
    ),
    "Wood": (
        lambda a, b, c, d: (
            100 * (b - a * a) ** 2 + (1 - a) ** 2 + 90 * (d - c * c) ** 2 + (1 - c) ** 2
            + 10 * (b + d - 2) ** 2 + (b - d) ** 2 / 10
        ),
        [-3, -1, -3, -1],
    ),
    "Cube": (lambda a, b: 100 * (b - a * a * a) ** 2 + (1 - a) ** 2, [-1.2, 1]),
    "Himmelblau": (lambda a, b: (a * a + b - 11) ** 2 + (a + b * b - 7) ** 2, [1, 1]),
    "Freudenstein–Roth": (
        lambda a, b: (a - 13 + ((5 - b) * b - 2) * b) ** 2 + (a - 29 + ((b + 1) * b - 14) * b) ** 2,
        [6, 3],
    ),
}  # fmt: skip


def uncoupled(name, n):
    """The sum of copies of a classic function in n variables, and its start."""
    block, start = BLOCKS[name]
    return lambda x: float(block(*x.reshape(-1, len(start)).T).sum()), np.resize(start, n) * 1.0
