"""Every property passes on the package, or on the target that `--target` names."""

import pytest

from mifflin.acceptance import PROPERTIES, check_property, reference
from tests.acceptance.choices import CHOICES
from tests.acceptance.variants import examples_factor


@pytest.mark.parametrize("id", PROPERTIES)
def test_property(id, implementation, pytestconfig):
    property = PROPERTIES[id]
    if getattr(implementation, property.needs, None) is None:
        pytest.skip(f"the target has no {property.needs}")
    seed = int(pytestconfig.getoption("hypothesis_seed") or 0)
    examples = property.examples * examples_factor()
    outcome = check_property(property, implementation, seed, examples)
    if outcome.failed:
        pytest.fail(str(outcome), pytrace=False)
    if pytestconfig.getoption("target") and not outcome.passed:
        pytest.skip(outcome.reason)
    assert outcome.passed


@pytest.mark.parametrize("choice", CHOICES, ids=[choice.id for choice in CHOICES])
def test_the_text_reading_keeps_to_its_own_choices(choice):
    outcome = check_property(choice, reference())
    assert outcome.passed, str(outcome)
