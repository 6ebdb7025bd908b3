"""The claims that hold by a proof which is written out for the reader, and where each proof is.

If a claim that is listed here passes its test, `Claim.run` gives its basis as "written proof". The
proofs are pages of the specification, which an installed package does not have. So they are listed
here, and the site's build fails if this list and the pages disagree.
"""

THEOREM_1 = "spec/convergence.md#proof-of-theorem-1"
THEOREM_2 = "spec/convergence.md#proof-of-theorem-2"

# Each of these has a file of its own, which the site shows with the claim.
WITH_THEIR_OWN_FILE = (
    "linear.local-is-global",
    "convex.local-is-global",
    "clipping.inactive",
    "cholesky.unmodified",
    "cholesky.real-eigenvalues",
    "cholesky.positive-eigenvalues",
    "cholesky.needs-definiteness",
    "dfp.n-steps",
    "dfp.inverse",
    "floats.function1",
)

WRITTEN_PROOFS = {
    **{id: f"spec/proofs/{id}.md" for id in WITH_THEIR_OWN_FILE},
    "convergence.stationary": THEOREM_1,
    "convergence.superlinear": THEOREM_2,
    # The next two say that a theorem does not need some assumption: its proof never uses that.
    "convergence.no-exact-search": THEOREM_1,
    "convergence.any-beta": THEOREM_2,
    # The heading is "What the condition on β is for". Its anchor leaves out the β.
    "sequence.all-points": "spec/convergence.md#what-the-condition-on-is-for",
}
