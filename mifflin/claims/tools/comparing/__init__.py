"""Evidence that compares methods by the evaluations that they need.

Start at `comparison`, which says when a problem is solved and when one method beats another.
`suite` has the problems, and `methods` the methods that are compared.
"""
