"""The theorems that carry a result about one step or one iteration over to `mifflin.iterate`."""

from mifflin.proofs import loop, steps

#: Each iteration of each run calls the steps as the theorems on them suppose.
IN_EVERY_RUN = (loop.iterate_runs_the_loop, loop.hands_each_state_on, loop.calls_the_steps_in_turn)
#: And the values that the loop compares are those of f.
WITH_TRUE_VALUES = (*IN_EVERY_RUN, loop.values_are_those_of_f)
#: And step 3 factors the clipped Δ²f of step 2.
WITH_FACTORS = (*IN_EVERY_RUN, steps.step_3_clips, loop.step_3_gets_a_symmetric_matrix)
