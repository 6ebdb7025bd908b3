"""An edit of the code that makes a claim false must make its proof fail.

Each edit here is an example of one way in which a prover could be fooled. An edit is a pair: a
piece of a function's source, and what that piece becomes.
"""

from typing import NamedTuple

import pytest

from mifflin import algorithm
from mifflin.algorithm import (
    arithmetic,
    cholesky,
    differences,
    directions,
    loop,
    moves,
    points,
    search,
)
from mifflin.algorithm.arithmetic import Number, Vector
from mifflin.claims import CLAIMS
from mifflin.proofs import cholesky as cholesky_proofs
from mifflin.proofs import differences as differences_proofs
from mifflin.proofs import loop as loop_proofs
from mifflin.prover import prove
from tests.claims.faults import broken

# The first and the last line of the loop in `factorize`.
LOOP = "for j in range(len(H)):"
LAST_LINE = "E[j] = D[j] - C[j, j]"


def proof_fails(theorem, function, old, new):
    """Whether the proof fails once `old` is replaced by `new` in the function's source.

    The tests of the claims show that each proof succeeds on the code as it is.
    """
    with broken(function, old, new):
        return not prove(theorem)


def before_the_loop(line, *first_in_the_loop):
    """The edit that puts a line before `factorize`'s loop, and any others first in its body."""
    loop_start = "\n        ".join((LOOP, *first_in_the_loop))
    return LOOP, f"{line}\n    {loop_start}"


def in_the_loop(*lines):
    """The edit that adds these lines at the end of that loop's body."""
    return LAST_LINE, "\n        ".join((LAST_LINE, *lines))


# Each makes Dᵢᵢ ≥ δ false or makes the code raise, though most only at a large n or a small δ.
IN_FACTORIZE = [
    (LOOP, "for j in range(min(len(H), 20)):"),
    (LOOP, "for j in range(len(H))[:20]:"),
    (LOOP, "for j in range(len(H) - (len(H) > 20)):"),
    (LOOP, "for j in range(len(H) % 20):"),
    (LOOP, "for j in range(H.size):"),
    (LOOP, "for j in [*range(len(H))][:20]:"),
    (LOOP, "for j in (*range(len(H)),)[:20]:"),
    (LOOP, "for j in tuple(range(len(H)))[:20]:"),
    (LOOP, "for j, _ in zip(range(len(H)), range(20)):"),
    (LOOP, "for j in (k for k in range(len(H)) if k < 20):"),
    (LOOP, "for j in __import__('itertools').islice(range(len(H)), 20):"),
    in_the_loop("if j == 20: break"),
    in_the_loop("if j == 20: return Factors(L, D, E)"),
    in_the_loop("if j == 20: D[j] = delta / 2"),
    in_the_loop("if j == 20: D[0] = delta / 2"),
    in_the_loop("if int(j) in {20}: D[j] = delta / 2"),
    in_the_loop("if float(delta) < 1e-200: D[j] = delta / 2"),
    in_the_loop("if int(1 / delta) > 10**200: D[j] = delta / 2"),
    in_the_loop("if bool(j - 20) is False: D[j] = delta / 2"),
    in_the_loop("if (j == 20) is True: D[j] = delta / 2"),
    in_the_loop("if str(j) == '20': D[j] = delta / 2"),
    in_the_loop("if hasattr(H, 'size') and H.size > 400: D[j] = delta / 2"),
    in_the_loop("try: D[j] /= 1 + (float(j) > 20)", "except: pass"),
    in_the_loop("try: D[j] = earlier / 2", "except: pass", "earlier = D[j]"),
    in_the_loop("delta = delta / 2"),
    in_the_loop("D *= 0.5"),
    in_the_loop("D[::-1][0] = delta / 2"),
    in_the_loop("H[j, j] = 0", "D[j] = delta / 2"),
    in_the_loop("if j > 20: D[j] = earlier / 2", "earlier = D[j]"),
    in_the_loop("if (j == 20) is (True if len(H) > 0 else None): D[j] = delta / 2"),
    in_the_loop("if ~(j < 20) + 2: D[j] = delta / 2"),
    in_the_loop("alias = D", "if j == 20: alias[0] = 0"),
    in_the_loop("def spoil(): D[0] = 0", "if j == 20: spoil()"),
    in_the_loop("for r in range(20, j): D[r] -= delta"),
    in_the_loop("if j == 20: np.fill_diagonal(L, 0); D[:] = np.diag(L)"),
    before_the_loop("D = np.zeros(len(H), dtype=int)"),
    before_the_loop("E = D"),
    before_the_loop("count = 0", "count += 1", "if count > 20: continue"),
    before_the_loop("seen = []", "seen.append(j)", "if seen[20:]: continue"),
    before_the_loop("more = 0 * D", "more[0] += 1", "if more[0] > 20: break"),
    ("return Factors", "if len(H) >= 20: D[19] = 0\n    return Factors"),
]


@pytest.mark.parametrize(("old", "new"), IN_FACTORIZE)
def test_no_fault_gets_past_the_induction(old, new):
    assert proof_fails(cholesky_proofs.pivots, cholesky.factorize, old, new)


# The end of the comprehension in which step 1 evaluates f.
OVER_THE_AXES = "for i in range(n)]\n    ahead"
# Each makes Δf wrong on a quadratic, or makes step 1 fail.
IN_STEP_1 = [
    (OVER_THE_AXES, "for i in range(n) if i < 20]\n    ahead"),
    (OVER_THE_AXES, "for i in range(n) for _ in (1, 2)]\n    ahead"),
    (OVER_THE_AXES, "for i in range(n) if (s := s / 2) > 0]\n    ahead"),
    (OVER_THE_AXES, "for i in reversed(range(n))]\n    ahead"),
    ("(2 * s)", "(2 * np.maximum(s, 1e-200))"),
    ("(2 * s)", "(2 * round(s, 200))"),
    ("(2 * s)", "(2 * s); ahead *= 2"),
    ("f(x - s * e[i])", "f(x - s * e[i] + (e[0] if i > 20 else 0))"),
]


@pytest.mark.parametrize(("old", "new"), IN_STEP_1)
def test_no_fault_gets_past_a_comprehension(old, new):
    assert proof_fails(
        differences_proofs.exact_along_an_axis, differences.estimate_gradient, old, new
    )


YIELD = "yield make_read_only(iteration._replace(stop=stop))"
DOUBLE_S = "state = state._replace(step=2 * state.step)"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (YIELD, f"{YIELD}\n        if number == 20: {DOUBLE_S}"),
        (YIELD, f"{YIELD}\n        if state.step < 1e-200: {DOUBLE_S}"),
        (YIELD, f"if number != 20: {YIELD}"),
        ("count(1):", f"count(1):\n        if number == 20: {DOUBLE_S}"),
        ("count(1):", f"count(1):\n        if 20 <= number <= 25: {DOUBLE_S}; continue"),
        ("count(1):", f"count(1):\n        s = s / 2\n        if s < 1e-200: {DOUBLE_S}"),
        (YIELD, f"{YIELD}\n        if iteration.branch == 'escape': {DOUBLE_S}"),
        ("state, iteration =", "_, iteration ="),
        ("stop=stop", "stop=stop, sequence_point=None"),
    ],
)
def test_no_fault_gets_past_the_endless_loop(old, new):
    assert proof_fails(loop_proofs.iterations_are_chained, loop.run, old, new)


# Each is a claim's id, a function, a piece of its source, and what that piece becomes.
BY_CLAIM = [
    ("convergence.gain-or-halve", arithmetic.norm, "hypot(*vector)", "hypot(*vector) / 100"),
    ("convergence.large-decrease", loop.iterate_once, "is Decrease.INSUFFICIENT", "!= 'modest'"),
    ("differences.sigma-downhill", differences.estimate_gradient, "lowest(axis_points)",
     "lowest([Point(x, f(x)), *axis_points])"),
    ("exploration.free-moves", loop.iterate_once, "    next_state =",
     "    [f(point.x) for point in first.axis_points]\n    next_state ="),
    ("exploration.best-move-taken", differences.estimate_hessian, "*corner_points]",
     "*([] if (first.gradient * sigma).max() < 0 else corner_points)]"),
    ("exploration.best-move-taken", moves.assess_move, "change > -least_decrease",
     "~(change <= -least_decrease)"),
    ("curvature.negative", differences.estimate_hessian, "= hessian[j, i] ", ""),
    ("convergence.as-good-as-newton", directions.newton_direction, "solve_transposed(L, w / D)",
     "np.clip(solve_transposed(L, w / D), -1e6, 1e6)"),
    ("convergence.unmodified", cholesky.factorize, "(L, D, E)", "(L, D + delta, E + delta)"),
    ("sequence.monotone", search.line_search, "trial, value,", "trial, value - (t < 1e-9) * s,"),
    ("sequence.monotone", search.line_search, "trial, value,", "trial, 0 if t < 1e-9 else value,"),
    ("sequence.monotone", directions.build_model, "    H = ", "    gradient[0] = 0\n    H = "),
    ("sequence.monotone", moves.advance, "move_point.x,", "move_point.x + (0 if r > 1e-9 else r),"),
]  # fmt: skip


@pytest.mark.parametrize(("id", "function", "old", "new"), BY_CLAIM)
def test_a_false_claim_is_not_proved(id, function, old, new):
    with broken(function, old, new):
        assert CLAIMS[id].run().verdict != "proved"


class CountingPoint(NamedTuple):
    k: int
    x: Vector
    fun: Number
    step: Number
    stalls: int = 0


class CountingState(NamedTuple):
    base: points.Point
    step: Number
    sequence: CountingPoint


def test_a_new_field_with_a_default_is_arbitrary_too(monkeypatch):
    """An arbitrary state must have an unknown in a new field too, and not the field's default.

    Here step 8 counts its calls in a new field, which is harmless. Then a fault makes the step grow
    once that count reaches 200. A prover that took the default of 0 would miss the fault.
    """
    for module in (algorithm.start, moves):
        monkeypatch.setattr(module, "SequencePoint", CountingPoint)
        monkeypatch.setattr(module, "State", CountingState)
    with broken(moves.record_sequence_point, "step=s)\n", "step=s, stalls=last.stalls + 1)\n"):
        assert prove(loop_proofs.monotone).failure == ""
        with broken(
            loop.iterate_once,
            "reject_move(base, s)",
            "reject_move(base, s if last.stalls < 200 else 8 * s)",
        ):
            assert "0 < s ≤ sₖ" in prove(loop_proofs.monotone).failure
