"""The test oracle for `iterate`: what a correct iteration could have done, from the values it saw.

A target's `iterate` shows only where it evaluates f and what it yields, and `observation` records
those. Start with `iteration`, whose `AnalyzedIteration` works out from them everything that the
properties ask about. To do so it repeats steps 1 and 2 in `stencil`, and steps 3 and 4 in
`directions`. Both compute in the interval arithmetic of `ball`, so that every tolerance is a bound
on rounding error. `search_line` compares the points that were evaluated with the directions that
step 4 allows, and `run` applies a rule to each iteration of a run.
"""
