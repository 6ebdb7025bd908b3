"""The claims that the two FORTRAN programs do what the text says. Most of them are refuted.

Start at `isolation`, which runs Chapter II with one part of Appendix A put in its place, so that
each fault is seen alone. `model`, `moves` and `termination` use it for the claims about Appendix A,
the program for Mifflin's method. `dfp` has the claims about Appendix B.
"""
