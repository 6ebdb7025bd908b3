"""`minimize` as its callers see it.

Start with `minimize`. It has its `arguments` checked and starts a `run`, which reports each
iteration to the watchers in `progress` and builds the result. `plot` draws a run's history.
"""
