"""A property of the acceptance suite, run on the package's own code, as evidence."""

from mifflin.acceptance import PROPERTIES, check_property, reference
from mifflin.claims.finding import Finding, property_test


def acceptance_property(id: str) -> Finding:
    """Run the same property that `mifflin check` and pytest run, with the default seed."""
    outcome = check_property(PROPERTIES[id], reference())
    summary = f"Property {id}, on {outcome.examples} generated inputs: {PROPERTIES[id].rule}"
    if outcome.passed:
        return property_test(True, summary)
    return property_test(False, summary, str(outcome))
