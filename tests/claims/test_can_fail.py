"""The audit can fail: a step is broken on purpose, and the claims that rest on it turn."""

import inspect
import json

import pytest

from mifflin.algorithm import cholesky, differences, directions, moves, search, termination
from mifflin.claims import CLAIMS
from mifflin.cli import main
from mifflin.dfp import method as dfp
from mifflin.listing import appendix_a, appendix_b, cubic_search

# The function, a piece of its source, what that becomes, and the claims that must notice.
FAULTS = [
    (cholesky.factorize, "D[j] - C[j, j]", "D[j] - abs(C[j, j])", "cholesky.reconstructs"),
    (cholesky.pivot_terms, "return delta,", "return delta / 2,", "cholesky.pivots"),
    (cholesky.pivot_terms, "abs(column[0])", "delta", "cholesky.nonnegative cholesky.square-root"),
    (cholesky.pivot_terms, "below * (below / gamma)", "delta", "cholesky.bound"),
    (cholesky.pivot_terms, "(below / gamma)", "below", "cholesky.unmodified"),
    (cholesky.solve_transposed, "L.T[", "L[", "curvature.negative newton.one-step"),
    (differences.first_differences, "(2 * s)", "s", "differences.exact differences.gradient-order"),
    (differences.descent_sign, "slope <= 0", "slope >= 0", "differences.sigma-downhill"),
    (differences.mixed_second_differences, "sigma[j] * ", "", "differences.hessian-order"),
    (
        differences.probe_corners,
        "f(corner)",
        "(f(corner) + f(corner)) / 2",
        "differences.cost-in-chapter-2 differences.cost-in-chapter-3",
    ),
    (differences.take_differences, "x + moves[i]", "x - moves[i]", "exploration.free-moves"),
    (directions.clip, "-gamma", "-2 * gamma", "clipping.bounded"),
    (directions.weakest_pivot, "argmin", "argmax", "curvature.negative curvature.leaves-saddle"),
    (directions.choose_branch, "pivot < 0", "pivot <= 0", "minimum.local"),
    (directions.curvature_direction, "return ", "return -", "direction.downhill"),
    (
        directions.newton_direction,
        "/ D)",
        "/ D / 2)",
        "function1.one-iteration convergence.superlinear table.fewer-iterations",
    ),
    (search.passes_test, "rho *", "2 * rho *", "search.unit-step"),
    (moves.judge_decrease, "p.beta * s)", "p.beta * s / 2)", "decrease.sufficient"),
    (moves.reduced_step, "return min(", "return 4 * min(", "sequence.monotone"),
    (moves.stay, "state.step / 2", "state.step", "termination.reached"),
    (termination.has_converged, "all(below)", "False", "termination.reached"),
    (
        dfp.rank_two_update,
        "H + A + B",
        "H + A - B",
        "dfp.positive-definite dfp.conjugate dfp.n-steps dfp.inverse",
    ),
    (dfp.search_direction, "-dot(H", "dot(H", "dfp.descent dfp.usually-converges"),
    (appendix_a.score, "/ 2 + y", "+ y / 2", "appendix-a.score"),
    (appendix_a.entry_bound, "*H.flat", "*abs(H).flat", "appendix-a.cholesky-gamma"),
    (appendix_a.judge_decrease, "change > (", "change > -(", "appendix-a.accepts-increase"),
    (appendix_a.search, "x, f(x)", "x, min(f(x), f(x))", "table.mifflin-function1"),
    (appendix_b.stale_divisor, "else z", "else sigma @ y", "appendix-b.update table.dfp-function3"),
    (cubic_search.first_length, "2 * (", "(", "table.dfp-function1"),
]


def break_step(monkeypatch, function, old, new):
    """Change the function's code in place, so that every holder of it gets the fault."""
    source = inspect.getsource(function)
    assert old in source
    namespace = dict(function.__globals__)
    exec(source.replace(old, new), namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("function", "old", "new", "ids"), FAULTS, ids=[f"{f[0].__name__}-{f[2]}" for f in FAULTS]
)
def test_a_broken_step_turns_its_claims(monkeypatch, function, old, new, ids):
    break_step(monkeypatch, function, old, new)
    assert [id for id in ids.split() if CLAIMS[id].run().as_recorded] == []


def test_the_exit_status_turns_too_and_other_claims_stay(monkeypatch, capsys):
    command = ["audit", "--json", "cholesky.pivots", "cholesky.nonnegative", "dfp.descent"]
    assert main(command) == 0
    capsys.readouterr()
    break_step(monkeypatch, cholesky.pivot_terms, "return delta,", "return delta / 2,")
    assert main(command) == 1
    verdicts = [claim["verdict"] for claim in json.loads(capsys.readouterr().out)["claims"]]
    assert verdicts == ["refuted", "proved", "proved"]


def test_evidence_that_raises_never_passes_even_for_an_open_claim(monkeypatch):
    break_step(monkeypatch, appendix_a.reduced_step, "3 * s / 4", "1 / 0")
    result = CLAIMS["table.mifflin-function3"].run()
    assert not result.as_recorded
    assert "ZeroDivisionError" in result.evidence[0]
