"""The theorems about the steps, the loop and DFP, which `mifflin.prover` proves.

Start with `cholesky.pivots_are_at_least_delta`, the shortest. A theorem's docstring says what it
shows, and the audit prints it. `vocabulary` has the terms in which theorems are stated, and
`conversions` has the few functions of the package that the proofs do not follow.
"""

from mifflin.proofs import conversions  # noqa: F401 (it registers them with the prover)
