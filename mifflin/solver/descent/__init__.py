"""The descent: a quasi-Newton line-search method, which measures the Hessian from time to time.

Start with `iteration.iterate`. It takes a step from `direction`, and `search` looks along that
step, by `line_search` or `batch_search`. `continuation` speeds up the way along a curved valley.
"""
