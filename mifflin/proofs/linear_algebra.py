"""Facts of linear algebra that the thesis uses, for any n. They involve none of our code."""

from mifflin.algorithm.arithmetic import Matrix
from mifflin.proofs.vocabulary import (
    any_size,
    are_equal,
    equate_products,
    equate_sums,
    identity,
    index_below,
    real,
    vector,
)
from mifflin.prover import arbitrary, assume, deduce, either, for_all, show


def points_between_are_better() -> None:
    """Let x and y meet a linear constraint, and let y have the higher linear objective. Then each
    point between them meets the constraint too, and is higher than x."""
    row_x, row_y, limit, gain_x, gain_y, t = map(real, ("a·x", "a·y", "b", "c·x", "c·y", "t"))
    assume(row_x <= limit, row_y <= limit, gain_y > gain_x, t > 0, t < 1)
    show("it is feasible", (1 - t) * row_x + t * row_y <= limit)
    show("it is better", (1 - t) * gain_x + t * gain_y > gain_x)


def diagonal_shift() -> None:
    """Let G be H with c added to each diagonal entry. If Hv = λv, then Gv = (λ + c)v. So each
    eigenvalue λ of H gives the eigenvalue λ + c of G. With −c for c, G has no others."""
    n, c, value = any_size(), real("c"), real("λ")
    H, G, v = arbitrary(Matrix, n, "H"), arbitrary(Matrix, n, "G"), vector("v", n)
    assume(for_all(n, n, lambda i, j: G[i, j] == either(i == j, H[i, j] + c, H[i, j])))
    assume(are_equal(H @ v, value * v))

    def split_row(i: object) -> None:
        equate_products(v, G[i], H[i] + c * identity(n)[i])

    show("Gv = (λ + c)v", for_all(n, lambda i: G[i] @ v == (value + c) * v[i], hints=split_row))


def conjugate_directions_are_independent() -> None:
    """Let the rows sᵢ of S have sᵢᵀA sⱼ = 0 for i ≠ j, and sᵢᵀA sᵢ > 0, as they do if A is positive
    definite and none is zero. If a combination Σ cᵢsᵢ is zero, then each cⱼ is zero."""
    n = any_size()
    A, S, c = arbitrary(Matrix, n, "A"), arbitrary(Matrix, n, "S"), vector("c", n)
    assume(for_all(n, n, lambda i, j: either(i == j, S[i] @ A @ S[j] > 0, S[i] @ A @ S[j] == 0)))
    assume(for_all(n, lambda k: c @ S[:, k] == 0))
    j = index_below(n, "j")
    products = S @ A @ S[j]
    equate_products(A @ S[j], c @ S, 0 * c)
    equate_sums(c * products, identity(n)[j] * c * products)
    deduce("cⱼ sⱼᵀA sⱼ = 0", c[j] * products[j] == 0)
    show("cⱼ = 0", c[j] == 0)
