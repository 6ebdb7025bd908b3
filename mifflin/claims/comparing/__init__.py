"""Evidence that compares two methods by the evaluations of f that they need.

Start at `comparison`, which says when a problem is solved and when one method beats another.
`methods` has the methods that are compared. The problems are those of `mifflin.problems.suite`.
"""
