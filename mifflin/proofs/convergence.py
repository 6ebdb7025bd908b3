"""The algebra in the proofs of the two convergence theorems, for any n.

spec/convergence.md has the whole proofs. What they get from limits, from the mean value theorem or
from Taylor's theorem is a hypothesis here. An iteration starts at x with the step s, and ends with
the step r. We write g for Δf, and call the amount by which a move lowers f its *gain*.
"""

from typing import Any

from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.algorithm.moves import Decrease
from mifflin.proofs import steps
from mifflin.proofs.hints import sum_is_at_least_term
from mifflin.proofs.iteration import AnyIteration, any_iteration, least_decrease
from mifflin.proofs.stencil import any_stencil
from mifflin.proofs.vocabulary import (
    any_parameters,
    any_size,
    are_equal,
    index_below,
    largest,
    positive,
    predicted_change,
    real,
    real_function,
    symmetric_matrix,
    vector,
)
from mifflin.prover import Array, assume, deduce, end_path, implies, lemma, run, show


def with_the_given_gradient(result: Any, gradient: Any, *_: Any) -> Any:
    """An observer of step 3, which replaces the model's Δf by the equal Δf of step 1.

    Then ‖Δf‖² is the same term wherever it occurs, and z3 need not compare two sums.
    """
    model, q = result
    return model._replace(gradient=gradient), q


# Theorem 1: stationary points


def has_a_reason_for_step_8(g: Array, s: Any, p: Any, *, gain: Any, exploratory_gain: Any) -> Any:
    """That one of the three inequalities holds under which an iteration can reach step 8.

    Either the step is too long for step 4 to descend, or no exploratory move gains enough for
    step 6 to accept it, or step 6 finds the gain large.
    """
    step_is_too_long = g @ g < (p.alpha * s) ** 2
    exploring_gains_too_little = exploratory_gain < least_decrease(p, s)
    gain_is_large = p.beta**2 * (g @ g) <= gain
    return step_is_too_long | exploring_gains_too_little | gain_is_large


def gains_or_halves() -> None:
    """An iteration that lowers f by less than α²β²s² keeps x and halves s. The next step r has
    0 < r ≤ s, and r = s unless step 8 runs. Step 8 records x, and runs only if ‖Δf‖ < αs, or no
    exploratory move lowers f by α²β²s², or f falls by at least β²‖Δf‖². z3 shows this on every path
    through the loop, for any f, any direction and search, and any β > 0."""
    given = any_iteration()
    base, s, p = given.state.base, given.state.step, given.p
    contracts = [steps.step_3_clips, steps.step_4_tests_the_step]
    record = given.run(contracts, observers={build_model: with_the_given_gradient})
    gain = base.fun - record.fun
    if gain < least_decrease(p, s):
        show("x stays", are_equal(record.x, base.x), gain == 0)
        show("the step is halved", record.step == s / 2)
    show("0 < r ≤ s", record.step > 0, record.step <= s)
    if record.sequence_point is None:
        show("without step 8, the step stays", record.step == s)
        return
    show("step 8 records x", are_equal(record.sequence_point.x, base.x))
    has_a_reason = has_a_reason_for_step_8(
        record.differences.gradient,
        s,
        p,
        gain=gain,
        exploratory_gain=base.fun - record.explored.fun,
    )
    show("step 8 runs for one of three reasons", has_a_reason)


def each_reason_bounds_the_slope(
    *, ahead: Any, behind: Any, here: Any, g_i: Any, g_squared: Any, explored: Any,
    s: Any, alpha: Any, beta: Any, slope: Any, w: Any, root_of_gain: Any,
) -> Any:  # fmt: skip
    """Lemma: each of the three reasons for step 8 gives a bound on the true slope along an axis.

    `ahead`, `behind` and `here` are f(x + seᵢ), f(x − seᵢ) and f(x), and `explored` is f at the
    best exploratory point. Both one-sided differences are within w of the slope. `g_i` is their
    mean, and `g_squared` is ‖g‖².
    """
    premise = (s > 0) & (alpha > 0) & (beta > 0) & (root_of_gain >= 0) & (g_squared >= g_i * g_i)
    premise &= (abs((ahead - here) / s - slope) <= w) & (abs((here - behind) / s - slope) <= w)
    premise &= (g_i == (ahead - behind) / (2 * s)) & (explored <= ahead) & (explored <= behind)

    step_is_too_long = g_squared < (alpha * s) ** 2
    exploring_gains_too_little = here - explored < (alpha * beta * s) ** 2
    gain_is_large = beta**2 * g_squared <= root_of_gain**2
    return implies(
        premise,
        implies(step_is_too_long, abs(slope) <= w + alpha * s)
        & implies(exploring_gains_too_little, abs(slope) <= w + (alpha * beta) ** 2 * s)
        & implies(gain_is_large, abs(slope) <= w + root_of_gain / beta),
    )


def slope_is_small() -> None:
    """Let both one-sided differences along axis i be within w of the true slope, and let one of the
    three reasons for step 8 hold. Then the slope is at most w + max(αs, α²β²s, √gain/β) in
    magnitude. Two of the reasons bound ‖Δf‖, and Δfᵢ is the mean of the two differences. The other
    says that neither of x ± seᵢ lowers f by α²β²s², which bounds one difference from below and the
    other from above."""
    f, s, p = real_function("f"), positive("s"), any_parameters()
    slope, w, root_of_gain = real("slope"), real("w"), real("√gain")
    (i,), first, second = any_stencil(f, s, axis_count=1)
    g, explored = first.gradient, second.move_point.fun
    assume(abs((f(s) - f(0)) / s - slope) <= w, abs((f(0) - f(-s)) / s - slope) <= w)
    assume(root_of_gain >= 0)

    deduce("Δfᵢ is a central difference", g[i] == (f(s) - f(-s)) / (2 * s))
    deduce("xₘ is no higher than an axis point", explored <= f(s), explored <= f(-s))
    sum_is_at_least_term(g * g, i)
    deduce("‖Δf‖ ≥ |Δfᵢ|", g @ g >= g[i] * g[i])
    lemma(
        each_reason_bounds_the_slope,
        ahead=f(s), behind=f(-s), here=f(0), g_i=g[i], g_squared=g @ g, explored=explored,
        s=s, alpha=p.alpha, beta=p.beta, slope=slope, w=w, root_of_gain=root_of_gain,
    )  # fmt: skip

    assume(has_a_reason_for_step_8(g, s, p, gain=root_of_gain**2, exploratory_gain=f(0) - explored))
    bound = largest(p.alpha * s, (p.alpha * p.beta) ** 2 * s, root_of_gain / p.beta)
    show("the slope is small", abs(slope) <= w + bound)


# Theorem 2: the rate


def clipping_does_no_harm() -> None:
    """Let a be any number with |a| ≤ γ, such as a true second derivative. Then step 3's clipping to
    ±γ takes no entry of Δ²f further from a."""
    n, gamma = any_size(), positive("γ")
    H, a = symmetric_matrix("H", n), real("a")
    i, j = index_below(n), index_below(n, "j")
    assume(abs(a) <= gamma)
    gradient, delta = vector("Δf", n), positive("δ")
    model, _ = run(build_model, gradient, H, gamma, delta, n=n, contracts=[steps.step_3_clips])
    show("the entry is no further from a", abs(model.hessian[i, j] - a) <= abs(H[i, j] - a))


def any_iteration_with_a_full_step() -> tuple[AnyIteration, Any, Any]:
    """Any iteration that searches, and in which t = 1 passes step 5's test.

    Returns its arguments, the model that step 4 was given, and its record. The paths of all other
    iterations end here.
    """
    given = any_iteration()
    base = given.state.base
    models = []
    record = given.run(
        [steps.step_3_clips, steps.step_4_tests_the_step, steps.step_5_tries_the_full_step],
        observers={
            build_model: with_the_given_gradient,
            choose_direction: lambda choice, model, *_: models.append(model),
        },
    )
    if record.direction is None:
        show("without a search, x stays", are_equal(record.x, base.x))
        show("without a search, step 8 runs", record.sequence_point is not None)
        end_path()
    (model,) = models
    if not steps.full_step_passes(given.f, base, model, record.direction.vector, given.p.rho):
        end_path()
    return given, model, record


def as_good_as_newton() -> None:
    """For any f, let the full step along the direction d pass step 5's test. Then the iteration
    keeps x, or moves to a point at which f is no higher than at x + d. Our search returns x + d,
    and an exploratory point is preferred only if f is no higher there."""
    given, _, record = any_iteration_with_a_full_step()
    base = given.state.base
    if record.fun > given.f(base.x + record.direction.vector):
        show("x stays, if f ends above f(x + d)", are_equal(record.x, base.x))


def gain_passes_both_tests(
    *, gain: Any, predicted: Any, g_squared: Any,
    s: Any, n: Any, alpha: Any, beta: Any, gamma: Any, rho: Any,
) -> Any:  # fmt: skip
    """Lemma: gain ≥ ρ·predicted ≥ ρ‖g‖²/(2nγ) ≥ β²‖g‖² ≥ α²β²s² > 0.

    The premises are the four links of that chain, and that the parameters are positive.
    """
    premise = (n >= 1) & (gamma > 0) & (rho > 0) & (gain >= rho * predicted) & (alpha * s > 0)
    premise &= (2 * n * gamma * predicted >= g_squared) & (2 * n * gamma * beta**2 <= rho)
    premise &= ((alpha * s) ** 2 <= g_squared) & (beta > 0)
    least_gain = (alpha * beta * s) ** 2
    return implies(premise, (gain >= beta**2 * g_squared) & (gain >= least_gain) & (least_gain > 0))


def decrease_is_large() -> None:
    """Let step 4 descend along d, and let the full step along d pass step 5's test. Let the
    predicted decrease P be at least ‖Δf‖²/(2nγ), and let β² ≤ ρ/(2nγ). With our search, step 6
    then finds the decrease large, f falls, and step 8 runs. That is because the full step lowers f
    by at least ρP ≥ β²‖Δf‖² ≥ α²β²s²."""
    given, model, record = any_iteration_with_a_full_step()
    n, f, state, p = given
    base, s = state.base, state.step
    d, g = record.direction.vector, record.differences.gradient
    predicted = -predicted_change(model, d)
    lemma(
        gain_passes_both_tests,
        gain=base.fun - f(base.x + d), predicted=predicted, g_squared=g @ g,
        s=s, n=n, alpha=p.alpha, beta=p.beta, gamma=p.gamma, rho=p.rho,
    )  # fmt: skip

    premise = (2 * n * p.gamma * predicted >= g @ g) & (2 * n * p.gamma * p.beta**2 <= p.rho)
    premise &= record.branch == Branch.DESCEND
    runs_steps_6_and_8 = record.decrease is not None and record.sequence_point is not None
    is_large = runs_steps_6_and_8 and record.decrease == Decrease.LARGE
    show("the decrease is large", implies(premise, is_large))
    show("x moves", implies(premise, record.fun < base.fun))
