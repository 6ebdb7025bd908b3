"""Facts of linear algebra that the thesis uses, for any n. They involve none of our code."""

from typing import Any

from mifflin.algorithm.arithmetic import Matrix
from mifflin.proofs.hints import equate_products, equate_sums, only_entry
from mifflin.proofs.vocabulary import any_size, are_equal, identity, index_below, real, vector
from mifflin.prover import arbitrary, assume, deduce, for_all, if_else, show


def points_between_are_better() -> None:
    """Let x and y meet a linear constraint a·x ≤ b, and let the linear objective have c·y > c·x.
    Then each point (1 − t)x + ty with 0 < t < 1 meets the constraint too, and has a higher
    objective than x."""
    a_x, a_y, b, c_x, c_y, t = map(real, ("a·x", "a·y", "b", "c·x", "c·y", "t"))
    assume(a_x <= b, a_y <= b, c_y > c_x, t > 0, t < 1)
    show("the point is feasible", (1 - t) * a_x + t * a_y <= b)
    show("the point is better than x", (1 - t) * c_x + t * c_y > c_x)


def diagonal_shift() -> None:
    """Let G be H with c added to each diagonal entry. If Hv = λv, then Gv = (λ + c)v. So each
    eigenvalue λ of H gives the eigenvalue λ + c of G. The same theorem with −c, from G back to H,
    shows that G has no others."""
    n, c, eigenvalue = any_size(), real("c"), real("λ")
    H, G, v = arbitrary(Matrix, n, "H"), arbitrary(Matrix, n, "G"), vector("v", n)
    assume(for_all(n, n, lambda i, j: G[i, j] == if_else(i == j, H[i, j] + c, H[i, j])))
    assume(are_equal(H @ v, eigenvalue * v))

    def split_row(i: Any) -> None:
        equate_products(v, G[i], H[i] + c * identity(n)[i])

    rows = for_all(n, lambda i: G[i] @ v == (eigenvalue + c) * v[i], hints=split_row)
    show("Gv = (λ + c)v", rows)


def conjugate_directions_are_independent() -> None:
    """Let the n rows sᵢ of S have sᵢᵀA sⱼ = 0 for i ≠ j, and sᵢᵀA sᵢ > 0, as they do if they are
    conjugate, none is zero, and A is positive definite. If a combination Σ cᵢsᵢ is zero, then each
    cⱼ is zero, because the product of that combination with A sⱼ has the single term
    cⱼ sⱼᵀA sⱼ."""
    n = any_size()
    A, S, c = arbitrary(Matrix, n, "A"), arbitrary(Matrix, n, "S"), vector("c", n)
    assume(for_all(n, n, lambda i, j: if_else(i == j, S[i] @ A @ S[j] > 0, S[i] @ A @ S[j] == 0)))
    assume(for_all(n, lambda k: c @ S[:, k] == 0))
    j = index_below(n, "j")
    products = S @ A @ S[j]  # entry i is sᵢᵀA sⱼ
    equate_products(A @ S[j], c @ S, 0 * c)  # Σ cᵢ sᵢᵀA sⱼ = 0
    equate_sums(c * products, only_entry(c, j) * products)  # only term j can be other than zero
    deduce("cⱼ sⱼᵀA sⱼ = 0", c[j] * products[j] == 0)
    show("cⱼ = 0", c[j] == 0)
