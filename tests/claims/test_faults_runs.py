"""Each `Fault` here must change a verdict about convergence, Table I or the two programs."""

from mifflin.algorithm import cholesky, differences, directions, loop, moves, search, termination
from mifflin.dfp import method as dfp
from mifflin.dfp.samples import Sampler
from mifflin.listing import appendix_a, appendix_b, cubic_search, system360
from mifflin.listing import loop as listing_loop
from tests.claims.faults import Fault, make_fault_test

# Two pieces of the source of `listing_loop.iterate_once`, the loop that runs any `Reading`.
BETTER_POINT = "explored if searched is None else lowest([explored, searched])"
REDUCED_STEP = "reading.reduced_step(s, xm.x - base.x)"

TERMINATION = [
    Fault(moves.reject_move, old="s / 2", new="s",
          claims=["termination.reached"]),
    Fault(termination.has_converged, old="small and", new="small or",
          claims=["termination.reached"]),
    Fault(termination.reason_to_stop, old="return Stop.CONVERGED", new="pass",
          claims=["termination.reached"]),
]  # fmt: skip

# With each of these, a run ends while the gradient is still far from zero.
STATIONARITY = [
    Fault(directions.gradient_is_large,
          old="alpha * s <=",
          new="alpha * s * (1 + 0.01 / (s or 1)) <=",
          claims=["convergence.stationary"]),
    Fault(listing_loop._choose_direction,
          old="candidates(model)",
          new="candidates(model) if sum(model.gradient**2) > 1e-4 else ()",
          claims=["convergence.any-beta"]),
    Fault(moves.reject_move, old="s / 2", new="s / 10**7",
          claims=["convergence.stationary"]),
    Fault(listing_loop.iterate_once, old=BETTER_POINT, new="searched or base",
          claims=["convergence.no-exact-search"]),
]  # fmt: skip

# With each of these, the rate is linear, or the wrong points are recorded as the sequence.
RATE = [
    Fault(directions.newton_direction, old="/ D)", new="/ D * 0.999)",
          claims=["convergence.superlinear", "convergence.any-beta",
                  "convergence.superlinear-in-cost"]),
    Fault(search.line_search, old="like(s, 1)", new="like(s, 0.5)",
          claims=["convergence.superlinear"]),
    Fault(moves.record_sequence_point, old="last.k + 1", new="last.k",
          claims=["convergence.superlinear"]),
    Fault(loop.iterate_once, old="recorded = last =", new="recorded =",
          claims=["convergence.superlinear"]),
    Fault(listing_loop.iterate_once, old=REDUCED_STEP, new="s / 2",
          claims=["convergence.superlinear-in-cost"]),
]  # fmt: skip

# These claims show by an example that a hypothesis is needed. Each fault spoils the example.
HYPOTHESES = [
    Fault(loop.iterate_once, old="p.gamma", new="10**15",
          claims=["convergence.needs-gamma"]),
    Fault(cholesky.factorize, old="max(delta,", new="max(delta / 100,",
          claims=["convergence.needs-delta"]),
    Fault(directions.newton_direction, old="/ D)", new="/ D * 2)",
          claims=["convergence.needs-unit-step"]),
    Fault(moves.assess_move, old="Decrease.MODEST", new="Decrease.LARGE",
          claims=["convergence.beta-for-all-points"]),
]  # fmt: skip

LEMMAS = [
    Fault(moves.assess_move, old="MODEST, s", new="MODEST, s / 2",
          claims=["convergence.gain-or-halve"]),
    Fault(search.line_search, old="[move_point, search_point]", new="[search_point]",
          claims=["convergence.gain-or-halve"]),
    Fault(moves.reject_move, old="s / 2", new="s / 2 if s > 1e-200 else s",
          claims=["convergence.gain-or-halve"]),
    Fault(moves.assess_move, old="change <= -", new="2 * change <= -",
          claims=["convergence.gain-or-halve"]),
    Fault(directions.gradient_is_large,
          old="alpha * s <=",
          new="alpha * s * (1 if len(gradient) < 20 else 2) <=",
          claims=["convergence.gain-or-halve"]),
    Fault(differences.estimate_gradient, old="gradient <= 0", new="gradient >= 0",
          claims=["convergence.small-slope"]),
    Fault(differences.estimate_gradient, old="(2 * s)", new="(3 * s)",
          claims=["convergence.small-slope"]),
    Fault(directions.clip, old="-gamma, gamma", new="-gamma, gamma / 2",
          claims=["convergence.unmodified"]),
    Fault(cholesky.factorize, old="(theta / gamma)", new="(2 * theta / gamma)",
          claims=["convergence.unmodified"]),
    Fault(cholesky.entry_bound, old="max(delta, abs(H).max())", new="delta",
          claims=["convergence.unmodified"]),
    Fault(search.line_search, old="like(s, 1)", new="like(s, 0.5)",
          claims=["convergence.as-good-as-newton"]),
    Fault(search.is_sufficient_decrease, old="rho * ", new="",
          claims=["convergence.as-good-as-newton"]),
    Fault(search.line_search, old="[move_point, search_point]", new="[move_point]",
          claims=["convergence.as-good-as-newton", "convergence.large-decrease"]),
    Fault(moves.assess_move, old="change <= -", new="change / 2 <= -",
          claims=["convergence.large-decrease"]),
    Fault(loop.iterate_once,
          old="is not Decrease.MODEST",
          new="is not Decrease.MODEST and d is None",
          claims=["convergence.large-decrease"]),
]  # fmt: skip

# Where a fault has min(f(x), f(x)), the value is the same, but it costs two evaluations.
TABLE = [
    Fault(appendix_a.search, old="x, f(x)", new="x, min(f(x), f(x))",
          claims=["table.mifflin-function1", "table.mifflin-function2"]),
    Fault(listing_loop.iterate_once, old=BETTER_POINT, new="searched or explored",
          claims=["table.mifflin-function2", "table.exploration-often"]),
    Fault(cubic_search.first_length, old="2 * (", new="(",
          claims=["table.dfp-function1"]),
    Fault(cubic_search.first_length, old="estimate if 0 < estimate < 1 else 1", new="0.1",
          claims=["table.dfp-initial-step"]),
    Fault(system360.stored, old="e - digits", new="e - digits - 9",
          claims=["table.dfp-function3-as-listed"]),
    Fault(dfp.search_direction, old="-dot(H, gradient)", new="-gradient",
          claims=["table.slow-on-function3", "table.dfp-function3-as-listed"]),
    Fault(Sampler.__call__, old="self.f(x)", new="min(self.f(x), self.f(x))",
          claims=["table.more-evaluations", "table.slow-on-function3"]),
    Fault(directions.newton_direction, old="/ D)", new="/ D / 2)",
          claims=["table.fewer-iterations"]),
]  # fmt: skip

PROGRAMS = [
    Fault(appendix_a.score, old="/ 2 + y", new="+ y / 2",
          claims=["appendix-a.score"]),
    Fault(appendix_a.entry_bound, old="*H.flat", new="*abs(H).flat",
          claims=["appendix-a.cholesky-gamma"]),
    Fault(appendix_a.judge_decrease, old="change > (", new="change > -(",
          claims=["appendix-a.accepts-increase"]),
    Fault(listing_loop.iterate_once, old=REDUCED_STEP, new="s / 2",
          claims=["appendix-a.reduction-factor"]),
    Fault(appendix_b.stale_divisor, old="else z", new="else sigma @ y",
          claims=["appendix-b.update", "table.dfp-function3"]),
    Fault(appendix_b.run, old="H = identity_like(s)", new="pass",
          claims=["appendix-b.restarts"]),
    Fault(appendix_b.run,
          old="Stop.CONVERGED if has_converged(number, s, sigma)",
          new="Stop.CONVERGED if not any(there.gradient)",
          claims=["appendix-b.stopping"]),
    Fault(cubic_search.cubic_search, old="Stop.UNBOUNDED", new="Stop.NO_PROGRESS",
          claims=["appendix-b.no-minimum"]),
]  # fmt: skip

FAULTS = TERMINATION + STATIONARITY + RATE + HYPOTHESES + LEMMAS + TABLE + PROGRAMS

test_fault = make_fault_test(FAULTS)
