"""The method minimises the thesis's Function 1, (x − 5)² + (y − 5)², in one iteration.

This theorem runs `mifflin.iterate` itself, with no contracts. After each of steps 1 to 3, an
observer replaces the result by a simpler form, which z3 must show to be equal. With the long forms
that the code builds, z3 would take minutes.
"""

from typing import Any

import sympy

import mifflin
from mifflin.algorithm.cholesky import Factors
from mifflin.algorithm.differences import estimate_gradient, estimate_hessian
from mifflin.algorithm.directions import Model, build_model
from mifflin.problems import FUNCTION_1
from mifflin.proofs.vocabulary import any_parameters, identity, positive, vector
from mifflin.prover import Function, assume, choose, deduce, end_path, run, show
from mifflin.prover.scalars import as_integer

function_1 = sympy.lambdify(FUNCTION_1.variables, FUNCTION_1.expression, modules=[])


def one_iteration() -> None:
    """On Function 1, let αs ≤ ‖∇f(x₀)‖ and δ ≤ 2 ≤ γ. Then the first iteration of `mifflin.iterate`
    ends at (5, 5), from any start x₀. The differences are exact, step 3 leaves Δ²f = 2I unmodified,
    and Newton's step to (5, 5) passes the tests of steps 5 and 6."""
    n, p, s = as_integer(2), any_parameters(), positive("s")
    f = Function(n, lambda v: function_1(v[0], v[1]))
    x0 = vector("x₀", n)
    beta = choose(None, p.beta)  # the default, or any β that `iterate` accepts
    gradient, hessian = 2 * (x0 - 5), 2 * identity(n)
    assume(p.delta <= 2, p.gamma >= 2, (p.alpha * s) ** 2 <= gradient @ gradient)
    assume(beta is None or 8 * p.gamma * beta**2 < p.rho)

    # For Newton's step, the true change is −f(x₀), and the predicted change is −‖∇f‖²/4.
    deduce("t = 1 passes step 5's test", -f(x0) <= p.rho * (-(gradient @ gradient) / 4))

    L: Any = identity(n)
    zeros = 0 * x0
    model = Model(gradient, hessian, Factors(L=L, D=zeros + 2, E=zeros))
    simpler_results = {
        estimate_gradient: lambda first, *_: first._replace(gradient=gradient),
        estimate_hessian: lambda second, *_: second._replace(hessian=hessian),
        build_model: lambda *_: (model, as_integer(0)),
    }

    def show_the_goal(record: Any) -> None:
        show(
            "the first iteration ends at (5, 5)",
            record.x[0] == 5,
            record.x[1] == 5,
            record.fun == 0,
        )
        end_path()

    keywords = p._replace(beta=beta)._asdict()
    run(
        mifflin.iterate, f, x0, s,
        keywords=keywords, n=n, observers=simpler_results, on_yield=show_the_goal,
    )  # fmt: skip
