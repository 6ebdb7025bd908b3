"""The two FORTRAN programs of Robison (1977), wherever they differ from what its text says.

A *listing* is the printed source of a program. Appendix A lists Mifflin's method, and Appendix B
lists DFP. Their faults are reproduced here on purpose, so that the audit can study them. A
docstring that says "Statement 56" refers to the statement of that number in the listing.

Start with `appendix_a`, which has the program's version of each part of a step that departs from
Chapter II. A `reading.Reading` chooses one function for each such part, and `loop` runs the method
with those functions. `appendix_b` and `cubic_search` are the program for DFP. `main_programs` has
the problems that the two programs solve, and `system360` emulates the arithmetic of 1977.
"""
