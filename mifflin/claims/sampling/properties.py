"""An acceptance property, run on the text reading, as evidence."""

from mifflin.acceptance import PROPERTIES, check_property, reference
from mifflin.claims.finding import Finding, property_trial


def property_test(id: str) -> Finding:
    """The same property that `mifflin check` and pytest run, with the default seed."""
    outcome = check_property(PROPERTIES[id], reference())
    summary = f"Property {id}, on {outcome.examples} generated inputs: {PROPERTIES[id].rule}"
    if outcome.passed:
        return property_trial(True, summary)
    return property_trial(False, summary, str(outcome))
