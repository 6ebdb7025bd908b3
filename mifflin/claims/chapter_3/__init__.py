"""The claims of Chapter III: conjugate directions, DFP, Table I, and the conclusions.

Start at `runs`, which has the rows of Table I and the remarks on them. `comparisons` and `cautions`
have the thesis's conclusions, and `conjugate` and `dfp` its theory.
"""
