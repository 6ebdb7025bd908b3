"""`reading="listing"` agrees with the two FORTRAN programs, compiled and run in double precision.

`traces.json` has a row for each iteration of those programs. They were transcribed from the scan by
a language model, independently of `mifflin.listing`. In each trace, `stable` is the number of
leading rows that a change in rounding does not affect. Only those rows are compared.
"""

import json
from pathlib import Path

import pytest
import sympy

import mifflin
from mifflin.algorithm.record import Stop

TRACES = json.loads(Path(__file__).with_name("traces.json").read_text())


def assert_stable_rows_agree(run, trace):
    stable = trace["stable"]
    for iteration, row in zip(run[:stable], trace["rows"][:stable], strict=True):
        assert (iteration.number, iteration.nfev) == (row["iteration"], row["nfev"])
        assert iteration.x == pytest.approx(row["x"], abs=1e-6)
        assert iteration.fun == pytest.approx(row["fun"], abs=1e-6)


@pytest.mark.parametrize("trace", TRACES["mifflin"], ids=lambda trace: trace["name"])
def test_appendix_a(trace):
    formula = sympy.sympify(trace["formula"])
    run = list(mifflin.iterate(formula, trace["x0"], trace["step"], reading="listing", maxiter=30))
    assert_stable_rows_agree(run, trace)
    assert [i.step for i in run] == pytest.approx([row["step"] for row in trace["rows"]])
    assert run[-1].stop is (Stop.ITERATIONS if trace["error_flag"] else Stop.CONVERGED)


@pytest.mark.parametrize("trace", TRACES["dfp"], ids=lambda trace: trace["name"])
def test_appendix_b(trace):
    formula = sympy.sympify(trace["formula"])
    run = list(mifflin.iterate_dfp(formula, trace["x0"], reading="listing", maxiter=20))
    assert_stable_rows_agree(run, trace)
    if trace["stable"] == len(trace["rows"]):
        assert len(run) == trace["stable"]
