"""Forward and back substitution, by which step 4 solves systems with the factor L.

In the loop invariant, `v` holds the variables of `solve_lower` after `v.passes` rows, and
`v.initial` holds them as they were before the loop.
"""

from functools import partial
from typing import Any

from mifflin.algorithm.cholesky import solve_lower, solve_transposed
from mifflin.proofs.hints import equate_sums, only_entry
from mifflin.proofs.vocabulary import is_unit_lower
from mifflin.prover import (
    Array,
    Call,
    Invariant,
    Variables,
    contract,
    deduce,
    equate_termwise,
    for_all,
    if_else,
    reverse_sum,
)


@contract(solve_lower)
def substitution_solves(call: Call, L: Array, b: Array) -> None:
    """Forward substitution solves Ly = b, for a unit lower triangular L. By induction on the row,
    each finished entry has yᵢ = bᵢ − Σ Lᵢₖ yₖ over k < i, and that is row i of the system."""
    call.requires("L is unit lower triangular", is_unit_lower(L))
    n = call.n

    def formula_for_y(v: Variables, i: Any) -> Any:
        return v.y[i] == if_else(i < v.passes, b[i] - L[i, :i] @ v.y[:i], v.initial.y[i])

    def clauses(v: Variables) -> dict[str, Any]:
        return {"yᵢ = bᵢ − Σ Lᵢₖ yₖ so far": for_all(n, partial(formula_for_y, v))}

    def hints(old: Variables, new: Variables) -> None:
        # For an earlier row, the terms of the sum are as they were before the pass. For the new
        # row, they are those that the code has just added up, and that sum is a part of `new.y[i]`.
        def same_sums(i: Any) -> None:
            equate_termwise(L[i, :i] @ new.y[:i], L[i, :i] @ old.y[:i], new.y[i])

        deduce("yᵢ = bᵢ − Σ Lᵢₖ yₖ", for_all(n, partial(formula_for_y, new), hints=same_sums))

    invariant = Invariant(changes=("y",), clauses=clauses, hints=hints)
    y = call.result(invariants={solve_lower: invariant})

    def split_row(i: Any) -> None:
        """Row i of Ly is yᵢ plus the terms before it, since Lᵢᵢ = 1 and the later Lᵢₖ are 0."""
        equate_sums(L[i] * y - only_entry(y, i), L[i, :i] * y[:i])

    call.ensures("Ly = b", for_all(n, lambda i: L[i] @ y == b[i], hints=split_row))


@contract(solve_transposed)
def back_substitution_solves(call: Call, L: Array, b: Array) -> None:
    """Back substitution solves Lᵀy = b, for a unit lower triangular L. It is forward substitution
    with the rows and columns in reverse order, and a sum is the same in either order."""
    call.requires("L is unit lower triangular", is_unit_lower(L))
    y = call.result(contracts=[substitution_solves])
    rows = for_all(call.n, lambda i: L[:, i] @ y == b[i], hints=lambda i: reverse_sum(L[:, i] * y))
    call.ensures("Lᵀy = b", rows)
