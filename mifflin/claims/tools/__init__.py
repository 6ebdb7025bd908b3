"""What the claims make their evidence with. No claim is defined here.

Each package serves one kind of evidence. `symbolic` is for proofs, `sampling` for tests on
generated inputs, and `comparing` for experiments that compare methods. `words` formats the numbers
that the evidence reports.
"""
