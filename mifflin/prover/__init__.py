"""Proves theorems about the package's own functions, for every n, with z3.

It runs a function's syntax tree on unknowns. Start with `theorems`, then `statements` and
`expressions`. All but `untrusted` is code that a proof has to trust: see spec/prover.md.
"""

from mifflin.prover.arrays import Array
from mifflin.prover.induction import Invariant, Variables
from mifflin.prover.logic import (
    assume,
    compare_sums,
    deduce,
    equate_termwise,
    for_all,
    lemma,
    reverse_sum,
    same,
    show,
)
from mifflin.prover.paths import end_path
from mifflin.prover.scalars import either, implies
from mifflin.prover.theorems import Call, Contract, contract, prove, rely_on, run
from mifflin.prover.unknowns import Function, arbitrary, choose

__all__ = [
    "Array", "Call", "Contract", "Function", "Invariant", "Variables", "arbitrary", "assume",
    "choose", "compare_sums", "contract", "deduce", "either", "end_path", "equate_termwise",
    "for_all", "implies", "lemma", "prove", "rely_on", "reverse_sum", "run", "same", "show",
]  # fmt: skip
