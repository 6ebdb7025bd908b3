"""What the two FORTRAN programs of Robison (1977) do, wherever that is not what the text says.

Start with `appendix_a`, which has the program's version of each part of a step that departs from
Chapter II. A `reading.Reading` names a function for each such part, and `loop` runs a reading.
`appendix_b` and `cubic_search` are the program for DFP, and `system360` is the arithmetic of 1977.

Numbers in the docstrings are the listings' statement numbers. The faults are kept on purpose.
"""
