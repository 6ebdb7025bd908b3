"""Evidence that compares two methods by the evaluations of f that they need.

Start at `counting`, which says when a problem is solved and what that cost. `comparison` decides
from those costs whether one method beats another, and `methods` has the methods that are compared.
The problems are those of `mifflin.problems.suite`.
"""
