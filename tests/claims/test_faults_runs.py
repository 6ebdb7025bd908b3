"""Faults for the claims about convergence, Table I and the two programs."""

from mifflin.algorithm import cholesky, differences, directions, loop, moves, search, termination
from mifflin.dfp import method as dfp
from mifflin.dfp.samples import Sampler
from mifflin.listing import appendix_a, appendix_b, cubic_search, system360
from mifflin.listing import loop as reading_loop
from tests.claims.faults import make_fault_test

BETTER_POINT = "explored if searched is None else lowest([explored, searched])"
REDUCED_STEP = "reading.reduced_step(s, xm.x - base.x)"

WHOLE_RUNS = [
    (moves.reject_move, "s / 2", "s", "termination.reached"),
    (termination.has_converged, "small and", "small or", "termination.reached"),
    (termination.reason_to_stop, "return Stop.CONVERGED", "pass", "termination.reached"),
    # The run ends while the gradient is still far from zero.
    (directions.gradient_is_large, "alpha * s <=", "alpha * s * (1 + 0.01 / (s or 1)) <=",
     "convergence.stationary"),
    (reading_loop._choose_direction, "candidates(model)",
     "candidates(model) if sum(model.gradient**2) > 1e-4 else ()", "convergence.any-beta"),
    (moves.reject_move, "s / 2", "s / 10**7", "convergence.stationary"),
    (reading_loop.iterate_once, BETTER_POINT, "searched or base", "convergence.no-exact-search"),
    # The rate is linear, or the sequence is not the one of which the theorem speaks.
    (directions.newton_direction, "/ D)", "/ D * 0.999)",
     "convergence.superlinear convergence.any-beta convergence.superlinear-in-cost"),
    (search.line_search, "like(s, 1)", "like(s, 0.5)", "convergence.superlinear"),
    (moves.record_sequence_point, "last.k + 1", "last.k", "convergence.superlinear"),
    (loop.iterate_once, "recorded = last =", "recorded =", "convergence.superlinear"),
    (reading_loop.iterate_once, REDUCED_STEP, "s / 2", "convergence.superlinear-in-cost"),
    # Each of these removes the cause of a counterexample, so that the counterexample fails.
    (loop.iterate_once, "p.gamma", "10**15", "convergence.needs-gamma"),
    (cholesky.factorize, "max(delta,", "max(delta / 100,", "convergence.needs-delta"),
    (directions.newton_direction, "/ D)", "/ D * 2)", "convergence.needs-unit-step"),
    (moves.assess_move, "Decrease.MODEST", "Decrease.LARGE", "convergence.beta-for-all-points"),
]  # fmt: skip

LEMMAS = [
    (moves.assess_move, "MODEST, s", "MODEST, s / 2", "convergence.gain-or-halve"),
    (search.line_search, "[move_point, search_point]", "[search_point]",
     "convergence.gain-or-halve"),
    (moves.reject_move, "s / 2", "s / 2 if s > 1e-200 else s", "convergence.gain-or-halve"),
    (moves.assess_move, "change <= -", "2 * change <= -", "convergence.gain-or-halve"),
    (directions.gradient_is_large, "alpha * s <=",
     "alpha * s * (1 if len(gradient) < 20 else 2) <=", "convergence.gain-or-halve"),
    (differences.estimate_gradient, "gradient <= 0", "gradient >= 0", "convergence.small-slope"),
    (differences.estimate_gradient, "(2 * s)", "(3 * s)", "convergence.small-slope"),
    (directions.clip, "-gamma, gamma", "-gamma, gamma / 2", "convergence.unmodified"),
    (cholesky.factorize, "(theta / gamma)", "(2 * theta / gamma)", "convergence.unmodified"),
    (cholesky.entry_bound, "max(delta, abs(H).max())", "delta", "convergence.unmodified"),
    (search.line_search, "like(s, 1)", "like(s, 0.5)", "convergence.as-good-as-newton"),
    (search.is_sufficient_decrease, "rho * ", "", "convergence.as-good-as-newton"),
    (search.line_search, "[move_point, search_point]", "[move_point]",
     "convergence.as-good-as-newton convergence.large-decrease"),
    (moves.assess_move, "change <= -", "change / 2 <= -", "convergence.large-decrease"),
    (loop.iterate_once, "is not Decrease.MODEST", "is not Decrease.MODEST and d is None",
     "convergence.large-decrease"),
]  # fmt: skip

TABLE = [
    (appendix_a.search, "x, f(x)", "x, min(f(x), f(x))",
     "table.mifflin-function1 table.mifflin-function2"),
    (reading_loop.iterate_once, BETTER_POINT, "searched or explored",
     "table.mifflin-function2 table.exploration-often"),
    (cubic_search.first_length, "2 * (", "(", "table.dfp-function1"),
    (cubic_search.first_length, "estimate if 0 < estimate < 1 else 1", "0.1",
     "table.dfp-initial-step"),
    (system360.stored, "e - digits", "e - digits - 9", "table.dfp-function3-as-listed"),
    (dfp.search_direction, "-dot(H, gradient)", "-gradient",
     "table.slow-on-function3 table.dfp-function3-as-listed"),
    (Sampler.__call__, "self.f(x)", "min(self.f(x), self.f(x))",
     "table.more-evaluations table.slow-on-function3"),
    (directions.newton_direction, "/ D)", "/ D / 2)", "table.fewer-iterations"),
]  # fmt: skip

PROGRAMS = [
    (appendix_a.score, "/ 2 + y", "+ y / 2", "appendix-a.score"),
    (appendix_a.entry_bound, "*H.flat", "*abs(H).flat", "appendix-a.cholesky-gamma"),
    (appendix_a.judge_decrease, "change > (", "change > -(", "appendix-a.accepts-increase"),
    (reading_loop.iterate_once, REDUCED_STEP, "s / 2", "appendix-a.reduction-factor"),
    (appendix_b.stale_divisor, "else z", "else sigma @ y", "appendix-b.update table.dfp-function3"),
    (appendix_b.run, "H = identity_like(s)", "pass",
     "appendix-b.restarts"),
    (appendix_b.run, "Stop.CONVERGED if has_converged(number, s, sigma)",
     "Stop.CONVERGED if not any(there.gradient)", "appendix-b.stopping"),
    (cubic_search.cubic_search, "Stop.UNBOUNDED", "Stop.NO_PROGRESS", "appendix-b.no-minimum"),
]  # fmt: skip

FAULTS = WHOLE_RUNS + LEMMAS + TABLE + PROGRAMS

test_fault = make_fault_test(FAULTS)
