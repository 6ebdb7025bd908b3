"""What to conclude when the candidate is not a regular minimum.

Success needs positive evidence here too, and whatever remains in doubt ends as STALLED. There is a
module for each of three situations; start with `singular`.

- `failure`: the candidate could not be certified, and the descent must go on.
- `singular`: it is a minimum along some lines, but f has no measurable curvature along the others.
- `stall`: the descent and the test have failed again and again.

The last two evaluate f far from the candidate, along `rays`, and look for `asymptotes`.
"""
