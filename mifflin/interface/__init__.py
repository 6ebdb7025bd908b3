"""The two public functions that run the thesis's methods: `iterate` and `iterate_dfp`.

Each checks the caller's arguments, and then starts a loop from `mifflin.algorithm`, `mifflin.dfp`
or `mifflin.listing`. Which loop depends on the *reading*: the method as the thesis's text states
it, or as the thesis's FORTRAN listing carries it out. Start with the module `iterate`.
"""
