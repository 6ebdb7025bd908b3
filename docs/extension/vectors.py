"""The test vectors: inputs in doubles, and results worked out to 100 digits and rounded once."""

import functools
import itertools
import os
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import mpmath
import numpy as np
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from docs.extension.page import fail
from mifflin.acceptance import reference
from mifflin.acceptance.targets.program import PARAMETERS
from mifflin.acceptance.targets.protocol import format_line, format_request
from mifflin.algorithm.arithmetic import Matrix, Objective, Vector
from mifflin.algorithm.record import Iteration

REFERENCE = reference()
PRECISE = mpmath.mp.clone()
PRECISE.dps = 100
SIZES = range(1, 17)
SCALES = (1.0, 2.0**-400, 2.0**400)
LONGEST_RUN = 40
NOISY_RUNS = 5
NOISE = 2.0**-50  # more than rounding leaves in a value of f
AGREEMENT = 1e-6  # docs/vectors.md allows a port an error 100 times as large

OBJECTIVES: dict[str, Objective] = {
    "sphere": lambda x: sum((x - 5) ** 2),
    "quartic": lambda x: x[0] ** 4 + x[1] ** 2 - 10 * x[0],
    "rosenbrock": lambda x: sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (1 - x[:-1]) ** 2),
    "saddle": lambda x: x[0] ** 4 + x[1] ** 2 - 4 * x[0] * x[1],
}


class Start(NamedTuple):
    """The arguments of a run. Its β is about 0.9 of the largest that the thesis allows."""

    objective: str
    x0: tuple[float, ...]
    step: float
    alpha: float = 10.0
    gamma: float = 1e15
    delta: float = 1e-5
    rho: float = 0.1

    @property
    def beta(self) -> float:
        return float(f"{0.9 * (self.rho / (2 * len(self.x0) ** 2 * self.gamma)) ** 0.5:.2g}")


STARTS = (
    Start("sphere", (0, 0), 0.1),
    Start("quartic", (-3, -3), 1),
    Start("rosenbrock", (-1.2, 1), 0.1),
    Start("saddle", (0.5, 0), 0.25, alpha=1),
    Start("saddle", (0.5, 0), 0.25),
    Start("saddle", (0.1, -0.3), 0.01, alpha=1),
    Start("saddle", (0.7, 0.9), 0.125, alpha=1, gamma=1, rho=0.9),
    Start("sphere", (1.5,), 0.25, gamma=0.25, rho=0.9),
    Start("quartic", (2.5, 1.1), 0.5, alpha=0.1, gamma=1.5, delta=0.5, rho=0.5),
    Start("rosenbrock", (0.1, 0.3), 0.05, alpha=1),
    Start("rosenbrock", (0.3, 1.7, -0.4), 0.05, alpha=1),
    Start("rosenbrock", (-1.2, 1, -1.1, 0.9, -1, 0.8, -0.9), 0.1, alpha=1),
)


def precise(value: Any) -> Any:
    """Convert doubles exactly to numbers of 100 digits."""
    return np.frompyfunc(PRECISE.mpf, 1, 1)(value)


def rounded(*results: Any) -> str:
    """A line of a file, with the results rounded to doubles."""
    return format_line(*(np.array(result, dtype=float) for result in results))


def random_entries(rng: random.Random, *shape: int) -> Any:
    """Random multiples of 1/64 in [−4, 4]. The sums and products below are exact on these."""
    return np.reshape([int(rng.random() * 513) - 256 for _ in np.ndindex(shape)], shape) / 64


def positive_definite(rng: random.Random, n: int) -> Matrix:
    root = random_entries(rng, n, n)
    return np.array(root @ root.T + np.eye(n))


def cholesky_cases() -> Iterator[str]:
    """Six small matrices, and then a random symmetric and a definite one of each size."""
    rng = random.Random(1)
    small = [[1, 2], [2, 1]], [[4, 2], [2, 3]], [[0, -3], [-3, 0]], [[1, 1], [1, 1]], [[0]], [[-2]]
    cases = [(np.array(H, dtype=float), 0.125) for H in small]
    for n, scale in zip(SIZES, itertools.cycle(SCALES)):
        square = random_entries(rng, n, n)
        cases += [(H * scale, scale / 2) for H in (square + square.T, positive_definite(rng, n))]
    for H, delta in cases:
        factors = REFERENCE.modified_cholesky(precise(H), precise(delta))
        yield format_request("modified_cholesky", len(H), H, delta) + rounded(*factors)


def differences_cases() -> Iterator[str]:
    """The differences of each objective in two variables, and of one objective in each size."""
    rng = random.Random(2)
    cases = [("saddle", np.array([0.5, 0]), 0.25), ("saddle", np.zeros(2), 0.5)]
    cases += [(name, random_entries(rng, 2), step) for name in OBJECTIVES for step in (1.0, 0.1)]
    cases += [("rosenbrock" if n > 1 else "sphere", random_entries(rng, n), 0.1) for n in SIZES]
    for name, x, step in cases:
        results = REFERENCE.differences(OBJECTIVES[name], precise(x), precise(step))
        yield format_request(name, len(x), x, step) + rounded(*results)


def dfp_cases() -> Iterator[str]:
    """One small update, and then a random one of each size."""
    rng = random.Random(3)
    cases = [(np.eye(2), np.array([1.0, 1.0]), np.array([2.0, 0.0]))]
    for n, scale in zip(SIZES, itertools.cycle(SCALES)):
        sigma = random_entries(rng, n) * scale
        cases.append((positive_definite(rng, n), sigma, positive_definite(rng, n) @ sigma))
    for case in cases:
        updated = REFERENCE.dfp_update(*map(precise, case))
        yield format_request("dfp_update", len(updated), *case) + rounded(updated)


def run_cases() -> Iterator[str]:
    """A run from each of `STARTS`, with a line for each iteration."""
    for start in STARTS:
        run = reproducible_run(start)
        x0 = np.array(start.x0, dtype=float)
        numbers = [float(getattr(start, name)) for name in ("step", *PARAMETERS)]
        rows = (f"{record.nfev} {rounded(record.x, record.fun, record.step)}" for record in run)
        yield format_request(start.objective, len(x0), len(run), x0, *numbers) + "".join(rows)


@functools.cache
def reproducible_run(start: Start) -> list[Iteration]:
    """The run in 100 digits, cut off where rounding begins to matter.

    Several runs are also made in doubles, with a little noise added to f. The result ends before
    the first iteration at which any of them disagrees with the precise run.
    """
    f = OBJECTIVES[start.objective]
    rng = random.Random(4)

    def noisy(x: Vector) -> Any:
        return f(x) * (1 + NOISE * (2 * rng.random() - 1))

    def run(f: Objective, convert: Callable[[Any], Any]) -> Iterator[Iteration]:
        parameters = {name: convert(getattr(start, name)) for name in PARAMETERS}
        x0, step = convert(start.x0), convert(start.step)
        return itertools.islice(REFERENCE.iterate(f, x0, step, **parameters), LONGEST_RUN)

    rows = zip(run(f, precise), *(run(noisy, np.float64) for _ in range(NOISY_RUNS)), strict=False)
    agreed = itertools.takewhile(lambda row: all(agree(row[0], other) for other in row[1:]), rows)
    return [row[0] for row in agreed]


def agree(first: Iteration, second: Iteration) -> bool:
    """Whether two iterations make the same kind of move at the same cost, and end close by."""

    def state(record: Iteration) -> Vector:
        return np.array([*record.x, record.fun, record.step], dtype=float)

    close = np.allclose(state(first), state(second), rtol=AGREEMENT, atol=AGREEMENT)
    return close and (first.nfev, first.move) == (second.nfev, second.move)


FILES = {
    "cholesky.txt": cholesky_cases,
    "differences.txt": differences_cases,
    "runs.txt": run_cases,
    "dfp.txt": dfp_cases,
}


class Vectors(SphinxDirective):
    """``{vectors} dfp.txt`` offers that file for download, and shows how it begins."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in FILES:
            return fail(self.env, self.get_location(), f"there are no vectors {name}")
        cases = list(FILES[name]())
        path = Path(self.env.doctreedir, "vectors", name)
        path.parent.mkdir(exist_ok=True)
        path.write_text("".join(cases), encoding="ascii", newline="\n")
        link = f"{{download}}`{name} </{Path(os.path.relpath(path, self.env.srcdir)).as_posix()}>`"
        start = "\n".join(cases[0].splitlines()[:3])
        text = f"{link} has {len(cases)} cases. It begins:\n\n```text\n{start}\n```"
        return self.parse_text_to_nodes(text)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("vectors", Vectors)
    return {"parallel_read_safe": True}
