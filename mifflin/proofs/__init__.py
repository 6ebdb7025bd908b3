"""The theorems about the method and about DFP, which `mifflin.prover` proves on the code that runs.

A theorem is a function. Its docstring says what it states and why that is so, and the audit prints
it. Its calls of `assume` are its hypotheses, and those of `show` are its goals. A goal under an
`if` is shown only where that condition holds. Calls such as `deduce` and `lemma` only help z3.
spec/prover.md explains this. Start with `cholesky.pivots_are_at_least_delta`, which is short and
typical.

Indices count from 0, unless a docstring says otherwise. Results called `first` and `second` are
those of steps 1 and 2: the first and the second differences. A `record` is what one iteration
reports, and `p` holds the parameters α, β, γ, δ and ρ.

- The Cholesky procedure: `cholesky`, `cholesky_bound` and `substitution`.
- Steps 1 and 2: `differences` and `exploration`, which both start from `stencil`.
- Steps 4 and 5: `directions`.
- The loop: `steps` has a contract for each step. From those follow the theorems on one `iteration`,
  on the whole `loop`, and on `convergence`. `links` lists those that many claims need.
- Other results: `function1`, `dfp` and `linear_algebra`.
- In doubles: `backward_error` with `rounded_factors`, and `floats` with `forward_error`.
- Shared by the proofs: `vocabulary` states theorems, `hints` helps z3, and `notation` prints them.
- Taken on trust: `conversions`, and the model of `rounding`.
"""

from mifflin.proofs import conversions  # noqa: F401 (importing it registers the conversions with the prover)
