"""The parts of the prover that a proof need not trust.

A mistake here could make a true theorem fail, but could not prove a false one. Start with
`attempts`, which chooses z3's settings, and `instances`, which chooses the instances of quantified
facts that z3 is given. `interrupts` lets Ctrl-C stop z3. `outline` collects a theorem's hypotheses
and goals for a reader.
"""
