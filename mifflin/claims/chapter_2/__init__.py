"""The claims of Chapter II: the steps, the Cholesky procedure, and convergence.

Start at `differences`, for steps 1 and 2. `directions` and `moves` have the later steps, and
`remarks` two of the thesis's comments on them. The other modules are named for their subjects.
"""
