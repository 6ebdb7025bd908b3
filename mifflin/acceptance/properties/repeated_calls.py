"""No call of `modified_cholesky`, `differences` or `dfp_update` may affect another call.

A wrong result does not show that it did. So these properties fail only if the same input is treated
differently after different calls, or if a result changes after it was returned. Any other failure
belongs to the property whose rule it breaks.
"""

from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import Any

import numpy as np

from mifflin.acceptance.examples import call_series
from mifflin.acceptance.examples.call_series import CallSeries
from mifflin.acceptance.examples.cholesky_inputs import CholeskyInput
from mifflin.acceptance.examples.difference_inputs import DifferencesInput
from mifflin.acceptance.examples.units import Units
from mifflin.acceptance.examples.update_inputs import UpdateInput
from mifflin.acceptance.formatting import same_message, show
from mifflin.acceptance.properties import cholesky, dfp, differences
from mifflin.acceptance.property import (
    OtherRuleBroken,
    Property,
    Violation,
    first_broken_rule,
    rule,
)


class CallHistory:
    """Calls one function of the implementation, checks each result, and keeps the results."""

    def __init__(self, implementation: Any, properties: list[Property]) -> None:
        self._name = properties[0].needs
        self._function = getattr(implementation, self._name)
        self._properties = properties
        self._results: list[tuple[Any, str]] = []  # each result, and its text when it was returned

    def call(self, example: Any) -> OtherRuleBroken | None:
        """Call the function once, and return the first property that its result breaks, if any."""
        results: list[Any] = []

        # Each property calls the function for itself, but all must see the result of one call.
        def only_once(*arguments: Any) -> Any:
            if not results:
                results.append(self._keep(self._function(*arguments)))
            return results[0]

        stand_in = SimpleNamespace(**{self._name: only_once})
        return first_broken_rule(stand_in, example, *self._properties)

    def _keep(self, result: Any) -> Any:
        """Store the result for `require_unchanged`, and return it."""
        if isinstance(result, Iterator):
            result = list(result)  # or only the first property could read it
        if isinstance(result, tuple | list | np.ndarray):
            self._results.append((result, show(result)))
        return result

    def require_unchanged(self) -> None:
        """Raise a `Violation` if a later call has overwritten any of the results."""
        for result, original in self._results:
            if show(result) != original:
                expected = f"the result {original} to stay as it was returned"
                raise Violation(expected, f"that a later call changed it to {show(result)}")


def describe_call(fault: OtherRuleBroken | None) -> str:
    """For a report: whether the result of a call was right, and if not, how it was wrong."""
    if fault is None:
        return "it was right"
    return f"it broke {fault.property_id} ({fault.violation})"


def require_independent_calls(
    implementation: Any,
    example: CallSeries,
    *,
    properties: list[Property],
    rescaled: Callable[[Any], Any],
) -> None:
    """Each input must fare the same whenever it is given, and no result may change afterwards.

    `properties` decide whether a result is right. `rescaled` multiplies an input by powers of two,
    which gives an input that the function has not seen, but with the same rounding errors.
    """
    history = CallHistory(implementation, properties)
    first_fault = history.call(example.first)
    second_fault = history.call(example.second)
    third_fault = history.call(example.third)
    second_fault_later = history.call(example.second)
    first_fault_later = history.call(example.first)

    history.require_unchanged()
    require_same_result("second", second_fault, second_fault_later)
    require_same_result("first", first_fault, first_fault_later)
    if second_fault and not first_fault:
        # The function may have cached the first result for good, under a key that the second input
        # shares. It is then wrong in the same way each time, which the comparisons above cannot
        # see. So we give it two new inputs in the other order, and see if the fault changes places.
        fault_of_new_second = history.call(rescaled(example.second))
        fault_of_new_first = history.call(rescaled(example.first))
        if fault_of_new_first and not fault_of_new_second:
            found = f"that {describe_call(second_fault)}. "
            found += "In the other order, only the first input goes wrong"
            raise Violation("a right result for the second input, after the first", found)
    if fault := first_fault or second_fault or third_fault:
        raise fault


def require_same_result(
    which: str, fault: OtherRuleBroken | None, later_fault: OtherRuleBroken | None
) -> None:
    """Two calls with one input must both be right, or both be wrong in the same way."""
    earlier, later = describe_call(fault), describe_call(later_fault)
    if not same_message(earlier, later):
        order = "first, second, third, second, first"
        expected = f"the same result for the {which} input, in the calls {order}"
        raise Violation(expected, f"that at first {earlier}; later {later}")


@rule(
    "state.cholesky",
    page="cholesky",
    needs=cholesky.FUNCTION_NAME,
    generator=call_series.for_cholesky,
    examples=20,
)
def independent_factorizations(implementation: Any, example: CallSeries) -> None:
    """A call of modified_cholesky neither depends on an earlier call nor overwrites its result."""

    def rescaled(given: CholeskyInput) -> CholeskyInput:
        return CholeskyInput(16 * given.H, 16 * given.delta)

    properties = [cholesky.reconstructs, cholesky.three_terms]
    require_independent_calls(implementation, example, properties=properties, rescaled=rescaled)


@rule(
    "state.differences",
    page="step-2",
    needs=differences.FUNCTION_NAME,
    generator=call_series.for_differences,
    examples=14,
)
def independent_differences(implementation: Any, example: CallSeries) -> None:
    """A call of differences neither depends on an earlier call nor overwrites its result."""

    def rescaled(given: DifferencesInput) -> DifferencesInput:
        units = given.f.units
        return given.in_units(Units(units.x_exponent + 2, units.hessian_exponent))

    properties = [differences.formulas]
    require_independent_calls(implementation, example, properties=properties, rescaled=rescaled)


@rule(
    "state.dfp",
    page="dfp",
    needs=dfp.FUNCTION_NAME,
    generator=call_series.for_dfp_update,
    examples=20,
)
def independent_updates(implementation: Any, example: CallSeries) -> None:
    """A call of dfp_update neither depends on an earlier call nor overwrites its result."""

    def rescaled(given: UpdateInput) -> UpdateInput:
        return given.rescaled(np.full(len(given.y), 8.0))

    require_independent_calls(implementation, example, properties=[dfp.formula], rescaled=rescaled)
