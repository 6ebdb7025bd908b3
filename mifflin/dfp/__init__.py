"""Chapter III of Robison (1977): the method of Davidon, Fletcher and Powell (DFP).

DFP is a quasi-Newton method that needs the gradient. The thesis compares Mifflin's method with it.
Start with `method.iterate_once`. It calls the three steps of an iteration: `search_direction`,
`line_search.minimize_along` and `dfp_update`. `samples` evaluates f and its gradient.
"""
