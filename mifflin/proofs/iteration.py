"""One iteration of the loop, steps 1 to 9, for any f and any n.

An iteration starts at the base point x with the step s. Steps 1 to 5 are replaced by their
contracts in `steps`, so these theorems hold whatever those steps compute within their contracts.
Steps 6 to 9 run as they are.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.directions import Branch, build_model, choose_direction
from mifflin.algorithm.inputs import CheckedObjective
from mifflin.algorithm.loop import iterate_once
from mifflin.algorithm.points import State
from mifflin.algorithm.search import line_search
from mifflin.proofs import steps
from mifflin.proofs.vocabulary import any_parameters, any_size, are_equal
from mifflin.prover import (
    Array,
    Contract,
    Function,
    arbitrary,
    assume,
    deduce,
    end_path,
    for_all,
    run,
    same,
    show,
)

#: The weakest contracts with which the loop can run.
STEPS_RETURN = (
    steps.step_1_has_n_axis_points,
    steps.step_2_returns,
    steps.step_3_returns,
    steps.step_4_returns,
    steps.step_5_keeps_the_lower_point,
)


class AnyIteration(NamedTuple):
    """The arguments of an arbitrary iteration."""

    n: Any
    f: Function
    state: Any  #: The base point x, the step s, and the latest sequence point.
    p: Any  #: The parameters.

    def run(
        self,
        contracts: Sequence[Contract] = (),
        observers: Mapping[Any, Callable[..., Any]] | None = None,
    ) -> Any:
        """Run the iteration, with these contracts as well as `STEPS_RETURN`. Returns its record."""
        number = arbitrary(int, None, "number")
        _, record = run(
            iterate_once, self.f, self.state, self.p, number,
            n=self.n, contracts=[*STEPS_RETURN, *contracts], observers=observers or {},
        )  # fmt: skip
        return record


def any_iteration() -> AnyIteration:
    """Any n, any f, any parameters, and any state with s > 0."""
    n = any_size()
    f, state = arbitrary(CheckedObjective, n, "f"), arbitrary(State, n, "state")
    assume(state.step > 0)
    return AnyIteration(n=n, f=f, state=state, p=any_parameters())


def least_decrease(p: Any, s: Any) -> Any:
    """α²β²s², the least decrease in f for which step 6 accepts a move."""
    return (p.alpha * p.beta * s) ** 2


def stop_at(step: str) -> None:
    """End the path, for a theorem that is only about what happens as far as this step."""
    show(f"the loop reaches {step}", True)
    end_path()


def must_not_be_called(x: Array) -> Any:
    """An f at which the proof fails. A step that is replaced by its contract does not call it."""
    deduce("only steps 1, 2 and 5 evaluate f", False)
    return 0


def calls_the_steps_in_turn() -> None:
    """An iteration calls each of steps 1 to 5 at most once. It gives each the iteration's base
    point, step and parameters, and the results of the steps before. Its record has those results,
    and only those steps evaluate f."""
    given = any_iteration()
    f = Function(given.n, must_not_be_called)
    base, s, p = given.state.base, given.state.step, given.p
    calls: dict[Any, Any] = {}

    def record_call(step: Any, result: Any, *arguments: Any) -> None:
        deduce(f"{step.__name__} runs once", step not in calls)
        calls[step] = result, arguments

    def show_call(step: Any, *expected: Any) -> Any:
        """Show that the step was called with the expected arguments, and return its result."""
        show(f"{step.__name__} is called", step in calls)
        result, arguments = calls[step]
        show(f"{step.__name__} gets the right arguments", *same(arguments, expected))
        return result

    steps_1_to_5 = estimate_gradient, estimate_hessian, build_model, choose_direction, line_search
    observers = {step: partial(record_call, step) for step in steps_1_to_5}
    record = given._replace(f=f).run(observers=observers)

    first = show_call(estimate_gradient, f, base, s)
    second = show_call(estimate_hessian, f, base, s, first)
    model, q = show_call(build_model, first.gradient, second.hessian, p.gamma, p.delta)
    choice = show_call(choose_direction, model, q, s, p.alpha)
    searched = None
    if choice.direction is not None:
        d = choice.direction.vector
        searched, _ = show_call(line_search, f, base, s, model, d, second.move_point, p.rho)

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


def step_3_gets_a_symmetric_matrix() -> None:
    """In the loop, step 3 gets a symmetric Δ²f and a positive δ. Those are the preconditions of the
    contract by which its factors give back Δ²f."""
    contracts = [steps.step_2_is_symmetric, steps.step_3_factors_its_matrix]
    # To use a contract, the prover must show its preconditions. So it is enough to get past step 3.
    any_iteration().run(contracts, observers={build_model: lambda *_: stop_at("step 3")})


def hessian_is_clipped() -> None:
    """In the loop, for any f, every entry of the Δ²f in step 3's model is within ±γ."""
    given = any_iteration()
    n, gamma = given.n, given.p.gamma

    def after_step_3(result: Any, *_: Any) -> None:
        model, _ = result
        show("|Δ²fᵢⱼ| ≤ γ", for_all(n, n, lambda i, j: abs(model.hessian[i, j]) <= gamma))
        end_path()

    given.run([steps.step_3_clips], observers={build_model: after_step_3})


def sufficient_decrease() -> None:
    """Each iteration either lowers f by at least α²β²s², or keeps x and halves s. That is so
    whatever f, the differences and the search give, because step 6 sends any smaller decrease to
    step 7."""
    given = any_iteration()
    base, s = given.state.base, given.state.step
    record = given.run()
    if base.fun - record.fun < least_decrease(given.p, s):
        show("x stays, and the step is halved", are_equal(record.x, base.x), record.step == s / 2)


def takes_the_better_move() -> None:
    """For any f, take the lower of the best exploratory point and the search point. An iteration
    moves there if step 4 searches, and f is lower there by at least α²β²s². Otherwise it keeps
    x."""
    given = any_iteration()
    base, s = given.state.base, given.state.step
    record = given.run()
    lower = record.explored
    if record.searched is not None and record.searched.fun < lower.fun:
        lower = record.searched
    if record.branch == Branch.REFINE or base.fun - lower.fun < least_decrease(given.p, s):
        show("x stays", are_equal(record.x, base.x))
    else:
        show("x moves to the lower point", are_equal(record.x, lower.x), record.fun == lower.fun)
