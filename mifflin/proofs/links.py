"""Sets of theorems that extend a result about one step or one iteration to `mifflin.iterate`.

A theorem about a step makes assumptions about its arguments. These theorems show that every run
meets such assumptions. A claim passes the set that it needs to `by_machine`, as `supported_by`.
"""

from mifflin.proofs import iteration, loop, steps

#: In every iteration of every run, s > 0, and each step gets the results of the steps before it.
IN_EVERY_RUN = (
    loop.iterate_runs_the_loop,
    loop.iterations_are_chained,
    iteration.calls_the_steps_in_turn,
)
#: In addition, the value that is stored with each point is the value of f at that point.
WITH_TRUE_VALUES = (*IN_EVERY_RUN, loop.values_are_those_of_f)
#: In addition, the matrix that step 3 factors is step 2's symmetric Δ²f, clipped to ±γ.
WITH_FACTORS = (*IN_EVERY_RUN, steps.step_3_clips, iteration.step_3_gets_a_symmetric_matrix)
