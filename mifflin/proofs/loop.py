"""The loop of steps 0 to 9, for any f and any n."""

import operator
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import mifflin
from mifflin.algorithm import loop
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.parameters import Parameters
from mifflin.algorithm.points import State
from mifflin.algorithm.search import line_search
from mifflin.algorithm.start import initialize
from mifflin.algorithm.termination import Limits
from mifflin.proofs import steps
from mifflin.proofs.steps import has_its_value
from mifflin.proofs.vocabulary import any_size, are_equal, is_nonzero, positive, vector
from mifflin.prover import (
    Contract,
    Function,
    Invariant,
    Variables,
    arbitrary,
    assume,
    choose,
    deduce,
    either,
    end_path,
    for_all,
    implies,
    lemma,
    run,
    same,
    show,
)
from mifflin.prover.arithmetic import operate
from mifflin.prover.paths import current

STEPS_RETURN = (
    steps.step_1_has_n_axis_points,
    steps.step_2_returns,
    steps.step_3_returns,
    steps.step_4_returns,
    steps.step_5_keeps_the_lower_point,
)


def any_parameters() -> Any:
    """All five are positive, and ρ < 1. Nothing more is asked of β."""
    p = arbitrary(Parameters, None, "p")
    assume(p.alpha > 0, p.beta > 0, p.gamma > 0, p.delta > 0, p.rho > 0, p.rho < 1)
    return p


class AnyIteration(NamedTuple):
    """The arguments of one arbitrary iteration."""

    n: Any
    f: Function
    state: Any
    p: Any

    def run(
        self,
        contracts: Sequence[Contract] = (),
        observers: Mapping[Any, Callable[..., Any]] | None = None,
    ) -> Any:
        """The next state and the record. Steps 1 to 5 may give whatever their contracts allow."""
        number = arbitrary(int, None, "number")
        return run(
            loop.iterate_once, self.f, self.state, self.p, number,
            n=self.n, contracts=[*STEPS_RETURN, *contracts], observers=observers or {},
        )  # fmt: skip


def any_iteration() -> AnyIteration:
    """Any f and parameters, and any state with s > 0."""
    n = any_size()
    f, state = arbitrary(CheckedObjective, n, "f"), arbitrary(State, n, "state")
    assume(state.step > 0)
    return AnyIteration(n, f, state, any_parameters())


def calls_the_steps_in_turn() -> None:
    """An iteration gives each of steps 1 to 5 its own base point, step and parameters, and the
    results of the steps before. Its record has those results. Nothing else in it evaluates f."""
    n, _, state, p = any_iteration()
    f = Function(n, lambda _: deduce("only steps 1, 2 and 5 evaluate f", False) and 0)
    given, base, s = AnyIteration(n, f, state, p), state.base, state.step
    calls: dict[Any, Any] = {}

    def watch(step: Any) -> Callable[..., None]:
        def observe(result: Any, *arguments: Any) -> None:
            deduce(f"{step.__name__} runs once", step not in calls)
            calls[step] = result, arguments

        return observe

    def result_of(step: Any, *due: Any) -> Any:
        show(f"{step.__name__} gets the right arguments", step in calls)
        show(f"{step.__name__} gets the right arguments", *same(calls[step][1], due))
        return calls[step][0]

    watched = estimate_gradient, estimate_hessian, build_model, choose_direction, line_search
    _, record = given.run(observers={step: watch(step) for step in watched})
    first = result_of(estimate_gradient, f, base, s)
    second = result_of(estimate_hessian, f, base, s, first)
    model, q = result_of(build_model, first.gradient, second.hessian, p.gamma, p.delta)
    choice = result_of(choose_direction, model, q, s, p.alpha)
    searched = None
    if choice.direction is not None:
        d = choice.direction.vector
        searched, _ = result_of(line_search, f, base, s, model, d, second.move_point, p.rho)
    differences = (
        first.gradient,
        second.hessian,
        first.sigma,
        first.axis_points,
        second.corner_points,
    )
    show(
        "the record has the results of the steps",
        *same(tuple(record.differences), differences),
        *same((record.explored, record.factors), (second.move_point, model.factors)),
        *same((record.branch, record.direction), (choice.branch, choice.direction)),
        *same(record.searched, searched),
    )


def uses_step_3(contract: Contract, *others: Contract) -> None:
    """Show that the loop meets what these contracts require, as far as step 3."""
    any_iteration().run([contract, *others], {build_model: lambda *_: reached("step 3")})


def reached(place: str) -> None:
    show(f"the loop reaches {place}", True)
    end_path()


def step_3_gets_a_symmetric_matrix() -> None:
    """In the loop, step 3 gets a symmetric Δ²f and a positive δ, as that requires."""
    uses_step_3(steps.step_2_is_symmetric, steps.step_3_factors_its_matrix)


def hessian_is_clipped() -> None:
    """In the loop, for any f, the Δ²f that step 3 hands on has every entry within ±γ."""
    n, _, _, p = given = any_iteration()

    def check(result: Any, *_: Any) -> None:
        H = result[0].hessian
        show("|Δ²fᵢⱼ| ≤ γ", for_all(n, n, lambda i, j: abs(H[i, j]) <= p.gamma))
        end_path()

    given.run([steps.step_3_clips], {build_model: check})


def state_invariant(state: Any) -> dict[str, Any]:
    base, s, last = state.base, state.step, state.sequence
    return {
        "0 < s ≤ sₖ": (s > 0) & (s <= last.step),
        "f(x) ≤ f(xᵏ)": base.fun <= last.fun,
        "f(x) < f(xᵏ) if x ≠ xᵏ": for_all(
            *base.x.shape, lambda i: (base.x[i] == last.x[i]) | (base.fun < last.fun)
        ),
    }


def is_usable(s: Any) -> Any:
    """That s² does not underflow, if the proof is about doubles."""
    return current().arithmetic.is_exact or operate(operator.mul, s, s) >= sys.float_info.min


def is_above_underflow(s: Any) -> Any:
    return implies((s > 0) & (2 * (s * s) >= sys.float_info.min), s >= 2.0**-512)


def any_first_step() -> Any:
    s = positive("s")
    assume(is_usable(s))
    return s


def any_run(
    clauses: Callable[[Function, Any], dict[str, Any]],
    check: Callable[[Any], None],
    contracts: Sequence[Contract],
    limits: Limits,
) -> None:
    """Show by induction that the clauses hold of each state of any run, and check each record."""
    n = any_size()
    f, p = arbitrary(CheckedObjective, n, "f"), any_parameters()
    x0, s = vector("x₀", n), any_first_step()
    states, made, records = [], [], []

    def invariant(v: Variables) -> dict[str, Any]:
        states.append(v.state)
        lemma(is_above_underflow, v.state.step)
        return {"s² does not underflow": is_usable(v.state.step), **clauses(f, v.state)}

    def watch(result: Any, *arguments: Any) -> None:
        deduce("an iteration gets f, the state and p", *same(arguments[:3], (f, states[-1], p)))
        deduce("its record starts from that state", *same(result[1].before, states[-1]))
        made.append(result[1])

    def on_yield(record: Any) -> None:
        records.append(record)
        for own in made:
            deduce("it is reported as it was", *same(record, own._replace(stop=record.stop)))
        check(record)

    def hand_on(_: Variables, new: Variables) -> None:
        deduce("each iteration has one record", len(made) == len(records) == 1)
        (record,), (base, step, last) = (
            records,
            (new.state.base, new.state.step, new.state.sequence),
        )
        due = record.x, record.fun, record.step, record.sequence_point or record.before.sequence
        deduce(
            "the next iteration starts where it ends", *same((base.x, base.fun, step, last), due)
        )

    def start(state: Any, *_: Any) -> None:
        first = state.sequence
        show("the run starts at x₀ and s", *same((state.base.x, state.step), (x0, s)))
        show("x¹ = x₀ and s₁ = s", *same((first.k, first.x, first.step), (1, x0, s)))

    run(
        loop.run, f, x0, s, p, limits,
        n=n,
        contracts=[*STEPS_RETURN, *contracts],
        invariants={loop.run: Invariant(("state",), invariant, hand_on)},
        observers={initialize: start, loop.iterate_once: watch},
        on_yield=on_yield,
    )  # fmt: skip


def hands_each_state_on() -> None:
    """A run starts at x₀ and s. Each iteration starts where the one before ended, with s > 0, and
    the run reports it as it was. Limits on the run do not change that."""
    limits = Limits(*(positive("limit") for _ in Limits._fields))
    any_run(lambda f, state: {"s > 0": state.step > 0}, lambda _: None, (), limits)


def monotone() -> None:
    """Each iteration of the loop itself keeps 0 < s ≤ sₖ and f(x) ≤ f(xᵏ), strictly if x ≠ xᵏ,
    whatever f, the differences and the search give. Step 8 runs whenever the step shrinks. It
    advances k just if x ≠ xᵏ, and then f(xᵏ) has fallen."""

    def check(record: Any) -> None:
        base, s, last = record.before.base, record.before.step, record.before.sequence
        new, has_moved = record.sequence_point, is_nonzero(base.x - last.x)
        if new is None:
            show("without step 8, the step stays", record.step == s)
            return
        show("step 8 records x and s", *same((new.x, new.fun, new.step), (base.x, base.fun, s)))
        show("k advances just if x ≠ xᵏ", new.k == last.k + either(has_moved, 1, 0))
        show(
            "f(xᵏ⁺¹) < f(xᵏ), and sₖ never rises",
            implies(has_moved, new.fun < last.fun),
            new.step <= last.step,
        )

    any_run(lambda f, state: state_invariant(state), check, contracts=(), limits=Limits())


def values_are_those_of_f() -> None:
    """Throughout a run, the base point and the sequence point carry the values of f there."""

    def clauses(f: Function, state: Any) -> dict[str, Any]:
        return {
            "the values are true": has_its_value(f, state.base) & has_its_value(f, state.sequence)
        }

    contracts = (
        steps.step_1_reports_true_values,
        steps.step_2_reports_true_values,
        steps.step_5_reports_true_values,
    )
    any_run(clauses, lambda record: None, contracts, Limits())


def iterate_runs_the_loop() -> None:
    """`mifflin.iterate` runs the loop on the caller's f, start, step and parameters."""
    n, p = any_size(), any_parameters()
    f, x0, s = arbitrary(CheckedObjective, n, "f"), vector("x₀", n), any_first_step()
    beta = choose(None, p.beta)
    assume(beta is None or beta * beta < p.rho / p.gamma / (2 * n**2))
    limits = choose(
        {}, {"step_tol": positive("tol"), "fun_tol": positive("tol"), "maxfev": 99, "maxiter": 9}
    )

    def check(_: Any, *given: Any) -> None:
        show("the loop gets f, x₀ and s", *same(given[:3], (f, x0, s)))
        own = given[3].beta if beta is None else beta
        show("it gets the parameters", *same(given[3], p._replace(beta=own)), own > 0)

    run(
        mifflin.iterate, f, x0, s,
        keywords=p._replace(beta=beta)._asdict() | limits,
        n=n,
        observers={loop.run: check, initialize: lambda *_: reached("step 0")},
    )  # fmt: skip


def sufficient_decrease() -> None:
    """In the loop itself, whatever f, the differences and the search give, each iteration either
    gains at least α²β²s², or keeps x and halves s."""
    _, _, state, p = given = any_iteration()
    _, record = given.run()
    base, s = state.base, state.step
    if base.fun - record.fun < (p.alpha * p.beta * s) ** 2:
        show("x stays, and the step is halved", are_equal(record.x, base.x), record.step == s / 2)


def takes_the_better_move() -> None:
    """For any f, an iteration moves just if step 4 searches and step 6 finds the decrease
    sufficient. It then goes to the lower of the exploratory and the search point."""
    _, _, state, p = given = any_iteration()
    _, record = given.run()
    base, s = state.base, state.step
    lower = record.explored
    if record.searched is not None and record.searched.fun < lower.fun:
        lower = record.searched
    if record.branch == Branch.REFINE or base.fun - lower.fun < (p.alpha * p.beta * s) ** 2:
        show("x stays", are_equal(record.x, base.x))
    else:
        show("x moves to the lower point", are_equal(record.x, lower.x), record.fun == lower.fun)
