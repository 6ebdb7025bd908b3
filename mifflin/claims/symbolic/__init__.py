"""Evidence that covers every input, from running the package's code on symbols.

Start at `theorems`, which turns the theorems of `mifflin.proofs` into a finding. z3 proves those,
most of them for every size n. `symbols` is for the simpler identities, which sympy checks for n = 1
to 3.
"""
