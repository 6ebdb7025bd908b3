"""Whole runs of the method, for any f and any n, by induction on the iteration.

The state between two iterations is the base point x, the step s, and the latest sequence point xᵏ
with its step sₖ. As in `iteration`, steps 1 to 5 are replaced by their contracts.
"""

import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any

import mifflin
from mifflin.algorithm import loop
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.start import initialize
from mifflin.algorithm.termination import Limits
from mifflin.proofs import steps
from mifflin.proofs.iteration import STEPS_RETURN, stop_at
from mifflin.proofs.vocabulary import any_parameters, any_size, is_nonzero, positive, vector
from mifflin.prover import (
    Contract,
    Function,
    Invariant,
    Variables,
    arbitrary,
    assume,
    choose,
    deduce,
    for_all,
    if_else,
    implies,
    lemma,
    run,
    same,
    show,
)
from mifflin.prover.arithmetic import apply_operator
from mifflin.prover.paths import current

NO_LIMITS = Limits()


def square_does_not_underflow(s: Any) -> Any:
    """That the computed s² is a normal double. In exact arithmetic this is just True."""
    if current().arithmetic.is_exact:
        return True
    return apply_operator(operator.mul, s, s) >= sys.float_info.min


def step_is_far_from_underflow(s: Any) -> Any:
    """Lemma: if s² is at least half the least normal double, then s ≥ 2⁻⁵¹².

    In doubles, z3 needs this to see that the next step, which is at least about s/2, is positive.
    """
    return implies((s > 0) & (2 * (s * s) >= sys.float_info.min), s >= 2.0**-512)


def any_first_step() -> Any:
    """Any s > 0 that step 0 accepts."""
    s = positive("s")
    assume(square_does_not_underflow(s))
    return s


def for_every_run(
    invariant: Callable[[Function, Any], dict[str, Any]],
    goals: Callable[[Any], None] = lambda record: None,
    contracts: Sequence[Contract] = (),
    limits: Limits = NO_LIMITS,
) -> None:
    """Prove something of every iteration of every run, from any start.

    It also shows that the iterations are chained: each starts from the state that the one before it
    left, and the run yields one record for each.

    Parameters
    ----------
    invariant : callable
        Takes f and a state, and gives statements that hold of the state between any two iterations.
    goals : callable
        Takes the record of an arbitrary iteration, and shows the theorem's goals for it.
    contracts : sequence of Contract
        What is needed of steps 1 to 5, beyond `STEPS_RETURN`.
    limits : Limits
        When the run stops.
    """
    n = any_size()
    f, p = arbitrary(CheckedObjective, n, "f"), any_parameters()
    x0, s = vector("x₀", n), any_first_step()
    states = []  # the last of these is the state from which the arbitrary iteration starts
    returned = []  # the records that `iterate_once` returns in that pass of the loop
    yielded = []  # the records that the run yields in that pass

    def after_step_0(state: Any, *_: Any) -> None:
        initial = state.sequence
        show("the run starts at x₀ and s", *same((state.base.x, state.step), (x0, s)))
        show("x¹ = x₀ and s₁ = s", *same((initial.k, initial.x, initial.step), (1, x0, s)))

    def clauses(v: Variables) -> dict[str, Any]:
        states.append(v.state)
        lemma(step_is_far_from_underflow, v.state.step)
        no_underflow = square_does_not_underflow(v.state.step)
        return {"s² does not underflow": no_underflow, **invariant(f, v.state)}

    def after_an_iteration(result: Any, *arguments: Any) -> None:
        _, record = result
        deduce("an iteration gets f, the state and p", *same(arguments[:3], (f, states[-1], p)))
        deduce("its record starts from that state", *same(record.before, states[-1]))
        returned.append(record)

    def on_yield(record: Any) -> None:
        yielded.append(record)
        for original in returned:
            expected = original._replace(stop=record.stop)
            deduce("the run yields the iteration's own record", *same(record, expected))
        goals(record)

    def after_a_pass(_: Variables, new: Variables) -> None:
        deduce("each iteration has one record", len(returned) == len(yielded) == 1)
        (record,) = yielded
        base, step, last = new.state.base, new.state.step, new.state.sequence
        expected = (
            record.x,
            record.fun,
            record.step,
            record.sequence_point or record.before.sequence,
        )
        chained = same((base.x, base.fun, step, last), expected)
        deduce("the next iteration starts where this one ends", *chained)

    run(
        loop.run, f, x0, s, p, limits,
        n=n,
        contracts=[*STEPS_RETURN, *contracts],
        invariants={loop.run: Invariant(changes=("state",), clauses=clauses, hints=after_a_pass)},
        observers={initialize: after_step_0, loop.iterate_once: after_an_iteration},
        on_yield=on_yield,
    )  # fmt: skip


def iterations_are_chained() -> None:
    """A run starts at x₀ with the step s. Each iteration starts where the one before it ended, with
    s > 0, and the run yields its record unchanged. The proof sets all four limits on the run, to
    any positive values."""
    limits = Limits(*(positive("limit") for _ in Limits._fields))
    for_every_run(lambda f, state: {"s > 0": state.step > 0}, limits=limits)


def monotone() -> None:
    """Step 8 runs whenever the step shrinks. It advances k if and only if x ≠ xᵏ, and then f(xᵏ)
    falls. The step sₖ never rises. That is so whatever f, the differences and the search give. The
    proof is by induction on the iteration, with the invariant that 0 < s ≤ sₖ and f(x) ≤ f(xᵏ), and
    that f(x) < f(xᵏ) if x ≠ xᵏ."""

    def invariant(f: Function, state: Any) -> dict[str, Any]:
        base, s, last = state.base, state.step, state.sequence
        return {
            "0 < s ≤ sₖ": (s > 0) & (s <= last.step),
            "f(x) ≤ f(xᵏ)": base.fun <= last.fun,
            "f(x) < f(xᵏ) if x ≠ xᵏ": for_all(
                *base.x.shape, lambda i: (base.x[i] == last.x[i]) | (base.fun < last.fun)
            ),
        }

    def goals(record: Any) -> None:
        base, s, last = record.before.base, record.before.step, record.before.sequence
        has_moved = is_nonzero(base.x - last.x)
        new = record.sequence_point
        if new is None:
            show("without step 8, the step stays", record.step == s)
            return
        show("step 8 records x and s", *same((new.x, new.fun, new.step), (base.x, base.fun, s)))
        show("k advances if and only if x ≠ xᵏ", new.k == last.k + if_else(has_moved, 1, 0))
        show("f(xᵏ⁺¹) < f(xᵏ)", implies(has_moved, new.fun < last.fun))
        show("sₖ never rises", new.step <= last.step)

    for_every_run(invariant, goals)


def values_are_those_of_f() -> None:
    """Throughout a run, the values that are stored with the base point and with the sequence point
    are the values of f at those points. Steps 1, 2 and 5 store true values, and the other steps
    only copy them."""

    def invariant(f: Function, state: Any) -> dict[str, Any]:
        are_true = steps.has_its_value(f, state.base) & steps.has_its_value(f, state.sequence)
        return {"the stored values are those of f": are_true}

    contracts = (
        steps.step_1_reports_true_values,
        steps.step_2_reports_true_values,
        steps.step_5_reports_true_values,
    )
    for_every_run(invariant, contracts=contracts)


def iterate_runs_the_loop() -> None:
    """`mifflin.iterate` runs the loop on the caller's f, starting point, step and parameters. If
    the caller gives no β, it chooses a positive one."""
    n, p = any_size(), any_parameters()
    f, x0, s = arbitrary(CheckedObjective, n, "f"), vector("x₀", n), any_first_step()
    beta = choose(None, p.beta)
    assume(beta is None or beta * beta < p.rho / p.gamma / (2 * n**2))
    limits = choose(
        {}, {"step_tol": positive("tol"), "fun_tol": positive("tol"), "maxfev": 99, "maxiter": 9}
    )

    def check_the_arguments(_: Any, *arguments: Any) -> None:
        show("the loop gets f, x₀ and s", *same(arguments[:3], (f, x0, s)))
        parameters = arguments[3]
        expected = p._replace(beta=parameters.beta if beta is None else beta)
        show("it gets the parameters", *same(parameters, expected), expected.beta > 0)

    run(
        mifflin.iterate, f, x0, s,
        keywords=p._replace(beta=beta)._asdict() | limits,
        n=n,
        observers={loop.run: check_the_arguments, initialize: lambda *_: stop_at("step 0")},
    )  # fmt: skip
