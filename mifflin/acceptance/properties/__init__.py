"""Every property, in the order of the thesis."""

from collections.abc import Mapping
from types import MappingProxyType

from mifflin.acceptance.properties import (
    cholesky,
    dfp,
    differences,
    directions,
    exploration,
    moves,
    runs,
    search,
)
from mifflin.acceptance.property import Property

PROPERTIES: Mapping[str, Property] = MappingProxyType(
    {
        found.id: found
        for module in (cholesky, differences, exploration, directions, search, moves, runs, dfp)
        for found in vars(module).values()
        if isinstance(found, Property)
    }
)
