"""The generators of the properties' examples: matrices, objectives and runs.

A generator builds one example by picking from lists of options, as `mifflin.acceptance.sampling`
explains. An option that stands in a list several times is picked more often.

Start with `cholesky_inputs`, which is the simplest. `difference_inputs`, `update_inputs` and
`call_series` serve the other properties that make single calls.

An example for `iterate` is a `Scenario`: a start, parameters, and a function from `objectives`.
`mixtures` says which generators each property of `iterate` uses. Most are built so that one of the
method's comparisons is nearly a tie, where a small error changes the outcome. Most are then
rescaled by the powers of two in `units`. Read `scenario` before these generators: they all adjust
their examples with its methods, whose names begin with `with_`.
"""
