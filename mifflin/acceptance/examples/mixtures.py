"""What each property of `iterate` runs on: mostly cases built for its rule, and some whole runs."""

from functools import partial

from mifflin.acceptance.examples import conditioning, known_factors, runs, searches, sizes
from mifflin.acceptance.examples.matrices import positive_definite
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.sampling import Generator, Pick


def mixture(weights: dict[Generator, int]) -> Generator:
    """Pick a generator, as often as its weight says, and then rescale its example."""
    options = [generator for generator, weight in weights.items() for _ in range(weight)]

    def generate(pick: Pick) -> Scenario:
        units = any_units(pick)
        scenario: Scenario = pick(options)(pick)
        return scenario.in_units(units)

    return generate


smooth = runs.smooth_functions
convex_near_alpha_s = partial(runs.gradients_near_alpha_s, kinds=(positive_definite,))
first_threshold = partial(runs.borderline_decreases, threshold="first")
second_threshold = partial(runs.borderline_decreases, threshold="second")

# Steps 1 to 3, and step 9
anything = mixture({runs.models: 1, smooth: 2, runs.saddles: 1, second_threshold: 1})
exploratory_moves = mixture(
    {runs.failing_searches: 4, searches.borderline: 3, smooth: 1, runs.exploring_to_zero: 3}
)
near_gamma = mixture({runs.clipped_models: 1})

# Step 4
newton_directions = mixture({convex_near_alpha_s: 6, smooth: 1, conditioning.convex_models: 3})
rival_directions = mixture(
    {
        runs.indefinite_models: 4,
        runs.weak_curvatures: 4,
        known_factors.close_choices: 2,
        runs.gradients_near_alpha_s: 1,
        smooth: 1,
        conditioning.modified_models: 3,
        runs.largest_e_elsewhere: 1,
        conditioning.beside_a_stiff_variable: 2,
    }
)
near_saddles = mixture(
    {
        runs.saddles: 5,
        known_factors.close_pivots: 2,
        runs.gradients_near_alpha_s: 1,
        smooth: 1,
        conditioning.saddles: 3,
        runs.largest_e_elsewhere: 1,
    }
)
small_gradients = mixture(
    {
        convex_near_alpha_s: 5,
        runs.small_gradients_with_weak_curvature: 2,
        known_factors.close_pivots: 1,
        smooth: 1,
        conditioning.minima: 1,
    }
)

# Step 5
near_the_test = mixture(
    {
        searches.borderline: 6,
        smooth: 1,
        searches.alternating: 4,
        searches.without_exploratory_gain: 1,
        searches.after_a_halving: 1,
    }
)
good_searches = mixture(
    {
        searches.borderline: 2,
        searches.successful: 5,
        first_threshold: 1,
        smooth: 1,
        searches.ending_at_zero: 1,
    }
)
convex_quadratics = mixture(
    {
        runs.convex_quadratics: 4,
        sizes.close_newton_points: 4,
        searches.after_another_search: 3,
        searches.ending_at_the_origin: 1,
        conditioning.convex_quadratics: 4,
    }
)

# Steps 6 to 8
near_first_threshold = mixture(
    {
        first_threshold: 12,
        searches.decisive: 2,
        smooth: 2,
        runs.exploring_to_zero: 1,
        searches.ending_at_the_origin: 1,
    }
)
near_second_threshold = mixture({second_threshold: 6, smooth: 1})
without_a_move = mixture({first_threshold: 8, convex_near_alpha_s: 4, smooth: 3})
long_moves = mixture({runs.models: 1, smooth: 2, runs.function_1_starts: 2, second_threshold: 1})

# Runs
function_1_starts = mixture({runs.function_1_starts: 1})
small_runs = mixture({runs.small_runs: 1})
whole_runs = mixture({runs.whole_runs: 1})
