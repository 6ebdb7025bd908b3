"""Function 1, through `mifflin.iterate` itself.

Steps 1 to 3 hand on a shorter form of their results, once z3 has shown that it is equal. The long
forms would keep z3 busy for minutes.
"""

from typing import Any

import sympy

import mifflin
from mifflin.algorithm.cholesky import Factors
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.directions import Model, build_model
from mifflin.problems import FUNCTION_1
from mifflin.proofs.loop import any_parameters
from mifflin.proofs.vocabulary import identity, positive, vector
from mifflin.prover import Function, assume, choose, deduce, end_path, run, show
from mifflin.prover.scalars import whole

function_1 = sympy.lambdify(FUNCTION_1.variables, FUNCTION_1.expression, modules=[])


def one_iteration() -> None:
    """For every start, step and choice of parameters that meets those conditions, the first
    iteration of mifflin.iterate ends at (5, 5), down every path through steps 1 to 9."""
    n, p, s = whole(2), any_parameters(), positive("s")
    f, x0 = Function(n, lambda v: function_1(v[0], v[1])), vector("x₀", n)
    beta, gradient = choose(None, p.beta), 2 * (x0 - 5)
    assume(p.delta <= 2, p.gamma >= 2, (p.alpha * s) ** 2 <= gradient @ gradient)
    assume(beta is None or 8 * p.gamma * beta**2 < p.rho)

    unmodified = Factors._make((identity(n), 0 * x0 + 2, 0 * x0))

    squares = gradient @ gradient
    deduce("t = 1 passes step 5's test", -f(x0) <= p.rho * (-squares / 4))

    def check(first: Any) -> None:
        show("the first iteration ends at (5, 5)", first.x[0] == 5, first.x[1] == 5, first.fun == 0)
        end_path()

    run(
        mifflin.iterate, f, x0, s,
        keywords=p._replace(beta=beta)._asdict(),
        n=n,
        observers={
            estimate_gradient: lambda first, *_: first._replace(gradient=gradient),
            estimate_hessian: lambda second, *_: second._replace(hessian=2 * identity(n)),
            build_model: lambda *_: (Model(gradient, 2 * identity(n), unmodified), whole(0)),
        },
        on_yield=check,
    )  # fmt: skip
