"""Prints a theorem's hypotheses and goals in mathematical notation, for the site and the audit.

No verdict depends on this package. Start with `statement.statement_of`, which collects a theorem's
formulas. `formulas` writes each of them as text, with the symbols that `symbols` gives the
unknowns.
"""

from mifflin.proofs.notation.statement import Statement, statement_of

__all__ = ["Statement", "statement_of"]
