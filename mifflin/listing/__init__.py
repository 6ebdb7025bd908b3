"""What the two FORTRAN programs of Robison (1977) do, wherever that is not what the text says.

Numbers in the docstrings are the listings' statement numbers. The faults are kept on purpose.
"""
