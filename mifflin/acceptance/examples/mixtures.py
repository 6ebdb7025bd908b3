"""The generator of each property of `iterate`.

Each is a weighted mixture of generators that are built to test the property's rule. Most also have
a share of ordinary runs on smooth functions.
"""

from functools import partial

from mifflin.acceptance.examples import conditioning, known_factors, runs, searches, sizes
from mifflin.acceptance.examples.matrices import positive_definite
from mifflin.acceptance.examples.scenario import Scenario
from mifflin.acceptance.examples.units import any_units
from mifflin.acceptance.sampling import ExampleGenerator, Pick


def mixture(weights: dict[ExampleGenerator, int]) -> ExampleGenerator:
    """A generator that picks one of these in proportion to its weight, and rescales its example."""
    options = [generator for generator, weight in weights.items() for _ in range(weight)]

    def generate(pick: Pick) -> Scenario:
        units = any_units(pick)
        scenario: Scenario = pick(options)(pick)
        return scenario.in_units(units)

    return generate


smooth = runs.smooth_functions
convex_near_alpha_s = partial(runs.gradients_near_alpha_s, kinds=(positive_definite,))
first_threshold = partial(runs.borderline_decreases, threshold=runs.Threshold.FIRST)
second_threshold = partial(runs.borderline_decreases, threshold=runs.Threshold.SECOND)

# Steps 1 to 3, and step 9
general = mixture({runs.models: 1, smooth: 2, runs.saddles: 1, second_threshold: 1})
exploratory_moves = mixture(
    {
        runs.failing_searches: 4,
        searches.near_the_bound: 3,
        smooth: 1,
        runs.exploratory_value_at_zero: 3,
    }
)
near_gamma = mixture({runs.clipped_models: 1})

# Step 4
newton_directions = mixture({convex_near_alpha_s: 6, smooth: 1, conditioning.unmodified_models: 3})
several_candidates = mixture(
    {
        runs.indefinite_models: 4,
        runs.models_with_large_delta: 4,
        known_factors.nearly_tied_candidates: 2,
        runs.gradients_near_alpha_s: 1,
        smooth: 1,
        conditioning.modified_models: 3,
        runs.least_pivot_not_at_largest_E: 1,
        conditioning.with_a_large_curvature: 2,
    }
)
near_saddles = mixture(
    {
        runs.saddles: 5,
        known_factors.nearly_tied_pivots: 2,
        runs.gradients_near_alpha_s: 1,
        smooth: 1,
        conditioning.saddles: 3,
        runs.least_pivot_not_at_largest_E: 1,
    }
)
small_gradients = mixture(
    {
        convex_near_alpha_s: 5,
        runs.small_gradients_with_large_delta: 2,
        known_factors.nearly_tied_pivots: 1,
        smooth: 1,
        conditioning.minima: 1,
    }
)

# Step 5
near_the_test = mixture(
    {
        searches.near_the_bound: 6,
        smooth: 1,
        searches.alternating_along_the_line: 4,
        searches.uphill_exploratory_moves: 1,
        searches.borderline_in_second_iteration: 1,
    }
)
passing_searches = mixture(
    {
        searches.near_the_bound: 2,
        searches.far_better_than_predicted: 5,
        first_threshold: 1,
        smooth: 1,
        searches.search_value_at_zero: 1,
    }
)
convex_quadratics = mixture(
    {
        runs.convex_quadratics: 4,
        sizes.rho_near_one: 4,
        searches.after_another_search: 3,
        searches.newton_point_at_origin: 1,
        conditioning.convex_quadratics: 4,
    }
)

# Steps 6 to 8
near_first_threshold = mixture(
    {
        first_threshold: 12,
        searches.only_search_meets_threshold: 2,
        smooth: 2,
        runs.exploratory_value_at_zero: 1,
        searches.newton_point_at_origin: 1,
    }
)
near_second_threshold = mixture({second_threshold: 6, smooth: 1})
without_a_move = mixture({first_threshold: 8, convex_near_alpha_s: 4, smooth: 3})
step_reductions = mixture(
    {runs.models: 1, smooth: 2, runs.function_1_starts: 2, second_threshold: 1}
)

# Whole runs
function_1_starts = mixture({runs.function_1_starts: 1})
runs_in_few_variables = mixture({runs.runs_in_few_variables: 1})
longer_runs = mixture({runs.longer_runs: 1})
