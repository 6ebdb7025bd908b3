"""Proves theorems about the package's own functions, for every n, by symbolic execution and z3.

The prover runs a function's syntax tree with unknowns in the place of numbers, on arrays whose size
is unknown too. It follows every path through the code, and asks z3 to derive the theorem's goals on
each. spec/prover.md explains that, and says what a proof has to trust. Start there. Then read
`theorems` and `logic`, which have the functions that a proof calls.

The other modules fall into four groups:

- Running the code: `interpreter`, `statements`, `expressions` and `scopes`, with the two rules for
  loops in `independent_loops` and `induction`.
- The meaning of operators and of library functions: `arithmetic`, `library`, `reductions` and
  `array_functions`.
- Symbolic values: `scalars`, `arrays`, `sequences`, `values` and `unknowns`.
- Logic: `terms`, `definitions`, `sums`, `paths` and `decision`.

A mistake in any of these could give a false proof. A mistake in the folder `untrusted` could not.
"""

from mifflin.prover.arrays import Array
from mifflin.prover.induction import Invariant, Variables
from mifflin.prover.logic import (
    abbreviate,
    assume,
    check,
    compare_sums,
    deduce,
    equate_termwise,
    facts_in_use,
    for_all,
    instantiate,
    lemma,
    reverse_sum,
    same,
    show,
    use_only,
)
from mifflin.prover.paths import end_path
from mifflin.prover.scalars import if_else, implies
from mifflin.prover.theorems import Call, Contract, contract, prove, rely_on, run
from mifflin.prover.unknowns import Function, arbitrary, choose

__all__ = [
    "Array",
    "Call",
    "Contract",
    "Function",
    "Invariant",
    "Variables",
    "abbreviate",
    "arbitrary",
    "assume",
    "check",
    "choose",
    "compare_sums",
    "contract",
    "deduce",
    "end_path",
    "equate_termwise",
    "facts_in_use",
    "for_all",
    "if_else",
    "implies",
    "instantiate",
    "lemma",
    "prove",
    "rely_on",
    "reverse_sum",
    "run",
    "same",
    "show",
    "use_only",
]
