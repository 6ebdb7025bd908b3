"""`minimize`: a minimiser for real objectives, which grew from the proposals in Robison (1977).

It is a different algorithm from that of Chapter II, and the proofs do not cover it. Start with
`method`, whose loop alternates between the `descent` and the `convergence` test. Both work on a
quadratic `model` of f, and call f only through `evaluation`. `interface` is what a caller sees.

Four conventions hold throughout.

- The *noise* is the standard deviation of the error in a computed value of f.
- A *difference* is not divided by its step. For the move d from x, the first difference is
  (f(x + d) − f(x − d))/2 ≈ gradientᵀd, and the second is f(x + d) − 2f(x) + f(x − d) ≈ dᵀHd. So
  both can be compared directly with the noise.
- `not a < b` is written for `a >= b` where a NaN must make it true.
- A threshold or factor that is given no derivation or source was chosen by experiment.

Every worker process imports this package, so SciPy is imported only where it is used.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mifflin.solver.interface.minimize import minimize
    from mifflin.solver.interface.plot import plot_history

__all__ = ["minimize", "plot_history"]


def __getattr__(name: str) -> Any:
    if name == "minimize":
        from mifflin.solver.interface.minimize import minimize

        return minimize
    if name == "plot_history":
        from mifflin.solver.interface.plot import plot_history

        return plot_history
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
