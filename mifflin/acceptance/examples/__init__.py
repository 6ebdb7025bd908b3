"""The inputs of the properties: matrices, objectives and runs.

A generator builds one example by picking from lists of options: see `mifflin.acceptance.sampling`.
Start with `mixtures`, which says which generators each property of `iterate` uses. Their examples
are the `Scenario`s of `scenario`, on the functions of `objectives`. Most are built so that one
comparison of the method is close, and most are then rescaled by `units`.
"""
