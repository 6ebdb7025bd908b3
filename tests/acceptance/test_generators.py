"""The generators reach the hard cases, both in the fixed examples and in the random ones."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings

import mifflin
from mifflin.acceptance import PROPERTIES
from mifflin.acceptance.examples.long_runs import (
    LARGE_X,
    delayed_decision,
    exploratory_moves_only,
    halvings_only,
    mixed_iterations,
)
from mifflin.acceptance.examples.objectives import RippledQuadratic
from mifflin.acceptance.examples.sizes import SIZES_AND_DECISIONS, every_size, newton_step
from mifflin.acceptance.examples.units import UNSCALED, Units
from mifflin.acceptance.sampling import FIXED_SHARE, fixed_cases, seeded_pick
from mifflin.algorithm.cholesky import entry_bound
from mifflin.algorithm.directions import Branch
from mifflin.algorithm.moves import Decrease
from mifflin.algorithm.points import Move

SIZES = {*range(1, 18), 33}


def fixed_count(id):
    """How many of a default run's examples are fixed."""
    return int(PROPERTIES[id].examples * FIXED_SHARE)


def fixed_examples(id):
    """The fixed examples of a property, without the last few."""
    cases = fixed_cases(PROPERTIES[id].generator, PROPERTIES[id].examples * 4 // 5)
    return [example for example, _ in cases]


def random_examples(id):
    examples = []

    @settings(max_examples=min(PROPERTIES[id].examples * 3 // 2, 200))
    @given(PROPERTIES[id].strategy)
    def collect(example):
        examples.append(example)

    collect()
    return examples


both_sources = pytest.mark.parametrize("source", [fixed_examples, random_examples])


def iterations(scenarios):
    """The package's iterations on each scenario in turn."""
    for s in scenarios:
        yield from mifflin.iterate(s.f, s.x0, s.step, maxiter=s.iterations, **s.parameters)


@both_sources
def test_matrices_of_every_kind_size_and_scale(source):
    matrices = [H for H, _ in source("cholesky.reconstructs")]
    assert len({len(H) for H in matrices}) > 12
    entries = np.concatenate([abs(H[H != 0]) for H in matrices])
    assert entries.min() <= 1e-120 and entries.max() >= 1e120
    large = [H for H in matrices if len(H) > 2 and H.any()]
    spectra = [np.linalg.eigvalsh(H / abs(H).max()) for H in large]
    assert any(spectrum[0] > 1e-3 for spectrum in spectra), "positive definite"
    assert any(spectrum[0] < -0.1 < 0.1 < spectrum[-1] for spectrum in spectra), "indefinite"
    assert any(abs(spectrum[0]) < 1e-14 for spectrum in spectra), "singular"
    assert any(not H.any(axis=1).all() for H in large), "a zero row"
    assert any(abs(H).max() > 1e12 * abs(H[H != 0]).min() for H in large), "mixed scales"


@both_sources
def test_each_term_of_the_pivot_is_sometimes_the_largest_and_some_tie(source):
    largest_terms = set()  # for each pivot, the indices of the terms that are largest
    for H, delta in source("cholesky.pivots"):
        L, D, _ = mifflin.modified_cholesky(H, delta)
        for j in range(len(H)):
            column = H[j:, j] - L[j:, :j] @ (D[:j] * L[j, :j])
            theta = abs(column[1:]).max(initial=0)
            terms = np.array([delta, abs(column[0]), theta * (theta / entry_bound(H, delta))])
            largest_terms.add(tuple(np.flatnonzero(terms == terms.max())))
    assert {(0,), (1,), (2,)} < largest_terms


@both_sources
def test_whole_runs_reach_every_branch_of_steps_4_and_6(source):
    records = list(iterations(source("sequence.monotone")))
    assert {record.branch for record in records} == set(Branch)
    assert {record.decrease for record in records} == {None, *Decrease}
    assert {record.move for record in records} == set(Move)
    assert {len(record.candidates) for record in records} == {0, 1, 2, 3}


@both_sources
@np.errstate(over="ignore")  # as in the runner: in tiny units, a trial along z is very far away
def test_each_direction_is_chosen(source):
    records = iterations(source("step4.choice"))
    assert {record.direction.name for record in records if record.direction} >= {"y1", "y2", "y3"}


def test_function_1_begins_with_the_start_of_the_thesis():
    first = fixed_examples("function1.one-iteration")[0]
    assert (list(first.x0), first.step, first.f(first.x0)) == ([0, 0], 0.1, 50)


def test_the_fixed_examples_have_every_size_for_every_function():
    for id, field in {
        "cholesky.pivots": "H",
        "differences.formulas": "x",
        "dfp.formula": "y",
    }.items():
        assert {len(getattr(example, field)) for example in fixed_examples(id)} == SIZES
    cases = fixed_cases(every_size, fixed_count("range.sizes"))
    assert {SIZES_AND_DECISIONS[picks[0]] for _, picks in cases} == set(SIZES_AND_DECISIONS)
    assert {n for n, _ in SIZES_AND_DECISIONS} == SIZES


@pytest.mark.parametrize("units", [Units(0, 400), Units(-400, 0), Units(200, -400)], ids=str)
def test_a_change_of_units_is_exact(units):
    """A run is rescaled bit for bit, unless it searches along z, which is not rescaled."""
    plain = mixed_iterations(seeded_pick(0))
    plain = replace(plain, iterations=3).with_alpha_s_ratio(0.01)
    runs = [list(iterations([scenario])) for scenario in (plain, plain.in_units(units))]
    assert {record.branch for record in runs[0]} == {Branch.DESCEND}
    expected = [(list(r.x * units.x), r.fun * units.f, r.step * units.x) for r in runs[0]]
    assert [(list(r.x), r.fun, r.step) for r in runs[1]] == expected


def test_long_runs_are_what_the_manual_says():
    def moves(generator, units):
        scenario = generator(seeded_pick(0)).in_units(units)
        return [record.move for record in iterations([scenario])]

    assert moves(halvings_only, LARGE_X) == [Move.NONE] * 260
    exploratory = moves(exploratory_moves_only, UNSCALED)
    assert len(exploratory) == 130 and Move.NONE not in exploratory
    scenarios = fixed_examples("range.long-runs")
    mixed = iterations(s for s in scenarios if isinstance(s.f, RippledQuadratic))
    assert {record.move for record in mixed if record.number > 100} == set(Move)
    assert moves(partial(delayed_decision, decision=newton_step), UNSCALED) == [Move.NONE] * 101 + [
        Move.SEARCH
    ]


@pytest.mark.parametrize("id", ["step4.newton", "dfp.formula"])
def test_the_fixed_examples_reach_the_condition_numbers_that_the_manual_states(id):
    examples = [case.example for case in fixed_cases(PROPERTIES[id].generator, fixed_count(id))]
    matrices = [example.H if id == "dfp.formula" else example.f.A for example in examples]
    matrices = [H / H.max() for H in matrices if (np.diag(H) > 0).all()]
    ratios = [np.diag(H).max() / np.diag(H).min() for H in matrices]
    balanced = [H for H, ratio in zip(matrices, ratios, strict=True) if ratio < 100]
    assert max(ratios) > 5e19
    assert any(5e10 < np.linalg.cond(H) < 1e13 for H in balanced)
