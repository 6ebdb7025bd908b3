"""Chapter III of Robison (1977): the method of Davidon, Fletcher and Powell (DFP).

Start with `method.iterate_once`. It calls the three steps of an iteration: `search_direction`,
`line_search.minimize_along` and `dfp_update`.
"""
