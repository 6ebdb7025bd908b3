"""Faults for the claims about the steps, the loop, Cholesky, DFP and the test functions."""

from mifflin import iterate
from mifflin.algorithm import cholesky, differences, directions, loop, moves, search
from mifflin.algorithm.cholesky import factorize
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.dfp import method as dfp
from tests.claims.faults import make_fault_test

IN_STEPS = [
    (factorize, "D[j] - C[j, j]", "D[j] - abs(C[j, j])", "cholesky.reconstructs"),
    (factorize, "H[j:, j] - C", "H[j:, j] + C", "cholesky.bound"),
    (factorize, "max(delta,", "max(delta / 2,", "cholesky.pivots"),
    (factorize, "abs(C[j, j])", "delta", "cholesky.nonnegative cholesky.square-root"),
    (factorize, "theta * (theta / gamma)", "delta", "cholesky.sharp-bound"),
    (factorize, "(theta / gamma)", "theta", "cholesky.unmodified"),
    (cholesky.solve_lower, "b[i] -", "b[i] +", "curvature.negative"),
    (cholesky.solve_transposed, "L.T[", "L[", "curvature.negative"),
    (estimate_gradient, "(2 * s)", "s", "differences.exact differences.gradient-order"),
    (estimate_gradient, "gradient <= 0", "gradient >= 0", "differences.sigma-downhill"),
    (estimate_gradient, "x + s * sigma[i]", "x - s * sigma[i]", "exploration.free-moves"),
    (estimate_hessian, "sigma[j] * mixed", "mixed", "differences.hessian-order"),
    (estimate_hessian, "= f(corner)", "= (f(corner) + f(corner)) / 2",
     "differences.cost-in-chapter-2 differences.cost-in-chapter-3"),
    (estimate_hessian, ", *corner_points", "", "exploration.best-move-taken"),
    (directions.clip, "-gamma", "-2 * gamma", "clipping.bounded"),
    (directions.build_model, "clip(hessian, gamma)", "hessian", "clipping.bounded"),
    (directions.build_model, "(H, delta, e", "(H, delta / 2, e", "cholesky.pivots"),
    (directions.build_model, "factorize(H,", "factorize(2 * H,", "cholesky.reconstructs"),
    (directions.build_model, "entry_bound(H, delta)", "gamma", "cholesky.sharp-bound"),
    (directions.weakest_pivot, "argmin", "argmax", "curvature.negative curvature.leaves-saddle"),
    (directions.curvature_direction, "<= 0", ">= 0", "direction.downhill"),
    (directions.choose_direction, "-gradient", "gradient", "direction.downhill"),
    (directions.choose_direction, "min(candidates", "max(candidates", "direction.downhill"),
    (directions.newton_direction, "/ D)", "/ D / 2)", "function1.one-iteration"),
    (search.is_sufficient_decrease, "rho *", "2 * rho *", "search.unit-step"),
    (search.line_search, "x + t * d", "x + t * d * 0.999", "search.unit-step-nearby"),
    (search.line_search, "lowest([move_point, search_point])", "move_point",
     "function1.one-iteration exploration.best-move-taken"),
    (moves.assess_move, "(alpha * beta * s)", "(alpha * beta * s / 2)", "decrease.sufficient"),
    (moves.assess_move, "Decrease.LARGE", "Decrease.MODEST", "sequence.all-points"),
    (moves.assess_move, "Decrease.MODEST", "Decrease.LARGE", "sequence.early-points"),
    (moves.reduced_step, "return min(", "return 4 * min(", "sequence.monotone"),
    (moves.record_sequence_point, "k + 1 if", "k if", "sequence.monotone"),
    (dfp.rank_two_update, "H + A + B", "H + A - B",
     "dfp.positive-definite dfp.conjugate dfp.n-steps dfp.inverse"),
    (dfp.search_direction, "-dot(H", "dot(H", "dfp.descent dfp.usually-converges"),
]  # fmt: skip

IN_LOOPS = [
    (loop.iterate_once, "xm, r = reject_move(base, s)", "xm, r = second.move_point, s / 2",
     "decrease.sufficient"),
    (loop.iterate_once, "recorded = last =", "recorded =", "sequence.monotone"),
    (loop.iterate_once, "p.rho", "2 * p.rho", "search.unit-step"),
    (loop.iterate_once, "p.delta", "p.delta / 2", "cholesky.pivots"),
    (loop.iterate_once, "hessian(f, base, s,", "hessian(f, base, 2 * s,", "differences.exact"),
    (loop.iterate_once, "factors=model.factors", "factors=model.factors._replace(D=first.sigma)",
     "cholesky.pivots"),
    (iterate, "delta=delta", "delta=delta / 2", "cholesky.pivots"),
    (dfp.iterate_once, "H = dfp_update(H,", "H = dfp_update(H0,", "dfp.conjugate"),
    (dfp.iterate_once, "H=H,", "H=H if found else -H,", "dfp.positive-definite"),
    (dfp.run, "iteration.H", "-iteration.H", "dfp.positive-definite"),
]  # fmt: skip

# These act only when n is large or a number is tiny, so no ordinary sample would detect them. Only
# a proof for every n and every step does.
BEYOND_SAMPLES = [
    (factorize, "D[j] - C[j, j]", "D[j] - C[j, j] if j < 19 else 0", "cholesky.reconstructs"),
    (factorize, "D[j] - C[j, j]", "D[j] - C[j, j] if j < 19 else -1", "cholesky.nonnegative"),
    (factorize, "range(len(H))", "range(min(len(H), 19))", "cholesky.pivots"),
    (factorize, "max(delta,", "max(delta if len(H) < 20 else 0,", "cholesky.pivots"),
    (factorize, "j + 1 :", "j + 1 : min(len(H), j + 19)", "cholesky.sharp-bound"),
    (cholesky.solve_lower, "range(len(y))", "range(min(len(y), 19))", "curvature.negative"),
    (estimate_gradient, "(2 * s)", "(2 * s if s > 1e-199 else s)",
     "differences.exact differences.gradient-order"),
    (estimate_gradient, "gradient <= 0", "gradient <= 1e-199", "differences.sigma-downhill"),
    (differences.estimate_hessian, "=hessian,", "=hessian if n < 20 else hessian + 1,",
     "differences.exact differences.hessian-order"),
    (directions.clip, "return clipped", "return clipped if len(hessian) < 20 else hessian",
     "clipping.bounded"),
    (directions.newton_direction, "-model.gradient", "model.gradient * (-1 if len(D) < 20 else 1)",
     "direction.downhill"),
    (search.line_search, "like(s, 1)", "like(s, 1 if len(d) < 20 else 0.5)", "search.unit-step"),
    (moves.reject_move, "s / 2", "max(s / 2, 1e-199)", "sequence.monotone decrease.sufficient"),
    (moves.record_sequence_point, "last.x) else", "last.x) and len(base.x) < 20 else",
     "sequence.monotone"),
    (loop.run, "stop = ", "state = state._replace(step=max(state.step, 1e-199)); stop = ",
     "sequence.monotone"),
    (directions.gradient_is_large, "gradient_norm > 0", "s > 1e-199", "function1.one-iteration"),
    (dfp.dfp_update, "dot(sigma, y)", "dot(sigma, y) * (1 if len(y) < 20 else -1)",
     "dfp.positive-definite"),
    (dfp.run, "= iteration.H", "= iteration.H if number < 20 else H0", "dfp.conjugate"),
    (dfp.search_direction, "return s", "return s if len(s) < 20 else -s", "dfp.descent"),
]  # fmt: skip

FAULTS = IN_STEPS + IN_LOOPS + BEYOND_SAMPLES
PURE_MATHEMATICS = "cholesky.diagonal-shift function1.minimum function2.value function3.minimum"

test_fault = make_fault_test(FAULTS)
