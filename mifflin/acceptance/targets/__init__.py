"""The implementation under test, called the target: how it is found, and how it is called.

A target offers some of the four `functions`. Start with `loading`, which imports a Python target.
`program` gives a program in any language the same functions, by the lines that `protocol` reads and
writes. `reference` is the package's own implementation. Every call into a target goes through
`guard`, which turns an exception or a malformed result into a violation.
"""
