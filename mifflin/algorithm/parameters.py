"""The five parameters of Chapter II, and the conditions on them."""

from typing import NamedTuple

from mifflin.algorithm.arithmetic import Number, like, square_root
from mifflin.algorithm.inputs import positive


class Parameters(NamedTuple):
    """α, β, γ, δ and ρ. The defaults of α, γ and δ are those of Appendix A."""

    alpha: Number = 10
    beta: Number = None
    gamma: Number = 1e15
    delta: Number = 1e-5
    rho: Number = 0.1


def checked_parameters(p: Parameters, example: Number) -> Parameters:
    """Check that each parameter is positive and ρ < 1, and convert them to the example's type."""
    checked = Parameters(
        alpha=like(example, positive("alpha", p.alpha)),
        beta=None if p.beta is None else like(example, positive("beta", p.beta)),
        gamma=like(example, positive("gamma", p.gamma)),
        delta=like(example, positive("delta", p.delta)),
        rho=like(example, positive("rho", p.rho)),
    )
    if checked.rho >= 1:
        raise ValueError(f"rho must be below 1, not {p.rho}")
    return checked


def settle_beta(p: Parameters, n: int) -> Parameters:
    """Check the condition β² < ρ/(2n²γ). If no β is given, make β² half of that bound."""
    bound = p.rho / p.gamma / (2 * n**2)
    if p.beta is None:
        return p._replace(beta=square_root(bound / 2))
    if p.beta * p.beta >= bound:
        raise ValueError(
            f"beta = {p.beta} breaks the condition beta² < rho/(2n²·gamma): with n = {n}, "
            f"rho = {p.rho} and gamma = {p.gamma}, it must be below {float(bound) ** 0.5:.6g}"
        )
    return p
