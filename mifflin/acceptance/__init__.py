"""The rules of the thesis, as property tests that any implementation can be checked against.

The implementation under test is called the *target*. A *property* is one rule, written as a
function of the target and of one *example*, which is a generated input. Start with `properties`,
which holds them all. The rest of the package serves them:

- `examples` generates the inputs, and `sampling` makes the random choices in them.
- `oracle` works out what a correct iteration could have done, rounding error included.
- `runner` tries one property on many examples, and returns an `Outcome`.
- `targets` finds the user's code and calls it.
- `supervision` runs all this in another process, for `mifflin check` and the pytest plugin.
- `processes` starts child processes, and makes sure that none is left running.
"""

from mifflin.acceptance.outcome import Outcome
from mifflin.acceptance.properties import PROPERTIES
from mifflin.acceptance.property import Property
from mifflin.acceptance.runner import check_property
from mifflin.acceptance.targets.reference import reference

__all__ = ["PROPERTIES", "Outcome", "Property", "check_property", "reference"]
