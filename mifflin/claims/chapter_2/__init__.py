"""The claims of Chapter II: the steps, the Cholesky procedure, and convergence.

Start at `differences`, for steps 1 and 2. The later steps are in `clipping` (3), `directions` (4),
`search` (5), `moves` (6 and 7) and `sequence` (8). The other modules are named for their subjects.
"""
