"""The algebra in the proofs of the two convergence theorems, for any n.

What those proofs get from limits, the mean value theorem or Taylor's theorem is assumed here.
"""

from typing import Any

from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.proofs import steps
from mifflin.proofs.differences import any_stencil
from mifflin.proofs.loop import any_iteration, any_parameters
from mifflin.proofs.steps import full_step_passes, predicted_change
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    index_below,
    largest,
    positive,
    real,
    real_function,
    sum_is_at_least_term,
    symmetric_matrix,
    vector,
)
from mifflin.prover import assume, deduce, end_path, implies, lemma, run, show


def reasons_to_record(g: Any, s: Any, gain: Any, explored_gain: Any, p: Any) -> list[Any]:
    """Step 4 refines; or the decrease is insufficient; or it is large."""
    return [
        g @ g < (p.alpha * s) ** 2,
        explored_gain < (p.alpha * p.beta * s) ** 2,
        p.beta**2 * (g @ g) <= gain,
    ]


def with_the_given_gradient(result: Any, gradient: Any, *_: Any) -> Any:
    """Step 3's result, in a form in which z3 sees that its Δf·Δf is that of step 1."""
    model, q = result
    return model._replace(gradient=gradient), q


def gains_or_halves() -> None:
    """z3 shows each clause on every path through the loop. f, the differences, the direction and
    the search may be anything, and β is any positive number."""
    _, _, state, p = given = any_iteration()
    contracts = steps.step_3_clips, steps.step_4_tests_the_step
    _, record = given.run(contracts, {build_model: with_the_given_gradient})
    base, s = state.base, state.step
    gain, recorded = base.fun - record.fun, record.sequence_point
    if gain < (p.alpha * p.beta * s) ** 2:
        show(
            "x stays, and the step is halved",
            are_equal(record.x, base.x),
            gain == 0,
            record.step == s / 2,
        )
    show("0 < r ≤ s", record.step > 0, record.step <= s)
    if recorded is None:
        show("without step 8 the step stays", record.step == s)
        return
    show("step 8 records x", are_equal(recorded.x, base.x))
    g, explored_gain = record.differences.gradient, base.fun - record.explored.fun
    refined, insufficient, large = reasons_to_record(g, s, gain, explored_gain, p)
    show("step 8 runs for one of three reasons", refined | insufficient | large)


def slope_is_small() -> None:
    """z3 runs steps 1 and 2 on an unknown f, and derives the bound from each reason in turn."""
    f, s, p = real_function("f"), positive("s"), any_parameters()
    slope, w, root_of_gain = map(real, ("slope", "w", "√gain"))
    (i,), first, second = any_stencil(1, f, s)
    assume(abs((f(s) - f(0)) / s - slope) <= w, abs((f(0) - f(-s)) / s - slope) <= w)
    assume(root_of_gain >= 0)
    g, explored = first.gradient, second.move_point.fun
    deduce("Δfᵢ is a central difference", g[i] == (f(s) - f(-s)) / (2 * s))
    deduce("xₘ is no higher than an axis point", explored <= f(s), explored <= f(-s))
    sum_is_at_least_term(g * g, i)
    deduce("‖Δf‖ ≥ |Δfᵢ|", g @ g >= g[i] * g[i])
    values = f(s), f(-s), f(0), g[i], g @ g, explored
    lemma(slope_bound, *values, s, p.alpha, p.beta, slope, w, root_of_gain)
    refined, insufficient, large = reasons_to_record(g, s, root_of_gain**2, f(0) - explored, p)
    assume(refined | insufficient | large)
    bound = largest(p.alpha * s, (p.alpha * p.beta) ** 2 * s, root_of_gain / p.beta)
    show("the slope is small", abs(slope) <= w + bound)


def slope_bound(*reals: Any) -> Any:
    ahead, behind, here, g, squares, explored, s, alpha, beta, slope, w, root = reals
    given = (s > 0) & (alpha > 0) & (beta > 0) & (root >= 0) & (squares >= g * g)
    given &= (abs((ahead - here) / s - slope) <= w) & (abs((here - behind) / s - slope) <= w)
    given &= (g == (ahead - behind) / (2 * s)) & (explored <= ahead) & (explored <= behind)
    return implies(
        given,
        implies(squares < (alpha * s) ** 2, abs(slope) <= w + alpha * s)
        & implies(
            here - explored < (alpha * beta * s) ** 2, abs(slope) <= w + (alpha * beta) ** 2 * s
        )
        & implies(beta**2 * squares <= root**2, abs(slope) <= w + root / beta),
    )


def clipping_does_no_harm() -> None:
    """Step 3's clipping, on any matrix H: if |a| ≤ γ, no entry ends further from a than it was."""
    n, gamma = any_size(), positive("γ")
    H, a, i, j = symmetric_matrix("H", n), real("a"), index_below(n), index_below(n, "j")
    assume(abs(a) <= gamma)
    model, _ = run(
        build_model, vector("Δf", n), H, gamma, positive("δ"), n=n, contracts=[steps.step_3_clips]
    )
    show("the entry is no further off", abs(model.hessian[i, j] - a) <= abs(H[i, j] - a))


def iteration_with_a_full_step() -> tuple[Any, Any, Any]:
    """Any iteration that searches, and in which t = 1 passes step 5's test: its arguments, its
    model and its record."""
    given, models = any_iteration(), []
    contracts = steps.step_3_clips, steps.step_4_tests_the_step, steps.step_5_tries_the_full_step
    observers = {
        build_model: with_the_given_gradient,
        choose_direction: lambda _, model, *__: models.append(model),
    }
    _, record = given.run(contracts, observers)
    if record.direction is None:
        show(
            "without a search, x stays and is recorded",
            are_equal(record.x, given.state.base.x),
            record.sequence_point is not None,
        )
        end_path()
    if not full_step_passes(
        given.f, given.state.base, models[0], record.direction.vector, given.p.rho
    ):
        end_path()
    return given, models[0], record


def as_good_as_newton() -> None:
    """On every path through the loop on which the full step along d passes step 5's test, x stays
    or moves to a point no higher than x + d. That is for our own search, and any f."""
    given, _, record = iteration_with_a_full_step()
    base = given.state.base
    if record.fun > given.f(base.x + record.direction.vector):
        show("no move is worse than the full step", are_equal(record.x, base.x))


def enough_gain(gain: Any, predicted: Any, squares: Any, *reals: Any) -> Any:
    s, n, alpha, beta, gamma, rho = reals
    given = (n >= 1) & (gamma > 0) & (rho > 0) & (gain >= rho * predicted) & (alpha * s > 0)
    given &= (2 * n * gamma * predicted >= squares) & (2 * n * gamma * beta**2 <= rho)
    given &= ((alpha * s) ** 2 <= squares) & (beta > 0)
    least_gain = (alpha * beta * s) ** 2
    return implies(given, (gain >= beta**2 * squares) & (gain >= least_gain) & (least_gain > 0))


def decrease_is_large() -> None:
    """On every such path on which step 4 descends, and with our own search, step 6 finds the
    decrease large, x moves, and step 8 runs."""
    (n, f, state, p), model, record = iteration_with_a_full_step()
    d, g = record.direction.vector, record.differences.gradient
    predicted = -predicted_change(model, d)
    bounds = (2 * n * p.gamma * predicted >= g @ g) & (2 * n * p.gamma * p.beta**2 <= p.rho)
    gain = state.base.fun - f(state.base.x + d)
    lemma(enough_gain, gain, predicted, g @ g, state.step, n, p.alpha, p.beta, p.gamma, p.rho)
    has_steps_6_and_8 = record.decrease is not None and record.sequence_point is not None
    is_large = has_steps_6_and_8 and record.decrease == "large"
    given = bounds & (record.branch == Branch.DESCEND)
    show("the decrease is large", implies(given, is_large))
    show("x moves", implies(given, record.fun < state.base.fun))
