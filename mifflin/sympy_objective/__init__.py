"""Turns a sympy expression into an objective function with exact derivatives.

Start with `compiled.CompiledExpression`. It uses `scalar` to reduce the expression to one scalar
formula in known variables, and `evaluation` to compute formulas at a point. (Formulas that are
typed as text are a different matter: `mifflin.formula` reads those, without sympy.)

sympy is slow to load. So these modules import it inside their functions, and `import mifflin` does
not load it.
"""

from mifflin.sympy_objective.compiled import CompiledExpression, is_expression

__all__ = ["CompiledExpression", "is_expression"]
