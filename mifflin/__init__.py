"""A specification and verification suite for Mifflin's derivative-free Newton method.

The source is the thesis Robison (1977). `iterate`, `modified_cholesky` and `iterate_dfp` run its
methods as it states them. `minimize` is a different algorithm, meant for practical use, which grew
from the thesis's proposals.

Start reading at `mifflin.algorithm`, which has one function for each step of the method.
`mifflin.acceptance` tests other implementations of those steps, and `mifflin.claims` audits the
thesis. docs/architecture.md describes every package.
"""

from typing import TYPE_CHECKING, Any

from mifflin.algorithm.cholesky import modified_cholesky
from mifflin.interface.iterate import iterate
from mifflin.interface.iterate_dfp import iterate_dfp

if TYPE_CHECKING:
    from mifflin.solver import minimize, plot_history

__all__ = ["iterate", "iterate_dfp", "minimize", "modified_cholesky", "plot_history"]


def __getattr__(name: str) -> Any:
    # Import the solver on first use, since scipy.optimize takes longer to load than all the rest.
    if name in __all__:
        import mifflin.solver

        return getattr(mifflin.solver, name)
    raise AttributeError(f"module 'mifflin' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
