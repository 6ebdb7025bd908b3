"""The five invariants: the claims on which the method rests, and with which the audit opens."""

# The id of each claim, and what it says to a reader who has met none of the symbols.
INVARIANTS = {
    "cholesky.reconstructs": "The method adds a diagonal matrix E to its approximate Hessian H, "
    "and factors the sum as LDLᵀ. The factors give H back: LDLᵀ − E = H.",
    "cholesky.pivots": "No entry of the diagonal factor D is below a chosen bound δ > 0, so "
    "Newton's step always exists: Dᵢᵢ ≥ δ.",
    "differences.exact": "On a quadratic, the finite differences are the exact first and second "
    "derivatives.",
    "sequence.monotone": "From each point that the method records to the next, the function falls "
    "and the step never grows.",
    "function1.one-iteration": "The thesis's Function 1, (x − 5)² + (y − 5)², is solved in one "
    "iteration, from any start that is far enough from the minimum for a search to be made.",
}
