"""Likelihoods and least-squares fits from many statistical families, with simulated data.

Each family takes a random generator and returns the objective and the true parameters. `reference`
finds the minimum and its standard errors independently of `minimize`, by differences whose steps
are known to suit these families.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, expit, gammaln, i0e, log_ndtr, logsumexp

FAMILIES = {}


def family(function):
    FAMILIES[function.__name__] = function
    return function


def covariates(rng, cases=200):
    """A design matrix with an intercept and correlated columns, and true coefficients."""
    columns = rng.normal(size=(cases, rng.integers(1, 5))) + rng.normal(size=(cases, 1))
    X = np.c_[np.ones(cases), columns]
    return X, rng.normal(0, 0.4, X.shape[1])


def least_squares(rng, curve, truth, error):
    """Half of χ², for data that scatter about curve(*truth)."""
    exact = curve(*truth)
    data = exact + rng.normal(0, error, len(exact))
    return lambda p: np.sum(((curve(*p) - data) / error) ** 2) / 2, truth


@family
def linear(rng):
    X, b = covariates(rng)
    return least_squares(rng, lambda *p: X @ p, b, error=1)


@family
def normal(rng):
    y = rng.normal(3, 2, 80)
    return lambda p: np.sum(np.log(p[1]) + ((y - p[0]) / p[1]) ** 2 / 2), [3, 2]


@family
def logistic(rng):
    X, b = covariates(rng)
    y = rng.random(len(X)) < expit(X @ b)
    return lambda p: np.sum(np.logaddexp(0, X @ p) - y * (X @ p)), b


@family
def probit(rng):
    X, b = covariates(rng)
    signs = np.sign(X @ b + rng.normal(size=len(X)))
    return lambda p: -np.sum(log_ndtr(signs * (X @ p))), b


@family
def poisson(rng):
    X, b = covariates(rng)
    y = rng.poisson(np.exp(X @ b))
    return lambda p: np.sum(np.exp(X @ p) - y * (X @ p)), b


@family
def negative_binomial(rng):
    y = rng.negative_binomial(2, 0.25, 200)

    def fun(p):
        mean, r = np.exp(p)
        terms = r * np.log(r) + y * np.log(mean) - (r + y) * np.log(r + mean)
        return -np.sum(gammaln(y + r) - gammaln(r) + terms)

    return fun, np.log([6, 2])


@family
def zero_inflated_poisson(rng):
    y = rng.poisson(3, 200) * (rng.random(200) < 0.7)

    def fun(p):
        share, mean = expit(p[0]), np.exp(p[1])
        return -np.sum(np.log(share * (y == 0) + (1 - share) * np.exp(y * p[1] - mean)))

    return fun, [-0.85, 1.1]


@family
def gamma(rng):
    y = rng.gamma(3, 2, 100)

    def fun(p):
        shape, scale = np.where(p > 0, p, np.nan)
        return np.sum(gammaln(shape) + shape * np.log(scale) - (shape - 1) * np.log(y) + y / scale)

    return fun, [3, 2]


@family
def beta(rng):
    y = rng.beta(2, 5, 100)

    def fun(p):
        a, b = np.exp(p)
        return np.sum(betaln(a, b) - (a - 1) * np.log(y) - (b - 1) * np.log1p(-y))

    return fun, np.log([2, 5])


@family
def censored_weibull(rng):
    times = np.minimum(10 * rng.weibull(1.5, 150), 15)

    def fun(p):
        log_hazard = np.log(p[0] / p[1]) + (p[0] - 1) * np.log(times / p[1])
        return np.sum((times / p[1]) ** p[0] - (times < 15) * log_hazard)

    return fun, [1.5, 10]


@family
def cauchy(rng):
    y = 5 + rng.standard_cauchy(100)
    return lambda p: np.sum(p[1] + np.log1p(((y - p[0]) / np.exp(p[1])) ** 2)), [5, 0]


@family
def student(rng):
    y = rng.standard_t(3, 400)

    def fun(p):
        z, freedom = (y - p[0]) / np.exp(p[1]), np.exp(p[2])
        constant = p[1] + p[2] / 2 + betaln(freedom / 2, 0.5)
        return np.sum(constant + (freedom + 1) / 2 * np.log1p(z * z / freedom))

    return fun, [0, 0, 1.1]


@family
def extreme_value(rng):
    y = 10 + 2 * (rng.exponential(size=150) ** -0.2 - 1) / 0.2

    def fun(p):
        log_z = np.log1p(p[2] * (y - p[0]) / p[1]) / p[2]
        return np.sum(np.log(p[1]) + (1 + p[2]) * log_z + np.exp(-log_z))

    return fun, [10, 2, 0.2]


@family
def von_mises(rng):
    y = rng.vonmises(1, 2, 100)
    return lambda p: np.sum(np.log(i0e(p[1])) + abs(p[1]) - p[1] * np.cos(y - p[0])), [1, 2]


@family
def mixture(rng):
    y = np.where(rng.random(300) < 0.4, rng.normal(-2, 1, 300), rng.normal(2, 0.7, 300))

    def fun(p):
        first = -np.logaddexp(0, -p[0]) - p[2] - ((y - p[1]) / np.exp(p[2])) ** 2 / 2
        second = -np.logaddexp(0, p[0]) - p[4] - ((y - p[3]) / np.exp(p[4])) ** 2 / 2
        return -np.sum(np.logaddexp(first, second))

    return fun, [-0.4, -2, 0, 2, -0.36]


@family
def multinomial(rng):
    X, b = np.c_[np.ones(200), rng.normal(size=200)], rng.normal(0, 0.5, 4)

    def scores(p):
        return np.c_[np.zeros(200), X @ p.reshape(2, 2)]

    y = (scores(b) + rng.gumbel(size=(200, 3))).argmax(axis=1)
    return lambda p: np.sum(logsumexp(scores(p), axis=1) - scores(p)[np.arange(200), y]), b


@family
def autoregression(rng):
    y = np.zeros(200)
    for i in range(1, len(y)):
        y[i] = 1 + 0.8 * y[i - 1] + rng.normal()

    def fun(p):
        innovations = y[1:] - p[0] - p[1] * (y[:-1] - p[0])
        return np.sum(p[2] + (innovations / np.exp(p[2])) ** 2 / 2)

    return fun, [5, 0.8, 0]


@family
def decay(rng):
    t = np.linspace(0, 10, 40)
    return least_squares(rng, lambda a, k, c: a * np.exp(-k * t) + c, [10, 0.4, 1], error=0.2)


@family
def two_decays(rng):
    t = np.linspace(0, 10, 80)

    def curve(a, k, b, m):
        return a * np.exp(-k * t) + b * np.exp(-m * t)

    return least_squares(rng, curve, [5, 1.5, 3, 0.3], error=0.02)


@family
def michaelis_menten(rng):
    s = np.geomspace(0.1, 20, 20)
    return least_squares(rng, lambda v, k: v * s / (k + s), [4, 2], error=0.1)


@family
def dose_response(rng):
    d = np.linspace(-4, 4, 40)

    def curve(low, high, middle, slope):
        return low + (high - low) * expit(slope * (d - middle))

    return least_squares(rng, curve, [1, 9, 0.5, 1.5], error=0.3)


@family
def peak(rng):
    t = np.linspace(-5, 5, 100)

    def curve(height, centre, width, baseline):
        return height * np.exp(-(((t - centre) / width) ** 2) / 2) + baseline

    return least_squares(rng, curve, [10, 0.3, 0.8, 2], error=1)


@family
def sinusoid(rng):
    t = np.sort(rng.uniform(0, 20, 60))

    def curve(amplitude, frequency, phase):
        return amplitude * np.sin(frequency * t + phase)

    return least_squares(rng, curve, [2, 1.3, 0.5], error=0.5)


@family
def trilateration(rng):
    beacons = np.array([[0, 0], [20, 0], [0, 20], [20, 20]])
    position = rng.uniform(4, 16, 2)
    return least_squares(rng, lambda *p: np.hypot(*(p - beacons).T), position, error=0.5)


class Reference(NamedTuple):
    """The minimum that Newton's method finds from a point, and the standard errors there."""

    x: np.ndarray
    errors: np.ndarray


class Fit(NamedTuple):
    fun: Callable
    x0: np.ndarray
    minimum: Reference


def derivatives(fun, x, moves):
    """The gradient and Hessian along the rows of `moves`, by central differences."""
    gradient = [(fun(x + a) - fun(x - a)) / 2 for a in moves]
    hessian = [
        [(fun(x + a + b) - fun(x + a - b) - fun(x - a + b) + fun(x - a - b)) / 4 for b in moves]
        for a in moves
    ]
    return np.array(gradient), np.array(hessian)


def reference(fun, x):
    """Newton's method from x. None if it meets a Hessian that is not positive definite.

    After the first iteration the steps are a thousandth of a standard error, on conjugate axes.
    """
    moves = 1e-4 * np.eye(len(x))
    for iteration in range(12):
        gradient, hessian = derivatives(fun, x, moves)
        if not (np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian)[0] > 0):
            return None
        lower = np.linalg.cholesky(hessian)
        # Along the rows of `axes` the Hessian is the identity. So the Newton step is minus the
        # gradient along them, and the covariance is axesᵀaxes.
        axes = np.linalg.solve(lower, moves)
        slopes = np.linalg.solve(lower, gradient)
        x = x - slopes @ axes
        moves = 1e-3 * axes
        if iteration > 0 and abs(slopes).max() < 1e-6:
            return Reference(x, np.linalg.norm(axes, axis=0))
    return None


def random_fit(name, rng, distance=3):
    """A fit with a regular minimum, and a start about `distance` standard errors from it."""
    while True:
        raw, truth = FAMILIES[name](rng)
        fun = np.errstate(all="ignore")(raw)
        if minimum := reference(fun, np.array(truth, dtype=float)):
            x0 = minimum.x + distance * minimum.errors * rng.uniform(-1, 1, len(truth))
            if np.isfinite(fun(x0)):
                return Fit(fun, x0, minimum)
