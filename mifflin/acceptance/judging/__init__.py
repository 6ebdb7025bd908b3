"""What a correct iteration could have done, worked out from the values of f that it saw.

`observation` runs a target's `iterate`, and records where it evaluates f and what it yields. Start
with `iteration`, whose `Review` sets one observed iteration beside the thesis. It repeats steps 1
and 2 in `stencil`, and steps 3 and 4 in `directions`. Both compute with the intervals of `ball`,
so every tolerance is a bound on rounding error. `run` applies a rule to each iteration of a run.
"""
