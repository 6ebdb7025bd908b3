"""The claims of Chapter III: conjugate directions, DFP, Table I, and the conclusions.

Start at `table_entries`, which has the six rows of Table I. `functions` is about the three test
functions, and `table_remarks` has what the thesis says of its runs. `comparisons` and `cautions`
have the thesis's conclusions, and `conjugate` and `dfp` its theory.
"""
