"""Which porting faults do the properties catch? `python -m tests.mutation.ports [KIND ...]`.

Each way of going wrong is planted at each quantity that docs/examples/plain.py computes, so the
cases are not hand-picked. The exit status is 1 if a faulty variant conforms, unless ALLOWED lists
it.
"""

import argparse
import math
import re
import sys
import warnings
from collections import Counter
from types import SimpleNamespace

import numpy as np

from mifflin.acceptance import PROPERTIES, check_property, runner
from tests.acceptance import fragments
from tests.acceptance.variants import variant

# For each quantity: the group of properties to try first, and the piece of plain.py that computes
# it. The marks « » enclose the quantity's expression.
QUANTITIES = {
    "H": ("cholesky", "C = «[[float(entry) for entry in row] for row in H]»"),
    "the procedure's γ": ("cholesky", f"«{fragments.OWN_GAMMA}»"),
    "the third term": ("cholesky", f"«{fragments.THIRD_TERM}»"),
    "Cⱼⱼ": ("cholesky", "«abs(C[j][j])»"),
    "E": ("cholesky", "«D[j] - C[j][j]»"),
    "L": ("cholesky", "«C[i][j] / D[j]»"),
    "an update of C": ("cholesky", "«L[i][j] * C[k][j]»"),
    "a value of f": ("differences", "return «fun(tuple(point))», point"),
    "Δf": ("differences", "«[(ahead[i] - behind[i]) / (2 * s) for i in range(n)]»"),
    "Δ²fᵢᵢ": ("differences", "«((ahead[i] - center) + (behind[i] - center)) / s**2»"),
    "Δ²fᵢⱼ": ("differences", "«sigma[i] * sigma[j] * mixed / s**2»"),
    "the clipped Δ²f": ("step4", f"«[[{fragments.CLIP} for entry in row] for row in raw]»"),
    "δ": ("step4", "d = direction(g, H, s, alpha, «delta»)"),
    "αs": ("step4", "«alpha * s» > math"),
    "‖Δf‖": ("step4", "s > «math.hypot(*g)»"),
    "z": ("step4", "z = «back_substitute(L, [float(i == q) for i in range(len(g))])»"),
    "the forward solve": ("step4", "«dot(row[:i], w)»"),
    "y¹": ("step4", "«back_substitute(L, [w[i] / D[i] for i in range(len(g))])»"),
    "y²": ("step4", "y2 = «[-entry * math.hypot(*y1) / math.hypot(*g) for entry in g]»"),
    "y³": ("step4", "y3 = «[entry * math.hypot(*y1) / math.hypot(*z) for entry in z]»"),
    "the linear term of a predicted change": ("step4", "return «dot(y, g)» + "),
    "Δ²f y in a predicted change": ("step4", "«times(H, y)») / 2"),
    "a search point": ("step4", "«[a + b for a, b in zip(x, move, strict=True)]»"),
    "the change in step 5": ("step5", "«value - fun(tuple(x))» <="),
    "the bound of step 5": ("step5", f"«{fragments.SEARCH_BOUND}»"),
    "the change in step 6": ("step6", "change = «value - fun(tuple(x))»"),
    "the first threshold": ("step6", f"«{fragments.FIRST_THRESHOLD}»"),
    "the halved step": ("step7", "s = «s / 2»\n"),
    "the value yielded": ("step9", "Progress(x, «fun(tuple(x))», s)"),
    "σᵀy": ("dfp", "«dot(sigma, y)»"),
    "Hy": ("dfp", "Hy = «times(H, y)»"),
}


def map_entries(change, value):
    """Apply `change` to a number, or to every number in nested lists."""
    if isinstance(value, list):
        return [map_entries(change, part) for part in value]
    return change(value)


def rounded(number, bits):
    """The number, rounded to this many significant bits."""
    fraction, exponent = math.frexp(number)
    return math.ldexp(round(fraction * 2**bits), exponent - bits)


def last_is_off(value):
    """The value with its last entry 10% too small, as if a loop had missed a term."""
    return [*value[:-1], last_is_off(value[-1])] if isinstance(value, list) else 0.9 * value


# Each of the next five functions returns a fault. That is a function of the quantity's right value,
# and of `now`, which holds the present n and the number of iterations so far.


def negligible_below(limit):
    return lambda value, _: map_entries(lambda v: v * (abs(v) >= limit), value)


def negligible_beside_largest(share):
    def change(value, _):
        limit = share * float(np.abs(value).max())
        return map_entries(lambda v: v * (abs(v) >= limit), value)

    return change


def capped_at(limit):
    return lambda value, _: map_entries(lambda v: max(-limit, min(v, limit)), value)


def with_bits(bits):
    return lambda value, _: map_entries(lambda v: rounded(v, bits), value)


def off_if(condition):
    return lambda value, now: last_is_off(value) if condition(now) else value


def faults_for(index):
    """Each fault for the quantity with this index, as (kind, description, function).

    The n and the iteration at which a fault appears vary from one quantity to the next.
    """
    n = 6 + index % 12
    late = (31, 64, 100)[index % 3]
    return [
        ("absolute", "zero below 1e-12", negligible_below(1e-12)),
        ("absolute", "zero below 1e-100", negligible_below(1e-100)),
        ("absolute", "at most 1e100", capped_at(1e100)),
        ("relative", "zero below 1e-8 of the largest", negligible_beside_largest(1e-8)),
        ("precision", "24 bits", with_bits(24)),
        ("precision", "30 bits", with_bits(30)),
        ("size", f"off for n = {n}", off_if(lambda now: now.n == n)),
        ("long", f"off after {late} iterations", off_if(lambda now: now.iterations >= late)),
    ]


# The quantities that have several entries.
ARRAYS = {"H", "Δf", "the clipped Δ²f", "z", "y¹", "y²", "y³", "Δ²f y in a predicted change"}
ARRAYS |= {"a search point", "Hy"}


def is_left_out(kind, name):
    """Whether no fault of this kind is planted at this quantity.

    A relative tolerance needs an array, in which one entry can be small beside another. L and z are
    not rescaled with the example, so rescaling cannot bring them to an absolute limit. And
    `dfp_update` is not called in a run, so it has no late iteration.
    """
    if kind == "relative":
        return name not in ARRAYS
    return (kind, name) in {("absolute", "L"), ("absolute", "z"), ("long", "σᵀy"), ("long", "Hy")}


# This fault makes step 5's test too strict late in a run. It may conform, since a search is free to
# find no t.
ALLOWED = {("long", "the change in step 5")}

# With these edits plain.py keeps `now` up to date, and runs on however small the step becomes.
PREPARATIONS = {
    "s /= 2": "s = s / 2",
    fragments.LOOP_HEAD: "    for now.iterations in itertools.count():\n",
    "    C = [[": "    now.n = len(H)\n    C = [[",
    "    n = len(x)": "    n = now.n = len(x)",
    "    n = len(y)": "    n = now.n = len(y)",
}


def planted(marked_source, fault):
    """A variant of plain.py in which the quantity between « » passes through the fault."""
    source = re.sub("[«»]", "", marked_source)
    faulty_source = marked_source.replace("«", "fault(").replace("»", ", now)")
    module = variant({**PREPARATIONS, source: faulty_source})
    module.fault = fault
    module.now = SimpleNamespace(n=0, iterations=0)
    return module


def is_caught(module, *first):
    """Whether any property fails. Those whose ids begin with one of `first` are tried first."""
    order = sorted(PROPERTIES.values(), key=lambda p: [not p.id.startswith(id) for id in first])
    for property in order:
        module.now.iterations = 0
        if check_property(property, module).failed:
            return True
    return False


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.mutation.ports", description=__doc__)
    parser.add_argument(
        "kinds", nargs="*", metavar="KIND", help="absolute, relative, precision, size or long"
    )
    kinds = parser.parse_args().kinds
    warnings.simplefilter("ignore")
    runner.SHRINK_ATTEMPTS = 0
    if is_caught(planted("«s / 2»\n", lambda value, _: value)):
        sys.exit("the properties fail with no fault at all")
    tried, caught, survivors = Counter(), Counter(), set()
    for index, (name, (group, text)) in enumerate(QUANTITIES.items()):
        for kind, description, fault in faults_for(index):
            if (kinds and kind not in kinds) or is_left_out(kind, name):
                continue
            first = {"size": "range.sizes", "long": "range.long-runs"}.get(kind, group)
            tried[kind] += 1
            if is_caught(planted(text, fault), first, group):
                caught[kind] += 1
            else:
                survivors.add((kind, name))
                print(f"conforms: {name}, {description}", flush=True)
    for kind, count in tried.items():
        print(f"{kind}: {caught[kind]} of {count} caught")
    return int(not survivors <= ALLOWED)


if __name__ == "__main__":
    sys.exit(main())
