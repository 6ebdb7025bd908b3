"""The rules of the thesis, as properties that any implementation can be checked against.

Start with `properties`, where each rule is one short function of an implementation and an example.
`examples` generates the inputs. `judging` works out what a correct iteration could have done,
rounding included. `runner` tries one property on many examples, and shrinks a failure. `targets`
finds and calls the user's code, and `supervision` does so in another process, for `mifflin check`
and the pytest plugin.
"""

from mifflin.acceptance.outcome import Outcome
from mifflin.acceptance.properties import PROPERTIES
from mifflin.acceptance.property import Property
from mifflin.acceptance.runner import check_property
from mifflin.acceptance.targets.reference import reference

__all__ = ["PROPERTIES", "Outcome", "Property", "check_property", "reference"]
