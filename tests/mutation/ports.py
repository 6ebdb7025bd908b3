"""Which of a porter's faults do the properties catch? `python -m tests.mutation.ports [KIND ...]`.

Each way of going wrong is planted at each quantity that docs/examples/plain.py computes, so that
nobody picks the cases. The exit status is 1 if a fault conforms that is not listed as allowed.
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
from tests.acceptance import faults
from tests.acceptance.variants import variant

# The group of properties to try first, and the text around the quantity, which is in « ».
QUANTITIES = {
    "H": ("cholesky", "C = «[[float(entry) for entry in row] for row in H]»"),
    "the procedure's γ": ("cholesky", f"«{faults.BOUND}»"),
    "the third term": ("cholesky", f"«{faults.THIRD}»"),
    "Cⱼⱼ": ("cholesky", "«abs(C[j][j])»"),
    "E": ("cholesky", "«D[j] - C[j][j]»"),
    "L": ("cholesky", "«C[i][j] / D[j]»"),
    "an update of C": ("cholesky", "«L[i][j] * C[k][j]»"),
    "a value of f": ("differences", "return «fun(tuple(point))», point"),
    "Δf": ("differences", "«[(ahead[i] - behind[i]) / (2 * s) for i in range(n)]»"),
    "Δ²fᵢᵢ": ("differences", "«((ahead[i] - center) + (behind[i] - center)) / s**2»"),
    "Δ²fᵢⱼ": ("differences", "«sigma[i] * sigma[j] * twist / s**2»"),
    "the clipped Δ²f": ("step4", f"«[[{faults.CLIP} for entry in row] for row in raw]»"),
    "δ": ("step4", "d = direction(g, H, s, alpha, «delta»)"),
    "αs": ("step4", "«alpha * s» > math"),
    "‖Δf‖": ("step4", "s > «math.hypot(*g)»"),
    "z": ("step4", "z = «back_substitute(L, [float(i == q) for i in range(len(g))])»"),
    "the forward solve": ("step4", "«dot(row[:i], w)»"),
    "y¹": ("step4", "«back_substitute(L, [w[i] / D[i] for i in range(len(g))])»"),
    "y²": ("step4", "y2 = «[-entry * math.hypot(*y1) / math.hypot(*g) for entry in g]»"),
    "y³": ("step4", "y3 = «[entry * math.hypot(*y1) / math.hypot(*z) for entry in z]»"),
    "a score's linear term": ("step4", "return «dot(y, g)» + "),
    "a score's quadratic term": ("step4", "«times(H, y)») / 2"),
    "a search point": ("step4", "«[a + b for a, b in zip(x, move, strict=True)]»"),
    "the change in step 5": ("step5", "«value - fun(tuple(x))» <="),
    "the bound of step 5": ("step5", f"«{faults.TEST}»"),
    "the change in step 6": ("step6", "change = «value - fun(tuple(x))»"),
    "the first threshold": ("step6", f"«{faults.FIRST}»"),
    "the halved step": ("step7", "s = «s / 2»\n"),
    "the value yielded": ("step9", "Progress(x, «fun(tuple(x))», s)"),
    "σᵀy": ("dfp", "«dot(sigma, y)»"),
    "Hy": ("dfp", "«times(H, y)», len"),
}


def each(change, value):
    return [each(change, part) for part in value] if isinstance(value, list) else change(value)


def rounded(number, bits):
    fraction, exponent = math.frexp(number)
    return math.ldexp(round(fraction * 2**bits), exponent - bits)


def last_is_off(value):
    """As if a loop had missed a term."""
    return [*value[:-1], last_is_off(value[-1])] if isinstance(value, list) else 0.9 * value


def negligible_below(limit):
    return lambda value, _: each(lambda v: v * (abs(v) >= limit), value)


def negligible_beside_largest(share):
    def change(value, _):
        limit = share * float(np.abs(value).max())
        return each(lambda v: v * (abs(v) >= limit), value)

    return change


def capped_at(limit):
    return lambda value, _: each(lambda v: max(-limit, min(v, limit)), value)


def with_bits(bits):
    return lambda value, _: each(lambda v: rounded(v, bits), value)


def off_if(condition):
    return lambda value, now: last_is_off(value) if condition(now) else value


def ways(place):
    """The size and the iteration change from one quantity to the next."""
    n, late = 6 + place % 12, (31, 64, 100)[place % 3]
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


ARRAYS = {"H", "Δf", "the clipped Δ²f", "z", "y¹", "y²", "y³", "a score's quadratic term"}
ARRAYS |= {"a search point", "Hy"}


def changes_nothing(kind, name):
    """L and z have no units, so limits never touch them; and `iterate` makes no DFP update.

    Only an array has a largest entry, beside which another can be small.
    """
    if kind == "relative":
        return name not in ARRAYS
    return (kind, name) in {("absolute", "L"), ("absolute", "z"), ("long", "σᵀy"), ("long", "Hy")}


# Step 5's test is then too strict, late in a run. But a search is free to find no t.
ALLOWED = {("long", "the change in step 5")}

# plain.py then notes n and the iteration, and runs on however small the step.
PREPARATIONS = (
    *("s /= 2", "s = s / 2"),
    *("    while s > 1e-10:\n", "    for now.iterations in itertools.count():\n"),
    *("    C = [[", "    now.n = len(H)\n    C = [["),
    *("    n, center =", "    now.n = len(x)\n    n, center ="),
    *("    Hy, n =", "    now.n = len(y)\n    Hy, n ="),
)


def planted(text, change):
    faulty = text.replace("«", "slip(").replace("»", ", now)")
    module = variant(*PREPARATIONS, re.sub("[«»]", "", text), faulty)
    module.slip, module.now = change, SimpleNamespace(n=0, iterations=0)
    return module


def is_caught(module, *first):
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
    for place, (name, (group, text)) in enumerate(QUANTITIES.items()):
        for kind, way, change in ways(place):
            if (kinds and kind not in kinds) or changes_nothing(kind, name):
                continue
            first = {"size": "range.sizes", "long": "range.long-runs"}.get(kind, group)
            tried[kind] += 1
            if is_caught(planted(text, change), first, group):
                caught[kind] += 1
            else:
                survivors.add((kind, name))
                print(f"conforms: {name}, {way}", flush=True)
    for kind, count in tried.items():
        print(f"{kind}: {caught[kind]} of {count} caught")
    return int(not survivors <= ALLOWED)


if __name__ == "__main__":
    sys.exit(main())
